#include "driftlab/io/ros/tf_tree.hpp"

namespace driftlab::io {
namespace {

Pose3 link_at(const PoseSeries& link, double stamp) {
  const auto& items = link.items;
  if (is_static(link)) {
    return std::max_element(items.rbegin(), items.rend(),
                            [](const auto& a, const auto& b) { return a.recorded < b.recorded; })
        ->value;
  }
  const auto after =
      std::partition_point(items.begin(), items.end(), [&](const auto& item) { return item.stamp < stamp; });
  if (after == items.end()) return items.back().value;
  if (after == items.begin()) return items.front().value;
  const auto& before = *(after - 1);
  const double share = (stamp - before.stamp) / (after->stamp - before.stamp);
  return {before.value.rotation.slerp(share, after->value.rotation),
          before.value.position + share * (after->value.position - before.value.position)};
}

std::size_t changes_in(const PoseSeries& link) {
  std::size_t changes = 0;
  for (std::size_t i = 1; i < link.items.size(); ++i)
    changes += link.items[i].value.position != link.items[i - 1].value.position ? 1 : 0;
  return changes;
}

}  // namespace

TfTree::TfTree(const std::vector<PoseSeries>& poses) {
  for (const PoseSeries& series : poses) {
    if (series.kind == MessageKind::kTransforms && series.frame != series.child) links_.push_back(&series);
  }
}

bool TfTree::has_frame(const std::string& frame) const {
  return std::any_of(links_.begin(), links_.end(),
                     [&](const PoseSeries* link) { return link->frame == frame || link->child == frame; });
}

std::optional<TfTree::Route> TfTree::route(const std::string& from, const std::string& to) const {
  std::map<std::string, Route> reached{{from, {}}};
  for (std::deque<std::string> open{from}; !open.empty() && !reached.contains(to); open.pop_front()) {
    for (const PoseSeries* link : links_) {
      const bool downwards = link->frame == open.front();
      const std::string& next = downwards ? link->child : link->frame;
      if ((!downwards && link->child != open.front()) || reached.contains(next)) continue;
      (reached[next] = reached[open.front()]).push_back({link, downwards});
      open.push_back(next);
    }
  }
  return reached.contains(to) ? std::optional(reached[to]) : std::nullopt;
}

bool is_static(const PoseSeries& link) {
  return link.topic.ends_with("tf_static");
}

Pose3 pose_along(const TfTree::Route& route, double stamp) {
  Pose3 pose;
  for (const auto& [link, downwards] : route)
    pose = pose * (downwards ? link_at(*link, stamp) : link_at(*link, stamp).inverse());
  return pose;
}

PoseSeries series_along(const TfTree::Route& route) {
  PoseSeries series = *std::max_element(route.begin(), route.end(), [](const auto& a, const auto& b) {
                         return changes_in(*a.link) < changes_in(*b.link);
                       })->link;
  series.frame = route.front().downwards ? route.front().link->frame : route.front().link->child;
  series.child = route.back().downwards ? route.back().link->child : route.back().link->frame;
  for (auto& item : series.items) item.value = pose_along(route, item.stamp);
  return series;
}

}  // namespace driftlab::io
