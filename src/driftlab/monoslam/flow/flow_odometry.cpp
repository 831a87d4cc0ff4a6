#include "driftlab/monoslam/flow/flow_odometry.hpp"

#include <utility>

#include "driftlab/core/statistics.hpp"
#include "driftlab/monoslam/flow/restarts.hpp"
#include "driftlab/vision/patch_search.hpp"

namespace driftlab::monoslam {
namespace {

constexpr double kTrailsInImage = 200;
constexpr std::size_t kFewestTrails = 10;
constexpr std::size_t kFreeViews = 8;
constexpr std::size_t kKeptViews = 20;
constexpr std::size_t kMostObservations = 14;
/// Over so many key frames the direction of the shift is sought anew, while few depths are known.
constexpr std::size_t kOpenViews = 4;

bool has_depth(const BundlePoint& point) {
  return point.information * square(point.prior) > 25;
}

std::vector<double> latest_errors(const Bundle& bundle) {
  std::vector<double> errors;
  errors.reserve(bundle.points.size());
  for (const BundlePoint& point : bundle.points) errors.push_back(bundle.error(point, point.seen.back()));
  return errors;
}

}  // namespace

void FlowOdometry::follow_corners(const vision::FlowPyramid& next) {
  std::vector<std::size_t> missed;
  std::vector<std::pair<Vec2, Vec2>> moves;
  const auto seek = [&](std::size_t i, Vec2 guess) {
    Trail& trail = trails_[i];
    const auto pixel = bundle_.camera.sees(guess, -20) ? latest_.follow(trail.pixel, next, guess) : std::nullopt;
    if (!pixel) return false;
    // What is not where it was expected has to lead back as well.
    if ((*pixel - guess).norm() > 2) {
      const auto back = next.follow(*pixel, latest_, *pixel - (guess - trail.pixel));
      if (!back || (*back - trail.pixel).norm() > 1) return false;
    }
    moves.emplace_back(trail.pixel, *pixel - trail.pixel);
    trail = {trail.id, frame_, *pixel};
    bundle_.points[i].seen.push_back(bundle_.observe(bundle_.views.size() - 1, *pixel));
    return true;
  };
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    if (trails_[i].last_frame + 1 != frame_) continue;
    const Vector3d expected = bundle_.towards(bundle_.points[i], bundle_.views.back().world_from_camera);
    if (!seek(i, bundle_.camera.project(expected).value_or(trails_[i].pixel))) missed.push_back(i);
  }
  // After a jerk, a neighbour that was found is the better guide.
  for (const std::size_t i : missed) {
    const Vec2 from = trails_[i].pixel;
    const auto nearest = std::min_element(moves.begin(), moves.end(), [&](const auto& a, const auto& b) {
      return (a.first - from).dot(a.first - from) < (b.first - from).dot(b.first - from);
    });
    seek(i, moves.size() < 3 ? from : from + nearest->second);
  }
}

void FlowOdometry::give_up(std::size_t point) {
  bundle_.points[point].seen.pop_back();
  --trails_[point].last_frame;
}

std::optional<double> FlowOdometry::place(double duration, bool is_key) {
  const std::size_t view = bundle_.views.size() - 1;
  // Only the points that are in view have a say, and wrong matches must not move their depths for good.
  Bundle local{bundle_.camera, bundle_.shutter, bundle_.views};
  std::vector<std::size_t> live;
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    if (is_live(i)) local.points.push_back(bundle_.points[live.emplace_back(i)]);
  }
  if (live.size() < kFewestTrails) return std::nullopt;
  local.adjust(view, {20, 6});
  local.views[view].spin =
      turn_of(pose_.rotation.conjugate() * local.views[view].world_from_camera.rotation) / duration;
  if (local.shutter.rolls()) local.observe_again(view);
  Bundle::Fit fit = local.adjust(view, {3, 2, 1, 1});
  const bool open = view < first_view_ + kOpenViews ||
                    std::count_if(local.points.begin(), local.points.end(), has_depth) < std::ptrdiff_t{kFewestTrails};
  if (open && (is_key || quantile(latest_errors(local), 0.5) > 0.7))
    fit = try_each_direction(local, std::max(first_view_ + kOpenViews, view) + 1 - kOpenViews);
  bundle_.views = local.views;

  const std::vector<double> errors = latest_errors(local);
  const double usual = quantile(errors, 0.5);
  std::size_t agreeing = 0;
  for (std::size_t k = 0; k < live.size(); ++k) {
    if (errors[k] < std::max(2.0, 3 * usual)) {
      bundle_.points[live[k]] = std::move(local.points[k]);
      ++agreeing;
    } else {
      give_up(live[k]);
    }
  }
  const double deviation = fit.rotation_deviation * std::max(usual, 0.2);
  return agreeing >= kFewestTrails && usual < 3 && deviation < 2 * kDegree ? std::optional(deviation) : std::nullopt;
}

