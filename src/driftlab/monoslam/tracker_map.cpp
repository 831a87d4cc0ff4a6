// How a tracker's landmarks begin, find their depth, and end.

#include "driftlab/core/statistics.hpp"
#include "driftlab/monoslam/tracker.hpp"

namespace driftlab::monoslam {
namespace {

using Outcome = Measurement::Outcome;

constexpr double kLeastStrength = 5;
constexpr std::size_t kAttemptsToJudge = 10;
/// Particles give way to a Gaussian once their deviation is this share of the depth.
constexpr double kNarrowEnough = 0.15;
constexpr std::size_t kLongestProbe = 90;

/// The report's 80 by 60 pixels of 320 by 240, in overlapping places.
std::vector<Box> search_boxes(const models::Camera& camera) {
  constexpr int kAcross = 7;
  constexpr double kMargin = 16;
  const Vec2 size{camera.width / 4.0, camera.height / 4.0};
  const Vec2 room = size * 3 - Vec2{2 * kMargin, 2 * kMargin};
  std::vector<Box> boxes;
  for (int y = 0; y < kAcross; ++y) {
    for (int x = 0; x < kAcross; ++x) {
      const Vec2 low{kMargin + room.x * x / (kAcross - 1), kMargin + room.y * y / (kAcross - 1)};
      boxes.push_back({low, low + size});
    }
  }
  return boxes;
}

double clearance(Vec2 pixel, const std::vector<Vec2>& others) {
  double least = 1e6;
  for (const Vec2 other : others) least = std::min(least, (pixel - other).norm());
  return least;
}

/// The strongest corner in the box that is clear of the others, and is not one of a row of look-alikes.
std::optional<Vec2> best_corner(const ByteImage& image, const Box& box, const std::vector<Vec2>& others) {
  int tried = 0;
  for (const vision::Corner& corner : vision::find_corners(image, box, kLeastStrength)) {
    if (clearance(corner.pixel, others) < 1.5 * vision::Patch::kSide) continue;
    const std::array around{EllipseGate{corner.pixel, {1, 0, 1}}};
    const vision::Patch::Match self = vision::Patch(image, corner.pixel).search(image, around, 12);
    if (self.correlation > 0.9 && self.runner_up < 0.85) return corner.pixel;
    if (++tried == 4) break;
  }
  return std::nullopt;
}

}  // namespace

void Tracker::remember(const ByteImage& image, Vec2 pixel) {
  const Pose3 view = filter_.world_from_camera();
  features_.push_back({.id = next_id_++,
                       .appearance = vision::cut_square(image, pixel, kAppearanceReach),
                       .first_rotation = view.rotation,
                       .to_first_view = view.position - filter_.landmarks().back().position(),
                       .last_found = frame_,
                       .first_seen = frame_});
  measurements_.push_back(
      {features_.size() - 1, features_.back().id, Outcome::kNew, {}, pixel, vision::Patch(image, pixel).levels()});
}

void Tracker::add_feature(const ByteImage& image, Vec2 pixel, bool by_particles) {
  // Two deviations reach from infinity to three times nearer than usual. Particles carry a ray's uncertainty
  // themselves.
  filter_.add_ray(pixel, usual_inverse_depth_,
                  by_particles ? 1e-3 : std::max(usual_inverse_depth_, frame_ > 0 ? 0.5 : 0));
  remember(image, pixel);
  if (by_particles) features_.back().particles.emplace(options_.nearest, options_.farthest);
}

void Tracker::add_features(const ByteImage& image, const FlowStep* guide) {
  std::vector<Vec2> taken;
  std::vector<Vec2> working;
  std::vector<double> inverse_depths;
  for (const Measurement& measurement : measurements_) {
    taken.push_back(measurement.pixel);
    if (measurement.outcome != Outcome::kMissed && measurement.outcome != Outcome::kRejected)
      working.push_back(measurement.pixel);
    const Vector3d position = filter_.landmarks()[measurement.landmark].position();
    if (measurement.outcome == Outcome::kFound || features_[measurement.landmark].known)
      inverse_depths.push_back(1 / (position - filter_.world_from_camera().position).norm());
  }
  if (inverse_depths.size() >= 3) usual_inverse_depth_ = quantile(inverse_depths, 0.5);
  // Particles need a camera whose motion is known from other landmarks.
  const bool by_particles =
      options_.depth_particles && inverse_depths.size() >= 4 && (features_[0].known || frame_ > 60);

  std::vector<Box> boxes = search_boxes(filter_.rig().camera);
  const std::size_t most_tries = 4 * (options_.in_view - std::min(options_.in_view, working.size())) + 4;
  for (std::size_t tries = 0; working.size() < options_.in_view && !boxes.empty() && tries < most_tries; ++tries) {
    const auto emptiest = std::max_element(boxes.begin(), boxes.end(), [&](const Box& a, const Box& b) {
      return clearance(a.centre(), working) < clearance(b.centre(), working);
    });
    const auto corner =
        guide != nullptr ? add_followed(*guide, image, *emptiest, taken) : best_corner(image, *emptiest, taken);
    boxes.erase(emptiest);
    if (!corner) continue;
    if (guide == nullptr) add_feature(image, *corner, by_particles);
    taken.push_back(*corner);
    working.push_back(*corner);
  }
}

void Tracker::probe_depths(const ByteImage& image) {
  for (std::size_t i = 0; i < features_.size(); ++i) {
    Feature& feature = features_[i];
    if (!feature.particles) continue;
    DepthParticles& particles = *feature.particles;
    // Each guess has an ellipse of its own, from the covariance of the camera and the ray.
    models::VisualLandmark guess = filter_.landmarks()[i];
    std::vector<EllipseGate> gates;
    std::vector<std::size_t> owners;
    for (std::size_t k = 0; k < DepthParticles::kCount; ++k) {
      guess.values[models::VisualLandmark::kInverseDepth] = 1 / particles.depth(k);
      const auto projection =
          particles.alive(k) ? models::project(filter_.rig(), filter_.body().pose, guess) : std::nullopt;
      if (!projection) continue;
      const SharedMatrix innovation_covariance =
          filter_.innovation_covariance(std::array{SlamFilter::Expectation{i, *projection}});
      gates.push_back(
          {projection->pixel, {innovation_covariance(0, 0), innovation_covariance(0, 1), innovation_covariance(1, 1)}});
      owners.push_back(k);
    }
    guess.values[models::VisualLandmark::kInverseDepth] = 1 / particles.estimate().mean;
    const auto patch = gates.empty() ? std::nullopt : warp(i, guess.position(), filter_.world_from_camera());
    ++feature.attempts;
    const vision::Patch::Match match = patch ? patch->search(image, gates, kDeviations) : vision::Patch::Match{};
    if (!patch || match.correlation < options_.least_correlation) {
      ++feature.failures;
      continue;
    }
    std::vector<double> likelihoods(DepthParticles::kCount);
    for (std::size_t k = 0; k < gates.size(); ++k) likelihoods[owners[k]] = gates[k].density(match.pixel);
    particles.weigh(likelihoods);
    feature.last_found = frame_;
    Measurement& measurement =
        measurements_.emplace_back(Measurement{i, feature.id, Outcome::kProbed, {}, match.pixel, patch->levels()});
    for (const std::size_t k : spread_indices(gates.size(), 8)) measurement.gates.push_back(gates[k]);

    const auto [depth, deviation] = particles.estimate();
    if (deviation > kNarrowEnough * depth) continue;
    // The frames that narrowed the particles share the errors of the ray and the camera, which were counted anew in
    // each. So the Gaussian starts wider than they are.
    filter_.set_inverse_depth(i, 1 / depth, 2 * kNarrowEnough / depth);
    feature.particles.reset();
  }
}

void Tracker::settle(std::size_t landmark) {
  const models::VisualLandmark& ray = filter_.landmarks()[landmark];
  features_[landmark].to_first_view = ray.values.head<3>() - ray.position();
  filter_.settle(landmark);
}

void Tracker::remove(std::size_t landmark) {
  filter_.remove(landmark);
  features_.erase(features_.begin() + static_cast<std::ptrdiff_t>(landmark));
}

void Tracker::prune() {
  for (std::size_t i = features_.size(); i-- > 0;) {
    const Feature& feature = features_[i];
    const bool failing = feature.attempts >= kAttemptsToJudge && 2 * feature.failures > feature.attempts;
    // One that left the view within a few frames has taught nothing, and would be hard to find again.
    const bool fleeting = feature.attempts - feature.failures < 3 && frame_ > feature.last_found + 15;
    const bool undecided = feature.particles && (feature.attempts > kLongestProbe || frame_ > feature.last_found + 5);
    if (!feature.known && (failing || fleeting || undecided)) {
      remove(i);
    } else if (!feature.particles && filter_.is_settled(i)) {
      settle(i);
    }
  }
  while (features_.size() > options_.most_landmarks) {
    const auto worth = [&](const Feature& feature) {
      return std::pair(feature.known || frame_ < feature.last_found + 30, feature.attempts - feature.failures);
    };
    remove(std::min_element(features_.begin(), features_.end(),
                            [&](const Feature& a, const Feature& b) { return worth(a) < worth(b); }) -
           features_.begin());
  }
}

}  // namespace driftlab::monoslam
