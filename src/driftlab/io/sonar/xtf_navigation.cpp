#include "driftlab/io/sonar/xtf_navigation.hpp"

#include <fmt/core.h>

#include <utility>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/sonar/fixes.hpp"
#include "driftlab/io/sonar/geodesy.hpp"

namespace driftlab::io {
namespace {

std::vector<PositionFix> changes_of_position(const std::deque<XtfPing>& pings) {
  std::vector<PositionFix> fixes;
  for (std::size_t i = 0; i < pings.size(); ++i) {
    const Vec2 position = pings[i].position;
    if (position != Vec2{} && (fixes.empty() || position != fixes.back().position))
      fixes.push_back({static_cast<double>(i), position});
  }
  return fixes;
}

/// Some recorders get the header's unit wrong. No survey moves by a thousandth of a metre from fix to fix, or by a
/// thousand degrees.
bool are_degrees(const std::vector<PositionFix>& fixes, bool said) {
  std::vector<double> beyond_the_globe;
  std::vector<double> steps;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    const Vec2 position = fixes[i].position;
    beyond_the_globe.push_back(std::max(std::abs(position.x) - 360, std::abs(position.y) - 90));
    if (i > 0) steps.push_back((position - fixes[i - 1].position).norm());
  }
  return steps.empty() ? said : quantile(beyond_the_globe, 0.5) <= 0 && (said || quantile(steps, 0.5) < 5e-4);
}

/// Lines that were joined have a jump between them, which the sonar did not travel.
void add_distances(XtfNavigation& navigation) {
  const Trajectory& track = navigation.track;
  std::vector<double> steps{0};
  for (std::size_t i = 1; i < track.size(); ++i)
    steps.push_back((track[i].pose.position - track[i - 1].pose.position).norm());
  const double longest = 1 + 20 * quantile(steps, 0.9);
  double distance = 0;
  double jumped = 0;
  for (const double step : steps) {
    (step > longest ? jumped : distance) += step;
    navigation.distance.push_back(distance);
  }
  if (jumped > 0)
    navigation.warnings.push_back(
        fmt::format("The positions jump by {:.0f} m in all, which is not counted as travel.", jumped));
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
  std::vector<PositionFix> fixes = changes_of_position(pings);
  navigation.in_degrees = are_degrees(fixes, reader.in_degrees());
  if (navigation.in_degrees != reader.in_degrees()) {
    navigation.warnings.push_back(fmt::format("Whatever the file's header says, its positions can only be {}.",
                                              navigation.in_degrees ? "degrees" : "metres"));
  }
  for (std::size_t i = 1; navigation.in_degrees && i < fixes.size(); ++i) {
    // A line may cross the 180th meridian.
    fixes[i].position.x = fixes[0].position.x + std::remainder(fixes[i].position.x - fixes[0].position.x, 360);
  }
  for (std::string& note : mend_fixes(fixes, navigation.in_degrees ? 1e-5 : 1))
    navigation.warnings.push_back(std::move(note));
  if (fixes.size() < 2) {
    navigation.warnings.emplace_back("The file has no navigation: its positions are missing or never change.");
    return navigation;
  }

  navigation.origin = fixes.front().position;
  const LocalMap map(navigation.origin);
  for (PositionFix& fix : fixes) {
    fix.position = navigation.in_degrees ? map.to_metres(fix.position) : fix.position - navigation.origin;
  }
  // Pings come evenly, and their stamps jitter, so the ping's number is the better clock.
  std::size_t next = 1;
  for (std::size_t i = 0; i < pings.size(); ++i) {
    if (static_cast<double>(i) > fixes[next].when && next + 1 < fixes.size()) ++next;
    const PositionFix& from = fixes[next - 1];
    const PositionFix& to = fixes[next];
    const double fraction = (static_cast<double>(i) - from.when) / (to.when - from.when);
    const Vec2 position = from.position + (to.position - from.position) * std::clamp(fraction, 0.0, 1.0);
    navigation.track.push_back({pings[i].time, {position, {}}});
  }
  add_distances(navigation);
  add_headings(navigation, pings);
  return navigation;
}

}  // namespace driftlab::io
