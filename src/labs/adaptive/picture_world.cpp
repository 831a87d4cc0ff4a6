#include <fmt/core.h>

#include <algorithm>

#include "labs/adaptive/picture.hpp"
#include "labs/adaptive/simulation.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::adaptive_lab {
namespace {

using scene::Layer;
using scene::Marker;
using scene::Role;

constexpr std::size_t kLiveParticles = 1500;

Pose pose_of(const Marker& marker) {
  return {marker.position.vec(), Angle(marker.heading)};
}

/// Draws the plan for one instant. Between two steps, vehicles glide from one to the next.
class Plan {
 public:
  explicit Plan(const Subject& subject)
      : subject_(subject),
        recording_(subject.recording()),
        moments_(subject.comparison.moments()),
        learned_(subject.comparison.learned_landmarks()) {
    if (moments_.empty()) return;
    now_ = subject.moment();
    const models::Step& step = recording_.steps[now_];
    fraction_ = now_ == 0 ? 1 : std::clamp((subject.view.time - step.from) / (step.to - step.from), 0.0, 1.0);
  }

  scene::World draw() {
    frame();
    if (moments_.empty()) {
      add_whole_paths();
    } else {
      add_history();
    }
    add_landmarks();
    return std::move(world_);
  }

 private:
  void frame() {
    Box bounds = recording_.simulated() ? Simulation::kArena : Box();
    for (const Vec2 landmark : recording_.landmarks) bounds.include(landmark);
    for (const auto& [id, landmark] : learned_) bounds.include(landmark);
    for (const TimedPose& truth : recording_.truth) bounds.include(truth.pose.position);
    if (recording_.truth.empty()) {
      for (const Moment& moment : moments_) {
        const landmarks::LocaliserReport& report = moment.filters[kAdaptive].report;
        if (!report.searching) bounds.include(report.belief.mean.position);
      }
    }
    if (bounds.empty()) bounds.include({});
    world_.low = bounds.low;
    world_.high = bounds.high;
    world_.focus = bounds.centre();
    const double size = std::max({bounds.size().x, bounds.size().y, 1.0});
    world_.focus_width = moments_.empty() ? 0 : static_cast<float>(size / (recording_.simulated() ? 11 : 5));
    world_.prefer_close_up = recording_.simulated() && !subject_.touring;
    world_.steerable = subject_.goal.has_value();
  }

  /// While batch learning is under way.
  void add_whole_paths() {
    const auto add = [&](const char* name, Role role, const Trajectory& trajectory) {
      if (trajectory.empty()) return;
      scene::Path path{{}, {1.5F}};
      const std::size_t stride = trajectory.size() / 5000 + 1;
      for (std::size_t i = 0; i < trajectory.size(); i += stride) path.points.emplace_back(trajectory[i].pose.position);
      world_.layers.push_back({.name = name, .role = role, .paths = {path}});
    };
    add("Truth", Role::kTruth, recording_.truth);
    if (subject_.comparison.preparing()) add("Smoothed", Role::kSmoothed, subject_.comparison.smoothed());
  }

  /// A layer with the path of a pose up to now, older parts fainter, and a vehicle at its head.
  template <class PoseAt>
  Layer track(const std::string& name, Role role, float width, PoseAt pose_at_step) {
    const double recent = subject_.view.time - (recording_.simulated() ? 25 : recording_.duration / 8);
    scene::Path old{{}, {1.25F, recording_.simulated() ? 0.22F : 0.5F}};
    scene::Path fresh{{}, {width}};
    std::optional<Pose> before;
    for (std::size_t i = 0; i < now_; ++i) {
      before = pose_at_step(i);
      const scene::Point point = before ? before->position : Vec2{kGap, kGap};
      if (fresh.points.empty()) old.points.push_back(point);
      if (moments_[i].time >= recent) fresh.points.push_back(point);
    }
    Layer layer{.name = name, .role = role};
    if (const std::optional<Pose> after = pose_at_step(now_)) {
      const Pose head = interpolate(before.value_or(*after), *after, fraction_);
      fresh.points.emplace_back(head.position);
      layer.markers = {vehicle_marker(head, role == Role::kTruth ? 1.2F : 0.95F)};
    }
    layer.paths = {std::move(old), std::move(fresh)};
    return layer;
  }

  [[nodiscard]] const landmarks::LocaliserReport& report(Contender contender, std::size_t moment) const {
    return moments_[moment].filters[contender].report;
  }

