#include "labs/laser/recording.hpp"

#include <fmt/core.h>

#include "driftlab/io/logs/laser_files.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/typed.hpp"
#include "sim/laser/floor_plans.hpp"

namespace driftlab::laser_lab {
namespace {

constexpr std::uint64_t kTourStream = 1;

void simulate(const Setup& setup, const std::string& map_name, Recording& recording) {
  const Parameters& p = setup.parameters;
  const Pose& world_from_map = recording.map->grid().world_from_map;
  const double clutter = p.number("clutter");
  sim::LaserTourOptions options{
      p.count("scans"),
      {p.number("true_alpha1"), p.number("true_alpha2"), p.number("true_alpha3"), p.number("true_alpha4")},
      {{{1 - clutter, 0.4 * clutter, 0.3 * clutter, 0.3 * clutter}, p.number("true_sigma"), 0.5}},
      p.count("kidnap_at"),
      parse_kidnap(p.text("kidnap_to"))};
  if (options.kidnap_to) options.kidnap_to = world_from_map.inverse() * *options.kidnap_to;
  auto tour = sim::LaserTour::drive(*recording.map, options, Random(setup.seed, kTourStream));
  if (!tour)
    throw InputError(map_name, "the map has no room for a simulated robot",
                     "Check its resolution and negate, or load a log too");
  recording.source = "simulation";
  recording.simulated = options;
  recording.sweeps = std::move(tour->sweeps);
  for (const Pose& pose : tour->truth) recording.reference.emplace_back(world_from_map * pose);
}

}  // namespace

Recording record(const Setup& setup) {
  io::LaserFiles files = io::read_laser_files(setup.files, setup.parameters.number("field_of_view") * kDegree);
  const bool has_log = !files.log_name.empty();
  const std::string& mode = setup.parameters.text("mode");
  Recording recording{.source = "carmen",
                      .log_name = files.log_name,
                      .mapping = mode == "map" || (mode == "auto" && has_log && !files.map && files.image_name.empty()),
                      .sweeps = std::move(files.sweeps),
                      .robot_from_laser = files.robot_from_laser,
                      .reference = std::move(files.reference),
                      .warnings = std::move(files.warnings)};
  if (const double limit = setup.parameters.number("max_range"); limit > 0) {
    for (models::LaserSweep& sweep : recording.sweeps) sweep.max_range = std::min(sweep.max_range, limit);
  }
  if (has_log && recording.mapping) return recording;
  if (has_log && !files.map) {
    throw InputError(files.image_name.empty() ? files.log_name : files.image_name,
                     files.image_name.empty() ? "there is no map to localise in" : "the map's YAML is missing",
                     "Load a map's YAML and image too, or set mode=map to build one");
  }
  recording.map = std::make_shared<const models::RangeMap>(files.map ? io::read_ros_map(*files.map, setup.files)
                                                                     : sim::office_building());
  const std::vector<models::Cell>& cells = recording.map->grid().cells.pixels;
  if (files.map && std::count(cells.begin(), cells.end(), models::Cell::kOccupied) == 0)
    throw InputError(files.map->name(), "the map has no walls", "Check negate and occupied_thresh");
  if (has_log) return recording;
  simulate(setup, files.map ? files.map->name() : "the building", recording);
  if (files.map) recording.warnings.emplace_back("No log was loaded, so the robot in this map is simulated.");
  return recording;
}

std::optional<Vec2> parse_kidnap(const std::string& text) {
  if (text == "random") return std::nullopt;
  const std::vector<double> numbers = parse_numbers(text, 1e8);
  if (numbers.size() == 2) return Vec2{numbers[0], numbers[1]};
  throw InputError("parameter kidnap_to", io::in_quotes(text) + " is not a place",
                   "Use x,y in metres, like 4,2.5, or random");
}

}  // namespace driftlab::laser_lab
