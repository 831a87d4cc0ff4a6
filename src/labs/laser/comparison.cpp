#include "labs/laser/comparison.hpp"

#include <fmt/core.h>

#include "core/input_error.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::laser {
namespace {

using Weighting = ScanFilterOptions::Weighting;

constexpr std::uint64_t kFilterStream = 2;

/// AMCL's weights are too blunt to learn with. It is given what the best filter has learned beforehand.
Learning learning_of(const Parameters& p) {
  const auto learning = choice_of<Learning>(p, "learning");
  return learning == Learning::kOnline && p.text("weighting") == "amcl" ? Learning::kBatch : learning;
}

LaserModel starting_model(const Parameters& p, const ScanFilterOptions& filter) {
  const double beam = filter.kind == ScanModelKind::kBeam ? 1 : 0;
  LaserModel model{{p.number("alpha1"), p.number("alpha2"), p.number("alpha3"), p.number("alpha4")},
                   p.number("slip"),
                   {{p.number("z_hit"), beam * p.number("z_short"), beam * p.number("z_max"), p.number("z_rand")},
                    p.number("sigma_hit"),
                    p.number("lambda_short")}};
  // AMCL's own z_hit is the height of the peak, and not its share: amcl_weights turns this back.
  if (filter.weighting == Weighting::kAmcl)
    model.mixture.weights[BeamMixture::kHit] *= model.mixture.hit_deviation * std::sqrt(kTwoPi);
  model.mixture.normalise();
  return model;
}

/// Each pass draws its own paths, so the values never stop changing by a little.
bool levelled_off(const LaserModel& before, const LaserModel& after) {
  const auto close = [](double a, double b) { return std::abs(std::log(a / b)) < 0.1 || std::abs(a - b) < 1e-4; };
  const OdometryAlphas& a = before.alphas;
  const OdometryAlphas& b = after.alphas;
  return close(a.turn_from_turn, b.turn_from_turn) && close(a.turn_from_distance, b.turn_from_distance) &&
         close(a.distance_from_distance, b.distance_from_distance) &&
         close(a.distance_from_turn, b.distance_from_turn) &&
         close(before.mixture.hit_deviation, after.mixture.hit_deviation);
}

}  // namespace

Comparison::Comparison(const Setup& setup, Recording recording)
    : recording_(std::move(recording)),
      seed_(setup.seed),
      search_(*recording_.map),
      options_(read_options(setup)),
      learning_(learning_of(setup.parameters)),
      most_iterations_(setup.parameters.count("iterations")),
      fixed_(new_pass(options_.guess, Learning::kOff)),
      iterations_{options_.guess} {
  if (learning_ == Learning::kOnline) learned_ = new_pass(options_.guess, learning_);
  if (learning_ != Learning::kBatch) return;
  gathering_ = new_pass(options_.guess, learning_);
  batch_ = Batch::kRunning;
}

/// The one place where the reference may reach a filter: as its default start.
std::optional<Pose> Comparison::choose_start(const std::string& text) const {
  if (text == "global") return std::nullopt;
  const OccupancyGrid& grid = recording_.map->grid();
  const Pose map_from_world = grid.world_from_map.inverse();
  if (text == "auto") {
    if (const auto reference = recording_.reference_at(0)) return map_from_world * *reference;
    const LaserSweep& first = recording_.sweeps[0];
    const auto place = search_.settle(first.scan(180, recording_.robot_from_laser), map_from_world * first.odometry);
    return place.fit > 0.85 ? std::optional(place.pose) : std::nullopt;
  }
  const Pose start = map_from_world * parse_pose("start", text, 1e8);
  const Cell cell = grid.at(start.position);
  if (cell == Cell::kFree) return start;
  const char* where = cell == Cell::kOccupied ? "inside a wall"
                      : grid.contains(grid.index_of(start.position))
                          ? "inside a wall, or in a part of the map that is unknown"
                          : "outside the map";
  const Vec2 asked = (grid.world_from_map * start).position;
  throw InputError("parameter start", fmt::format("({:.2f}, {:.2f}) is {}", asked.x, asked.y, where),
                   "Give a pose in free space, in the map's frame, or use global");
}

PassOptions Comparison::read_options(const Setup& setup) const {
  const Parameters& p = setup.parameters;
  const ScanFilterOptions filter{choice_of<ScanModelKind>(p, "scan_model"),
                                 std::min(p.count("min_particles"), p.count("max_particles")), p.count("max_particles"),
                                 p.number("kld_error"), choice_of<Weighting>(p, "weighting")};
  if (filter.weighting == Weighting::kAmcl && filter.kind != ScanModelKind::kField)
    throw InputError("parameter weighting", "amcl goes only with the likelihood field", "Set scan_model=field first");
  return {{filter, choose_start(p.text("start")), p.is_on("recovery")},
          starting_model(p, filter),
          p.count("beams"),
          p.number("update_min_d"),
          p.number("update_min_a"),
          p.number("memory"),
          setup.watched};
}

Pass Comparison::new_pass(const LaserModel& model, Learning learning) const {
  PassOptions options = options_;
  if (learning == Learning::kBatch) {
    options.keep_clouds = false;
    options.localiser.filter.weighting = Weighting::kStaged;
  }
  return {recording_, search_, options, model, learning, Random(seed_, kFilterStream)};
}

void Comparison::end_batch(Batch how) {
  batch_ = how;
  gathering_.reset();
  learned_ = new_pass(iterations_.back(), Learning::kOff);
}

void Comparison::stop_batch() {
  if (batch_ == Batch::kRunning) end_batch(Batch::kStopped);
}

void Comparison::step_batch() {
  Pass& pass = gathering_.value();
  pass.step();
  if (!pass.finished()) return;
  iterations_.push_back(pass.learner().maximise(pass.model()));
  const bool level = levelled_off(pass.model(), iterations_.back());
  taught_by_ = std::move(pass);
  if (level || iterations_.size() > most_iterations_) {
    end_batch(level ? Batch::kConverged : Batch::kIterationLimit);
  } else {
    gathering_ = new_pass(iterations_.back(), Learning::kBatch);
  }
}

void Comparison::step() {
  if (batch_ == Batch::kRunning) {
    step_batch();
    return;
  }
  if (learned_) learned_->step();
  fixed_.step();
}

double Comparison::pass_fraction() const {
  return gathering_ ? static_cast<double>(gathering_->fixes().size()) / static_cast<double>(recording_.sweeps.size())
                    : 0;
}

std::optional<double> Comparison::error(const Pass& pass, std::size_t scan) const {
  const auto reference = recording_.reference_at(scan);
  if (!reference) return std::nullopt;
  return (in_world(pass.fixes()[scan].pose).position - reference->position).norm();
}

}  // namespace driftlab::laser
