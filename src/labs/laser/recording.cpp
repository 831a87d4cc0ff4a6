#include "labs/laser/recording.hpp"

#include <fmt/core.h>

#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/typed.hpp"
#include "sim/laser/floor_plans.hpp"

namespace driftlab::laser_lab {
namespace {

constexpr std::uint64_t kTourStream = 1;

sim::LaserTourOptions tour_options(const Parameters& p) {
  const double clutter = p.number("clutter");
  return {p.count("scans"),
          {p.number("true_alpha1"), p.number("true_alpha2"), p.number("true_alpha3"), p.number("true_alpha4")},
          {{{1 - clutter, 0.4 * clutter, 0.3 * clutter, 0.3 * clutter}, p.number("true_sigma"), 0.5},
           p.number("true_range")},
          p.count("kidnap_at"),
          parse_kidnap(p.text("kidnap_to"))};
}

InputError no_room(const Recording& recording) {
  return {recording.map_name, "the map has no room for a simulated robot",
          "Check its resolution and negate, or load a log too"};
}

/// A robot with faults, whose TF says that it has none.
void simulate_drive(const Setup& setup, Recording& recording) {
  const Parameters& p = setup.parameters;
  const sim::LaserTourOptions tour = tour_options(p);
  const laser::RobotCalibration truth{
      {{p.number("true_mount_x"), p.number("true_mount_y")}, Angle(p.number("true_mount_yaw") * kDegree)},
      p.is_on("true_upside_down"),
      p.number("true_delay"),
      p.number("true_distance_scale"),
      p.number("true_turn_scale")};
  auto drive = sim::LaserDrive::record(*recording.map,
                                       {.scans = tour.scans,
                                        .laser = tour.laser,
                                        .alphas = tour.alphas,
                                        .robot_from_laser = truth.robot_from_laser,
                                        .upside_down = truth.upside_down,
                                        .delay = truth.delay,
                                        .bias = {truth.distance_scale, truth.turn_scale}},
                                       Random(setup.seed, kTourStream));
  if (!drive) throw no_room(recording);
  recording.true_calibration = truth;
  recording.sweeps = drive->sweeps;
  recording.odometry = drive->odometry;
  recording.reference_path = drive->truth;
  recording.drive = std::make_shared<const sim::LaserDrive>(std::move(*drive));
  recording.match_reference();
}

void simulate_tour(const Setup& setup, Recording& recording) {
  const Pose& world_from_map = recording.map->grid().world_from_map;
  sim::LaserTourOptions options = tour_options(setup.parameters);
  if (options.kidnap_to) options.kidnap_to = world_from_map.inverse() * *options.kidnap_to;
  auto tour = sim::LaserTour::drive(*recording.map, options, Random(setup.seed, kTourStream));
  if (!tour) throw no_room(recording);
  recording.simulated = options;
  recording.sweeps = std::move(tour->sweeps);
  for (const Pose& pose : tour->truth) recording.reference.emplace_back(world_from_map * pose);
}

/// A file's, or else the bag's, or else the sample building.
models::OccupancyGrid given_map(const Setup& setup, io::LaserFiles& files) {
  if (!files.map) return files.bag_map ? std::move(*files.bag_map) : sim::office_building();
  models::OccupancyGrid grid = io::read_ros_map(*files.map, setup.files);
  if (std::count(grid.cells.pixels.begin(), grid.cells.pixels.end(), models::Cell::kOccupied) == 0)
    throw InputError(files.map->name(), "the map has no walls", "Check negate and occupied_thresh");
  return grid;
}

}  // namespace

void Recording::mirror_beams() {
  for (models::LaserSweep& sweep : sweeps) {
    sweep.first_angle = -sweep.first_angle;
    sweep.angle_step = -sweep.angle_step;
  }
}

void Recording::match_reference() {
  if (!reference_path.empty()) reference = io::poses_at_sweeps(reference_path, sweeps);
}

Recording record(const Setup& setup, io::LaserFiles files) {
  const Parameters& p = setup.parameters;
  const std::string& mode = p.text("mode");
  const bool builds_map = mode == "map" || mode == "slam";
  if (files.bag) {
    io::take_bag(files, {p.text("scan_topic"), p.text("odometry_topic"), p.text("reference_topic"),
                         files.map || builds_map ? "none" : p.text("map_topic")});
  }
  const bool has_log = !files.log_name.empty();
  const bool has_map = files.map || files.bag_map;
  // A picture may lie beside a bag for any reason.
  const bool map_was_meant = has_map || (!files.image_name.empty() && !files.sources);
  Recording recording{.source = files.sources ? "bag"
                                : has_log     ? "carmen"
                                              : "simulation",
                      .log_name = files.log_name,
                      .mapping = builds_map || (mode == "auto" && has_log && !map_was_meant),
                      .sweeps = std::move(files.sweeps),
                      .robot_from_laser = files.robot_from_laser,
                      .reference = std::move(files.reference),
                      .warnings = std::move(files.warnings),
                      .map_name = files.map       ? files.map->name()
                                  : files.sources ? files.sources->topics.map
                                                  : "the building",
                      .bag = std::move(files.sources),
                      .odometry = std::move(files.odometry),
                      .reference_path = std::move(files.reference_path)};
  if (const double limit = p.number("max_range"); limit > 0) {
    for (models::LaserSweep& sweep : recording.sweeps) sweep.max_range = std::min(sweep.max_range, limit);
  }
  if (has_log && recording.mapping) return recording;
  if (has_log && !has_map) {
    throw InputError(files.image_name.empty() ? files.log_name : files.image_name,
                     files.image_name.empty() ? "there is no map to localise in" : "the map's YAML is missing",
                     "Load a map's YAML and image too, or set mode=map to build one");
  }
  recording.map = std::make_shared<const models::RangeMap>(given_map(setup, files));
  if (has_log) return recording;
  (mode == "slam" ? simulate_drive : simulate_tour)(setup, recording);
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
