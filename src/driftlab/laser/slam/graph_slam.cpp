#include "driftlab/laser/slam/graph_slam.hpp"

#include <Eigen/LU>

#include "driftlab/laser/slam/correlative_matcher.hpp"

namespace driftlab::laser {
namespace {

constexpr std::size_t kRecentFrames = 16;
constexpr std::size_t kMatchedSurfels = 250;
/// Of the frames on either side of an old one that make its submap.
constexpr std::size_t kSubmapFrames = 8;

/// m, with a radian taken as 1.25 of them.
double size_of(const Pose& step) {
  return step.position.norm() + 1.25 * std::abs(step.heading.radians());
}

/// How far a pose may have drifted from another that is `distance` away along the graph.
CorrelativeMatcher::Window drift_window(const Pose& centre, double distance) {
  return {centre, std::min(0.1 + 0.025 * distance, 6.0), std::min(0.03 + 0.002 * distance, 0.4)};
}

Eigen::Matrix3d in_frame(const Eigen::Matrix3d& information, const Pose& frame) {
  return planar_rotation(frame.heading).transpose() * information * planar_rotation(frame.heading);
}

}  // namespace

PosePrior odometry_prior(const Pose& from, const Pose& step) {
  const double distance = step.position.norm();
  const double turn = std::abs(step.heading.radians());
  return {from * step, 0.02 + 0.1 * distance + 0.05 * turn, 0.02 + 0.08 * distance + 0.1 * turn};
}

IcpResult match_widely(const SurfaceMap& map, const Surfels& scan, const PosePrior& prior) {
  const Surfels points = thinned(scan, kMatchedSurfels);
  IcpResult near = align(map, points, prior.mean, prior);
  if (near.overlap > 0.8) return near;
  // Wheels slip, so a scan that fits badly is sought further off than they should ever err.
  const double more = near.overlap < 0.5 ? 2 : 1;
  const CorrelativeMatcher matcher(map.surfels(), prior.mean.position, 15, 0.1);
  const CorrelativeMatcher::Peak peak =
      matcher.search(thinned(points, 100), {prior.mean, std::min(more * (0.15 + 2 * prior.position_deviation), 2.0),
                                            std::min(more * (0.1 + 2 * prior.heading_deviation), 1.0)});
  IcpResult far = align(map, points, peak.pose, {peak.pose, prior.position_deviation, prior.heading_deviation});
  const double price = 0.03 + 0.01 * std::min(prior.distance_to(far.pose), 20.0);
  return far.overlap > near.overlap + price ? far : near;
}

bool GraphSlam::has_moved(const Pose& odometry) const {
  return frames_.empty() || size_of(frames_.back().odometry.inverse() * odometry) > 0.25;
}

Surfels GraphSlam::gather(std::size_t first, std::size_t end, const Pose& frame_from_world) const {
  Surfels all;
  for (std::size_t i = first; i < end; ++i) add_placed(frames_[i].surfels, frame_from_world * graph_.poses[i], all);
  return all;
}

bool GraphSlam::add(std::size_t scan, const Surfels& surfels, const Pose& odometry) {
  double overlap = 1;
  if (!frames_.empty()) {
    const Pose before = graph_.poses.back();
    const PosePrior prior = odometry_prior(last_pose_, last_odometry_.inverse() * odometry);
    const IcpResult match = match_widely(recent_, surfels, prior);
    const Pose step = before.inverse() * match.pose;
    last_pose_ = match.pose;
    last_odometry_ = odometry;
    if (!has_moved(odometry) && size_of(step) < 0.3 && !recent_.surfels().empty()) return false;
    Eigen::Matrix3d information = in_frame(match.information, before);
    information.diagonal() += prior.information();
    graph_.edges.push_back({frames_.size() - 1, frames_.size(), step, information});
    since_attempt_ += size_of(step);
    overlap = match.overlap;
  }
  graph_.poses.push_back(last_pose_);
  frames_.push_back({scan, thinned(surfels, 2 * kMatchedSurfels), odometry, overlap});
  const bool moved = since_attempt_ > 1 && close_loop();
  last_pose_ = graph_.poses.back();
  last_odometry_ = odometry;
  recent_ = SurfaceMap(gather(frames_.size() - std::min(frames_.size(), kRecentFrames), frames_.size()));
  return moved;
}

/// Of the old frames that may be near, the one that is furthest along the graph has the most to tell.
std::optional<std::size_t> GraphSlam::loop_candidate(const std::vector<double>& distances) const {
  std::optional<std::size_t> best;
  double best_merit = 0;
  for (std::size_t old = 0; old + kRecentFrames + kSubmapFrames < frames_.size(); ++old) {
    const double apart = (graph_.poses[old].position - graph_.poses.back().position).norm();
    if (apart > 3 + drift_window({}, distances[old]).reach / 2 || distances[old] < apart + 3) continue;
    const double merit = distances[old] / (1 + apart);
    if (merit <= best_merit) continue;
    best = old;
    best_merit = merit;
  }
  return best;
}

std::optional<bayes::PoseGraph::Edge> GraphSlam::match_loop(std::size_t old, double distance) const {
  const std::size_t last = frames_.size() - 1;
  const Pose& here = graph_.poses[last];
  const CorrelativeMatcher::Window window = drift_window(here, distance);
  const bool wide = window.reach > 0.5;
  const SurfaceMap submap(gather(old - std::min(old, kSubmapFrames), old + kSubmapFrames + 1));
  // One scan is like many others. The wider the search, the more of the way here has to fit.
  const Surfels query =
      thinned(SurfaceMap(gather(last - (wide ? 7 : 2), last + 1, here.inverse())).surfels(), 2 * kMatchedSurfels);
  Surfels alike = query;
  for (Surfel& surfel : alike) surfel.weight = std::min(surfel.weight, 1.0F);

  const CorrelativeMatcher matcher(submap.surfels(), here.position, 15 + window.reach,
                                   std::max(0.1, window.reach / 25));
  const CorrelativeMatcher::Peak peak = matcher.search(thinned(query, 150), window);
  if (wide && peak.runner_up > 0.9 * peak.score) return std::nullopt;
  const IcpResult match = align(submap, alike, peak.pose, {peak.pose, 0.3, 0.1});
  if (match.overlap < (wide ? 0.5 : 0.4)) return std::nullopt;
  const Pose& there = graph_.poses[old];
  // Each submap is a little bent, which the match cannot know.
  return bayes::PoseGraph::Edge{old, last, there.inverse() * match.pose, in_frame(match.information, there) / 4, true};
}

bool GraphSlam::close_loop() {
  since_attempt_ = 0;
  const std::vector<double> distances = graph_.distances_from(frames_.size() - 1);
  const auto old = loop_candidate(distances);
  const auto edge = old ? match_loop(*old, distances[*old]) : std::nullopt;
  if (!edge) return false;
  if (graph_.chi_square(*edge) < 12) {
    graph_.edges.push_back(*edge);
    return false;
  }
  // A true loop spreads its gap over the way round at little cost. A false one has to break something.
  bayes::PoseGraph closed = graph_;
  closed.edges.push_back(*edge);
  closed.optimise(4, /*trusted=*/true);
  if (closed.cost() > graph_.cost() + 50) return false;
  graph_ = std::move(closed);
  return true;
}

}  // namespace driftlab::laser
