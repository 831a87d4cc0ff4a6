#include "driftlab/io/ros/laser_bag.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/logs/no_return.hpp"
#include "driftlab/io/ros/topic_choice.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// s. Scans and odometry whose stamps are further apart than this are on two clocks.
constexpr double kTwoClocks = 2;

Trajectory trajectory_of(const PoseSeries& series) {
  Trajectory path;
  for (const auto& item : series.items) {
    if (path.empty() || item.stamp > path.back().time) path.push_back({item.stamp, planar(item.value)});
  }
  return path;
}

/// A driver that restarts begins again from zero.
void bridge_jumps(Trajectory& odometry, const std::string& label, std::vector<std::string>& warnings) {
  Pose bridge;
  std::vector<double> times;
  for (std::size_t i = 1; i < odometry.size(); ++i) {
    const double allowed = 0.7 + 15 * (odometry[i].time - odometry[i - 1].time);
    const Pose step = odometry[i - 1].pose.inverse() * (bridge * odometry[i].pose);
    if (std::max(step.position.norm(), std::abs(step.heading.radians())) > allowed) {
      bridge = odometry[i - 1].pose * odometry[i].pose.inverse();
      times.push_back(odometry[i].time - odometry[0].time);
    }
    odometry[i].pose = bridge * odometry[i].pose;
  }
  if (times.empty()) return;
  warnings.push_back(
      fmt::format("The odometry ({}) jumps {}, first after {:.1f} s. The jumps were taken out; AMCL would "
                  "follow them.",
                  label, counted(times.size(), "time"), times[0]));
}

double clock_offset(const ScanSeries& scans, const PoseSeries& odometry) {
  std::vector<std::pair<double, double>> by_recorder;
  for (const auto& item : odometry.items) by_recorder.emplace_back(item.recorded, item.stamp);
  std::sort(by_recorder.begin(), by_recorder.end());
  std::vector<double> offsets;
  for (const std::size_t i : spread_indices(scans.items.size(), 200)) {
    const auto& scan = scans.items[i];
    const auto after = std::lower_bound(by_recorder.begin(), by_recorder.end(), std::pair(scan.recorded, 0.0));
    if (after == by_recorder.begin() || after == by_recorder.end()) continue;
    const auto before = after - 1;
    const double share = (scan.recorded - before->first) / (after->first - before->first);
    offsets.push_back(scan.stamp - (before->second + share * (after->second - before->second)));
  }
  return quantile(offsets, 0.5);
}

std::string base_frame_of(const PoseSeries& odometry, const TfTree& tree, const std::string& laser_frame) {
  if (!odometry.child.empty()) return odometry.child;
  for (const char* usual : {"base_footprint", "base_link"}) {
    if (usual == laser_frame || tree.route(usual, laser_frame)) return usual;
  }
  return "";
}

/// Two nodes may state the same link, and a laser may sit on something that moves.
void check_mount_links(const TfTree::Route& route, const std::string& odometry_frame, LaserBag& log) {
  for (const auto& [link, downwards] : route) {
    if (link->frame == odometry_frame) continue;
    const Pose3& first = link->items[0].value;
    for (const auto& item : link->items) {
      const double apart = (item.value.position - first.position).norm();
      const double turned = item.value.rotation.angularDistance(first.rotation);
      if (apart < 0.005 && turned < 0.01) continue;
      log.warnings.push_back(fmt::format(
          "{} states the link {} in more than one way: they differ by {:.3f} m and {:.1f}°. The laser was taken to be "
          "fixed. If it is, see that only one node publishes the link.",
          link->topic, label_of(*link), apart, turned / kDegree));
      break;
    }
  }
}

void read_mount(const BagContents& bag, const TfTree& tree, double stamp, LaserBag& log) {
  BagSources& sources = log.sources;
  const auto route = sources.base_frame.empty() ? std::nullopt : tree.route(sources.base_frame, sources.laser_frame);
  if (!route) return;
  check_mount_links(*route, sources.odometry_frame, log);
  const Pose3 mount = pose_along(*route, stamp);
  const double up = (mount.rotation * Vector3d::UnitZ()).z();
  const double tilt = std::acos(std::min(std::abs(up), 1.0)) / kDegree;
  if (tilt > 60) {
    throw bag.refusal(fmt::format("by TF, the laser of {} is tilted by {:.0f}°", sources.topics.scans, tilt),
                      "Set scan_topic to a laser that scans level with the floor");
  }
  if (tilt > 5)
    log.warnings.push_back(fmt::format("By TF the laser is tilted by {:.0f}°. It was taken as level.", tilt));
  sources.mount_stated = mount.position.norm() < 20;
  sources.upside_down = up < 0;
  if (sources.mount_stated) log.robot_from_laser = planar(mount);
}

