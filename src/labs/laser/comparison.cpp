#include "labs/laser/comparison.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::laser_lab {
namespace {

using Weighting = laser::ScanFilterOptions::Weighting;

constexpr std::uint64_t kFilterStream = 2;

/// AMCL's weights are too blunt to learn with. It is given what the best filter has learned beforehand.
laser::Learning learning_of(const Parameters& p) {
  const auto learning = choice_of<laser::Learning>(p, "learning");
  return learning == laser::Learning::kOnline && p.text("weighting") == "amcl" ? laser::Learning::kBatch : learning;
}

laser::LaserModel starting_model(const Parameters& p, const laser::ScanFilterOptions& filter) {
  const double beam = filter.kind == models::ScanModelKind::kBeam ? 1 : 0;
  laser::LaserModel model{
      {p.number("alpha1"), p.number("alpha2"), p.number("alpha3"), p.number("alpha4")},
      p.number("slip"),
      {{p.number("z_hit"), beam * p.number("z_short"), beam * p.number("z_max"), p.number("z_rand")},
       p.number("sigma_hit"),
       p.number("lambda_short")}};
  // AMCL's own z_hit is the height of the peak, and not its share: amcl_weights turns this back.
  if (filter.weighting == Weighting::kAmcl)
    model.mixture.weights[models::BeamMixture::kHit] *= model.mixture.hit_deviation * std::sqrt(kTwoPi);
  model.mixture.normalise();
  return model;
}

}  // namespace

Comparison::Comparison(const Setup& setup, Recording recording)
    : recording_(std::move(recording)),
      seed_(setup.seed),
      search_(*recording_.map),
      options_(read_options(setup)),
      learning_(learning_of(setup.parameters)),

      fixed_(new_pass(options_.guess, laser::Learning::kOff)) {
  if (learning_ == laser::Learning::kOnline) learned_ = new_pass(options_.guess, learning_);
  if (learning_ == laser::Learning::kBatch)
    batch_.emplace(recording_.mapped_log(), search_, options_, setup.parameters.count("iterations"),
                   Random(seed_, kFilterStream));
}

/// The one place where the reference may reach a filter: as its default start.
std::optional<Pose> Comparison::choose_start(const std::string& text) const {
  if (text == "global") return std::nullopt;
  const models::OccupancyGrid& grid = recording_.map->grid();
  const Pose map_from_world = grid.world_from_map.inverse();
  if (text == "auto") {
    if (const auto reference = recording_.reference_at(0)) return map_from_world * *reference;
    if (recording_.start) return recording_.start;
    const models::LaserSweep& first = recording_.sweeps[0];
    const auto place = search_.settle(first.scan(180, recording_.robot_from_laser), map_from_world * first.odometry);
    return place.fit > 0.85 ? std::optional(place.pose) : std::nullopt;
  }
  const Pose start = map_from_world * parse_pose("start", text, 1e8);
  const models::Cell cell = grid.at(start.position);
  if (cell == models::Cell::kFree) return start;
  const char* where = cell == models::Cell::kOccupied ? "inside a wall"
                      : grid.contains(grid.index_of(start.position))
                          ? "inside a wall, or in a part of the map that is unknown"
                          : "outside the map";
  const Vec2 asked = (grid.world_from_map * start).position;
  throw InputError("parameter start", fmt::format("({:.2f}, {:.2f}) is {}", asked.x, asked.y, where),
                   "Give a pose in free space, in the map's frame, or use global");
}

laser::PassOptions Comparison::read_options(const Setup& setup) const {
  const Parameters& p = setup.parameters;
  const laser::ScanFilterOptions filter{
      choice_of<models::ScanModelKind>(p, "scan_model"), std::min(p.count("min_particles"), p.count("max_particles")),
      p.count("max_particles"), p.number("kld_error"), choice_of<Weighting>(p, "weighting")};
  if (filter.weighting == Weighting::kAmcl && filter.kind != models::ScanModelKind::kField)
    throw InputError("parameter weighting", "amcl goes only with the likelihood field", "Set scan_model=field first");
  return {{filter, choose_start(p.text("start")), p.is_on("recovery")},
          starting_model(p, filter),
          p.count("beams"),
          p.number("update_min_d"),
          p.number("update_min_a"),
          p.number("memory"),
          setup.watched};
}

laser::Pass Comparison::new_pass(const laser::LaserModel& model, laser::Learning learning) const {
  return {recording_.mapped_log(), search_, options_, model, learning, Random(seed_, kFilterStream)};
}

void Comparison::stop_batch() {
  if (!preparing()) return;
  batch_->stop();
  learned_ = new_pass(batch_->model(), laser::Learning::kOff);
}

void Comparison::step() {
  if (preparing()) {
    batch_->advance();
    if (batch_->state() != bayes::EmState::kRunning) stop_batch();
    return;
  }
  if (learned_) learned_->step();
  fixed_.step();
}

std::optional<double> Comparison::error(const laser::Pass& pass, std::size_t scan) const {
  const auto reference = recording_.reference_at(scan);
  if (!reference) return std::nullopt;
  return (in_world(pass.fixes()[scan].pose).position - reference->position).norm();
}

}  // namespace driftlab::laser_lab
