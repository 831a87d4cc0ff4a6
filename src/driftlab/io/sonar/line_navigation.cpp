#include "driftlab/io/sonar/line_navigation.hpp"

#include <fmt/core.h>

#include <utility>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/sonar/fixes.hpp"
#include "driftlab/io/sonar/geodesy.hpp"

namespace driftlab::io {
namespace {

/// A time as a ping's number, with a fraction. Pings come evenly, and their stamps jitter, so that is the better clock.
double ping_at(const std::deque<SonarPing>& pings, double time) {
  if (pings.size() < 2) return 0;
  const auto after =
      std::partition_point(pings.begin() + 1, pings.end() - 1, [&](const SonarPing& p) { return p.time < time; });
  return static_cast<double>(after - pings.begin()) -
         (after->time - time) / std::max(after->time - after[-1].time, 0.01);
}

/// Between the fixes about `when`.
Vec2 fix_at(const std::vector<PositionFix>& fixes, double when) {
  if (fixes.size() == 1) return fixes[0].position;
  const auto to =
      std::partition_point(fixes.begin() + 1, fixes.end() - 1, [&](const PositionFix& fix) { return fix.when < when; });
  const double fraction = (when - to[-1].when) / std::max(to->when - to[-1].when, 1e-9);
  return to[-1].position + (to->position - to[-1].position) * std::clamp(fraction, 0.0, 1.0);
}

std::vector<PositionFix> changes_of_position(const PingReader& reader) {
  const std::deque<SonarPing>& pings = reader.pings();
  std::vector<PositionFix> fixes;
  const auto add = [&](double when, Vec2 position) {
    if (position != Vec2{} && (fixes.empty() || (position != fixes.back().position && when > fixes.back().when)))
      fixes.push_back({when, position});
  };
  for (std::size_t i = 0; i < pings.size(); ++i) add(static_cast<double>(i), pings[i].position);
  if (fixes.size() >= 2) return fixes;
  fixes.clear();
  for (const PositionFix& fix : reader.facts().positions) add(ping_at(pings, fix.when), fix.position);
  return fixes;
}

/// The fixes as they were when each ping was sent. The last stretch, whose fixes came too late, is carried straight on.
void undo_latency(const PingReader& reader, std::vector<PositionFix>& fixes) {
  const std::deque<SonarPing>& pings = reader.pings();
  const double last = static_cast<double>(pings.size()) - 1;
  const double duration = pings.back().time - pings.front().time;
  const double late = duration > 0 ? reader.facts().latency * last / duration : 0;
  if (late == 0 || std::abs(late) > last / 2) return;
  const double end = late > 0 ? fixes.back().when : fixes.front().when;
  const PositionFix beyond{end + late, fix_at(fixes, end) * 2 - fix_at(fixes, end - late)};
  fixes.insert(late > 0 ? fixes.end() : fixes.begin(), beyond);
  for (PositionFix& fix : fixes) fix.when -= late;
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
void add_distances(LineNavigation& navigation) {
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
Angle course_at(const LineNavigation& navigation, std::size_t ping) {
  const auto& distance = navigation.distance;
  const auto position_at = [&](double metres) {
    const auto after = std::lower_bound(distance.begin(), distance.end() - 1, metres);
    return navigation.track[after - distance.begin()].pose.position;
  };
  return (position_at(distance[ping] + 5) - position_at(distance[ping] - 5)).direction();
}

/// Of each ping, from the pings or from packets between them. Empty if there are none.
std::vector<Angle> recorded_headings(const PingReader& reader) {
  const std::deque<SonarPing>& pings = reader.pings();
  const auto first = std::find_if(pings.begin(), pings.end(), [](const SonarPing& p) { return p.heading != 0; });
  std::vector<Angle> headings;
  if (first == pings.end() && reader.facts().headings.empty()) return headings;
  double heading = first != pings.end() ? first->heading : 0;
  for (const SonarPing& ping : pings) {
    // In a ping with no position either, 0 is not north.
    if (ping.heading != 0 || ping.position != Vec2{}) heading = ping.heading;
    headings.push_back(first != pings.end() ? Angle((90 - heading) * kDegree)
                                            : fix_at(reader.facts().headings, ping.time).direction());
  }
  return headings;
}

void add_headings(LineNavigation& navigation, const PingReader& reader) {
  const std::vector<Angle> headings = recorded_headings(reader);
  Vec2 crab;
  for (std::size_t i = 0; i < navigation.track.size(); ++i) {
    const Angle course = course_at(navigation, i);
    navigation.track[i].pose.heading = headings.empty() ? course : headings[i];
    crab = crab + unit_vector(Angle(course - navigation.track[i].pose.heading));
  }
  for (std::size_t i = 0; i < navigation.track.size(); ++i) {
    Pose& pose = navigation.track[i].pose;
    pose.position =
        pose * (reader.facts().sonar_from_antenna - Vec2{std::clamp(reader.pings()[i].layback, -1e4F, 1e4F), 0});
  }
  if (headings.empty() && !navigation.dead_reckoned)
    navigation.warnings.emplace_back("The file has no headings, so the course over the ground is used.");
  if (const double degrees = crab.direction().radians() / kDegree;
      std::abs(degrees) > 10 && navigation.distance.back() > 10) {
    navigation.warnings.push_back(
        fmt::format("The heading is {:.0f}° to {} of the course over the ground, on average. A current does that, and "
                    "so does a compass "
                    "error, which would shear the mosaic. One line cannot tell them apart.",
                    std::abs(degrees), degrees > 0 ? "starboard" : "port"));
  }
}

/// With no positions, the speed and the heading still give the line's shape. Empty if there is no speed.
std::vector<PositionFix> dead_reckoned(const PingReader& reader) {
  const std::deque<SonarPing>& pings = reader.pings();
  const std::vector<Angle> headings = recorded_headings(reader);
  std::vector<PositionFix> fixes{{}};
  for (std::size_t i = 1; i < pings.size(); ++i) {
    const double length = std::clamp((pings[i - 1].speed + pings[i].speed) / 2, 0.0F, 30.0F) *
                          std::clamp(pings[i].time - pings[i - 1].time, 0.0, 10.0);
    fixes.push_back({static_cast<double>(i),
                     fixes.back().position + unit_vector(headings.empty() ? Angle(kPi / 2) : headings[i]) * length});
  }
  return fixes.back().position != Vec2{} ? fixes : std::vector<PositionFix>{};
}

}  // namespace

LineNavigation navigation_of(const PingReader& reader) {
  const std::deque<SonarPing>& pings = reader.pings();
  LineNavigation navigation;
  std::vector<PositionFix> fixes = changes_of_position(reader);
  navigation.in_degrees = are_degrees(fixes, reader.facts().in_degrees);
  if (navigation.in_degrees != reader.facts().in_degrees) {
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
    fixes = dead_reckoned(reader);
    navigation.in_degrees = false;
    navigation.dead_reckoned = !fixes.empty();
    navigation.warnings.emplace_back(fixes.empty()
                                         ? "The file has no navigation: its positions are missing or never change."
                                         : "The file's positions are missing or never change, so the track comes from "
                                           "its speed and heading, and has no place on the Earth.");
    if (fixes.empty()) return navigation;
  }

  navigation.origin = fixes.front().position;
  const LocalMap map(navigation.origin);
  for (PositionFix& fix : fixes) {
    fix.position = navigation.in_degrees ? map.to_metres(fix.position) : fix.position - navigation.origin;
  }
  if (!navigation.dead_reckoned) undo_latency(reader, fixes);
  for (std::size_t i = 0; i < pings.size(); ++i)
    navigation.track.push_back({pings[i].time, {fix_at(fixes, static_cast<double>(i)), {}}});
  add_distances(navigation);
  add_headings(navigation, reader);
  return navigation;
}

}  // namespace driftlab::io
