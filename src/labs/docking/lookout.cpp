#include "labs/docking/lookout.hpp"

namespace driftlab::docking_lab {
namespace {

constexpr double kMiddle = (models::BoatCamera::kWidth - 1) / 2.0;

std::shared_ptr<const vision::KnownTarget> known_cube() {
  static const auto kCube = std::make_shared<const vision::KnownTarget>(sim::cube_face(), std::vector{0.0});
  return kCube;
}

std::vector<ScaleEntry> measure_scales() {
  std::vector<ScaleEntry> table;
  for (const double depth : {0.9, 1.2, 1.7, 2.5, 4.0, 7.0}) {
    const ColourImage image =
        sim::render_water({{}, {{rotation_by({0, 0, 0.25}), {depth - models::BoatCamera::kAft, 0, 0}}}});
    const Vec2 middle{kMiddle, models::BoatCamera::kHeight / 2.0};
    const Vec2 reach = Vec2{models::BoatCamera::kCubeSide, models::BoatCamera::kCubeHeight} *
                       (models::BoatCamera::kFocal / (2 * depth - models::BoatCamera::kCubeSide));
    if (const auto box = vision::ColourTracker(image, {middle - reach, middle + reach}).track(image))
      table.push_back({box->size().y, depth});
  }
  return table;
}

Pose level_pose(const Pose3& pose) {
  const Vector3d ahead = pose.rotation * Vector3d::UnitX();
  return {{pose.position.x(), pose.position.y()}, Vec2{ahead.x(), ahead.y()}.direction()};
}

}  // namespace

const std::vector<ScaleEntry>& scale_table() {
  static const std::vector<ScaleEntry> kTable = measure_scales();
  return kTable;
}

double depth_of(double height) {
  // Depth is nearly linear in one over the height, beyond the table too.
  const std::vector<ScaleEntry>& table = scale_table();
  const auto far =
      std::find_if(table.begin() + 1, table.end() - 1, [&](const ScaleEntry& entry) { return entry.height < height; });
  const ScaleEntry& near = *(far - 1);
  return near.depth + (far->depth - near.depth) * (1 / height - 1 / near.height) / (1 / far->height - 1 / near.height);
}

std::optional<control::Pilot::Sight> true_sight(const Pose& boat, Vec2 other) {
  const Vec2 place = boat.inverse() * other + Vec2{models::BoatCamera::kAft, 0};
  return place.x > 0.1 ? std::optional(control::Pilot::Sight{-models::BoatCamera::kFocal * place.y / place.x, place.x})
                       : std::nullopt;
}

Lookout::Lookout(const control::PilotOptions& options, bool rendered, std::uint32_t seed)
    : options_(options), random_(seed, 50) {
  if (rendered) finder_.emplace(known_cube());
}

vision::Finding Lookout::side_by_side(vision::TargetFinder& finder, ColourImage image, Angle heading) {
  vision::Finding finding;
  if (detecting_) detecting_->left -= options_.delay;
  // The tracker's result for this picture is ready one delay from now.
  if (detecting_ && detecting_->left < 1.5 * options_.delay) {
    const Detecting& done = *detecting_;
    finding.detection = done.finding.detection;
    const auto& outline = done.finding.box;
    if (outline && (!tracked_ || !done.tracked ||
                    (done.tracked->centre() - outline->centre()).norm() > 0.4 * outline->size().norm())) {
      const double bearing =
          std::atan((outline->centre().x - kMiddle) / models::BoatCamera::kFocal) + (heading - done.heading);
      finder.correct(
          done.image, *outline,
          {kMiddle + models::BoatCamera::kFocal * std::tan(std::clamp(bearing, -1.0, 1.0)) - outline->centre().x, 0});
    }
    detecting_.reset();
  }
  finding.box = tracked_ = finder.track(image);
  finding.tracked = tracked_.has_value();
  if (!detecting_) {
    vision::Finding slow = finder.detect(image);
    detecting_ = {std::move(image), std::move(slow), tracked_, heading, options_.detector_delay};
  }
  return finding;
}

void Lookout::look(Look& look, Angle heading) {
  if (!finder_) {
    const auto truth = true_sight(level_pose(look.shot.world_from_boat), level_pose(look.shot.others[0]).position);
    const double depth = truth ? truth->depth.value_or(0) : HUGE_VAL;
    const bool in_view = truth && std::abs(truth->pixels) < kMiddle && depth < 7;
    ideal_wait_ = in_view ? ideal_wait_ + options_.delay : 0;
    if (truth && in_view && ideal_wait_ > options_.detector_delay - 1e-6)
      look.sight = {truth->pixels + random_.normal(), depth * (1 + 0.015 * random_.normal())};
  } else {
    look.finding = options_.detector_delay > 0 ? side_by_side(*finder_, sim::render_water(look.shot), heading)
                                               : finder_->find(sim::render_water(look.shot));
    if (const auto& box = look.finding.box) {
      const bool whole = box->low.y > 2 && box->high.y < models::BoatCamera::kHeight - 3;
      look.sight = {box->centre().x - kMiddle, whole ? std::optional(depth_of(box->size().y)) : std::nullopt};
    }
  }
  if (look.sight) look.sight->pixels += options_.pixel_noise * random_.normal();
}

const Look* Lookout::step(control::Pilot& pilot, const std::function<sim::WaterShot()>& shot) {
  if (!pilot.looking()) {
    pending_.reset();
    detecting_.reset();
    tracked_.reset();
    ideal_wait_ = 0;
    if (finder_) finder_->forget();
    return nullptr;
  }
  if (pending_ && --ticks_left_ > 0) return nullptr;
  if (pending_) pilot.see(pending_->sight);
  Look& next = pending_.emplace(Look{shot()});
  look(next, pilot.navigator().dead_reckoned().pose.heading);
  ticks_left_ = std::lround(options_.delay / models::kBoatTick);
  return &next;
}

}  // namespace driftlab::docking_lab