bool FlowOdometry::needs_key() const {
  std::vector<double> moves;
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    const std::vector<BundleObservation>& seen = bundle_.points[i].seen;
    if (is_live(i)) moves.push_back((seen.back().pixel - seen[seen.size() - 2].pixel).norm());
  }
  return 10 * moves.size() < 8 * live_at_key_ || quantile(moves, 0.8) > 0.08 * bundle_.camera.focal.x;
}

void FlowOdometry::add_corners(const ByteImage& image) {
  std::vector<Vec2> taken;
  std::vector<double> inverse_depths;
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    if (!is_live(i)) continue;
    const BundlePoint& point = bundle_.points[i];
    taken.push_back(trails_[i].pixel);
    if (has_depth(point)) inverse_depths.push_back(point.inverse_depth / bundle_.towards(point, pose_).z());
  }
  double& usual = usual_inverse_depth_;
  if (inverse_depths.size() >= kFewestTrails)
    usual = std::clamp(quantile(inverse_depths, 0.5), usual / 1.08, usual * 1.08);
  const double spacing = 0.8 * std::sqrt(image.width * static_cast<double>(image.height) / kTrailsInImage);
  for (const vision::Corner& corner : vision::find_corners(image, {{0, 0}, {1e6, 1e6}}, 1.5)) {
    const auto near = [&](Vec2 other) { return (other - corner.pixel).dot(other - corner.pixel) < square(spacing); };
    if (std::any_of(taken.begin(), taken.end(), near)) continue;
    taken.push_back(corner.pixel);
    trails_.push_back({next_id_++, frame_, corner.pixel});
    bundle_.points.push_back({{bundle_.observe(bundle_.views.size() - 1, corner.pixel)}, usual, usual});
  }
  live_at_key_ = taken.size();
}

void FlowOdometry::reconsider() {
  const std::optional<std::vector<BundleView>> views = better_reversed(latest(kKeptViews), !guessed_);
  if (!views) return;
  // What was seen before them belongs to the other solution.
  first_view_ = bundle_.views.size() - views->size();
  std::copy(views->begin(), views->end(), bundle_.views.begin() + static_cast<std::ptrdiff_t>(first_view_));
  for (BundlePoint& point : bundle_.points) {
    if (point.seen.back().view < first_view_) continue;
    std::erase_if(point.seen, [&](const BundleObservation& seen) { return seen.view < first_view_; });
    point.inverse_depth = point.prior = usual_inverse_depth_;
  }
  bundle_.adjust(bundle_.views.size(), {10, 3, 1, 1});
}

void FlowOdometry::forget_old() {
  const std::size_t views = bundle_.views.size();
  std::size_t unused = views - std::min(views, kKeptViews);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    std::vector<BundleObservation>& seen = bundle_.points[i].seen;
    const bool awaited = trails_[i].last_frame + waiting_.size() >= frame_;
    if (!awaited && (seen.size() < 2 || seen.back().view + kKeptViews < views)) continue;
    if (seen.size() > kMostObservations) seen.erase(seen.begin() + 1);
    unused = std::min(unused, seen[0].view);
    std::swap(bundle_.points[kept], bundle_.points[i]);
    trails_[kept++] = trails_[i];
  }
  bundle_.points.resize(kept);
  trails_.resize(kept);

  unused = std::min(unused, taken_.key);
  bundle_.views.erase(bundle_.views.begin(), bundle_.views.begin() + static_cast<std::ptrdiff_t>(unused));
  for (BundlePoint& point : bundle_.points) {
    for (BundleObservation& seen : point.seen) seen.view -= unused;
  }
  for (Frame& frame : waiting_) frame.key -= unused;
  taken_.key -= unused;
  first_view_ -= std::min(first_view_, unused);
}

