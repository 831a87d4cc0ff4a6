#include "driftlab/control/exploration/survey_paths.hpp"

#include <numeric>

namespace driftlab::control {
namespace {

constexpr double kCheckEvery = 1.0 / 3;  // s
/// m from the hull's axis to the middle of the nearest cell that is not known water.
constexpr double kHullRoom = 0.33;
/// The rest of the thrust is left to the feedback.
constexpr double kMostLoad = 0.9;
/// s. Information that comes so much later is worth 1/e as much, since plans change.
constexpr double kPatience = 6;
/// s that any plan is charged beforehand, lest the shortest always win.
constexpr double kOverhead = 20;

/// The step that stops in `distance`, if steps shrink by `change` each.
double stopping_step(double distance, double change) {
  return std::min(distance, change * (std::sqrt(0.25 + 2 * distance / change) - 0.5));
}

}  // namespace

std::vector<Vec2> route_points(const WaterChart& chart, const GridRoutes& routes, models::CellIndex goal) {
  std::vector<Vec2> points;
  for (const models::CellIndex cell : routes.route_to(goal)) points.push_back(chart.grid().centre_of(cell));
  return points;
}

SplinePath follow_route(const SplinePath& current, const std::vector<Vec2>& route, Angle heading, const Gaze& gaze,
                        const SurveyOptions& options, double effort) {
  const double ahead_change = effort * 0.36 * options.vehicle.most_main / 15;
  const double braking = 0.6 * ahead_change;
  const double cross_effort = effort * std::min(options.vehicle.most_cross / 20, 1.5);
  const double turn_change = 0.55 * cross_effort;
  std::vector<double> left(route.size());
  for (std::size_t i = route.size() - 1; i-- > 0;) left[i] = left[i + 1] + (route[i + 1] - route[i]).norm();

  SplinePath path{{current.points.begin(), current.points.begin() + SplinePath::kFixed}};
  for (std::size_t nearest = 0; path.points.size() < kLongestPath + 8;) {
    const models::Planar now = path.points.back();
    const models::Planar last_step = now - path.points[path.points.size() - 2];
    for (std::size_t i = nearest; i < std::min(nearest + 25, route.size()); ++i) {
      if ((route[i] - now.place).norm() < (route[nearest] - now.place).norm()) nearest = i;
    }
    const std::size_t carrot =
        std::min(nearest + 6 + static_cast<std::size_t>(8 * last_step.place.norm()), route.size() - 1);
    const Vec2 way = route[carrot] - now.place;
    const bool ending = path.points.size() >= kLongestPath;
    const double distance = ending ? 0 : way.norm() + left[carrot];

    double aim = gaze.fixed.value_or(way.direction().radians() + gaze.offset +
                                     gaze.weave * std::sin(kTwoPi * static_cast<double>(path.points.size() - 2) / 8));
    if (distance < 1) aim = heading.radians();
    const double error = ending ? 0 : wrap_angle(aim - now.yaw);
    const double wanted_turn = std::copysign(
        std::min(stopping_step(std::abs(error), turn_change), options.top_turn * std::sqrt(effort)), error);
    const double turn = last_step.yaw + std::clamp(wanted_turn - last_step.yaw, -turn_change, turn_change);

    // It is fast ahead, slower astern and slowest sideways.
    const Vec2 slip = unit_vector(Angle(way.direction().radians() - now.yaw - turn / 2));
    const Vec2 hardness{slip.x / (options.top_speed * (slip.x > 0 ? 1 : 0.55)),
                        slip.y / (0.36 * std::sqrt(cross_effort))};
    const double speed = std::min(std::sqrt(effort) / hardness.norm(), stopping_step(distance, braking));
    const Vec2 change = way * (speed / std::max(way.norm(), 1e-9)) - last_step.place;
    const bool speeding_up = change.dot(unit_vector(Angle(now.yaw))) > 0;
    const models::Planar step{
        last_step.place +
            capped(change, speeding_up ? ahead_change * (1 - 0.55 * last_step.place.norm() / options.top_speed) + 0.03
                                       : braking * 1.15),
        turn};
    if (step.place.norm() + std::abs(step.yaw) < 0.02) break;
    path.points.push_back(now + step);
  }
  return path;
}

double Appraisal::cost() const {
  return std::accumulate(terms.values.begin(), terms.values.end(), 0.0);
}

Appraisal check_path(const SplinePath& path, const WaterChart& chart, const models::StartBox& box,
                     const SurveyOptions& options) {
  Appraisal appraisal;
  auto& terms = appraisal.terms.values;
  for (int i = 1; i * kCheckEvery <= path.duration(); ++i) {
    const models::PlanarMotion motion = path.at(i * kCheckEvery);
    const Vec2 axis = unit_vector(Angle(motion.at.yaw));
    const double load = options.vehicle.load(models::HoverDynamics::thrusts_for(motion));
    appraisal.load = std::max(appraisal.load, load);
    double room = HUGE_VAL;
    for (const double along : {-0.7, -0.35, 0.0, 0.35, 0.7})
      room = std::min(room, chart.room(motion.at.place + axis * along));
    const double speed = motion.velocity.place.norm();
    appraisal.fault += 10 * std::max(kHullRoom - room, 0.0) + std::max(load - kMostLoad, 0.0) +
                       std::max(speed - options.top_speed, 0.0) +
                       std::max(std::abs(motion.velocity.yaw) - options.top_turn - 1e-9, 0.0);

    const double from_walls = std::min(chart.from_walls(motion.at.place), models::HoverDynamics::kLength);
    terms[SurveyTerms::kIntrusion] += (models::HoverDynamics::kLength - from_walls) * kCheckEvery;
    const Vec2 stern = motion.at.place - axis * (models::HoverDynamics::kLength / 2);
    if (!chart.explored(stern)) terms[SurveyTerms::kStern] += box.behind(stern) * kCheckEvery;
    // Unexplored water within the circle, by the distance that is covered meanwhile. Sideways it cannot be seen coming.
    const double blind = std::max(from_walls - chart.room(motion.at.place), 0.0);
    terms[SurveyTerms::kUnexplored] +=
        blind * (speed + 3 * std::abs(motion.velocity.place.dot(axis.left()))) * kCheckEvery;
  }
  appraisal.fault += std::max(kTurningRoom - 0.06 - chart.room(path.points.back().place), 0.0);
  // Each is a mean over the time, so that a long way round costs no more of them than a short one.
  for (double& term : terms) term /= path.duration() + kOverhead;
  for (std::size_t i = 0; i < terms.size(); ++i) terms.at(i) *= options.weights.values.at(i);
  return appraisal;
}

void add_information(Appraisal& appraisal, const SplinePath& path, const WaterChart& chart,
                     const SurveyOptions& options, const std::optional<Viewpoint>& beyond) {
  std::vector<Pose> poses;
  for (std::size_t second = 1; second < path.points.size(); ++second)
    poses.push_back(path.at(static_cast<double>(second)).at.pose());
  double duration = path.duration();
  auto [bits, worth] = chart.expected_bits(poses, kPatience);
  if (beyond) {
    duration += 2 * (beyond->pose.position - path.points.back().place).norm() / options.top_speed;
    bits += beyond->bits;
    worth += beyond->worth * std::exp(-path.duration() / kPatience);
  }
  appraisal.bits = bits;
  // As logarithms, so that with equal weights the best path has the most bits a second, however few are left.
  appraisal.terms.values[SurveyTerms::kInformation] =
      -options.weights.values[SurveyTerms::kInformation] * std::log(worth + 0.1);
  appraisal.terms.values[SurveyTerms::kTime] =
      options.weights.values[SurveyTerms::kTime] * std::log(duration + kOverhead);
}

}  // namespace driftlab::control
