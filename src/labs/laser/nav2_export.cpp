#include "labs/laser/nav2_export.hpp"

#include <fmt/core.h>

namespace driftlab::laser_lab {
namespace {

/// ROS refuses a whole number where it has declared a real one, and YAML 1.1 takes 1e-05 for a word.
std::string real(const char* key, double value) {
  const int decimals = value > 0 ? std::clamp(2 - static_cast<int>(std::floor(std::log10(value))), 1, 9) : 1;
  return fmt::format("    {}: {:.{}f}\n", key, value, decimals);
}

/// Steps always overshoot their threshold a little. If they do so by much, it is the log that was thinned.
double threshold(double asked, double usual_step) {
  return usual_step > 1.5 * asked ? usual_step : asked;
}

std::string motion_part(const Comparison& comparison) {
  const laser::ScanLearner& learner = comparison.learner();
  const models::OdometryAlphas& alphas = comparison.learned().model().alphas;
  const models::OdometryMotion usual = learner.usual_step();
  const models::WheelBias bias = comparison.learned().model().bias;
  std::string text = "    robot_model_type: \"nav2_amcl::DifferentialMotionModel\"\n";
  text += fmt::format(
      "    # The alphas suit updates as far apart as the log's, and update_min_d and update_min_a keep them so. For\n"
      "    # shorter steps they have to be larger, in inverse proportion at most.\n"
      "    # They cover the wheels' bias too: distance x {:.3f}, turn x {:.3f}, and a veer of {:.3f} rad/m.\n",
      bias.distance_scale, bias.turn_scale, bias.veer);
  if (!learner.has_seen_turning())
    text += "    # The robot hardly turned, so alpha1 and alpha4 are little more than guesses.\n";
  if (!learner.has_seen_driving())
    text += "    # The robot hardly drove, so alpha2 and alpha3 are little more than guesses.\n";
  return text + real("alpha1", alphas.turn_from_turn) + real("alpha2", alphas.turn_from_distance) +
         real("alpha3", alphas.distance_from_distance) + real("alpha4", alphas.distance_from_turn) +
         real("update_min_d", threshold(comparison.options().update_distance, usual.distance)) +
         real("update_min_a", threshold(comparison.options().update_turn, usual.second_turn));
}

std::string sensor_part(const Comparison& comparison) {
  const models::BeamMixture& mixture = comparison.learned().model().mixture;
  const models::BeamMixture::ByCause weights = models::amcl_weights(mixture);
  const bool beam = comparison.options().localiser.filter.kind == models::ScanModelKind::kBeam;
  // Asked for more beams than a scan has, AMCL's beam model steps through them by zero.
  const std::size_t beams = std::min(comparison.options().beams, comparison.recording().sweeps[0].ranges.size());
  std::string text =
      fmt::format("    laser_model_type: \"{}\"\n    max_beams: {}\n", beam ? "beam" : "likelihood_field", beams);
  text +=
      real("laser_max_range", comparison.recording().sweeps[0].max_range) + real("sigma_hit", mixture.hit_deviation);
  text += fmt::format(
      "    # {:.1f}% of the measurements were hits. AMCL does not divide a hit by sigma sqrt(2 pi), so z_hit carries "
      "that.\n",
      100 * mixture.weights[models::BeamMixture::kHit]);
  text += real("z_hit", weights[models::BeamMixture::kHit]) + real("z_rand", weights[models::BeamMixture::kRandom]);
  if (!beam) return text;
  return text + real("z_short", weights[models::BeamMixture::kShort]) +
         real("z_max", weights[models::BeamMixture::kMax]) + real("lambda_short", mixture.short_rate);
}

}  // namespace

std::string to_nav2_yaml(const Comparison& comparison, const std::vector<std::string>& warnings) {
  std::string text = fmt::format("# Learned by Driftlab from {} updates, with no ground truth.\n",
                                 comparison.learner().steps_learned());
  for (const std::string& warning : warnings) text += fmt::format("# Warning: {}\n", warning);
  return text + "amcl:\n  ros__parameters:\n" + motion_part(comparison) + sensor_part(comparison);
}

}  // namespace driftlab::laser_lab
