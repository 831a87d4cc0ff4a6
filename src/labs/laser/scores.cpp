#include "labs/laser/scores.hpp"

namespace driftlab::laser_lab {

Scores score(const Comparison& comparison, const laser::Pass& pass, std::size_t scans) {
  Scores scores;
  double squares = 0, heading_squares = 0, scored = 0, squares_since = 0, scored_since = 0;
  for (std::size_t scan = 0; scan < scans; ++scan) {
    const laser::PassUpdate& belief = pass.belief_at(scan);
    const double share = 1 / static_cast<double>(scans);
    scores.mean_fit += share * belief.fit;
    scores.mean_particles += share * static_cast<double>(belief.particles);
    scores.tracking_share += belief.state == laser::ScanReport::State::kTracking ? share : 0;
    const auto reference = comparison.recording().reference_at(scan);
    if (!reference) continue;
    const Pose estimate = comparison.in_world(pass.fixes()[scan].pose);
    scores.final_error = (estimate.position - reference->position).norm();
    squares += square(scores.final_error);
    heading_squares += square(estimate.heading - reference->heading);
    scored += 1;
    if (scores.final_error > Scores::kLost) {
      scores.found_at.reset();
      squares_since = scored_since = 0;
    } else {
      scores.found_at = scores.found_at.value_or(scan);
      squares_since += square(scores.final_error);
      scored_since += 1;
    }
  }
  if (scored == 0) return scores;
  scores.rmse = std::sqrt(squares / scored);
  scores.heading_rmse = std::sqrt(heading_squares / scored);
  scores.rmse_since_found = std::sqrt(squares_since / std::max(scored_since, 1.0));
  return scores;
}

std::vector<ModelField> model_fields(models::ScanModelKind kind) {
  using M = const laser::LaserModel&;
  std::vector<ModelField> fields{
      {"alpha1", "α1, turn from turn", [](M m) { return m.alphas.turn_from_turn; }},
      {"alpha2", "α2, turn from distance", [](M m) { return m.alphas.turn_from_distance; }},
      {"alpha3", "α3, distance from distance", [](M m) { return m.alphas.distance_from_distance; }},
      {"alpha4", "α4, distance from turn", [](M m) { return m.alphas.distance_from_turn; }},
      {"slip", "Slip from turn", [](M m) { return m.slip_from_turn; }},
      {"sigma_hit", "σ of a hit (m)", [](M m) { return m.mixture.hit_deviation; }},
      {"z_hit", "Hits", [](M m) { return m.mixture.weights[models::BeamMixture::kHit]; }},
      {"z_rand", "Random", [](M m) { return m.mixture.weights[models::BeamMixture::kRandom]; }}};
  if (kind == models::ScanModelKind::kBeam) {
    fields.push_back({"z_short", "Short", [](M m) { return m.mixture.weights[models::BeamMixture::kShort]; }});
    fields.push_back({"z_max", "No return", [](M m) { return m.mixture.weights[models::BeamMixture::kMax]; }});
    fields.push_back({"lambda_short", "λ of short ones (1/m)", [](M m) { return m.mixture.short_rate; }});
  }
  fields.push_back({"beam_worth", "Worth of one beam", [](M m) { return m.independence; }});
  return fields;
}

std::optional<double> true_value(const Comparison& comparison, const ModelField& field) {
  const auto& simulated = comparison.recording().simulated;
  const bool beam = comparison.options().localiser.filter.kind == models::ScanModelKind::kBeam;
  if (!simulated || !(beam || std::string_view(field.key).starts_with("alpha"))) return std::nullopt;
  return field.value({simulated->alphas, 0, simulated->laser.mixture, 1});
}

}  // namespace driftlab::laser_lab
