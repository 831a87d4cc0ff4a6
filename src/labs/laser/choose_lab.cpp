#include "labs/laser/choose_lab.hpp"

#include <fmt/core.h>

#include "driftlab/laser/path_placement.hpp"
#include "labs/laser/laser_lab.hpp"
#include "labs/laser/map_lab.hpp"
#include "labs/laser/prepared_lab.hpp"
#include "labs/laser/survey/slam_lab.hpp"

namespace driftlab::laser_lab {
namespace {

constexpr std::uint64_t kPlacementStream = 4;

/// A bag's path is laid into its map. A map in which it fits nowhere is given up for one that is built.
std::unique_ptr<Lab> localise_bag(const Setup& setup, const std::shared_ptr<Survey>& survey) {
  Recording& recording = survey->recording();
  if (setup.parameters.text("start") != "auto" || recording.reference_at(0))
    return create_laser_lab(setup, survey->abandon());
  const laser::PathPlacement placement = laser::place_path(recording.mapped_log(), laser::ScanSearch(*recording.map),
                                                           survey->path(), Random(setup.seed, kPlacementStream));
  if (placement.fit < 0.65 && setup.parameters.text("mode") == "auto") {
    recording.warnings.push_back(
        fmt::format("At best {:.0f}% of the measurements fit the map of {}, so a new one was built. To use it all the "
                    "same, set mode=localise.",
                    100 * placement.fit, recording.map_name));
    return create_slam_lab(setup, survey);
  }
  recording.start = placement.start;
  if (placement.other_start) {
    const Pose other = recording.map->grid().world_from_map * *placement.other_start;
    recording.warnings.push_back(
        fmt::format("The drive fits the map in more than one way. If the robot started at the other place, set "
                    "start={:.2f},{:.2f},{:.2f}.",
                    other.position.x, other.position.y, other.heading.radians()));
  }
  return create_laser_lab(setup, survey->abandon());
}

std::unique_ptr<Lab> after_survey(const Setup& setup, const std::shared_ptr<Survey>& survey) {
  const Recording& recording = survey->recording();
  if (!recording.mapping)
    return recording.bag && survey->finished() ? localise_bag(setup, survey)
                                               : create_laser_lab(setup, survey->abandon());
  if (survey->finished() && !survey->logged_poses_are_sharp()) return create_slam_lab(setup, survey);
  return create_map_lab(setup, survey->abandon());
}

std::unique_ptr<Lab> lab_for(const Setup& setup, Recording recording) {
  const Parameters& p = setup.parameters;
  const bool by_odometry = p.text("poses") == "odometry" && p.text("mode") != "slam";
  const bool carmen = recording.source == "carmen";
  if (recording.mapping && (by_odometry || recording.simulated)) {
    if (recording.bag && recording.bag->upside_down) recording.mirror_beams();
    return create_map_lab(setup, std::move(recording));
  }
  if (!recording.mapping && !recording.bag && (!carmen || !p.is_on("calibrate") || p.text("learning") == "off"))
    return create_laser_lab(setup, std::move(recording));

  const bool mapping = recording.mapping;
  const auto survey = std::make_shared<Survey>(setup, std::move(recording));
  if (mapping && (!carmen || p.text("mode") == "slam")) return create_slam_lab(setup, survey);
  const auto cancelled = std::make_shared<bool>(false);
  return create_prepared_lab({mapping ? "Checking the log's poses against its scans" : "Calibrating the robot",
                              [survey, cancelled] {
                                survey->step();
                                return *cancelled ? 1 : survey->slam().fraction();
                              },
                              [cancelled] { *cancelled = true; },
                              [setup, survey] { return after_survey(setup, survey); }});
}

}  // namespace

std::unique_ptr<Lab> choose_lab(const Setup& setup) {
  const auto files = std::make_shared<io::LaserFiles>(
      io::read_laser_files(setup.files, setup.parameters.number("field_of_view") * kDegree));
  const auto then = [setup, files] { return lab_for(setup, record(setup, std::move(*files))); };
  // A small bag is read at once, so that one which is refused leaves the experiment before it on the screen.
  const std::shared_ptr<io::BagContents> bag = files->bag;
  while (bag && !bag->finished() && bag->reader().size() < 20'000'000) bag->read_more();
  if (!bag || bag->finished()) return then();
  const auto read = [bag] {
    bag->read_more();
    return bag->finished()
               ? 1
               : 0.999 * static_cast<double>(bag->reader().bytes_read()) / static_cast<double>(bag->reader().size());
  };
  return create_prepared_lab({"Reading the bag", read, [bag] { bag->stop(); }, then});
}

}  // namespace driftlab::laser_lab
