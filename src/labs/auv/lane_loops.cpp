#include "labs/auv/lane_loops.hpp"

#include <utility>

#include "driftlab/sonar/direct/direct_match.hpp"

namespace driftlab::auv_lab {
namespace {

Eigen::Matrix3d information_of(double metres, double radians) {
  return Eigen::Vector3d(metres, metres, radians).cwiseAbs2().cwiseInverse().asDiagonal();
}

}  // namespace

LaneLoops::LaneLoops(const sim::FanSonar& sonar, const Pose& start)
    : matcher_({.mask_water_column = false}, sonar.plane(), sonar.outside(), sonar::FixedPattern({}, sonar.outside())),
      middle_{0.5 * sonar.far, 0},
      graph_{{start}},
      last_(start) {}

void LaneLoops::add(const Pose& pose, bool measured, const std::function<Image(std::size_t)>& frame) {
  const std::size_t later = graph_.poses.size();
  const Pose step = std::exchange(last_, pose).inverse() * pose;
  graph_.poses.push_back(graph_.poses.back() * step);
  // The compass holds the heading, so a step's turn hardly gives.
  graph_.edges.push_back({later - 1, later, step, information_of(measured ? 0.05 : 0.4, 0.01 * kDegree)});
  measured_.push_back(measured);
  if (later % 3 != 0 || !measured) return;

  const Pose now = graph_.poses[later];
  const auto apart = [&](std::size_t i) { return (graph_.poses[i] * middle_ - now * middle_).norm(); };
  std::size_t earlier = later;
  for (std::size_t i = 0; i + 25 < later; ++i) {
    if (measured_[i] && apart(i) < (earlier < later ? apart(earlier) : 2 * middle_.x)) earlier = i;
  }
  if (earlier == later) return;
  // An image's up is the vehicle's forward.
  const Pose image{{}, Angle(-kPi / 2)};
  const Pose expected = graph_.poses[earlier].inverse() * now;
  const sonar::SonarFrame before = matcher_.prepare(frame(earlier));
  const sonar::SonarFrame after = matcher_.prepare(frame(later));
  const auto match =
      sonar::match_anywhere(before.pyramid(), after.pyramid(), 3 * kDegree, image.inverse() * expected * image);
  if (!match || match->slides) return;
  const Pose found = image * match->earlier_from_later.mean * image.inverse();
  if ((found.position - expected.position).norm() > 6 || std::abs(found.heading - expected.heading) > 2 * kDegree)
    return;
  graph_.edges.push_back({earlier, later, found, information_of(0.15, 0.5 * kDegree), /*loop=*/true});
  graph_.optimise(5, /*trusted=*/true);
  loops_.emplace_back(earlier, later);
}

}  // namespace driftlab::auv_lab
