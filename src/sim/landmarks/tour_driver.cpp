#include "sim/landmarks/tour_driver.hpp"

#include <algorithm>

namespace driftlab::sim {

TourDriver::TourDriver(const Box& area, Random random) : area_(area), random_(random), goal_(random_goal()) {}

Vec2 TourDriver::random_goal() {
  return {random_.uniform(area_.low.x, area_.high.x), random_.uniform(area_.low.y, area_.high.y)};
}

void TourDriver::choose_manoeuvre() {
  const double kind = random_.uniform();
  const double swerve = random_.uniform(-1, 1);
  seconds_left_ = 2 + random_.index(5);
  pace_ = kind < 0.25 ? 0 : random_.uniform(0.4, 2);
  weave_ = kind < 0.1 || kind > 0.6 ? 0 : swerve;
}

TourDriver::Command TourDriver::drive(const Pose& pose, double usual_speed) {
  if ((goal_ - pose.position).norm() < 3 * std::abs(usual_speed)) goal_ = random_goal();
  if (seconds_left_ == 0) choose_manoeuvre();
  --seconds_left_;
  if (pace_ == 0) return {0, weave_};
  const double off_course = (goal_ - pose.position).direction() - pose.heading;
  return {pace_ * std::abs(usual_speed), std::clamp(0.4 * off_course, -0.6, 0.6) + weave_ / 2};
}

}  // namespace driftlab::sim
