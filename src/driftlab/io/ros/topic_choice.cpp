#include "driftlab/io/ros/topic_choice.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

std::string last_part(const std::string& name) {
  return lower_case(name.substr(name.find_last_of('/') + 1));
}

bool mentions(const std::string& name, std::initializer_list<std::string_view> words) {
  const std::string lower = lower_case(name);
  return std::any_of(words.begin(), words.end(), [&](auto word) { return lower.find(word) != std::string::npos; });
}

bool is_map_frame(const std::string& frame) {
  const std::string name = last_part(frame);
  return name == "map" || name.ends_with("_map") || name.starts_with("map_") || name == "utm" || name == "earth";
}

bool moves(const PoseSeries& series) {
  return std::any_of(series.items.begin(), series.items.end(), [&](const auto& item) {
    const Pose3& first = series.items[0].value;
    return (item.value.position - first.position).norm() > 0.05 ||
           item.value.rotation.angularDistance(first.rotation) > 0.05;
  });
}

/// Whether a link of TF can be the robot's pose: it ends at the robot, and starts at something that is no part of it.
bool carries_robot(const PoseSeries& link, const TfTree& tree, const std::string& laser_frame) {
  if (is_static(link) || mentions(last_part(link.child), {"odom"})) return false;
  const auto route = tree.route(link.child, laser_frame);
  const bool above_laser = route && std::all_of(route->begin(), route->end(), [](auto step) { return step.downwards; });
  const bool to_base = above_laser || mentions(last_part(link.child), {"base", "body", "chassis", "footprint"});
  const bool from_world = mentions(link.frame, {"odom", "world"}) || is_map_frame(link.frame);
  return to_base && from_world;
}

}  // namespace

ScanSeries& choose_scans(BagContents& bag, const std::string& typed) {
  std::size_t most = 0;
  for (const ScanSeries& series : bag.scans) most = std::max(most, series.seen);
  const auto rank = [&](const ScanSeries& series) {
    const models::LaserSweep& sweep = series.items[0].value;
    const double fan = std::abs(sweep.angle_step) * static_cast<double>(sweep.ranges.size());
    return std::tuple(typed == "auto" || is_named(series.topic, typed), 20 * series.seen >= most, fan > kPi / 2,
                      !mentions(series.topic, {"filter", "stable", "extrapol", "project", "merge", "depth", "camera"}),
                      last_part(series.topic) == "scan", !mentions(series.topic, {"rear", "back"}), std::round(fan),
                      series.seen);
  };
  const auto best = std::max_element(bag.scans.begin(), bag.scans.end(),
                                     [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  if (best == bag.scans.end())
    throw bag.refusal("the bag has no laser scans", "Record a sensor_msgs/LaserScan topic, the odometry and TF");
  if (!std::get<0>(rank(*best)))
    throw bag.refusal("the bag has no scans on " + in_quotes(typed), "Set scan_topic to one of these, or to auto");
  return *best;
}

PoseSeries named_poses(const BagContents& bag, const TfTree& tree, const std::string& typed, const char* parameter) {
  if (const std::size_t arrow = typed.find("->"); arrow != std::string::npos) {
    const auto frame = [](std::string_view name) {
      return std::string(trim(name).substr(trim(name).starts_with('/')));
    };
    const auto route = tree.route(frame(typed.substr(0, arrow)), frame(typed.substr(arrow + 2)));
    if (route && !route->empty()) return series_along(*route);
    std::vector<std::string> links;
    for (const std::size_t i : spread_indices(tree.links().size(), 30)) links.push_back(label_of(*tree.links()[i]));
    throw InputError(bag.name(),
                     fmt::format("TF does not join the frames {}. Its links are {}", in_quotes(typed),
                                 links.empty() ? "none" : joined(links, ", ")),
                     fmt::format("Set {} to two frames that it joins, or to a topic", parameter));
  }
  const PoseSeries* found = nullptr;
  for (const PoseSeries& series : bag.poses) {
    if (series.kind == MessageKind::kTransforms || !is_named(series.topic, typed)) continue;
    if (found == nullptr || series.seen > found->seen) found = &series;
  }
  if (found != nullptr) return *found;
  throw bag.refusal(
      "the bag has no poses on " + in_quotes(typed),
      fmt::format("Set {} to a topic of odometry or poses, or to frames like odom->base_link", parameter));
}

PoseSeries choose_odometry(const BagContents& bag, const TfTree& tree, const std::string& laser_frame,
                           const std::string& typed) {
  if (typed != "auto") return named_poses(bag, tree, typed, "odometry_topic");
  std::vector<const PoseSeries*> candidates;
  for (const PoseSeries& series : bag.poses) {
    const bool link = series.kind == MessageKind::kTransforms && carries_robot(series, tree, laser_frame);
    if ((link || series.kind == MessageKind::kOdometry) && series.items.size() > 1) candidates.push_back(&series);
  }
  if (candidates.empty()) {
    throw bag.refusal("the bag has no odometry",
                      "Record a nav_msgs/Odometry topic or TF's odom->base_link, or name poses in odometry_topic");
  }
  const auto rank = [&](const PoseSeries* series) {
    const bool link = series->kind == MessageKind::kTransforms;
    // AMCL reads TF, so of several topics the one that TF repeats is the one to tune for.
    const bool as_in_tf = distance_from_tf(*series, tree).value_or(1) < 0.1;
    return std::tuple(!is_corrected(*series, tree), moves(*series), !mentions(series->topic, {"truth"}),
                      !mentions(series->topic, {"laser", "lidar", "rf2o", "icp", "visual", "camera", "t265", "zed"}),
                      !link, as_in_tf, tree.route(series->child, laser_frame).has_value(),
                      last_part(series->topic) == "odom", series->seen);
  };
  return **std::max_element(candidates.begin(), candidates.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
}

bool is_corrected(const PoseSeries& poses, const TfTree& tree) {
  // Whatever it is called, a frame above that of the odometry is there to correct it.
  const auto route = tree.route(poses.frame, poses.child).value_or(TfTree::Route{});
  const bool through_odometry = std::any_of(route.begin(), route.end(), [&](const TfTree::Step& step) {
    return step.downwards && mentions(last_part(step.link->child), {"odom"}) && moves(*step.link);
  });
  return through_odometry || is_map_frame(poses.frame) ||
         mentions(poses.topic, {"amcl", "slam", "hector", "cartographer", "gmapping", "scanmatch", "/pf/", "/global"});
}

std::string label_of(const PoseSeries& poses) {
  return poses.kind == MessageKind::kTransforms ? poses.frame + "->" + poses.child : poses.topic;
}

std::optional<double> distance_from_tf(const PoseSeries& poses, const TfTree& tree) {
  const auto route = tree.route(poses.frame, poses.child);
  if (!route || route->empty()) return std::nullopt;
  std::vector<double> distances;
  for (const std::size_t i : spread_indices(poses.items.size(), 50)) {
    const auto& item = poses.items[i];
    distances.push_back((pose_along(*route, item.stamp).position - item.value.position).head<2>().norm());
  }
  return quantile(distances, 0.75);
}

}  // namespace driftlab::io
