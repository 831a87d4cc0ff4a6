#include "labs/auv/mission.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::auv_lab {
namespace {

constexpr std::uint64_t kFilterStream = 1U << 20U;
constexpr std::size_t kParticlesShown = 100;
/// The launch point is known. The first heading is the compass's.
constexpr Vec2 kLaunch{0, 0};

/// Shadows creep as the sonar nears, and the altimeter errs. The fit's own covariance knows of neither.
constexpr double kSonarFloor = 0.01;       // of a step
constexpr double kStrongestCurrent = 1.4;  // m/s
constexpr double kGyroTolerance = 0.4 * kDegree;
constexpr double kDvlNoise = 0.012;  // m/s

/// What both filters start from: the table is believed to within about 5% of the speed.
models::MotionParameters starting_model() {
  return {.forward_noise = {0.002, 0.01, 1e-4}, .turn_noise = {1e-7, 1e-5, 2e-6}, .slip_noise = {0.002, 0.01, 1e-4}};
}

landmarks::MaplessOptions filter_options(const MissionOptions& options, const sim::AuvSurvey& survey, bool learns) {
  landmarks::MaplessOptions filter{options.particles, {kLaunch, survey.measurements()[0].compass}, kDegree};
  // The table and the gyro were calibrated, and the water is what is not known.
  landmarks::Calibration deviations{};
  deviations[landmarks::kCurrentX] = deviations[landmarks::kCurrentY] = 0.5;
  deviations[landmarks::kSpeedScale] = 0.02;
  deviations[landmarks::kTurnDrag] = 0.3;
  deviations[landmarks::kSwing] = 1;
  deviations[landmarks::kTurnOffset] = 0.05 * kDegree;
  if (learns) filter.learning = {.guess = {starting_model(), {}}, .memory = options.memory, .deviations = deviations};
  return filter;
}

/// The image's up is the vehicle's forward.
PoseEstimate as_vehicle_step(const PoseEstimate& in_image) {
  const Angle quarter(-kPi / 2);
  const Eigen::Matrix3d turn = planar_rotation(quarter);
  PoseEstimate step{{rotated(in_image.mean.position, quarter), in_image.mean.heading},
                    turn * in_image.covariance * turn.transpose()};
  step.covariance.diagonal().head<2>().array() += square(kSonarFloor * step.mean.position.norm());
  return step;
}

/// A DVL says nothing of the turn, so the gyro's stands in, with no weight.
PoseEstimate dvl_step(Vec2 velocity, const models::Control& control) {
  const Vec2 travel = velocity * control.duration;
  const double deviation = kDvlNoise * control.duration;
  return {models::apply_motion({}, {travel.x, control.turn, travel.y}),
          Eigen::Vector3d(deviation, deviation, 1).cwiseAbs2().asDiagonal()};
}

}  // namespace

Mission::Mission(const MissionOptions& options, std::uint32_t seed)
    : options_(options),
      survey_(options.survey, seed),
      table_(sim::AuvSurvey::calibrate()),
      matcher_(options.sonar, survey_.sonar().plane(), survey_.sonar().outside()),
      tone_(sonar::ToneCurve::fitted({survey_.frame(0)}, matcher_.fixed_mask())),
      mosaic_(1.5 * survey_.sonar().pixel, tone_),
      static_(filter_options(options, survey_, false), starting_model(), Random(seed, kFilterStream)),
      adaptive_(filter_options(options, survey_, true), starting_model(), Random(seed, kFilterStream)),
      weights_(sonar::Mosaic::weights_for(matcher_.fixed_mask())) {
  Fix first{.coefficients = guessed_coefficients()};
  first.poses.fill({kLaunch, survey_.measurements()[0].compass});
  first.closed = first.poses[kAdaptive];
  first.deviations.fill(HUGE_VAL);
  if (options.close_loops) loops_.emplace(survey_.sonar(), first.closed);
  if (options.learn_dynamics) identifier_.emplace(first.coefficients);
  if (options.survey.lanes) {
    follower_.emplace(*options.survey.lanes);
    survey_.fly_on(0, 0);
  }
  record(std::move(first));
}

models::AuvParameters Mission::guessed_coefficients() {
  constexpr std::array kWrongBy{1.4, 0.8, 1.5, 0.6, 0.7, 1.5, 0.75, 1.5, 0.7, 1.4};
  models::AuvParameters guess;
  for (std::size_t i = 0; i < kWrongBy.size(); ++i)
    guess.*control::AuvIdentifier::kCoefficients.at(i).field *= kWrongBy.at(i);
  return guess;
}

bool Mission::finished() const {
  return fixes_.size() == survey_.measurements().size();
}

double Mission::duration() const {
  const double flown = survey_.measurements().back().time;
  const auto& lanes = options_.survey.lanes;
  if (!lanes || finished()) return flown;
  const double planned = lanes->count * (lanes->length + lanes->spacing) / table_.speed_at(options_.survey.propeller);
  return std::max(1.15 * planned, flown + 20);
}

void Mission::steer() {
  if (!follower_) return;
  const Fix& fix = fixes_.back();
  const bool learned = options_.steered_by == kAdaptive;
  const double yaw = follower_->steer(learned ? fix.closed.position : fix.poses.at(options_.steered_by).position,
                                      learned ? Vec2{fix.model.current_x, fix.model.current_y} : Vec2{},
                                      fix.control.distance / fix.control.duration);
  // A current may be too strong to make way against.
  if (!follower_->finished() && fix.time < 4 * options_.survey.legs * (options_.survey.leg_time + 36))
    survey_.fly_on(yaw, follower_->lane());
}

