#include "driftlab/control/exploration/explorer.hpp"

namespace driftlab::control {
namespace {

constexpr std::size_t kGoals = 9;
constexpr std::size_t kImproved = 3;
constexpr int kRounds = 110;

/// The most promising for their distance, and not too close together.
std::vector<Viewpoint> choose_goals(std::vector<Viewpoint> viewpoints, double speed) {
  const auto promise = [&](const Viewpoint& view) { return view.worth / (view.way / speed + 8); };
  std::stable_sort(viewpoints.begin(), viewpoints.end(),
                   [&](const auto& a, const auto& b) { return promise(a) > promise(b); });
  std::vector<Viewpoint> goals;
  for (const Viewpoint& view : viewpoints) {
    const auto near = [&](const Viewpoint& goal) { return (goal.pose.position - view.pose.position).norm() < 1.8; };
    if (goals.size() < kGoals && std::none_of(goals.begin(), goals.end(), near)) goals.push_back(view);
  }
  return goals;
}

/// The same path with one smooth change: a bump or a lasting shift in its place or yaw, or a second more or less.
SplinePath varied(SplinePath path, Random& random) {
  std::vector<models::Planar>& points = path.points;
  const std::size_t kind = random.index(10);
  if (kind == 0 || points.size() == SplinePath::kFixed) {
    points.push_back(points.back());
  } else if (kind == 1) {
    // The same way in a second less.
    const std::vector<models::Planar> old = points;
    points.pop_back();
    const auto free = static_cast<double>(points.size() - 2);
    for (std::size_t i = SplinePath::kFixed; i < points.size(); ++i) {
      const double place = static_cast<double>(i) + square(static_cast<double>(i - 2) / std::max(free - 1, 1.0));
      const auto below = std::min(static_cast<std::size_t>(place), old.size() - 2);
      points[i] = old[below] + (old[below + 1] - old[below]) * (place - static_cast<double>(below));
    }
    return path;
  }
  const double middle = random.uniform(SplinePath::kFixed, static_cast<double>(points.size()) + 0.5);
  const double width = random.uniform(2, 5);
  const bool lasting = random.uniform() < 0.4;
  const models::Planar change = (kind < 6 ? models::Planar{{}, random.normal()}
                                          : models::Planar{Vec2{random.normal(), random.normal()} * 0.6, 0}) *
                                (0.035 * width * width);
  for (std::size_t i = SplinePath::kFixed; i < points.size(); ++i) {
    const double along = (static_cast<double>(i) - middle) / std::min(width, middle - 1.5);
    points[i] = points[i] + change * square(std::cos(kPi / 2 * std::clamp(along, -1.0, lasting ? 0.0 : 1.0)));
  }
  return path;
}

}  // namespace

Candidate Explorer::along(const Situation& now, const std::vector<Vec2>& route, Angle heading, const Gaze& gaze) const {
  Candidate best;
  for (const double effort : {1.0, 0.8, 0.6, 0.35}) {
    const SplinePath path = follow_route(now.current, route, heading, gaze, options_, effort);
    const Appraisal appraisal = check_path(path, now.chart, box_, options_);
    if (best.path.points.empty() || appraisal.fault < best.appraisal.fault) best = {path, appraisal};
    if (appraisal.fault == 0) break;
  }
  return best;
}

Candidate Explorer::straight_to(const Situation& now, const std::vector<Vec2>& route, Angle heading) const {
  const Candidate ahead = along(now, route, heading, {});
  return ahead.appraisal.fault == 0 ? ahead : along(now, route, heading, {.fixed = now.current.points[2].yaw});
}

Candidate Explorer::fall_back(const Situation& now) const {
  const auto& points = now.current.points;
  Candidate best{now.current, check_path(now.current, now.chart, box_, options_)};
  // The nearest place with room.
  const auto roomy = std::find_if(
      now.routes.reached().begin(), now.routes.reached().end(),
      [&](models::CellIndex cell) { return now.chart.room(now.chart.grid().centre_of(cell)) >= kTurningRoom; });
  const models::CellIndex goal = roomy == now.routes.reached().end() ? now.routes.reached()[0] : *roomy;
  const Candidate stopping =
      along(now, route_points(now.chart, now.routes, goal), Angle(points[2].yaw), {.fixed = points[2].yaw});
  return stopping.appraisal.fault < best.appraisal.fault ? stopping : best;
}

void Explorer::improve(const Situation& now, Candidate& candidate, int rounds) {
  // A path that is cut short is judged by a guess at the rest, which a search would only exploit.
  // A long one gets fewer rounds, which bounds the time of a replan.
  rounds = std::min(rounds, rounds * 16 / static_cast<int>(candidate.path.points.size()));
  for (int round = 0; round < rounds && !candidate.beyond; ++round) {
    Candidate tried{varied(candidate.path, random_)};
    tried.appraisal = check_path(tried.path, now.chart, box_, options_);
    if (tried.appraisal.fault > candidate.appraisal.fault || tried.path.points.size() > 36) continue;
    add_information(tried.appraisal, tried.path, now.chart, options_);
    if (tried.appraisal.beats(candidate.appraisal) &&
        tried.appraisal.bits >= std::min(candidate.appraisal.bits, options_.least_bits))
      candidate = tried;
  }
}

Plan Explorer::most_informative(const Situation& now) {
  std::vector<Candidate> candidates;
  const auto add = [&](Candidate candidate, const std::optional<Viewpoint>& goal) {
    if (goal && candidate.path.points.size() >= kLongestPath &&
        (candidate.path.points.back().place - goal->pose.position).norm() > 1)
      candidate.beyond = goal;
    add_information(candidate.appraisal, candidate.path, now.chart, options_, candidate.beyond);
    // However little the weights make of information, a path has to bring some.
    if (candidate.appraisal.bits > options_.least_bits / 4) candidates.push_back(candidate);
  };
  add({now.current, check_path(now.current, now.chart, box_, options_)}, {});
  const double yaw = now.current.points[2].yaw;
  for (const double turn : {-3.0, -1.5, 1.5, 3.0})
    add(along(now, {now.current.points[2].place}, Angle(yaw + turn), {}), {});
  for (const Viewpoint& goal : choose_goals(now.viewpoints, options_.top_speed)) {
    const std::vector<Vec2> route = route_points(now.chart, now.routes, goal.cell);
    for (const Gaze& gaze :
         {Gaze{}, Gaze{0.5}, Gaze{-0.5}, Gaze{0, 0.6}, Gaze{0, -0.6}, Gaze{.fixed = goal.pose.heading.radians()}})
      add(along(now, route, goal.pose.heading, gaze), goal);
  }
  if (candidates.empty()) return {};

  const auto better = [](const Candidate& a, const Candidate& b) { return a.appraisal.beats(b.appraisal); };
  std::stable_sort(candidates.begin(), candidates.end(), better);
  for (std::size_t i = 0; i < std::min(kImproved, candidates.size()); ++i) improve(now, candidates[i], kRounds / 2);
  std::stable_sort(candidates.begin(), candidates.end(), better);
  improve(now, candidates[0], kRounds);

  return {candidates[0], {candidates.begin() + 1, candidates.end()}};
}

Plan Explorer::plan(const WaterChart& chart, const SplinePath& current) {
  Situation now{chart, current, chart.routes_from(current.points[2].place, /*hopeful=*/false)};
  now.viewpoints = chart.viewpoints(now.routes, options_.least_bits);
  Plan plan;
  if (strategy_ == Strategy::kInformation && !now.viewpoints.empty()) plan = most_informative(now);
  const auto usable = [&] { return !plan.winner.path.points.empty() && plan.winner.appraisal.fault == 0; };
  if (strategy_ == Strategy::kLawnMower && !now.viewpoints.empty()) plan.winner = mow(now).value_or(Candidate{});
  if (usable()) return plan;

  const auto frontier = nearest_frontier(now);
  plan.winner = frontier ? *frontier : fall_back(now);
  // A wall that has just come to light can leave no safe path. Then the least unsafe is sought.
  if (plan.winner.appraisal.fault > 0) improve(now, plan.winner, 2 * kRounds);
  add_information(plan.winner.appraisal, plan.winner.path, chart, options_);
  plan.finished = now.viewpoints.empty();
  return plan;
}

}  // namespace driftlab::control
