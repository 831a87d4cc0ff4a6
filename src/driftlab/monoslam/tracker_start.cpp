// How a tracker begins, and finds its way back when it is lost.

#include "driftlab/core/random.hpp"
#include "driftlab/core/statistics.hpp"
#include "driftlab/monoslam/tracker.hpp"
#include "driftlab/vision/printed_targets.hpp"

namespace driftlab::monoslam {
namespace {

/// m/s and rad/s: how fast a hand may be moving when nothing is known.
constexpr double kAnySpeed = 0.6;
constexpr double kAnySpin = 0.5;
/// Seconds for which a lost camera with no IMU looks for its map, before it goes on from where it was last.
constexpr double kPatience = 1;

SharedVector deviations_of(std::initializer_list<double> parts) {
  SharedVector all(3 * parts.size());
  for (Eigen::Index i = 0; i < all.size(); ++i) all[i] = parts.begin()[i / 3];
  return all;
}

models::CameraView agreeing(const models::Camera& camera, const models::CameraView& matches,
                            const Pose3& world_from_camera) {
  models::CameraView members = matches;
  std::erase_if(members, [&, camera_from_world = world_from_camera.inverse()](const models::Correspondence& match) {
    return !((camera.project(camera_from_world * match.point).value_or(Vec2{1e6, 1e6}) - match.pixel).norm() < 2.5);
  });
  return members;
}

}  // namespace

std::optional<Start> start_from_target(const models::Camera& camera, const ByteImage& image, Vec2 size) {
  const std::array<Vector3d, 4> corners{{{size.x / 2, size.y / 2, 0},
                                         {-size.x / 2, size.y / 2, 0},
                                         {-size.x / 2, -size.y / 2, 0},
                                         {size.x / 2, -size.y / 2, 0}}};
  for (const vision::Quad& quad : vision::find_dark_quads(image)) {
    const double side = (quad[2] - quad[0]).norm();
    if (side < 0.1 * camera.width ||
        !std::all_of(quad.begin(), quad.end(), [&](Vec2 corner) { return camera.sees(corner, 12); }))
      continue;
    std::optional<Start> best;
    double least = 0.4 + 0.008 * side;
    for (std::size_t first = 0; first < 4; ++first) {
      // It looks the same upside down. Its top is the side that is higher in the image.
      if (quad.at(first).y + quad.at((first + 1) % 4).y > quad.at((first + 2) % 4).y + quad.at((first + 3) % 4).y)
        continue;
      models::CameraView view;
      for (std::size_t i = 0; i < 4; ++i) view.push_back({corners.at(i), quad.at((first + i) % 4)});
      const models::PoseFit fit = models::pose_from_plane(camera, view);
      if (!(fit.rms < least) || -fit.world_from_camera.position.normalized().z() < 0.5) continue;
      least = fit.rms;
      best = Start{fit.world_from_camera, view};
    }
    if (best) return best;
  }
  return std::nullopt;
}

bool is_on_paper(const models::Camera& camera, const ByteImage& image, const Start& start) {
  constexpr int kAlongSide = 10;
  const auto level = [&](const Vector3d& point) -> double {
    return image.sample(camera.project(start.world_from_camera.inverse() * point).value_or(Vec2{}));
  };
  const double black = level(Vector3d::Zero());
  std::vector<double> margin;
  for (std::size_t side = 0; side < start.target.size(); ++side) {
    const Vector3d& from = start.target[side].point;
    const Vector3d along = (start.target[(side + 1) % start.target.size()].point - from) / kAlongSide;
    for (int i = 0; i < kAlongSide; ++i) {
      for (const double out : {1.12, 1.22}) margin.push_back(level(out * (from + along * i)) - black);
    }
  }
  return quantile(margin, 0.05) > 0.7 * quantile(margin, 0.9);
}

Vector3d measured_up(std::span<const ImuSample> log, double time) {
  const double from = std::max(log[0].time, std::min(time - 0.5, log.back().time - 1));
  Quaterniond turned = Quaterniond::Identity();
  Quaterniond then = turned;
  Vector3d sum = 1e-9 * Vector3d::UnitZ();
  double now = from;
  for (const models::ImuStep& step : models::imu_steps(log, from, std::max(from + 1, time))) {
    sum += turned * step.accel * step.duration;
    turned *= rotation_by(step.gyro * step.duration);
    now += step.duration;
    if (now <= time) then = turned;
  }
  return then.conjugate() * sum.normalized();
}

SlamFilter Tracker::first_filter(const models::Rig& rig, const TrackerOptions& options, const Start& start) {
  const models::Body body{.inertial = options.inertial,
                          .pose = start.world_from_camera * rig.body_from_camera.inverse(),
                          .world_from_level = Quaterniond::FromTwoVectors(Vector3d::UnitZ(), start.up)};
  // With no target, the first pose is the world's frame, and so is certain.
  const double placed = start.target.empty() ? 1e-4 : 0.1;
  const models::Body::Vector deviations =
      deviations_of({placed, placed, kAnySpeed, options.inertial ? 0.06 : kAnySpin, 0.15, 0.15})
          .head<models::Body::kMostStates>();
  return {rig, body, deviations.cwiseAbs2().asDiagonal(), options.pixel_noise};
}

Tracker::Tracker(const models::Rig& rig, const TrackerOptions& options, const Start& start, const ByteImage& image,
                 const FlowStep* flow)
    : options_(options), filter_(first_filter(rig, options, start)), usual_inverse_depth_(1 / start.depth) {
  std::vector<SlamFilter::Observation> observations;
  for (const auto& [point, pixel] : start.target) {
    observations.push_back({features_.size(), pixel});
    filter_.add_point(point, 1e-4);
    remember(image, pixel);
    features_.back().known = true;
  }
  filter_.update(observations);
  shares_scale_ = options.follow_flow && start.target.empty();
  add_features(image, shares_scale_ ? flow : nullptr);
}

bool Tracker::recognise(const ByteImage& image) {
  constexpr std::size_t kEnough = 6;
  // Each landmark with a depth is looked for everywhere: as it would look from here if it would be in view, and else as
  // it first did.
  models::CameraView matches;
  std::vector<Pose3> views;
  const models::Camera& camera = filter_.rig().camera;
  for (std::size_t i = 0; i < features_.size(); ++i) {
    const Feature& feature = features_[i];
    const models::VisualLandmark& landmark = filter_.landmarks()[i];
    if (feature.particles || feature.attempts < feature.failures + 5) continue;
    const auto warped = warp(i, landmark.position(), filter_.world_from_camera());
    const vision::Patch::Match match =
        warped.value_or(vision::Patch(feature.appearance, {kAppearanceReach, kAppearanceReach}))
            .search(image, corners(image));
    if (match.correlation < options_.least_correlation + 0.05) continue;
    matches.push_back({landmark.position(), match.pixel});
    const Vector3d first =
        landmark.is_ray ? Vector3d(landmark.values.head<3>()) : landmark.position() + feature.to_first_view;
    views.push_back(warped ? filter_.world_from_camera() : Pose3{feature.first_rotation, first});
  }
  if (matches.size() < kEnough) return false;

  // RANSAC: a match, two of those that lie nearest to it in the map, and the pose that fits the three.
  Random random(frame_);
  models::CameraView best;
  Pose3 pose;
  for (std::size_t round = 0; round < 150; ++round) {
    const std::size_t first = round % matches.size();
    models::CameraView near = matches;
    const auto distance = [&](const models::Correspondence& match) {
      return (match.point - matches[first].point).squaredNorm();
    };
    std::sort(near.begin(), near.end(), [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
    const std::size_t choice = std::min<std::size_t>(near.size() - 1, 12);
    std::swap(near[1], near[1 + random.index(choice)]);
    std::swap(near[2], near[2 + random.index(choice - 1)]);
    near.resize(3);
    Pose3 fitted = models::refine_pose(camera, near, views[first]).world_from_camera;
    models::CameraView members = agreeing(camera, matches, fitted);
    if (members.size() < 4) continue;
    fitted = models::refine_pose(camera, members, fitted).world_from_camera;
    members = agreeing(camera, matches, fitted);
    if (members.size() <= best.size()) continue;
    best = members;
    pose = fitted;
  }
  if (best.size() < kEnough) return false;
  models::Body body = filter_.body();
  body.pose = pose * filter_.rig().body_from_camera.inverse();
  body.velocity = body.spin = Vector3d::Zero();
  filter_.restart(body, options_.inertial ? deviations_of({0.1, 0.05, kAnySpeed})
                                          : deviations_of({0.1, 0.05, kAnySpeed, 2 * kAnySpin}));
  return true;
}

void Tracker::recover(const ByteImage& image, double duration) {
  if (corners(image).size() < 10) return;
  if (options_.inertial) {
    // The IMU carries the pose through a short loss, and its ellipses find the map.
    const double deviation = std::sqrt(filter_.covariance().topLeftCorner<3, 3>().trace());
    news_.recognised = deviation > 0.5 && recognise(image);
    return;
  }
  news_.recognised = recognise(image);
  searched_for_ += duration;
  if (news_.recognised || searched_for_ < kPatience) return;
  models::Body body = filter_.body();
  body.velocity = body.spin = Vector3d::Zero();
  filter_.restart(body, deviations_of({0.3, 0.3, kAnySpeed, kAnySpin}));
  news_.afresh = true;
}

void Tracker::check(const FlowStep& flow, double duration) {
  // A filter that the flow guides, and that finds many landmarks from long ago, is the better witness of the two.
  const auto old = std::count_if(features_.begin(), features_.end(), [&](const Feature& feature) {
    return feature.last_found == frame_ && feature.first_seen + 45 < frame_;
  });
  // So is one that finds the target, whose shape it knows.
  const auto known = std::count_if(features_.begin(), features_.end(), [&](const Feature& feature) {
    return feature.last_found == frame_ && feature.known;
  });
  if (lost() || news_.recognised || news_.afresh || (options_.follow_flow && old >= 8) || known >= 3) check_ = {};
  if (lost()) return;
  news_.contradicted = check_.disagreement(filter_.world_from_camera().rotation, flow, duration);
  if (news_.contradicted == 0) return;
  // The map that led it astray must not be recognised again.
  for (std::size_t i = features_.size(); i-- > 0;) {
    if (!features_[i].known) remove(i);
  }
  bad_frames_ = kFramesToLose;
  searched_for_ = kPatience;
}

}  // namespace driftlab::monoslam
