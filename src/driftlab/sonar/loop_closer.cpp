#include "driftlab/sonar/loop_closer.hpp"

#include <Eigen/LU>
#include <set>

#include "driftlab/core/statistics.hpp"
#include "driftlab/sonar/direct/direct_match.hpp"

namespace driftlab::sonar {
namespace {

/// In radii of the view. Within the first, two frames share enough to match. The sonar has to have been beyond the
/// second between them, or odometry knows as much already.
constexpr double kRevisit = 0.7;
constexpr double kAway = 1.2;
/// Searches with no expectation are slow.
constexpr std::size_t kSearchesAKey = 3;
constexpr std::size_t kMostSearches = 24;

/// From a covariance in the axes of the earlier frame.
Eigen::Matrix3d information_of(const Eigen::Matrix3d& covariance, double radius) {
  const Eigen::Vector3d least = 1e-5 * Eigen::Vector3d(radius, radius, 1);
  return (covariance + Eigen::Matrix3d(least.cwiseAbs2().asDiagonal())).inverse();
}

}  // namespace

LoopCloser::LoopCloser(const Odometer& odometer, Frames frames)
    : frames_(std::move(frames)), graph_{odometer.chain().poses()} {
  const std::vector<Odometer::Record>& records = odometer.records();
  std::vector<bool> used(records.size());
  for (std::size_t i = 0; i < records.size(); ++i) {
    stretch_of_.push_back(records[i].matched ? stretch_of_[records[i].from] : i);
    if (records[i].matched) used[i] = used[records[i].from] = true;
  }
  for (std::size_t i = 0; i < records.size(); ++i) {
    const bool last = i + 1 == records.size() || !records[i + 1].matched;
    if (used[i] && (records[i].key || last)) keys_.push_back(i);
  }
  if (keys_.empty()) return;
  const std::shared_ptr<const SonarFrame> first = frames_(keys_[0]);
  centroid_ = first->pyramid().back().centroid;
  radius_ = first->pyramid().back().radius;
  const Eigen::Matrix3d unknown = (100 * Eigen::Vector3d(radius_, radius_, 1)).cwiseAbs2().asDiagonal();
  for (std::size_t i = 1; i < records.size(); ++i) {
    const Odometer::Record& record = records[i];
    if (record.matched) {
      graph_.edges.push_back({record.from, i, record.link.mean, information_of(record.link.covariance, radius_)});
    } else {
      graph_.edges.push_back({i - 1, i, odometer.chain().steps()[i].motion.mean, unknown.inverse()});
    }
  }
}

double LoopCloser::apart(std::size_t a, std::size_t b) const {
  const Pose& first = graph_.poses[a];
  const Pose& second = graph_.poses[b];
  return std::hypot((first * centroid_ - second * centroid_).norm() / radius_, first.heading - second.heading);
}

void LoopCloser::add_loop(std::size_t earlier, std::size_t later, PoseEstimate motion) {
  motion.covariance += unmodelled_covariance(motion.mean, radius_);
  graph_.edges.push_back({earlier, later, motion.mean, information_of(motion.covariance, radius_), /*loop=*/true});
  graph_.optimise(10, /*trusted=*/true);
  loops_.push_back({earlier, later});
}

void LoopCloser::close_loop(std::size_t key) {
  const std::size_t later = keys_[key];
  std::optional<std::size_t> nearest;
  double way = 0;  // back along the key frames, in radii
  double way_to_nearest = 0;
  bool away = false;
  for (std::size_t i = key; i-- > 0;) {
    way += apart(keys_[i], keys_[i + 1]);
    const double distance = apart(keys_[i], later);
    away = away || distance > kAway;
    if (!away || stretch_of_[keys_[i]] != stretch_of_[later]) continue;
    if (distance >= (nearest ? apart(*nearest, later) : kRevisit)) continue;
    nearest = keys_[i];
    way_to_nearest = way;
  }
  if (!nearest) return;
  const Pose expected = graph_.poses[*nearest].inverse() * graph_.poses[later];
  const std::shared_ptr<const SonarFrame> before = frames_(*nearest);
  const std::shared_ptr<const SonarFrame> now = frames_(later);
  // Odometry may have drifted by a twentieth of the way round, and by no more.
  const double drift = 0.1 + 0.05 * way_to_nearest;
  auto match = match_near(before->pyramid(), now->pyramid(), expected);
  if (!match) match = match_anywhere(before->pyramid(), now->pyramid(), std::min(drift, 0.6), expected);
  if (!match || match->slides) return;
  const Pose off = expected.inverse() * match->earlier_from_later.mean;
  if (std::hypot((off * centroid_ - centroid_).norm() / radius_, off.heading.radians()) < drift)
    add_loop(*nearest, later, match->earlier_from_later);
}

void LoopCloser::join_stretch(std::size_t key) {
  const std::size_t later = keys_[key];
  const std::size_t own = stretch_of_[later];
  std::vector<std::size_t> others;
  for (std::size_t i = key; i-- > 0;) {
    if (stretch_of_[keys_[i]] != own) others.push_back(keys_[i]);
  }
  for (const std::size_t i : spread_indices(others.size(), kSearchesAKey)) {
    if (++searches_ > kMostSearches) return;
    const std::shared_ptr<const SonarFrame> before = frames_(others[i]);
    const auto match = match_anywhere(before->pyramid(), frames_(later)->pyramid(), kPi / 2);
    if (!match || match->slides) continue;
    // The group that began later moves as one, to where the match puts it.
    const auto [kept, moved] = std::minmax({own, stretch_of_[others[i]]});
    const Pose shift = graph_.poses[others[i]] * match->earlier_from_later.mean * graph_.poses[later].inverse();
    for (std::size_t frame = 0; frame < stretch_of_.size(); ++frame) {
      if (stretch_of_[frame] != moved) continue;
      graph_.poses[frame] = (moved == own ? shift : shift.inverse()) * graph_.poses[frame];
      stretch_of_[frame] = kept;
    }
    add_loop(others[i], later, match->earlier_from_later);
    return;
  }
}

void LoopCloser::step() {
  const std::size_t key = next_++;
  // Only the first two key frames of a stretch look for the others.
  if (key < 2 || stretch_of_[keys_[key - 2]] != stretch_of_[keys_[key]]) join_stretch(key);
  if (loops_.empty() || apart(loops_.back().later, keys_[key]) > 0.3 || next_ == keys_.size()) close_loop(key);
}

std::size_t LoopCloser::stretches() const {
  std::set<std::size_t> groups;
  for (const std::size_t key : keys_) groups.insert(stretch_of_[key]);
  return groups.size();
}

}  // namespace driftlab::sonar
