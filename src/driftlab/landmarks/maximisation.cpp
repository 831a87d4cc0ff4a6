#include "driftlab/landmarks/maximisation.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <map>

#include "driftlab/bayes/variance_fit.hpp"

namespace driftlab::landmarks {
namespace {

constexpr std::array kAllChannels{kForward, kTurn, kSlip, kRange, kBearing};

/// The prior deviation of a term that is to keep its guess.
constexpr double kHeld = 1e-9;

/// The odds of a jump in the noise at any one row. A jump in the sensor's needs more proof, since a filter that has
/// fallen behind would rather blame its sensor, and would then never catch up.
constexpr double kMotionJumpLogOdds = -10;
constexpr double kSensorJumpLogOdds = -20;

bool is_sensor(Channel channel) {
  return channel == kRange || channel == kBearing;
}

/// How one row sits under a model.
struct RowFit {
  double error = 0;
  double squared_error = 0;  ///< expected over the paths
  double variance = 0;

  [[nodiscard]] double normalised() const { return squared_error / variance; }
};

/// One channel's rows, with what the stages of the M-step share.
struct ChannelFit {
  Channel channel = kForward;
  const std::deque<ResidualRow>* rows = nullptr;
  std::vector<RowFit> fits;
  std::vector<double> recency;
  std::vector<double> unchanged;
  models::ErrorMixture errors;

  void measure(const models::RobotModel& model) {
    const Calibration calibration = calibration_of(model);
    const models::VarianceTerms& noise = noise_of(model, channel);
    errors = {is_sensor(channel) ? model.sensor.outlier_rate : 0};
    fits.clear();
    for (const ResidualRow& row : *rows) {
      const double error = row.error(calibration);
      fits.push_back({error, square(error) + row.spread, std::max(models::variance(noise, row.features), 1e-12)});
    }
  }

  void weigh_by_age(std::optional<double> memory) {
    recency.assign(fits.size(), 1);
    unchanged.assign(fits.size(), 1);
    if (!memory) return;
    std::vector<double> normalised(fits.size());
    for (std::size_t i = 0; i < fits.size(); ++i) {
      recency[i] = std::exp(((*rows)[i].time - rows->back().time) / *memory);
      normalised[i] = fits[i].normalised();
    }
    unchanged = bayes::unchanged_since(normalised, is_sensor(channel) ? kSensorJumpLogOdds : kMotionJumpLogOdds);
  }