  Layer filter_track(Contender contender) {
    Layer layer = track(contender_name(subject_, contender), contender_role(contender), 2.25F, [&](std::size_t i) {
      const bool placed = i == now_ || !report(contender, i).searching;
      return placed ? std::optional(report(contender, i).belief.mean) : std::nullopt;
    });
    layer.shown = contender != kOracle;
    const bayes::CloudSummary& belief = report(contender, now_).belief;
    const Vec2 head = layer.markers.front().position.vec();
    layer.ellipses = {scene::Ellipse::of_covariance(head, belief.covariance, kEllipse95, {1.5F, 0.9F})};
    return layer;
  }

  [[nodiscard]] Layer particles(Contender contender, Vec2 head) const {
    const bool latest = now_ + 1 == moments_.size();
    scene::Dots dots{
        latest ? subject_.comparison.particles(contender, kLiveParticles) : moments_[now_].filters[contender].particles,
        3, 0.45F};
    const Vec2 lag = head - report(contender, now_).belief.mean.position;
    for (scene::Point& point : dots.points) point = point.vec() + lag;
    return {.name = "Particles", .role = contender_role(contender), .dots = {std::move(dots)}};
  }

  /// The motion model made visible: where a filter thinks that one more step like the last could lead.
  [[nodiscard]] Layer next_step(Contender contender, const models::RobotModel& model, const Pose& from) const {
    const models::MotionModel motion(model.motion, moments_[now_].control);
    Random random(1);  // the same draws in every picture, so that only the model changes their shape
    scene::Dots dots{std::vector<scene::Point>(600), 8, 0.07F};
    for (scene::Point& point : dots.points) point = motion.sample(from, random).position;
    return {.name = "Next step", .role = contender_role(contender), .dots = {std::move(dots)}};
  }

  /// The paths that online learning has just drawn, or else their mean.
  [[nodiscard]] Layer smoothed() const {
    Layer layer{.name = "Smoothed", .role = Role::kSmoothed};
    const Trajectory& mean = subject_.comparison.smoothed();
    const std::size_t shown = std::min(mean.size(), now_ + 1);
    const std::size_t tail = recording_.simulated() ? 25 : recording_.steps.size() / 8;
    scene::Path settled{{}, {1.5F, 0.9F}};
    for (std::size_t i = now_ - std::min(now_, tail); i < shown; ++i)
      settled.points.emplace_back(mean[i].pose.position);
    layer.paths.push_back(std::move(settled));
    if (now_ + 1 < moments_.size() || subject_.comparison.learning() != Learning::kOnline) return layer;
    for (const bayes::Path& path : subject_.comparison.latest_paths()) {
      scene::Path& drawn = layer.paths.emplace_back(scene::Path{{}, {1, 0.3F}});
      for (std::size_t i = 0; i + 1 < path.size(); ++i) drawn.points.emplace_back(path[i].position);
    }
    return layer;
  }

  [[nodiscard]] std::optional<Vec2> place_of(const models::Observation& observation) const {
    using Kind = models::Observation::Kind;
    if (observation.kind == Kind::kMapped) return observation.position;
    const auto found = observation.kind == Kind::kUnmapped ? learned_.find(observation.landmark) : learned_.end();
    return found == learned_.end() ? std::nullopt : std::optional(found->second);
  }

  /// Each measurement as the adaptive filter understands it: a circle for a range, a ray for a bearing.
  [[nodiscard]] Layer observations(const Pose& head) const {
    Layer layer{.name = "Observations", .role = Role::kSensor};
    const scene::Stroke stroke{1.25F, 0.55F};
    for (const models::Observation& observation : recording_.steps[now_].sightings) {
      const models::ObservationModel model(moments_[now_].model.sensor, observation);
      const Pose& pose = report(kAdaptive, now_).belief.mean;
      const Vec2 sensor = pose * model.mount();
      const std::optional<Vec2> landmark = place_of(observation);
      const double distance = landmark ? (*landmark - sensor).norm() : world_.focus_width;
      const double range = model.range().value_or(models::ObservationModel::Corrected{distance}).value;
      if (observation.kind == models::Observation::Kind::kFix) {
        layer.dots.push_back({{observation.position}, 8, 0.9F});
      } else if (const auto& bearing = model.bearing()) {
        layer.paths.push_back(
            {{head * model.mount(), sensor + unit_vector(pose.heading + bearing->value) * range}, stroke});
      } else if (landmark) {
        const double radius = range + (*landmark - head * model.mount()).norm() - distance;
        layer.ellipses.push_back({*landmark, {radius, radius}, 0, stroke});
      }
    }
    return layer;
  }