models::Control Mission::control_at(std::size_t frame) const {
  const sim::SurveyMeasurements& read = survey_.measurements()[frame];
  return {table_.speed_at(read.propeller) * read.duration, read.gyro_turn, read.duration};
}

const sonar::FramePair& Mission::pair(std::size_t later) const {
  if (pair_.later && pair_.later_index == later) return pair_;
  const auto frame = [&](std::size_t index) {
    if (pair_.later && index == pair_.later_index) return pair_.later;
    if (pair_.later && index == pair_.earlier_index) return pair_.earlier;
    return std::make_shared<const sonar::SonarFrame>(matcher_.prepare(survey_.frame(index)));
  };
  sonar::FramePair pair{later - 1, later, frame(later - 1), frame(later)};
  // The table and the gyro narrow the search. They leave it wide, and are the same for both filters.
  const models::Control control = control_at(later);
  const Pose expected = models::apply_motion({{}, Angle(kPi / 2)}, {control.distance, control.turn, 0});
  pair.registration = matcher_.match(
      *pair.earlier, *pair.later, sonar::MatchMethod::kSift,
      sonar::Expectation{{expected.position, Angle(control.turn)}, kStrongestCurrent * control.duration});
  // Among ripples at the edge of the mud, a wrong fit can look right. It seldom has the gyro's turn as well.
  if (const auto& motion = pair.registration.earlier_from_later) {
    const double allowed = kGyroTolerance + 3 * std::sqrt(motion->covariance(2, 2));
    if (std::abs(motion->mean.heading - Angle(control.turn)) > allowed)
      pair.registration = {.matches = pair.registration.matches};
  }
  return pair_ = std::move(pair);
}

void Mission::record(Fix fix) {
  const std::size_t index = fixes_.size();
  fix.model = adaptive_.model();
  for (const std::size_t i : spread_indices(adaptive_.cloud().size(), kParticlesShown)) {
    fix.particles.push_back(adaptive_.cloud().pose(i).position);
  }
  // Every other frame is plenty, as each place is in view for eight or so.
  if (index % 2 == 0) {
    const sonar::FramePair& seen = pair(std::max<std::size_t>(index, 1));
    const Pose& pose = fix.closed;
    mosaic_.paint((index == 0 ? seen.earlier : seen.later)->original, weights_, matcher_.plane(),
                  {pose.position, pose.heading + -kPi / 2}, static_cast<std::uint32_t>(index));
  }
  fixes_.push_back(std::move(fix));
}

void Mission::step() {
  const std::size_t index = fixes_.size();
  const sim::SurveyMeasurements& read = survey_.measurements()[index];
  const models::Control control = control_at(index);
  Fix fix{.time = read.time, .control = control, .dvl = read.dvl.has_value()};
  landmarks::StepMeasurements measurements{read.time, control, {}, read.compass};
  if (const sonar::Registration& found = pair(index).registration; found.earlier_from_later && options_.use_sonar) {
    measurements.motions.push_back(as_vehicle_step(*found.earlier_from_later));
    fix.landmarks = found.inliers.size();
  }
  if (read.dvl) measurements.motions.push_back(dvl_step(*read.dvl, control));

  // Dead reckoning follows the compass, at the DVL's velocity if there is one and else at the table's speed.
  const Pose& before = fixes_.back().poses[kDeadReckoning];
  const Vec2 travel = read.dvl ? *read.dvl * read.duration : Vec2{control.distance, 0};
  fix.poses[kDeadReckoning] = models::apply_motion(before, {travel.x, read.compass - before.heading, travel.y});
  fix.poses[kStatic] = static_.step(measurements).mean;
  const bayes::CloudSummary& belief = adaptive_.step(measurements);
  fix.poses[kAdaptive] = belief.mean;
  // The filter takes each step's errors as new. Those of the sonar's scale and the compass persist, and add up.
  constexpr double kDriftShare = 0.003;
  fix.distance = fixes_.back().distance + (belief.mean.position - fixes_.back().poses[kAdaptive].position).norm();
  const double drift = square(kDriftShare * fix.distance);
  fix.covariance = belief.covariance + Covariance2{drift, 0, drift};
  fix.heading_variance = belief.heading_variance;
  fix.closed = belief.mean;
  if (loops_) {
    loops_->add(belief.mean, !fix.blind(),
                [&](std::size_t i) { return i == index ? pair(i).later->original : survey_.frame(i); });
    fix.closed = loops_->poses().back();
    fix.loops = loops_->loops().size();
  }
  if (identifier_) {
    // The filter's own step leans on the speed table, so it is the measured one, turned by the filter's heading.
    control::AuvLeg leg = read.log;
    if (!measurements.motions.empty())
      leg.travel = rotated(measurements.motions.back().mean.position, fixes_.back().poses[kAdaptive].heading);
    fix.by_dynamics = identifier_->add(std::move(leg));
    fix.coefficients = identifier_->parameters();
    for (int i = 0; i < control::AuvIdentifier::kCount; ++i) fix.deviations.at(i) = identifier_->deviation(i);
  }
  record(std::move(fix));
  steer();
}

double Mission::error(Navigator navigator, std::size_t frame) const {
  const Fix& fix = fixes_[frame];
  return (fix.poses.at(navigator).position - survey_.moment_at(fix.time).pose().position).norm();
}

}  // namespace driftlab::auv_lab