  [[nodiscard]] double weight(std::size_t i) const { return recency[i] * unchanged[i]; }
  [[nodiscard]] double influence(std::size_t i) const { return errors.influence(fits[i].normalised()); }
};
using Fits = std::array<ChannelFit, kChannels>;

double rms_speed(const SufficientStatistics& statistics) {
  models::VarianceTerms motion{0, 0, 1e-9};
  for (const ResidualRow& row : statistics[kForward]) {
    for (std::size_t i = 0; i < motion.size(); ++i) motion[i] += row.features[i];
  }
  return std::sqrt(motion[0] / motion[2]);
}

/// Weighted least squares over all channels at once, since the current and the delay show in several.
void fit_calibration(const Fits& fits, const Calibration& guess, const Calibration& deviations,
                     models::RobotModel& model) {
  using Vector = Eigen::Matrix<double, kTerms, 1>;
  using Matrix = Eigen::Matrix<double, kTerms, kTerms>;
  const Vector precision = Eigen::Map<const Vector>(deviations.data()).cwiseAbs2().cwiseInverse();
  Matrix information = precision.asDiagonal();
  Vector pull = precision.cwiseProduct(Eigen::Map<const Vector>(guess.data()));

  for (const ChannelFit& fit : fits) {
    const double inflation = fit.channel == kRange     ? model.sensor.range_widening
                             : fit.channel == kBearing ? model.sensor.bearing_widening
                                                       : 1;
    for (std::size_t i = 0; i < fit.fits.size(); ++i) {
      const ResidualRow& row = (*fit.rows)[i];
      // A jump in the noise seldom means a new calibration, so rows from before it keep some say.
      const double age_weight = fit.recency[i] * std::max(fit.unchanged[i], 0.1);
      const double weight = age_weight * fit.influence(i) / (fit.fits[i].variance * inflation);
      const Eigen::Map<const Vector> regressors(row.regressors.data());
      pull += weight * row.observed * regressors;
      for (Eigen::Index term = 0; term < regressors.size(); ++term) {
        if (regressors[term] != 0) information.col(term) += weight * regressors[term] * regressors;
      }
    }
  }
  Calibration calibration{};
  Eigen::Map<Vector>(calibration.data()) = information.ldlt().solve(pull);
  calibration[kDelay] = std::clamp(calibration[kDelay], 0.0, 2.0);
  calibration[kBearingStretch] = std::clamp(calibration[kBearingStretch], -0.5, 0.5);
  set_calibration(model, calibration);
}

/// Where the observations say little about a span, its paths mostly repeat the variance that was assumed, and plain EM
/// takes that echo for data. This keeps the share that the observations determined, and scales the error up to match
/// (MacKay's form of the update). The fixed point is EM's, but it is reached in far fewer rounds.
bayes::VarianceSample without_echo(bayes::VarianceSample sample, const ResidualRow& row) {
  const double determined = std::max(1 - row.spread / row.assumed_variance, 0.2);
  sample.squared_error = row.assumed_variance + (sample.squared_error - row.assumed_variance) / determined;
  sample.weight *= determined;
  return sample;
}

void fit_noise(const ChannelFit& fit, const MaximisationOptions& options, models::RobotModel& model) {
  std::vector<bayes::VarianceSample> samples;
  for (std::size_t i = 0; i < fit.fits.size(); ++i) {
    if (fit.weight(i) < 1e-4) continue;
    const ResidualRow& row = (*fit.rows)[i];
    bayes::VarianceSample sample{fit.influence(i) * fit.fits[i].squared_error, row.features, fit.weight(i)};
    if (!is_sensor(fit.channel) && !options.variances_only) {
      sample = without_echo(sample, row);
      // A step that put right a wrong heading looks like a huge error, and online there are few rows to outweigh it.
      constexpr double kLargestRatio = 12;
      if (options.online()) sample.squared_error = std::min(sample.squared_error, kLargestRatio * fit.fits[i].variance);
    }
    samples.push_back(sample);
  }
  models::VarianceTerms& noise = noise_of(model, fit.channel);
  noise = bayes::fit_variance(samples, noise_of(options.guess, fit.channel), noise);
}

/// Too much noise costs a little accuracy, but too little loses the robot, and a few rows can be fitted all too well.
/// So online a variance may rise at once, but falls gradually.
void limit_fall(Channel channel, const models::RobotModel& before, models::RobotModel& model) {
  const double fastest_fall = is_sensor(channel) ? 0.5 : 0.9;
  models::VarianceTerms& noise = noise_of(model, channel);
  for (std::size_t i = 0; i < noise.size(); ++i)
    noise[i] = std::max(noise[i], fastest_fall * noise_of(before, channel)[i]);
}

double fit_outlier_rate(const Fits& fits, double guess) {
  constexpr double kPriorMeasurements = 50;
  double measurements = kPriorMeasurements;
  double outliers = kPriorMeasurements * guess;
  for (const Channel channel : {kRange, kBearing}) {
    const ChannelFit& fit = fits[channel];
    for (std::size_t i = 0; i < fit.fits.size(); ++i) {
      measurements += fit.weight(i);
      outliers += fit.weight(i) * fit.errors.outlier_probability(fit.fits[i].normalised());
    }
  }
  // The floor keeps the filter ready for a first outlier; the ceiling makes wider noise count as noise.
  return std::clamp(outliers / measurements, 0.005, 0.3);
}

/// The integrated autocorrelation of each landmark's errors, 1 + 2 (r1 + r2 + ...): the variance of a mean of many
/// measurements is this much larger than if they were independent. Later lags are tapered, as they are mostly noise.
double fit_inflation(const ChannelFit& fit) {
  constexpr double kTaper = 0.85;
  std::map<int, double> earlier;  // by landmark: the tapered sum of its errors so far
  double measurements = 1e-9;
  double power = 1e-9;
  double echo = 0;
  for (std::size_t i = 0; i < fit.fits.size(); ++i) {
    const double error = fit.fits[i].error * std::sqrt(fit.influence(i) / fit.fits[i].variance);
    double& sum = earlier[(*fit.rows)[i].landmark];
    measurements += fit.weight(i);
    power += fit.weight(i) * fit.influence(i) * fit.fits[i].normalised();
    echo += fit.weight(i) * error * sum;
    sum = kTaper * (sum + error);
  }
  // Only what is three deviations beyond chance counts. A filter that lags for a moment has persistent errors too, and
  // inflating its variances would make it lag more.
  const double chance = 2 * kTaper / std::sqrt((1 - square(kTaper)) * measurements);
  return std::max(1 + 2 * echo / power - 3 * chance, 1.0);
}

}  // namespace

Calibration prior_deviations(double speed) {
  speed = std::max(speed, 0.01);
  Calibration deviations{};
  deviations[kSpeedScale] = 0.3;
  deviations[kSpeedOffset] = 0.1 * speed;
  deviations[kTurnDrag] = std::min(speed, 0.3);
  deviations[kTurnScale] = 0.2;
  deviations[kTurnOffset] = 0.02;
  deviations[kVeer] = 0.02 / std::max(speed, 1.0);
  deviations[kSwing] = 0.5 * std::min(speed, 1.0);
  deviations[kCurrentX] = deviations[kCurrentY] = 0.1 * speed;
  deviations[kDelay] = 0.3;
  deviations[kRangeScale] = 0.1;
  deviations[kRangeOffset] = 0.1;
  deviations[kRangeTilt] = 0.05;
  deviations[kRangeBend] = 0.5;
  deviations[kBearingOffset] = 0.03;
  deviations[kBearingStretch] = 0.03;
  return deviations;
}

models::RobotModel maximise(const SufficientStatistics& statistics, models::RobotModel model,
                            const MaximisationOptions& options) {
  const models::RobotModel before = model;
  Fits fits;
  for (const Channel channel : kAllChannels) {
    fits[channel].channel = channel;
    fits[channel].rows = &statistics[channel];
    fits[channel].measure(model);
    fits[channel].weigh_by_age(options.memory);
  }
  if (options.variances_only) {
    for (const Channel channel : {kForward, kTurn, kSlip}) fit_noise(fits[channel], options, model);
    return model;
  }

  Calibration deviations = options.deviations.value_or(prior_deviations(rms_speed(statistics)));
  if (options.tracks_axle) deviations[kSwing] = 0;
  deviations[kSensorX] = deviations[kSensorY] = 0;
  for (double& deviation : deviations) deviation = std::max(deviation, kHeld);
  // Within one window, an offset common to all measurements looks just like a shift of the pose. Online it would
  // wander, and the paths would then confirm wherever it had got to. Batch learning draws them afresh, and can correct
  // itself.
  if (options.online()) deviations[kRangeOffset] = deviations[kBearingOffset] = kHeld;
  // Means and variances depend on each other, so they are fitted in turn.
  for (int round = 0; round < 2; ++round) {
    fit_calibration(fits, calibration_of(options.guess), deviations, model);
    if (options.noise_known) return model;
    for (ChannelFit& fit : fits) {
      fit.measure(model);
      fit_noise(fit, options, model);
      if (options.online()) limit_fall(fit.channel, before, model);
      fit.measure(model);
    }
  }
  model.sensor.outlier_rate = fit_outlier_rate(fits, options.guess.sensor.outlier_rate);
  model.sensor.range_widening = fit_inflation(fits[kRange]);
  model.sensor.bearing_widening = fit_inflation(fits[kBearing]);
  return model;
}

}  // namespace driftlab::landmarks
