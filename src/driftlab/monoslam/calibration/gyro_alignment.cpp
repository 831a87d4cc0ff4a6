#include "driftlab/monoslam/calibration/gyro_alignment.hpp"

#include "driftlab/core/statistics.hpp"
#include "driftlab/models/camera/camera_fit.hpp"

namespace driftlab::monoslam {
namespace {

/// The mean rate over a fifth of a second: the flow's noise does not add up over that.
struct CameraRate {
  double from = 0;
  double to = 0;
  Vector3d rate;
};

std::vector<CameraRate> camera_rates(const CameraTurns& turns, std::span<const double> times) {
  std::vector<CameraRate> rates;
  Quaterniond turned = Quaterniond::Identity();
  for (std::size_t first = 0, i = 1; i < turns.size(); ++i) {
    const std::optional<Vector3d>& turn = turns[i];
    turned *= rotation_by(turn.value_or(Vector3d::Zero()));
    if (turn && times[i] - times[first] < 0.19) continue;
    if (turn) rates.push_back({times[first], times[i], turn_of(turned) / (times[i] - times[first])});
    first = i;
    turned.setIdentity();
  }
  return rates;
}

/// The gyro's rates are the camera's, turned and with a bias: a rigid fit of two sets of points.
GyroAlignment align_at(const std::vector<CameraRate>& rates, const GyroTrack& gyro, double offset) {
  std::vector<Vector3d> seen;
  std::vector<Vector3d> felt;
  for (const auto& [from, to, rate] : rates) {
    const auto turn = gyro.turn(from + offset, to + offset);
    if (!turn) continue;
    seen.push_back(rate);
    felt.emplace_back(*turn / (to - from));
  }
  GyroAlignment fit{.time_offset = offset, .unexplained = HUGE_VAL};
  if (seen.size() < 6 || 2 * seen.size() < rates.size()) return fit;
  const auto count = static_cast<double>(seen.size());
  const models::PathAlignment rigid = models::align(seen, felt, /*with_scale=*/false);
  Vector3d mean = Vector3d::Zero();
  for (const Vector3d& rate : felt) mean += rate / count;
  Matrix3d inertia = Matrix3d::Zero();
  double squares = 0;
  double changes = 0;
  for (std::size_t i = 0; i < seen.size(); ++i) {
    squares += (felt[i] - rigid * seen[i]).squaredNorm();
    inertia -= cross_matrix(felt[i] - mean) * cross_matrix(felt[i] - mean);
    if (i > 0) changes += (felt[i] - felt[i - 1]).squaredNorm() / square(rates[0].to - rates[0].from);
  }
  const double noise = std::sqrt(squares / (3 * count - 7));
  fit.time_deviation = noise / std::sqrt(changes + 1e-12);
  fit.gyro_from_camera = rigid.to_from.rotation.toRotationMatrix();
  fit.rotation_deviation = noise * std::sqrt((inertia + 1e-12 * Matrix3d::Identity()).inverse().trace());
  fit.bias = rigid.to_from.position;
  fit.unexplained = std::sqrt(2 * (squares + 1e-12) / (inertia.trace() + 1e-12));
  return fit;
}

}  // namespace

GyroTrack::GyroTrack(std::span<const ImuSample> log) : times_{log[0].time}, poses_(1) {
  for (std::size_t i = 1; i < log.size(); ++i) {
    const double step = log[i].time - times_.back();
    if (step <= 0) continue;
    times_.push_back(log[i].time);
    poses_.push_back({(poses_.back().rotation * rotation_by((log[i - 1].gyro + log[i].gyro) * step / 2)).normalized()});
  }
}

std::optional<Vector3d> GyroTrack::turn(double from, double to) const {
  if (!(from >= start() && to < end() && from <= to)) return std::nullopt;
  const auto at = [&](double time) {
    const auto after = static_cast<std::size_t>(std::upper_bound(times_.begin(), times_.end(), time) - times_.begin());
    const double share = (time - times_[after - 1]) / (times_[after] - times_[after - 1]);
    return Quaterniond(
        (poses_[after - 1].rotation.coeffs() * (1 - share) + poses_[after].rotation.coeffs() * share).normalized());
  };
  return turn_of(at(from).conjugate() * at(to));
}

std::optional<GyroAlignment> align_gyro(const CameraTurns& turns, std::span<const double> times, const GyroTrack& gyro,
                                        double least, double most) {
  constexpr double kMostTrials = 20000;
  const std::vector<CameraRate> rates = camera_rates(turns, times);
  std::vector<CameraRate> few;
  for (const std::size_t i : spread_indices(rates.size(), 60)) few.push_back(rates[i]);
  double step = std::max(0.03, (most - least) / kMostTrials);
  std::vector<double> misfits;
  for (int i = 0; i <= (most - least) / step; ++i) misfits.push_back(align_at(few, gyro, least + i * step).unexplained);
  if (misfits.empty()) return std::nullopt;
  const auto lowest = static_cast<std::size_t>(std::min_element(misfits.begin(), misfits.end()) - misfits.begin());
  // A motion that repeats fits again one period on.
  for (std::size_t i = 1; i + 1 < misfits.size(); ++i) {
    const double apart = std::abs(static_cast<double>(i) - static_cast<double>(lowest)) * step;
    if (apart > 0.25 && misfits[i] < std::min({misfits[i - 1], misfits[i + 1], 1.3 * misfits[lowest]}))
      return std::nullopt;
  }
  GyroAlignment best = align_at(rates, gyro, least + static_cast<double>(lowest) * step);
  for (step /= 2; step > 1e-4 && least < most; step /= 2) {
    for (const double offset : {best.time_offset - step, best.time_offset + step}) {
      if (const GyroAlignment other = align_at(rates, gyro, offset); other.unexplained < best.unexplained) best = other;
    }
  }
  return best.unexplained < 0.4 ? std::optional(best) : std::nullopt;
}

}  // namespace driftlab::monoslam
