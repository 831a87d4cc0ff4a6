// AMCL's parameter file, for Nav2 and for ROS 1.

#include <fmt/core.h>

#include "labs/laser/tuning.hpp"

namespace driftlab::laser_lab {
namespace {

class ParameterFile {
 public:
  explicit ParameterFile(bool for_ros1) : for_ros1_(for_ros1) {}

  /// ROS 1's name is Nav2's with `prefix` before it.
  void add(const char* prefix, const std::string& key, const std::string& value) {
    text += fmt::format("{}{}: {}\n", for_ros1_ ? prefix : "    ", key, value);
  }
  /// ROS refuses a whole number where it has declared a real one, and YAML 1.1 takes 1e-05 for a word.
  void real(const char* prefix, const std::string& key, double value) {
    std::string digits = fmt::format("{:.6f}", value);
    digits.erase(std::max(digits.find_last_not_of('0'), digits.find('.') + 1) + 1);
    add(prefix, key, digits);
  }
  /// Only if it is a name that ROS allows, so that it cannot break out of its quotes.
  void name(const std::string& key, const std::string& value) {
    const auto allowed = [](unsigned char letter) {
      return std::isalnum(letter) != 0 || letter == '_' || letter == '/';
    };
    if (!value.empty() && std::all_of(value.begin(), value.end(), allowed)) add("", key, '"' + value + '"');
  }

  std::string text;

 private:
  bool for_ros1_;
};

std::string as_comment(std::string sentence) {
  // YAML ends a line at several characters outside ASCII too, and a file's name may hold any of them.
  for (const char* line_end : {"\n", "\r", "\xC2\x85", "\xE2\x80\xA8", "\xE2\x80\xA9"}) {
    for (std::size_t at = 0; (at = sentence.find(line_end)) != std::string::npos;)
      sentence.replace(at, std::string_view(line_end).size(), " ");
  }
  return "# " + sentence + '\n';
}

void add_filter(const laser::AmclParameters& p, bool for_ros1, ParameterFile& file) {
  // ROS 1's plain diff and omni take the variances for deviations.
  if (for_ros1) file.add("", "odom_model_type", p.omnidirectional ? "\"omni-corrected\"" : "\"diff-corrected\"");
  if (!for_ros1)
    file.add("", "robot_model_type",
             fmt::format("\"nav2_amcl::{}MotionModel\"", p.omnidirectional ? "Omni" : "Differential"));
  for (std::size_t i = 0; i < (p.omnidirectional ? 5 : 4); ++i)
    file.real("odom_", fmt::format("alpha{}", i + 1), p.alphas.at(i));
  file.real("", "update_min_d", p.update_min_d);
  file.real("", "update_min_a", p.update_min_a);
  file.add("", "resample_interval", "1");
  file.add("", "min_particles", fmt::format("{}", p.min_particles));
  file.add("", "max_particles", fmt::format("{}", p.max_particles));
  file.real("", for_ros1 ? "kld_err" : "pf_err", p.pf_err);
  file.real("", for_ros1 ? "kld_z" : "pf_z", p.pf_z);
}

void add_laser(const laser::AmclParameters& p, ParameterFile& file) {
  file.name("laser_model_type", laser_model_name(p));
  file.add("laser_", "max_beams", fmt::format("{}", p.max_beams));
  if (p.laser_min_range > 0) file.real("", "laser_min_range", p.laser_min_range);
  file.real("", "laser_max_range", p.laser_max_range);
  file.real("", "laser_likelihood_max_dist", p.laser_likelihood_max_dist);
  file.real("laser_", "sigma_hit", p.sigma_hit);
  file.real("laser_", "z_hit", p.z_hit);
  file.real("laser_", "z_rand", p.z_rand);
  file.real("laser_", "z_short", p.z_short);
  file.real("laser_", "z_max", p.z_max);
  file.real("laser_", "lambda_short", p.lambda_short);
}

}  // namespace

std::string Tuning::to_yaml(bool for_ros1, const std::vector<std::string>& warnings) const {
  if (!tuner_.has_result()) return as_comment("The robot moved too little for AMCL to be tuned. Keep its defaults.");
  ParameterFile file(for_ros1);
  file.text = as_comment(fmt::format("Tuned by Driftlab on {} updates, with no ground truth.", tuner_.updates())) +
              as_comment("In a model of it, on the part of the log that was held out, " + headline() + ".");
  if (recording_->report && recording_->report->mount_is_far_off())
    file.text += as_comment("That is with the laser's mount put right, as below.");
  for (const std::string& warning : warnings) file.text += as_comment("Warning: " + warning);
  file.text += for_ros1 ? as_comment("Load it with <rosparam file=\"...\"/> inside the amcl node.")
                        : "amcl:\n  ros__parameters:\n";
  if (const std::optional<io::BagSources>& bag = recording_->bag) {
    file.name("base_frame_id", bag->base_frame);
    file.name("odom_frame_id", bag->odometry_frame);
    if (!for_ros1) file.name("scan_topic", bag->topics.scans);
  }
  add_filter(tuner_.chosen().parameters(), for_ros1, file);
  add_laser(tuner_.chosen().parameters(), file);
  return file.text;
}

}  // namespace driftlab::laser_lab
