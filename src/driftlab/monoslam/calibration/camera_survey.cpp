#include "driftlab/monoslam/calibration/camera_survey.hpp"

#include <Eigen/LU>
#include <functional>
#include <numeric>
#include <utility>

namespace driftlab::monoslam {
namespace {

constexpr std::size_t kViewsInSample = 10;
constexpr std::size_t kMostSamples = 10;

/// Gives a sample a trial value of one number.
using Trial = std::function<void(Bundle&, double)>;

constexpr double kFocalStep = 0.05;  // of its logarithm

/// So many steps in the focal length and in the radial distortion, for each unit of the trial's value. The turns shrink
/// as the focal length grows, so that the pixels stay about where they were.
Trial lens_change(const Vector2d& steps) {
  return [=](Bundle& sample, double value) {
    models::Camera& camera = sample.camera;
    const double ratio = std::exp(kFocalStep * steps.x() * value);
    camera.focal = camera.focal * ratio;
    // Beyond this the lens's formula has no ray for the image's corners.
    const double most = 0.4 * square(camera.focal.x) / camera.centre.dot(camera.centre);
    camera.radial = std::clamp(camera.radial * square(ratio) + most / 16 * steps.y() * value, -most / 2, most);
    const Vector3d shrink(1 / ratio, 1 / ratio, 1);
    const std::vector<BundleView> before = sample.views;
    for (std::size_t k = 1; k < before.size(); ++k) {
      const Pose3 step = before[k - 1].world_from_camera.inverse() * before[k].world_from_camera;
      sample.views[k].world_from_camera =
          sample.views[k - 1].world_from_camera *
          Pose3{rotation_by(turn_of(step.rotation).cwiseProduct(shrink)), step.position.cwiseProduct(shrink)};
    }
    for (BundleView& view : sample.views) view.spin = view.spin.cwiseProduct(shrink);
  };
}

double cost_with(Bundle& sample, const Trial& trial, double value) {
  trial(sample, value);
  sample.observe_again(0);
  return sample.adjust(1, {4, 2, 1, 1, 1, 1, 1, 1}).cost;
}

std::vector<double> costs_with(const std::vector<Bundle>& samples, const Trial& trial, double value) {
  std::vector<double> costs;
  costs.reserve(samples.size());
  for (Bundle sample : samples) costs.push_back(cost_with(sample, trial, value));
  return costs;
}

double total(const std::vector<double>& costs) {
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

struct Minimum {
  double value = 0;
  double deviation = HUGE_VAL;
};

/// Walks downhill from `start` by up to `most_steps`, and fits a parabola. How much the samples disagree about its
/// vertex gives the deviation, since their pixels' errors are far from independent.
Minimum walk_down(const std::vector<Bundle>& samples, const Trial& trial, double start, double step, int most_steps) {
  std::vector<double> low = costs_with(samples, trial, start - step);
  std::vector<double> middle = costs_with(samples, trial, start);
  std::vector<double> high = costs_with(samples, trial, start + step);
  if (total(low) < total(high)) {
    std::swap(low, high);
    step = -step;
  }
  for (; total(high) < total(middle); --most_steps) {
    start += step;
    if (most_steps == 0) return {start};
    low = std::exchange(middle, std::exchange(high, costs_with(samples, trial, start + step)));
  }
  const double curvature = total(low) - 2 * total(middle) + total(high);
  if (!(curvature > 0)) return {start};
  const double vertex = (total(low) - total(high)) / (2 * curvature);
  double scatter = 0;
  for (std::size_t i = 0; i < samples.size(); ++i)
    scatter += square((high[i] - low[i]) / 2 + vertex * (low[i] - 2 * middle[i] + high[i]));
  const auto count = static_cast<double>(samples.size());
  return {start + vertex * step, std::abs(step) * std::sqrt(scatter * count / (count - 1)) / curvature};
}

}  // namespace

void CameraSurvey::take_step() {
  const std::optional<Pose3> step = flow_.take().previous_from_this;
  turns_.push_back(step ? std::optional(turn_of(step->rotation)) : std::nullopt);
}

void CameraSurvey::see(const ByteImage& image, double time) {
  flow_.track(image, time);
  if (flow_.waiting() > FlowOdometry::kLookAhead) take_step();
  if (has_enough() || flow_.keys_made() < sampled_at_ + kViewsInSample - 3) return;
  sampled_at_ = flow_.keys_made();
  if (Bundle sample = flow_.latest(kViewsInSample); sample.views.size() > 3) samples_.push_back(std::move(sample));
}

bool CameraSurvey::has_enough() const {
  return samples_.size() == kMostSamples;
}

void CameraSurvey::finish() {
  while (flow_.waiting() > 0) take_step();
}

RollingShutter CameraSurvey::fit_shutter(double longest) {
  if (samples_.size() < 3) return {};
  // Where none is found, the lens is fitted without one.
  for (Bundle& sample : samples_) sample.shutter = {};
  const auto along = [](Vec2 direction) {
    return [=](Bundle& sample, double readout) { sample.shutter.readout = direction * readout; };
  };
  // A phone's video may be stored turned, so the rows may run any way.
  const double global = total(costs_with(samples_, along({}), 0));
  std::pair<double, Vec2> best{global, {}};
  for (const Vec2 direction : {Vec2{0, 1}, {0, -1}, {1, 0}, {-1, 0}}) {
    const double cost = total(costs_with(samples_, along(direction), longest / 2));
    if (cost < best.first) best = {cost, direction};
  }
  if (best.first > 0.98 * global) return {};
  const Minimum readout = walk_down(samples_, along(best.second), longest / 2, longest / 4, 2);
  if (!(readout.value > 2 * readout.deviation)) return {};
  for (Bundle& sample : samples_) cost_with(sample, along(best.second), std::min(readout.value, longest));
  return samples_[0].shutter;
}

std::optional<CameraSurvey::Lens> CameraSurvey::fit_lens(double reach) {
  if (samples_.size() < 3) return std::nullopt;
  const auto move_all = [&](const Vector2d& steps) {
    for (Bundle& sample : samples_) cost_with(sample, lens_change(steps), 1);
  };
  const Trial by_focal = lens_change({1, 0});
  const Minimum rough = walk_down(samples_, by_focal, 0.0, 2.0, static_cast<int>(std::log(reach) / (2 * kFocalStep)));
  if (!(rough.deviation * kFocalStep < 0.15)) return std::nullopt;
  move_all({rough.value, 0});

  // In a pan, distortion can stand in for focal length. So the two are fitted together, by Newton's method.
  double deviation = HUGE_VAL;
  for (int round = 0; round < 6; ++round) {
    const auto at = [&](double focal, double radial) {
      const std::vector<double> costs = costs_with(samples_, lens_change({focal, radial}), 1);
      return Eigen::VectorXd(Eigen::Map<const Eigen::VectorXd>(costs.data(), std::ssize(costs)));
    };
    const Eigen::VectorXd middle = at(0, 0);
    const std::array sides{at(1, 0), at(-1, 0), at(0, 1), at(0, -1)};
    const Vector2d bends{(sides[0] + sides[1] - 2 * middle).sum(), (sides[2] + sides[3] - 2 * middle).sum()};
    const double mixed = ((at(1, 1) + at(-1, -1) - 2 * middle).sum() - bends.sum()) / 2;
    if (!(bends.minCoeff() > 0)) return std::nullopt;
    const double most = 0.97 * std::sqrt(bends.prod());
    Eigen::Matrix2d curvature = Eigen::Matrix2d::Constant(std::clamp(mixed, -most, most));
    curvature.diagonal() = bends;
    Vector2d step = Vector2d::Zero();
    double squares = 0;
    for (Eigen::Index i = 0; i < middle.size(); ++i) {
      const Vector2d own = curvature.inverse() * Vector2d(sides[1][i] - sides[0][i], sides[3][i] - sides[2][i]) / 2;
      step += own;
      squares += square(own.x());
    }
    const auto count = static_cast<double>(middle.size());
    deviation = kFocalStep * std::sqrt(squares * count / (count - 1));
    move_all(step / std::max(step.norm() / 2, 1.0));
    if (step.norm() < 0.1) break;
  }
  const models::Camera& camera = samples_[0].camera;
  return camera.invertible() ? std::optional(Lens{camera, deviation}) : std::nullopt;
}

}  // namespace driftlab::monoslam