  void add_history() {
    Layer adaptive = filter_track(kAdaptive);
    Layer fixed = filter_track(kStatic);
    const Pose head = pose_of(adaptive.markers.front());
    world_.focus = head.position;

    std::vector<Layer>& layers = world_.layers;
    layers.push_back(observations(head));
    if (recording_.simulated()) {
      layers.push_back(next_step(kStatic, subject_.comparison.guess(), pose_of(fixed.markers.front())));
      layers.push_back(next_step(kAdaptive, moments_[now_].model, head));
    } else {
      layers.push_back(track("Odometry alone", Role::kFaint, 1.5F,
                             [&](std::size_t i) { return std::optional(moments_[i].dead_reckoning); }));
      layers.back().shown = false;
    }
    layers.push_back(smoothed());
    if (!subject_.comparison.learns_map()) {
      layers.push_back(particles(kStatic, fixed.markers.front().position.vec()));
      layers.push_back(particles(kAdaptive, head.position));
      layers.push_back(filter_track(kEkf));
    }
    if (recording_.simulated()) layers.push_back(filter_track(kOracle));
    layers.push_back(std::move(fixed));
    if (!recording_.truth.empty()) {
      layers.push_back(track("Truth", Role::kTruth, 2.25F,
                             [&](std::size_t i) { return pose_at(recording_.truth, moments_[i].time); }));
      if (subject_.goal) world_.handles.push_back({"robot", layers.back().markers.front().position, "Drag to kidnap"});
    }
    layers.push_back(std::move(adaptive));
  }

  void add_landmarks() {
    Layer layer{.name = "", .role = Role::kMap};
    for (std::size_t i = 0; i < recording_.landmarks.size(); ++i) {
      const bool few = recording_.landmarks.size() <= 8;
      layer.markers.push_back({Marker::Shape::kLandmark, recording_.landmarks[i], 0, few ? 1.0F : 0.7F,
                               few ? recording_.landmark_name(recording_.landmark_ids[i]) : ""});
      if (recording_.simulated()) {
        world_.handles.push_back({landmark_handle(i), recording_.landmarks[i], "Drag to move the landmark"});
      }
    }
    if (subject_.goal) {
      layer.markers.push_back({Marker::Shape::kFlag, *subject_.goal, 0, 1, ""});
      world_.handles.push_back({"goal", *subject_.goal, "Drag to send the robot there"});
    }
    world_.layers.push_back(std::move(layer));
    if (!learned_.empty()) {
      Layer& learned = world_.layers.emplace_back(Layer{.name = "Learned landmarks", .role = Role::kOracle});
      for (const auto& [id, position] : learned_)
        learned.markers.push_back({Marker::Shape::kLandmark, position, 0, learned_.size() > 30 ? 0.45F : 0.7F, ""});
    }
    if (recording_.simulated() && !moments_.empty()) add_current(recording_.true_models[now_].motion);
  }

  void add_current(const models::MotionParameters& motion) {
    const Vec2 current{motion.current_x, motion.current_y};
    if (current.norm() == 0) return;
    Layer layer{.name = "", .role = Role::kFaint};
    constexpr int kArrows = 5;
    for (int i = 0; i < kArrows * kArrows; ++i) {
      const std::div_t cell = std::div(i, kArrows);
      const Vec2 position = Vec2{cell.rem + 0.5, cell.quot + 0.5} * (Simulation::kArena.size().x / kArrows);
      layer.markers.push_back({Marker::Shape::kArrow, position, static_cast<float>(current.direction().radians()),
                               static_cast<float>(0.6 + current.norm() / 2), ""});
    }
    layer.markers[kArrows / 2].label = "current";
    world_.layers.insert(world_.layers.begin(), std::move(layer));
  }

  const Subject& subject_;
  const Recording& recording_;
  const std::vector<Moment>& moments_;
  landmarks::LandmarkMap learned_;
  std::size_t now_ = 0;
  double fraction_ = 1;
  scene::World world_;
};

}  // namespace

scene::World draw_world(const Subject& subject) {
  return Plan(subject).draw();
}

}  // namespace driftlab::adaptive_lab
