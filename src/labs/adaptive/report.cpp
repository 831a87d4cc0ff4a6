#include "labs/adaptive/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/io/text/text.hpp"

namespace driftlab::adaptive_lab {
namespace {

constexpr double kDegrees = 180 / kPi;
constexpr std::size_t kMostNamed = 3;

/// How to say that a term differs from that of a perfect robot. The words take the size, and then one of the senses.
struct Wording {
  const char* key;
  const char* topic;
  double neutral;
  double least;  ///< difference that is worth a mention
  double factor;
  const char* words;
  std::array<const char*, 2> senses;  ///< below and above
};

// A factor of 0 gives the value itself.
constexpr std::array<Wording, 14> kWordings{{
    {"turn_scale", "the turn scale", 1, 0.015, 0, "turns are {:.2f} of those commanded{}", {"", ""}},
    {"distance_scale", "the distance scale", 1, 0.015, 0, "distances are {:.2f} of those commanded{}", {"", ""}},
    {"delay", "the delay", 0, 0.04, 1, "commands act {:.2f} s {}", {"early", "late"}},
    {"range_scale", "the range scale", 1, 0.01, 100, "ranges read {:.1f}% {}", {"short", "long"}},
    {"sensor_x_m",
     "how far ahead the sensor is",
     0,
     0.03,
     1,
     "the sensor is {:.2f} m {} the axle",
     {"behind", "ahead of"}},
    {"sensor_y_m",
     "how far to the side the sensor is",
     0,
     0.03,
     1,
     "the sensor is {:.2f} m to the {}",
     {"right", "left"}},
    {"turn_offset", "a gyro's bias", 0, 0.002, kDegrees, "the heading drifts {:.2f}°/s to the {}", {"right", "left"}},
    {"veer", "the veer", 0, 0.003, kDegrees, "the robot veers {:.2f}°/m to the {}", {"right", "left"}},
    {"turn_drag", "", 0, 0.05, 1, "each radian of turning {1} {0:.2f} m", {"costs", "adds"}},
    {"range_offset", "the range offset", 0, 0.03, 1, "every range is {:.2f} m too {}", {"short", "long"}},
    {"range_bend", "", 0, 0.1, 1, "ranges {1} to the sides", {"shrink", "grow"}},
    {"bearing_offset", "the bearing offset", 0, 0.01, kDegrees, "bearings read {:.1f}° to the {}", {"right", "left"}},
    {"current_x", "", 0, 0.02, 1, "a current flows at {:.2f} m/s {} x", {"against", "along"}},
    {"current_y", "", 0, 0.02, 1, "a current flows at {:.2f} m/s {} y", {"against", "along"}},
}};

std::string accuracy(const Comparison& comparison, const Scores& scores) {
  std::string text = fmt::format("The filter puts its own error at {}.", metres(scores.claimed_rmse.value_or(0)));
  if (const auto rmse = scores.rmse[kAdaptive]) {
    text += fmt::format(" It is {} from the truth, which lies inside its 95% ellipse {:.0f}% of the time.",
                        metres(*rmse), 100 * scores.coverage.value_or(0));
  }
  if (comparison.learns_map()) {
    text += fmt::format(" It has placed {}.", io::counted(comparison.learned_landmarks().size(), "landmark"));
  }
  return text;
}

std::string motion_fault(const landmarks::MotionMisfit& misfit, const Comparison& comparison) {
  const Recording& recording = comparison.recording();
  const models::Step& step = recording.steps.at(misfit.step);
  double time = std::max((step.from + step.to) / 2 - comparison.model().motion.delay, 0.0);
  const std::vector<double>& doubtful = recording.doubtful_odometry;
  if (const auto row = std::lower_bound(doubtful.begin(), doubtful.end(), time - 1);
      row != doubtful.end() && *row < time + 1)
    time = *row;
  const std::string what = misfit.turn ? fmt::format("turned {:.0f}° further {}", std::abs(misfit.size) * kDegrees,
                                                     misfit.size < 0 ? "right" : "left")
                                       : fmt::format("ended {} further {}", metres(std::abs(misfit.size)),
                                                     misfit.size < 0 ? "back" : "ahead");
  return fmt::format("The odometry does not fit {:.1f} s into the log, near {}: the robot {} than it says.", time,
                     recording.odometry_rows.at(time + recording.epoch), what);
}

}  // namespace

std::string metres(double value) {
  return fmt::format("{:.{}f} m", value, value < 0.1 ? 3 : value < 10 ? 2 : value < 100 ? 1 : 0);
}

std::vector<std::string> findings_of(const Assessment& assessment) {
  std::vector<std::string> found;
  for (const Wording& wording : kWordings) {
    const auto interval = assessment.interval(wording.key);
    if (!interval || (interval->low < wording.neutral && wording.neutral < interval->high)) continue;
    const double off = interval->value - wording.neutral;
    if (std::abs(off) < wording.least) continue;
    found.push_back(fmt::format(fmt::runtime(wording.words),
                                wording.factor == 0 ? interval->value : std::abs(off) * wording.factor,
                                wording.senses.at(off < 0 ? 0 : 1)));
  }
  return found;
}

std::vector<std::string> landmark_faults(const Assessment& assessment, const Recording& recording) {
  std::vector<std::string> faults;
  for (const landmarks::LandmarkMisfit& misfit : assessment.landmarks) {
    const std::string name = recording.landmark_name(misfit.landmark);
    const std::string count = fmt::format("{} of its {} observations do not fit", misfit.misfits, misfit.observations);
    const bool mutual = std::any_of(assessment.landmarks.begin(), assessment.landmarks.end(), [&](const auto& other) {
      return other.landmark == misfit.mistaken_for && other.mistaken_for == misfit.landmark;
    });
    if (const auto other = misfit.mistaken_for; other && mutual) {
      if (misfit.landmark > *other) continue;
      faults.push_back(
          fmt::format("Landmarks {} and {} are swapped: the observations of each fit the other. Exchange their "
                      "positions in the map.",
                      name, recording.landmark_name(*other)));
    } else if (other) {
      faults.push_back(fmt::format("Landmark {} may be mislabelled: {}, and most fit landmark {}.", name, count,
                                   recording.landmark_name(*other)));
    } else if (const auto place = misfit.seen_at) {
      const Vec2 seen = *place + recording.origin;
      faults.push_back(fmt::format("Landmark {} is not where the map has it: {}. They put it at {:.2f}, {:.2f}.", name,
                                   count, seen.x, seen.y));
    } else {
      faults.push_back(fmt::format("Landmark {} is in doubt: {}. Check its position and its id.", name, count));
    }
  }
  return faults;
}

std::vector<std::string> report_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment) {
  const Recording& recording = comparison.recording();
  std::vector<std::string> report;
  if (const auto doubt = doubt_of(comparison, scores)) {
    report.push_back(*doubt);
    for (std::string& fault : landmark_faults(assessment, recording)) report.push_back(std::move(fault));
  } else {
    if (const auto found = findings_of(assessment); !found.empty()) {
      report.push_back("Found: " + io::joined(found, "; ") + ".");
    } else if (!assessment.intervals.empty()) {
      report.emplace_back("No error in the robot's calibration is both large and beyond doubt.");
    }
    for (std::string& fault : landmark_faults(assessment, recording)) report.push_back(std::move(fault));
    for (std::size_t i = 0; i < std::min(assessment.motions.size(), kMostNamed); ++i)
      report.push_back(motion_fault(assessment.motions[i], comparison));
    if (assessment.motions.size() > kMostNamed)
      report.back() +=
          fmt::format(" It fits poorly in {} too.", io::counted(assessment.motions.size() - kMostNamed, "other place"));
    report.push_back(accuracy(comparison, scores));
  }

  std::vector<std::string> open;
  for (const Wording& wording : kWordings) {
    if (*wording.topic != '\0' && assessment.intervals.contains(wording.key) && !assessment.interval(wording.key))
      open.emplace_back(wording.topic);
  }
  if (!open.empty()) report.push_back("This log cannot show: " + io::joined(open, "; ") + ".");
  if (!recording.columns.empty()) {
    report.push_back("The tables were read as follows; the parameter columns changes that. " +
                     io::joined(recording.columns, "; "));
  }
  return report;
}

