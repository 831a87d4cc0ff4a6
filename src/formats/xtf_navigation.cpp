#include "formats/xtf_navigation.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/statistics.hpp"
#include "formats/geodesy.hpp"
#include "formats/text.hpp"

namespace driftlab {
namespace {

struct Fix {
  std::size_t ping = 0;
  Vec2 position;
};

std::vector<Fix> changes_of_position(const std::deque<XtfPing>& pings) {
  std::vector<Fix> fixes;
  for (std::size_t i = 0; i < pings.size(); ++i) {
    const Vec2 position = pings[i].position;
    if (position != Vec2{} && (fixes.empty() || position != fixes.back().position)) fixes.push_back({i, position});
  }
  return fixes;
}

/// Drops fixes that lie over about 200 m from the median of the five around them. Returns how many.
std::size_t drop_wild_fixes(std::vector<Fix>& fixes, bool in_degrees) {
  if (fixes.size() < 5) return 0;
  std::vector<Fix> kept;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    std::vector<double> x;
    std::vector<double> y;
    const std::size_t first = std::clamp<std::size_t>(i, 2, fixes.size() - 3) - 2;
    for (std::size_t k = first; k < first + 5; ++k) {
      const Vec2 apart = fixes[k].position - fixes[i].position;
      x.push_back(in_degrees ? std::remainder(apart.x, 360) : apart.x);
      y.push_back(apart.y);
    }
    if (Vec2{quantile(x, 0.5), quantile(y, 0.5)}.norm() < (in_degrees ? 0.002 : 200)) kept.push_back(fixes[i]);
  }
  return std::exchange(fixes, kept).size() - kept.size();
}

/// The course over the ground, from a few metres behind to a few ahead.
Angle course_at(const XtfNavigation& navigation, std::size_t ping) {
  const auto& distance = navigation.distance;
  const auto position_at = [&](double metres) {
    const auto after = std::lower_bound(distance.begin(), distance.end() - 1, metres);
    return navigation.track[after - distance.begin()].pose.position;
  };
  return (position_at(distance[ping] + 5) - position_at(distance[ping] - 5)).direction();
}

void add_headings(XtfNavigation& navigation, const std::deque<XtfPing>& pings) {
  const auto first = std::find_if(pings.begin(), pings.end(), [](const XtfPing& p) { return p.heading != 0; });
  const bool recorded = first != pings.end();
  double heading = recorded ? first->heading : 0;
  for (std::size_t i = 0; i < pings.size(); ++i) {
    // In a ping with no position either, 0 is not north.
    if (pings[i].heading != 0 || pings[i].position != Vec2{}) heading = pings[i].heading;
    navigation.track[i].pose.heading = recorded ? Angle((90 - heading) * kDegree) : course_at(navigation, i);
  }
  for (std::size_t i = 0; i < pings.size(); ++i) {
    Pose& pose = navigation.track[i].pose;
    pose.position = pose * Vec2{-std::clamp(pings[i].layback, -1e4F, 1e4F), 0};
  }
  if (!recorded) navigation.warnings.emplace_back("The file has no headings, so the course over the ground is used.");
}

}  // namespace

XtfNavigation navigation_of(const XtfReader& reader) {
  const std::deque<XtfPing>& pings = reader.pings();
  XtfNavigation navigation;
  std::vector<Fix> fixes = changes_of_position(pings);
  const auto could_be_degrees = [](const Fix& fix) {
    return std::abs(fix.position.x) <= 360 && std::abs(fix.position.y) <= 90;
  };
  const auto plausible = static_cast<std::size_t>(std::count_if(fixes.begin(), fixes.end(), could_be_degrees));
  navigation.in_degrees = reader.in_degrees() && 2 * plausible >= fixes.size();
  if (navigation.in_degrees != reader.in_degrees()) {
    navigation.warnings.emplace_back("The file says that its positions are degrees, but they can only be metres.");
  }
  if (const std::size_t wild = drop_wild_fixes(fixes, navigation.in_degrees); wild > 0) {
    navigation.warnings.push_back(fmt::format("Left out {} far from the track.", counted(wild, "position")));
  }
  if (fixes.size() < 2) {
    navigation.warnings.emplace_back("The file has no navigation: its positions are missing or never change.");
    return navigation;
  }

  navigation.origin = fixes.front().position;
  const LocalMap map(navigation.origin);
  for (Fix& fix : fixes) {
    fix.position = navigation.in_degrees ? map.to_metres(fix.position) : fix.position - navigation.origin;
  }
  // Pings come evenly, and their stamps jitter, so the ping's number is the better clock.
  std::size_t next = 1;
  for (std::size_t i = 0; i < pings.size(); ++i) {
    if (i > fixes[next].ping && next + 1 < fixes.size()) ++next;
    const Fix& from = fixes[next - 1];
    const Fix& to = fixes[next];
    const double fraction = (static_cast<double>(i) - from.ping) / static_cast<double>(to.ping - from.ping);
    const Vec2 position = from.position + (to.position - from.position) * std::clamp(fraction, 0.0, 1.0);
    navigation.distance.push_back(
        i == 0 ? 0 : navigation.distance.back() + (position - navigation.track.back().pose.position).norm());
    navigation.track.push_back({pings[i].time, {position, {}}});
  }
  add_headings(navigation, pings);
  return navigation;
}

}  // namespace driftlab
