#include "driftlab/monoslam/tracker.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::monoslam {
namespace {

using Outcome = Measurement::Outcome;

/// px². A wider ellipse is searched at its corners only, and needs a better match.
constexpr double kWideSearch = 5000;
constexpr double kLeastCosine = 0.64;  // of 50°
/// By this much a match has to beat the next best place.
constexpr double kLead = 0.04;
/// 1/px²: a match that is less likely than this counts as a miss.
constexpr double kChanceDensity = 1e-3;
/// Frames after which a landmark that is found again closes a loop.
constexpr std::size_t kLongAgo = 150;
/// Times the area of the pixel noise's own ellipse. In a wider one, a lone match cannot be told from a look-alike.
constexpr double kWideForOne = 12;

/// A patch across the edge of a near thing slides over what is behind it, and still correlates at 0.9, as a look-alike
/// may. But in a blurred image that is a good match. So a match is judged by the others in its image.
double needed_correlation(const std::vector<std::optional<vision::Patch::Match>>& matches) {
  constexpr double kTimesUsual = 3;
  constexpr double kAlwaysEnough = 0.97;
  std::vector<double> misfits;
  for (const auto& match : matches) {
    if (match) misfits.push_back(1 - match->correlation);
  }
  return std::min(1 - kTimesUsual * quantile(misfits, 0.5), kAlwaysEnough);
}

}  // namespace

void Tracker::track(const ByteImage& image, double duration, std::span<const models::ImuStep> steps,
                    const FlowStep* flow) {
  ++frame_;
  news_ = {};
  corners_.reset();
  measurements_.clear();
  const bool guided = options_.follow_flow && flow != nullptr;
  if (guided && flow->previous_from_this) {
    track_along(*flow, image, duration);
  } else {
    if (options_.inertial) {
      filter_.predict(models::integrate(filter_.body(), steps, options_.densities));
    } else if (!lost()) {
      filter_.predict(models::coast(filter_.body(), duration, options_.agility));
    }
    if (image.empty()) return;
    if (lost()) {
      searches_ += static_cast<double>(options_.in_view);
      recover(image, duration);
    }
    const bool good = (options_.inertial || !lost() || news_.recognised) && measure(image);
    // Where the flow has failed as well, nothing is left to bridge a frame.
    bad_frames_ = good || news_.afresh ? 0 : bad_frames_ + (guided ? kFramesToLose : 1);
    if (good) probe_depths(image);
    if (good || news_.afresh || options_.inertial) add_features(image, nullptr);
    if (good || news_.afresh) {
      last_good_frame_ = frame_;
      searched_for_ = 0;
    }
    // The flow begins again with a scale of its own.
    shares_scale_ = false;
  }
  prune();
  // A gyro is a better witness than the flow.
  if (flow != nullptr && !options_.inertial) check(*flow, duration);
}

std::optional<vision::Patch> Tracker::warp(std::size_t landmark, const Vector3d& position,
                                           const Pose3& world_from_camera) const {
  const Feature& feature = features_[landmark];
  const models::VisualLandmark& state = filter_.landmarks()[landmark];
  const models::Camera& camera = filter_.rig().camera;
  const Vector3d to_first = state.is_ray ? Vector3d(state.values.head<3>() - position) : feature.to_first_view;
  const Vector3d to_now = world_from_camera.position - position;
  const auto pixel = camera.project(world_from_camera.rotation.conjugate() * -to_now);
  if (!pixel || !camera.sees(*pixel, vision::Patch::kReach + 4) ||
      to_first.normalized().dot(to_now.normalized()) < kLeastCosine)
    return std::nullopt;

  // The landmark is taken for a bit of a plane that faced the camera at first sight. The target's plane is known.
  const Vector3d normal = feature.known ? Vector3d::UnitZ() : to_first;
  const auto at_first = [&](Vec2 offset) {
    const Vector3d ray = world_from_camera.rotation * camera.ray(*pixel + offset);
    const Vector3d on_plane = to_now - ray * (normal.dot(to_now) / normal.dot(ray));
    return camera.project(feature.first_rotation.conjugate() * (on_plane - to_first)).value_or(Vec2{});
  };
  const Vec2 middle = at_first({});
  const Vec2 across = at_first({1, 0}) - middle;
  const Vec2 down = at_first({0, 1}) - middle;
  if (!(std::max(across.norm(), down.norm()) < 2.5 && std::min(across.norm(), down.norm()) > 0.45)) return std::nullopt;
  return vision::Patch(feature.appearance, {kAppearanceReach, kAppearanceReach}, across, down);
}

const std::vector<vision::Corner>& Tracker::corners(const ByteImage& image) {
  constexpr std::size_t kMost = 400;
  if (!corners_) corners_ = vision::find_corners(image, {{0, 0}, {1e6, 1e6}}, 3);
  if (corners_->size() > kMost) corners_->resize(kMost);
  return *corners_;
}

std::optional<vision::Patch::Match> Tracker::look_for(const vision::Patch& patch, const EllipseGate& gate,
                                                      const ByteImage& image) {
  vision::Patch::Match match;
  double needed = options_.least_correlation;
  if (gate.area(kDeviations) < kWideSearch) {
    // The search visits whole pixels, so it looks a little farther.
    const std::array wider{
        EllipseGate{gate.centre, {gate.covariance.xx + 0.2, gate.covariance.xy, gate.covariance.yy + 0.2}}};
    match = patch.search(image, wider, kDeviations);
  } else {
    std::vector<vision::Corner> inside = corners(image);
    std::erase_if(inside, [&](const vision::Corner& corner) {
      return gate.distance_squared(corner.pixel) > square(kDeviations);
    });
    match = patch.search(image, inside);
    needed = (1 + needed) / 2;
  }
  return match.correlation >= needed && match.correlation >= match.runner_up + kLead ? std::optional(match)
                                                                                     : std::nullopt;
}

