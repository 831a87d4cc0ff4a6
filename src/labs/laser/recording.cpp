#include "labs/laser/recording.hpp"

#include <fmt/core.h>

#include "formats/carmen_log.hpp"
#include "formats/file_kind.hpp"
#include "formats/pose_table.hpp"
#include "formats/ros_map.hpp"
#include "formats/text.hpp"
#include "labs/shared/typed.hpp"
#include "sim/floor_plans.hpp"

namespace driftlab::laser {
namespace {

constexpr std::size_t kMostFiles = 200;
constexpr std::uint64_t kTourStream = 1;
constexpr const char* kWhatToLoad =
    "Load a CARMEN log with FLASER or ROBOTLASER1 lines, and a map's YAML with its image";

/// The user's files, by what they hold.
struct Sorted {
  std::optional<TextTable> log;
  std::optional<FlatYaml> map;
  std::optional<TextTable> reference;
  std::string image;
  std::vector<std::pair<std::string, std::string>> strays;  ///< name and reason

  template <class Part>
  static void keep(std::optional<Part>& slot, Part part, const char* what) {
    if (slot) {
      throw InputError(part.name(), fmt::format("it is a second {}, beside {}", what, slot->name()),
                       "Load one at a time");
    }
    slot = std::move(part);
  }

  void add(const InputFile& file) {
    const std::string name = file.base_name();
    if (is_image(file_kind(file.read(0, kFileHeadBytes)))) {
      image = file.name();
    } else if (auto description = read_map_description(file)) {
      keep(map, std::move(*description), "map");
    } else if (auto text = read_text(file); !text || text->empty()) {
      strays.emplace_back(file.name(), text ? "it is empty" : "it is neither text nor an image");
    } else if (TextTable table(file.name(), std::move(*text)); is_carmen_log(table)) {
      keep(log, std::move(table), "log");
    } else if (name == "estimate.csv" || name == "static.csv") {
      strays.emplace_back(file.name(), "it is a result of this lab's, and no reference");
    } else if (is_pose_table(table)) {
      keep(reference, std::move(table), "table of reference poses");
    } else {
      strays.emplace_back(file.name(), "it has no laser scans, and is not a map or a table of t, x, y and theta");
    }
  }
};

Sorted sort_files(const InputFiles& files) {
  if (files.size() > kMostFiles)
    throw InputError(files[0]->name(), fmt::format("it is one of over {} files", kMostFiles), kWhatToLoad);
  Sorted sorted;
  for (const auto& file : files) sorted.add(*file);
  // A file that was meant as the log must not give way to a simulation.
  for (const auto& [name, reason] : sorted.strays) {
    if (!sorted.log && !name.ends_with(".csv") && !name.ends_with(".yaml")) throw InputError(name, reason, kWhatToLoad);
  }
  if (!sorted.log && !sorted.map && !files.empty()) {
    throw InputError(files[0]->name(),
                     sorted.image.empty() ? "it is neither a log nor a map" : "the map's YAML is missing", kWhatToLoad);
  }
  return sorted;
}

void match_reference(Trajectory poses, const std::string& name, Recording& recording) {
  std::stable_sort(poses.begin(), poses.end(), [](const TimedPose& a, const TimedPose& b) { return a.time < b.time; });
  std::size_t matched = 0;
  for (const LaserSweep& sweep : recording.sweeps) {
    // A table may have rounded the log's times.
    const auto near = std::partition_point(poses.begin(), poses.end(),
                                           [&](const TimedPose& p) { return p.time < sweep.time - 1e-3; });
    const bool same_time = near != poses.end() && near->time < sweep.time + 1e-3;
    recording.reference.push_back(same_time ? near->pose : pose_at(poses, sweep.time, 1));
    matched += recording.reference.back() ? 1 : 0;
  }
  if (matched == 0) {
    recording.reference.clear();
    recording.warnings.push_back(name + " was left out: its times are not those of the log's scans.");
  } else if (5 * matched < 4 * recording.sweeps.size()) {
    recording.warnings.push_back(fmt::format("{} has a pose for {} of the {} scans, and only those are scored.", name,
                                             matched, recording.sweeps.size()));
  }
}

void read_log(const Sorted& files, const Parameters& parameters, Recording& recording) {
  CarmenLog log = read_carmen_log(files.log.value(), parameters.number("field_of_view") * kDegree);
  recording.source = "carmen";
  recording.log_name = files.log->name();
  recording.sweeps = std::move(log.sweeps);
  recording.robot_from_laser = log.robot_from_laser;
  recording.warnings.insert(recording.warnings.end(), log.warnings.begin(), log.warnings.end());
  if (const double limit = parameters.number("max_range"); limit > 0) {
    for (LaserSweep& sweep : recording.sweeps) sweep.max_range = std::min(sweep.max_range, limit);
  }
  if (files.reference) {
    match_reference(read_pose_table(*files.reference), files.reference->name(), recording);
  } else if (!log.true_poses.empty()) {
    match_reference(std::move(log.true_poses), "TRUEPOS", recording);
  }
}

void simulate(const Setup& setup, const std::string& map_name, Recording& recording) {
  const Parameters& p = setup.parameters;
  const Pose& world_from_map = recording.map->grid().world_from_map;
  const double clutter = p.number("clutter");
  LaserTourOptions options{
      p.count("scans"),
      {p.number("true_alpha1"), p.number("true_alpha2"), p.number("true_alpha3"), p.number("true_alpha4")},
      {{{1 - clutter, 0.4 * clutter, 0.3 * clutter, 0.3 * clutter}, p.number("true_sigma"), 0.5}},
      p.count("kidnap_at"),
      parse_kidnap(p.text("kidnap_to"))};
  if (options.kidnap_to) options.kidnap_to = world_from_map.inverse() * *options.kidnap_to;
  auto tour = LaserTour::drive(*recording.map, options, Random(setup.seed, kTourStream));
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
  const Sorted files = sort_files(setup.files);
  const std::string& mode = setup.parameters.text("mode");
  Recording recording;
  recording.mapping = mode == "map" || (mode == "auto" && files.log && !files.map && files.image.empty());
  for (const auto& [name, reason] : files.strays)
    recording.warnings.push_back(fmt::format("{} was left out: {}.", name, reason));
  if (files.log) read_log(files, setup.parameters, recording);
  if (files.log && recording.mapping) return recording;
  if (files.log && !files.map) {
    throw InputError(files.image.empty() ? files.log->name() : files.image,
                     files.image.empty() ? "there is no map to localise in" : "the map's YAML is missing",
                     "Load a map's YAML and image too, or set mode=map to build one");
  }
  recording.map =
      std::make_shared<const RangeMap>(files.map ? read_ros_map(*files.map, setup.files) : office_building());
  const std::vector<Cell>& cells = recording.map->grid().cells.pixels;
  if (files.map && std::count(cells.begin(), cells.end(), Cell::kOccupied) == 0)
    throw InputError(files.map->name(), "the map has no walls", "Check negate and occupied_thresh");
  if (files.log) return recording;
  simulate(setup, files.map ? files.map->name() : "the building", recording);
  if (files.map) recording.warnings.emplace_back("No log was loaded, so the robot in this map is simulated.");
  return recording;
}

std::optional<Vec2> parse_kidnap(const std::string& text) {
  if (text == "random") return std::nullopt;
  const std::vector<double> numbers = parse_numbers(text, 1e8);
  if (numbers.size() == 2) return Vec2{numbers[0], numbers[1]};
  throw InputError("parameter kidnap_to", in_quotes(text) + " is not a place",
                   "Use x,y in metres, like 4,2.5, or random");
}

}  // namespace driftlab::laser
