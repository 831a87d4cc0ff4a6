#include "driftlab/io/imu/imu_physics.hpp"

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/statistics.hpp"

namespace driftlab::io {
namespace {

constexpr double kTurnWindow = 0.5;  // s
/// Gravity is averaged over this much at either end, and the gyro summed over it between them.
constexpr double kTurnStep = 0.03;

}  // namespace

TurnWindows::TurnWindows(std::size_t rows, const std::function<std::optional<ImuSample>(std::size_t)>& sample) {
  std::vector<Eigen::Vector3d> rates;
  std::vector<double> lengths;
  std::vector<double> last_lengths;
  for (const std::size_t start : spread_indices(rows, 240)) {
    const auto first = sample(start);
    if (!first) continue;
    rates.push_back(first->gyro);
    Window window{first->accel, first->accel, {{}}};
    ImuSample last = *first;
    for (std::size_t row = start + 1; row < std::min(rows, start + 2000) && last.time - first->time < kTurnWindow;
         ++row) {
      const ImuSample next = sample(row).value_or(last);
      const double duration = next.time - last.time;
      if (duration < 0 || duration > 4 * kTurnWindow) break;
      if (window.steps.back().duration >= kTurnStep) {
        window.steps.emplace_back();
        window.to.setZero();
      }
      window.steps.back().turn += (next.gyro + last.gyro) * duration / 2;
      window.steps.back().duration += duration;
      if (duration >= kTurnStep) window.to.setZero();
      window.to += next.accel;
      if (next.time - first->time < kTurnStep) window.from += next.accel;
      last = next;
    }
    windows_.push_back(std::move(window));
    lengths.push_back(first->accel.norm());
    last_lengths.push_back(last.accel.norm());
  }
  // An acceleration that is not 1 g long does not point up, as in a shake or a spin.
  const double gravity = std::max(quantile(lengths, 0.5), 1e-9);
  for (std::size_t i = 0; i < windows_.size(); ++i)
    windows_[i].weight = 1 / (1 + square(std::hypot(lengths[i] / gravity - 1, last_lengths[i] / gravity - 1) / 0.1));
  std::vector<double> values(rates.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::transform(rates.begin(), rates.end(), values.begin(), [&](const Eigen::Vector3d& rate) { return rate[axis]; });
    usual_[axis] = quantile(values, 0.5);
  }
  std::transform(rates.begin(), rates.end(), values.begin(),
                 [&](const Eigen::Vector3d& rate) { return (rate - usual_).norm(); });
  scatter_ = quantile(values, 0.5);
}

double TurnWindows::misfit(const Eigen::Matrix3d& to_radians) const {
  const auto with_bias = [&](const Eigen::Vector3d& bias) {
    double sum = 0;
    double weights = 1;
    for (const Window& window : windows_) {
      Eigen::Vector3d up = window.from;
      for (const Step& step : window.steps) up = rotation_by(to_radians * (bias * step.duration - step.turn)) * up;
      sum += window.weight * square(std::min(angle_between(up, window.to), 1.0));
      weights += window.weight;
    }
    return sum / weights + square(kDegree);
  };
  return std::min(with_bias(usual_), with_bias(Eigen::Vector3d::Zero()));
}

double TurnWindows::best_factor(double least, double most) const {
  std::pair best(HUGE_VAL, least);
  for (int step = 0; least * std::pow(1.4, step) <= most; ++step) {
    const double factor = least * std::pow(1.4, step);
    best = std::min(best, {misfit(factor), factor});
  }
  for (const double step : {1.18, 1.09, 1.04, 1.02}) {
    for (const double factor : {best.second * step, best.second / step})
      best = std::min(best, {misfit(factor), factor});
  }
  return best.second;
}

std::vector<Eigen::Matrix3d> other_axes() {
  std::vector<Eigen::Matrix3d> all;
  std::array order{0, 1, 2};
  for (bool more = true; more; more = std::next_permutation(order.begin(), order.end())) {
    for (unsigned signs = 0; signs < 8; ++signs) {
      Eigen::Matrix3d axes = Eigen::Matrix3d::Zero();
      for (int row = 0; row < 3; ++row) axes(row, order.at(row)) = (signs >> row & 1U) != 0 ? -1 : 1;
      if (!axes.isIdentity()) all.push_back(axes);
    }
  }
  return all;
}

std::optional<Eigen::Quaterniond> OrientationConvention::read(const std::array<double, 4>& numbers) const {
  const auto [a, b, c, d] = numbers;
  Eigen::Quaterniond attitude = scalar_last ? Eigen::Quaterniond(d, a, b, c) : Eigen::Quaterniond(a, b, c, d);
  if (std::isnan(a)) {
    const double unit = degrees ? kDegree : 1;
    attitude = rotation_by({0, 0, d * unit}) * rotation_by({0, c * unit, 0}) * rotation_by({b * unit, 0, 0});
  }
  if (!std::isfinite(b + c + d) || !(std::abs(attitude.norm() - 1) < 0.05)) return std::nullopt;
  attitude = inverse ? attitude.normalized().inverse() : attitude.normalized();
  // From north, east and down to east, north and up.
  return z_down ? Eigen::Quaterniond(0, std::sqrt(0.5), std::sqrt(0.5), 0) * attitude : attitude;
}

std::pair<OrientationConvention, double> best_convention(const std::vector<LoggedOrientation>& logged, bool numbered) {
  std::pair best(OrientationConvention{}, HUGE_VAL);
  double least = HUGE_VAL;
  for (unsigned bits = 0; bits < (numbered ? 16U : 8U); ++bits) {
    const OrientationConvention convention{(bits & 8U) != 0, (bits & 4U) != 0, (bits & 1U) != 0, (bits & 2U) == 0};
    std::vector<double> angles;
    for (const auto& [numbers, accel] : logged) {
      if (const auto attitude = convention.read(numbers))
        angles.push_back(angle_between(*attitude * accel, Eigen::Vector3d::UnitZ()));
    }
    // The usual conventions come first, and a level sensor cannot tell them from the rest.
    const double score = quantile(angles, 0.33) + quantile(angles, 0.8) + 0.2 * kDegree;
    if (angles.size() < 2 || score > 0.9 * least) continue;
    least = score;
    best = {convention, quantile(angles, 0.33)};
  }
  return best;
}

}  // namespace driftlab::io
