#include "labs/models/motion_study.hpp"

#include <numeric>

#include "driftlab/models/range/scan.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::models_lab {
namespace {

constexpr std::size_t kParents = 16000;
constexpr int kCells = 144;

std::variant<models::VelocityModel, models::OdometryModel> model_of(const Parameters& p,
                                                                    const models::Control& control) {
  const auto shape = choice_of<models::NoiseShape>(p, "noise_shape");
  if (p.text("motion_model") == "velocity") {
    return models::VelocityModel({p.number("v_alpha1"), p.number("v_alpha2"), p.number("v_alpha3"),
                                  p.number("v_alpha4"), p.number("v_alpha5"), p.number("v_alpha6")},
                                 control, shape);
  }
  return models::OdometryModel({p.number("alpha1"), p.number("alpha2"), p.number("alpha3"), p.number("alpha4")},
                               models::OdometryMotion::between({}, pose_of(p, "odometry")), shape);
}

/// A hall, with a thin wall across it that has a door.
models::OccupancyGrid hall() {
  models::OccupancyGrid grid{Raster<models::Cell>(160, 120, models::Cell::kOccupied)};
  grid.fill({{0.1, 0.1}, {7.9, 5.9}}, models::Cell::kFree);
  grid.fill({{3.9, 0}, {4.2, 3.1}}, models::Cell::kOccupied);
  grid.fill({{3.9, 3.9}, {4.2, 6}}, models::Cell::kOccupied);
  grid.fill({{5.2, 1.6}, {6.4, 2.6}}, models::Cell::kOccupied);
  return grid;
}

/// With room for the tails that the samples have not reached.
Box area_of(const std::vector<Pose>& samples) {
  Box box;
  for (const Pose& pose : samples) box.include(pose.position);
  const Vec2 margin = box.size() * 0.12 + Vec2{1e-3, 1e-3};
  return {box.low - margin, box.high + margin};
}

void normalise(DensityMap& map) {
  const auto total = static_cast<float>(map.total());
  for (float& value : map.values.pixels) value = total > 0 ? value / total : 0;
}

}  // namespace

double DensityMap::total() const {
  return std::accumulate(values.pixels.begin(), values.pixels.end(), 0.0) * cell().x * cell().y;
}

std::vector<double> DensityMap::marginal(bool along_x) const {
  std::vector<double> sums(along_x ? values.width : values.height);
  for (int y = 0; y < values.height; ++y) {
    for (int x = 0; x < values.width; ++x) sums[along_x ? x : y] += values.at(x, y) * (along_x ? cell().y : cell().x);
  }
  return sums;
}

MotionStudy::MotionStudy(const Parameters& p, std::uint32_t seed)
    : model_(model_of(p, {p.number("speed"), p.number("turn_rate")})),
      control_{p.number("speed"), p.number("turn_rate")},
      grid_(hall()),
      walls_{&grid_, choice_of<models::MapConstraint::Check>(p, "walls")},
      samples_{std::vector<Pose>(std::max(p.count("samples"), kParents), kStart)} {
  Random random(seed);
  std::visit(
      [&](const auto& model) {
        std::vector<Pose> unhindered(4000);
        for (Pose& pose : unhindered) pose = model.sample({}, random);
        one_step_area_ = area_of(unhindered);
        while (steps() < p.count("steps")) {
          std::vector<Pose> next = samples_.back();
          for (Pose& pose : next) pose = walls_.sample(model, pose, random);
          samples_.push_back(std::move(next));
        }
      },
      model_);
}

Pose MotionStudy::intended(double steps) const {
  Pose pose = kStart;
  for (int step = 0; step < steps; ++step) {
    const double share = std::min(steps - step, 1.0);
    const auto* odometry = std::get_if<models::OdometryModel>(&model_);
    pose = odometry != nullptr ? interpolate(pose, odometry->predict(pose), share)
                               : models::along_arc(pose, control_.distance * share, control_.turn * share);
  }
  return pose;
}

DensityMap MotionStudy::one_step(int cells) const {
  DensityMap map{Image(cells, cells), one_step_area_};
  std::visit(
      [&](const auto& model) {
        for (int y = 0; y < cells; ++y) {
          for (int x = 0; x < cells; ++x)
            map.values.at(x, y) = static_cast<float>(model.position_density({}, map.centre(x, y)));
        }
      },
      model_);
  return map;
}

DensityMap MotionStudy::averaged(std::size_t step) const {
  // The formula is tabulated once, as small masses in the robot's frame. Each parent lays down a share of them.
  const DensityMap kernel = one_step(64);
  const float peak = *std::max_element(kernel.values.pixels.begin(), kernel.values.pixels.end());
  std::vector<std::pair<Vec2, float>> masses;
  for (int y = 0; y < kernel.values.height; ++y) {
    for (int x = 0; x < kernel.values.width; ++x) {
      if (kernel.values.at(x, y) > 1e-3 * peak) masses.emplace_back(kernel.centre(x, y), kernel.values.at(x, y));
    }
  }
  const std::size_t stride = masses.size() / (walls_.check == models::MapConstraint::Check::kWay ? 40 : 100) | 1U;
  DensityMap map{Image(kCells, kCells), area_of(samples_[step])};
  const Vec2 per_metre{1 / map.cell().x, 1 / map.cell().y};
  std::vector<std::pair<Vec2, float>> allowed;
  for (std::size_t parent = 0; parent < kParents; ++parent) {
    const Pose& from = samples_[step - 1][parent];
    const models::Placement place(from);
    allowed.clear();
    float total = 0;
    float unhindered = 0;
    for (std::size_t i = parent % stride; i < masses.size(); i += stride) {
      unhindered += masses[i].second;
      if (!walls_.allows(from.position, place.point(masses[i].first))) continue;
      total += allowed.emplace_back(place.point(masses[i].first), masses[i].second).second;
    }
    // The sampler leaves a robot where it is if all its attempts fail.
    const float stuck =
        total > 0 ? static_cast<float>(std::pow(1 - total / unhindered, models::MapConstraint::kAttempts)) : 1;
    for (auto& [point, mass] : allowed) mass *= (1 - stuck) / total;
    allowed.emplace_back(from.position, stuck);
    for (const auto& [point, mass] : allowed) {
      const Vec2 at{(point.x - map.area.low.x) * per_metre.x, (point.y - map.area.low.y) * per_metre.y};
      if (at.x >= 0 && at.y >= 0 && at.x < kCells && at.y < kCells)
        map.values.at(static_cast<int>(at.x), static_cast<int>(at.y)) += mass;
    }
  }
  normalise(map);
  return map;
}

DensityMap MotionStudy::density(std::size_t step) const {
  if (step > 1) return averaged(step);
  DensityMap map = one_step(kCells);
  map.area = {map.area.low + kStart.position, map.area.high + kStart.position};
  if (walls() == nullptr) return map;
  for (int y = 0; y < kCells; ++y) {
    for (int x = 0; x < kCells; ++x) map.values.at(x, y) *= walls_.allows(kStart.position, map.centre(x, y)) ? 1 : 0;
  }
  normalise(map);
  return map;
}

}  // namespace driftlab::models_lab