void take_sweeps(const BagContents& bag, ScanSeries& scans, LaserBag& log) {
  const double offset = std::abs(log.sources.clock_offset) > kTwoClocks ? log.sources.clock_offset : 0;
  const double first = log.odometry.front().time;
  const double last = log.odometry.back().time;
  std::size_t outside = 0;
  for (auto& item : scans.items) {
    const double time = std::clamp(item.stamp - offset, first, last);
    if (std::abs(item.stamp - offset - time) > 0.5) {
      ++outside;
    } else if (log.sweeps.empty() || item.stamp > log.sweeps.back().time) {
      models::LaserSweep& sweep = log.sweeps.emplace_back(std::move(item.value));
      sweep.time = item.stamp;
      sweep.odometry = pose_at(log.odometry, time, HUGE_VAL).value();
      sweep.laser = sweep.odometry * log.robot_from_laser;
    }
  }
  if (log.sweeps.empty())
    throw bag.refusal("its scans and its odometry are not of the same time", "Record the two together");
  if (20 * outside > scans.items.size())
    log.warnings.push_back(
        fmt::format("{} came before or after the odometry, and went unused.", counted(outside, "scan")));
  if (scans.stride > 1) log.warnings.push_back(fmt::format("To save memory, one scan in {} was used.", scans.stride));
  const auto limit = no_return_limit(log.sweeps);
  if (!limit) throw InputError(bag.name(), "no scan on " + scans.topic + " has a valid measurement", "Check the laser");
  // The stated range holds, unless the laser writes "no return" as something shorter.
  double below_stated = 0;
  for (const models::LaserSweep& sweep : log.sweeps) {
    for (const float range : sweep.ranges)
      below_stated += range >= static_cast<float>(*limit) && range < sweep.max_range ? 1.0 / sweep.ranges.size() : 0;
  }
  const bool unstated = below_stated > 0.01 * static_cast<double>(log.sweeps.size());
  for (models::LaserSweep& sweep : log.sweeps) sweep.max_range = std::min(sweep.max_range, unstated ? *limit : 100);
}

void take_map(BagContents& bag, const std::string& typed, LaserBag& log) {
  log.sources.topics.map = "";
  if (typed == "none") return;
  for (auto& [topic, grid] : bag.grids) {
    if (typed == "auto" ? grid.changed || !(is_named(topic, "map") || topic.ends_with("/map"))
                        : !is_named(topic, typed))
      continue;
    const std::vector<models::Cell>& cells = grid.last.cells.pixels;
    if (std::count(cells.begin(), cells.end(), models::Cell::kFree) == 0 ||
        std::count(cells.begin(), cells.end(), models::Cell::kOccupied) == 0)
      continue;
    log.sources.topics.map = topic;
    log.map = std::move(grid.last);
    return;
  }
  if (typed != "auto")
    throw bag.refusal("the bag has no map with walls on " + in_quotes(typed),
                      "Set map_topic to one of these, or to none");
}

template <class Value>
void warn_of_stamps(const MessageSeries<Value>& series, const std::string& label, std::vector<std::string>& warnings) {
  if (series.restamped) {
    warnings.push_back(fmt::format("The stamps of {} do not advance, so the recorder's clock was used.", label));
  } else if (100 * series.reversals > series.items.size()) {
    warnings.push_back(fmt::format("The stamps of {} run backwards {}. The messages were put in order of their stamps.",
                                   label, counted(series.reversals, "time")));
  }
}

void warn_of_odometry(const PoseSeries& odometry, const TfTree& tree, LaserBag& log) {
  const std::string label = label_of(odometry);
  warn_of_stamps(odometry, label, log.warnings);
  if (const double apart = distance_from_tf(odometry, tree).value_or(0); apart > 0.3) {
    log.warnings.push_back(fmt::format(
        "{} is up to {:.1f} m from TF's {}->{}, which is what AMCL reads. To tune for that, set odometry_topic to it.",
        label, apart, odometry.frame, odometry.child));
  }
  for (std::size_t i = 1; i < log.odometry.size(); ++i) {
    const double pause = log.odometry[i].time - log.odometry[i - 1].time;
    if (pause < 3 || (log.odometry[i].pose.position - log.odometry[i - 1].pose.position).norm() < 1) continue;
    log.warnings.push_back(
        fmt::format("The odometry ({}) has a gap of {:.1f} s while the robot drives, after {:.1f} s.", label, pause,
                    log.odometry[i - 1].time - log.odometry[0].time));
    break;
  }
}

}  // namespace

LaserBag take_laser_log(BagContents& bag, const LaserTopics& topics) {
  ScanSeries& scans = choose_scans(bag, topics.scans);
  const TfTree tree(bag.poses);
  const PoseSeries odometry = choose_odometry(bag, tree, scans.frame, topics.odometry);
  bag.reader().require_one_recording();

  LaserBag log{.odometry = trajectory_of(odometry), .warnings = bag.warnings};
  using Odometry = BagSources::Odometry;
  log.sources = {.topics = {scans.topic, label_of(odometry), topics.reference},
                 .odometry_frame = odometry.frame,
                 .base_frame = base_frame_of(odometry, tree, scans.frame),
                 .laser_frame = scans.frame,
                 .odometry = is_corrected(odometry, tree)                        ? Odometry::kCorrected
                             : odometry.topic.find("truth") != std::string::npos ? Odometry::kExact
                                                                                 : Odometry::kWheels,
                 .scans_read = scans.seen,
                 .clock_offset = clock_offset(scans, odometry)};
  for (const ScanSeries& other : bag.scans) {
    if (other.topic != scans.topic) log.sources.other_scan_topics.push_back(other.topic);
    if (other.topic == scans.topic && other.frame != scans.frame)
      log.warnings.push_back(
          fmt::format("{} also has scans in the frame {}, which went unused.", other.topic, other.frame));
  }
  if (log.odometry.size() < 2)
    throw bag.refusal(label_of(odometry) + " has only one pose", "Set odometry_topic to another");
  if (log.sources.odometry != Odometry::kCorrected) bridge_jumps(log.odometry, label_of(odometry), log.warnings);
  warn_of_stamps(scans, scans.topic, log.warnings);
  warn_of_odometry(odometry, tree, log);
  read_mount(bag, tree, log.odometry[log.odometry.size() / 2].time, log);
  take_sweeps(bag, scans, log);
  if (!topics.reference.empty())
    log.reference = trajectory_of(named_poses(bag, tree, topics.reference, "reference_topic"));
  take_map(bag, topics.map, log);
  return log;
}

}  // namespace driftlab::io