bool Tracker::closes_loop(const Measurement& measurement) const {
  return frame_ - features_[measurement.landmark].last_found > kLongAgo && !lost();
}

std::vector<std::size_t> Tracker::agree(const JointPixels& joint, std::vector<std::size_t>& chosen,
                                        std::vector<std::optional<Vec2>> matches) const {
  std::vector<std::size_t> members = joint.consensus(matches, kDeviations);
  // One match in a wide ellipse agrees with anything. A loop is closed only when several old landmarks agree on it.
  const auto is_old = [&](std::size_t i) {
    return closes_loop(measurements_[i]) && joint.gate(i).area(1) > kWideForOne * kPi * square(options_.pixel_noise);
  };
  const auto agreeing = std::count_if(members.begin(), members.end(), is_old);
  if (agreeing >= 2 && 3 * agreeing >= std::count_if(chosen.begin(), chosen.end(), is_old)) return members;
  for (const std::size_t i : chosen) {
    if (is_old(i)) matches[i].reset();
  }
  std::erase_if(chosen, is_old);
  return agreeing == 0 ? members : joint.consensus(matches, kDeviations);
}

bool Tracker::measure(const ByteImage& image) {
  measurements_.clear();
  std::vector<SlamFilter::Expectation> expected;
  std::vector<vision::Patch> patches;
  std::vector<Vec2> means;
  for (std::size_t i = 0; i < features_.size(); ++i) {
    const auto expectation = features_[i].particles ? std::nullopt : filter_.expect(i);
    if (!expectation || !filter_.rig().camera.sees(expectation->projection.pixel, vision::Patch::kReach + 4)) continue;
    const auto patch = warp(i, filter_.landmarks()[i].position(), filter_.world_from_camera());
    if (!patch) continue;
    expected.push_back(*expectation);
    patches.push_back(*patch);
    means.push_back(expectation->projection.pixel);
  }
  JointPixels joint(means, filter_.innovation_covariance(expected));
  for (std::size_t i = 0; i < expected.size(); ++i)
    measurements_.push_back({expected[i].landmark,
                             features_[expected[i].landmark].id,
                             Outcome::kUnmeasured,
                             {joint.gate(i)},
                             means[i],
                             patches[i].levels()});

  std::vector<std::size_t> chosen = joint.most_informative(options_.most_measured);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (features_[expected[i].landmark].known && std::count(chosen.begin(), chosen.end(), i) == 0) chosen.push_back(i);
  }
  std::vector<std::optional<vision::Patch::Match>> found(expected.size());
  for (const std::size_t i : chosen) found[i] = look_for(patches[i], joint.gate(i), image);
  const double needed = needed_correlation(found);
  std::vector<std::optional<Vec2>> matches(expected.size());
  for (const std::size_t i : chosen) {
    if (const auto& match = found[i]; match && match->correlation >= needed) matches[i] = match->pixel;
    measurements_[i].outcome = matches[i] ? Outcome::kRejected : Outcome::kMissed;
    measurements_[i].pixel = matches[i].value_or(means[i]);
  }

  std::vector<SlamFilter::Observation> observations;
  const auto accept = [&](std::size_t i, Vec2 pixel) {
    measurements_[i].outcome = Outcome::kFound;
    measurements_[i].pixel = pixel;
    observations.push_back({expected[i].landmark, pixel});
    log_density_ += std::log(std::max(joint.gate(i).density(pixel) / kChanceDensity, 1.0));
    joint.condition(i, pixel);
  };
  for (const std::size_t i : agree(joint, chosen, matches)) accept(i, measurements_[i].pixel);
  // Those that agree narrow the ellipses of the rest, where a look-alike may no longer confuse the search.
  for (const std::size_t i : chosen) {
    if (measurements_[i].outcome == Outcome::kFound || observations.size() < 3) continue;
    const auto match = look_for(patches[i], joint.gate(i), image);
    if (match && match->correlation >= needed && joint.gate(i).distance_squared(match->pixel) <= square(kDeviations))
      accept(i, match->pixel);
  }
  searches_ += static_cast<double>(std::max(chosen.size(), options_.in_view));
  return believe(observations);
}

bool Tracker::believe(const std::vector<SlamFilter::Observation>& observations) {
  // A few matches can agree by chance. What counts is whether those that were there a moment ago still are.
  std::size_t recent = 0;
  std::size_t kept = 0;
  for (const Measurement& measurement : measurements_) {
    if (measurement.outcome == Outcome::kUnmeasured || features_[measurement.landmark].last_found < last_good_frame_)
      continue;
    ++recent;
    kept += measurement.outcome == Outcome::kFound ? 1 : 0;
  }
  if (observations.size() < 3 || (10 * kept < 3 * recent && !news_.recognised)) return false;

  filter_.update(observations);
  for (const Measurement& measurement : measurements_) {
    Feature& feature = features_[measurement.landmark];
    feature.attempts += measurement.outcome == Outcome::kUnmeasured ? 0 : 1;
    if (measurement.outcome == Outcome::kMissed || measurement.outcome == Outcome::kRejected) ++feature.failures;
    if (measurement.outcome != Outcome::kFound) continue;
    news_.closed_loop = news_.closed_loop || closes_loop(measurement);
    feature.last_found = frame_;
  }
  return true;
}

}  // namespace driftlab::monoslam