std::string interval_text(const Assessment& assessment, const std::string& key) {
  if (!assessment.intervals.contains(key)) return "";
  const auto interval = assessment.interval(key);
  if (!interval) return "cannot show";
  // Enough digits to tell the two ends apart.
  const double size = std::max(std::abs(interval->low), std::abs(interval->high));
  const int digits =
      2 + static_cast<int>(std::clamp(std::log10(size / (interval->high - interval->low + 1e-300)) + 0.5, 0.0, 4.0));
  return fmt::format("{:.{}g} to {:.{}g}", interval->low, digits, interval->high, digits);
}

std::string report_text(const Comparison& comparison, const Scores& scores, const Assessment& assessment,
                        const std::vector<std::string>& warnings) {
  const std::vector<std::string> report = report_of(comparison, scores, assessment);
  std::string text = io::joined(report, "\n\n") + "\n";
  if (!assessment.intervals.empty()) text += fmt::format("\n{:<44}{:<12}95% interval\n", "Learned", "value");
  const models::RobotModel model = comparison.model();
  for (const ModelField& field : Usage(comparison.recording()).all_fields()) {
    if (!assessment.intervals.contains(field.key)) continue;
    const double value = std::abs(field.value(model)) < 1e-12 ? 0 : field.value(model);
    text +=
        fmt::format("{:<44}{:<12.4g}{}\n", field.title(), value,
                    assessment.interval(field.key) ? interval_text(assessment, field.key) : "this log cannot show it");
  }
  for (const std::string& warning : warnings) {
    if (std::find(report.begin(), report.end(), warning) == report.end()) text += "\nWarning: " + warning + "\n";
  }
  return text;
}

}  // namespace driftlab::adaptive_lab