void FlowOdometry::start_again() {
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    if (is_live(i)) give_up(i);
  }
  velocity_ = spin_ = Vector3d::Zero();
  bundle_.views.back() = {pose_};
  first_view_ = bundle_.views.size() - 1;
}

void FlowOdometry::track(const ByteImage& image, double time) {
  std::vector<BundleView>& views = bundle_.views;
  const std::size_t view = views.size();
  if (image.empty()) {
    waiting_.push_back({frame_, std::max<std::size_t>(view, 1) - 1});
    return;
  }
  ++frame_;
  const double duration = std::max(time - std::exchange(time_, time), 1e-6);
  views.push_back({pose_ * Pose3{rotation_by(spin_ * duration), velocity_ * duration}, spin_});
  vision::FlowPyramid next(image);
  follow_corners(next);
  latest_ = std::move(next);

  const std::optional<double> deviation = place(duration, needs_key());
  const bool is_key = !deviation || needs_key();
  if (deviation) {
    // A key frame's spin is now known on both sides of it.
    if (was_key_) views[view - 1].spin = view == first_view_ + 1 ? views[view].spin : (spin_ + views[view].spin) / 2;
    if (was_key_ && bundle_.shutter.rolls()) bundle_.observe_again(view - 1);
    velocity_ = pose_.inverse() * views[view].world_from_camera.position / duration;
    spin_ = views[view].spin;
    if (is_key) bundle_.adjust(std::max(first_view_ + kFreeViews, view) + 1 - kFreeViews, {1, 1, 1, 1});
    if (is_key && keys_made_ % 5 == 4) reconsider();
  } else {
    start_again();
  }
  pose_ = views[view].world_from_camera;
  was_key_ = is_key;
  if (is_key) add_corners(image);

  const std::size_t key = is_key ? view : view - 1;
  Frame& frame = waiting_.emplace_back(Frame{frame_, key, views[key].world_from_camera.inverse() * pose_,
                                             deviation.has_value(), deviation.value_or(0), spin_});
  for (std::size_t i = 0; i < trails_.size(); ++i) {
    if (!is_live(i)) continue;
    frame.seen.push_back({trails_[i].id, trails_[i].pixel});
    if (!is_key) bundle_.points[i].seen.pop_back();
  }
  views.resize(key + 1);
  keys_made_ += is_key ? 1 : 0;
  if (is_key) forget_old();
}

FlowStep FlowOdometry::take() {
  const Frame frame = std::move(waiting_.front());
  waiting_.pop_front();
  FlowStep step{.rotation_deviation = frame.rotation_deviation};
  if (frame.seen.empty()) return step;
  const auto pose_of = [&](const Frame& each) {
    return bundle_.views[each.key].world_from_camera * each.key_from_this;
  };
  const Pose3 pose = pose_of(frame);
  if (frame.follows) step.previous_from_this = pose_of(taken_).inverse() * pose;
  taken_ = {frame.number, frame.key, frame.key_from_this};
  const Vector3d after = !waiting_.empty() && waiting_.front().follows ? waiting_.front().spin : frame.spin;
  step.spin = frame.follows ? Vector3d((frame.spin + after) / 2) : after;
  for (const Seen& seen : frame.seen) {
    const auto trail =
        std::partition_point(trails_.begin(), trails_.end(), [&](const Trail& t) { return t.id < seen.id; });
    if (trail == trails_.end() || trail->id != seen.id) continue;
    const BundlePoint& point = bundle_.points[trail - trails_.begin()];
    const double length = bundle_.towards(point, pose).norm();
    step.corners.push_back({bundle_.shutter.straightened(bundle_.camera, step.spin, seen.pixel),
                            std::max(point.inverse_depth, 0.01 * point.prior) / length,
                            1 / std::sqrt(point.information + 1 / square(point.prior)) / length,
                            trail->last_frame - frame.number});
  }
  return step;
}

Bundle FlowOdometry::latest(std::size_t views) const {
  return bundle_.tail(std::max(first_view_ + views, bundle_.views.size()) - views);
}

}  // namespace driftlab::monoslam
