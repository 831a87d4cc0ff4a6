#include "driftlab/io/logs/true_heading.hpp"

#include "driftlab/models/motion/motion_model.hpp"

namespace driftlab::io {

double heading_agreement(const Trajectory& truth, const models::Odometry& odometry) {
  double agreement = 0;
  double total = 1e-9;
  for (std::size_t i = 1; i < truth.size(); ++i) {
    const Vec2 moved = truth[i].pose.position - truth[i - 1].pose.position;
    const double distance = odometry.between(truth[i - 1].time, truth[i].time).distance;
    agreement += distance * moved.dot(unit_vector(truth[i].pose.heading));
    total += std::abs(distance) * moved.norm();
  }
  return agreement / total;
}

void infer_headings(Trajectory& truth, const models::Odometry& odometry) {
  Box box;
  std::vector<Pose> reckoned;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    box.include(truth[i].pose.position);
    const models::Control control = odometry.between(truth[i == 0 ? 0 : i - 1].time, truth[i].time);
    reckoned.push_back(
        i == 0 ? Pose() : models::apply_motion(reckoned.back(), {control.distance, control.turn, control.sideways}));
  }
  // Long enough for the path's own noise not to matter, and short enough for the odometry's drift not to.
  const double stretch = 0.05 * box.size().norm();
  double offset = 0;
  std::size_t ahead = 0;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    const auto moved = [&] { return truth[ahead].pose.position - truth[i].pose.position; };
    while (ahead < truth.size() && (ahead <= i || moved().norm() <= stretch)) ++ahead;
    if (ahead < truth.size())
      offset = moved().direction() - (reckoned[ahead].position - reckoned[i].position).direction();
    truth[i].pose.heading = reckoned[i].heading + offset;
  }
}

}  // namespace driftlab::io
