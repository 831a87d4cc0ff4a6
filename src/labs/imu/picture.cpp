#include "labs/imu/picture.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab::imu_lab {
namespace {

using scene::Role;

/// Plots over the window that ends at the cursor.
class Plotter {
 public:
  Plotter(const Subject& subject, std::size_t last, double window) : subject_(subject), last_(last) {
    const double end = subject.recording.since_start(last);
    // Near the end of a short run, the window need not be longer than the run.
    const double length = subject.feed != nullptr ? window : std::min(window, subject.recording.duration());
    low_ = std::max(end - length, 0.0);
    high_ = low_ + length;
    first_ = std::min(subject.recording.count_until(low_ - 1e-6), last);
  }

  [[nodiscard]] scene::Plot plot(const std::string& title, const std::string& unit) const {
    return {title, "time (s)", unit, static_cast<float>(low_), static_cast<float>(high_)};
  }

  /// Of each run of samples that falls on one pixel or so, the lowest and the highest are kept.
  template <class Value>
  [[nodiscard]] scene::Series series(const Look& look, Value value, float width = 1.75F) const {
    scene::Series line{look.name, look.role, {{}, {width}}};
    const std::size_t run = 1 + (last_ - first_) / 400;
    const std::size_t stride = 1 + run / 50;
    for (std::size_t start = first_ / run * run; start <= last_; start += run) {
      std::pair<double, std::size_t> lowest{value(start), start};
      auto highest = lowest;
      for (std::size_t i = start + 1; i <= std::min(start + run - 1, last_); i += stride) {
        const std::pair<double, std::size_t> here{value(i), i};
        lowest = std::min(lowest, here);
        highest = std::max(highest, here);
      }
      if (highest.second < lowest.second) std::swap(lowest, highest);
      for (const auto& [y, i] : {lowest, highest}) line.path.points.emplace_back(subject_.recording.since_start(i), y);
    }
    return line;
  }

  template <class Vector>
  [[nodiscard]] scene::Plot axes(const std::string& title, const std::string& unit, double factor,
                                 Vector vector) const {
    scene::Plot three = plot(title, unit);
    for (int axis = 0; axis < 3; ++axis) {
      three.series.push_back(
          series({kAxisNames.at(axis), kAxisRoles.at(axis)}, [&](std::size_t i) { return factor * vector(i)[axis]; }));
    }
    return three;
  }

 private:
  Subject subject_;
  std::size_t first_;
  std::size_t last_;
  double low_;
  double high_;
};

std::vector<inertial::Method> methods_of(const io::ImuRecording& recording) {
  return recording.has_gyro
             ? std::vector{inertial::kAccelOnly, inertial::kGyroOnly, inertial::kComplementary, inertial::kKalman}
             : std::vector{inertial::kAccelOnly};
}

/// How far the sensor's x or y axis points above the level. Unlike roll and pitch, it never jumps.
double elevation(const Eigen::Quaternionf& attitude, int axis) {
  return std::asin(std::clamp((attitude * Eigen::Vector3f::Unit(axis)).z(), -1.0F, 1.0F)) / kDegree;
}

void draw_attitude(const Subject& subject, const Plotter& plotter, std::size_t now, scene::Scene& scene) {
  const auto& estimates = subject.estimators.estimates();
  const auto& truth = subject.recording.truth;
  const bool judged = truth.size() >= estimates.size();
  const bool logged = subject.recording.mapping.has_value();
  scene.plots = {plotter.plot("Tilt of x", "°"), plotter.plot(!judged  ? "Tilt of y"
                                                              : logged ? "Tilt from the log's own"
                                                                       : "Error of tilt",
                                                              "°")};
  for (const inertial::Method method : methods_of(subject.recording)) {
    const auto attitude = [&](std::size_t i) { return estimates[i].attitudes.at(method); };
    const float width = method == inertial::kAccelOnly && subject.recording.has_gyro ? 1 : 2;
    scene.plots[0].series.push_back(plotter.series(
        look_of(method), [&](std::size_t i) { return elevation(attitude(i), 0); }, width));
    const auto second = [&](std::size_t i) {
      return judged
                 ? std::max(tilt_between(attitude(i).cast<double>(), truth[i].attitude.cast<double>()) / kDegree, 0.03)
                 : elevation(attitude(i), 1);
    };
    scene.plots[1].series.push_back(plotter.series(look_of(method), second, width));
  }
  if (judged && logged) {
    scene.plots[0].series.push_back(
        plotter.series({"Logged", Role::kTruth}, [&](std::size_t i) { return elevation(truth[i].attitude, 0); }));
  }
  scene.plots[1].logarithmic = judged;
  scene.stage = subject.recording.has_gyro ? draw_boards(subject, now) : draw_board(subject, now);

  const Estimate& estimate = estimates[now];
  const auto rmse = [&](inertial::Method method) { return std::sqrt(estimate.tilt_squares.at(method)) / kDegree; };
  if (std::isfinite(rmse(inertial::kKalman)) && subject.recording.has_gyro) {
    scene.headline = fmt::format("{}: gyro {:.1f}°, accelerometer {:.1f}°, complementary {:.2f}°, Kalman {:.2f}°",
                                 logged ? "RMS from the log's own tilt" : "RMS tilt error", rmse(inertial::kGyroOnly),
                                 rmse(inertial::kAccelOnly), rmse(inertial::kComplementary), rmse(inertial::kKalman));
  } else {
    const double tilt =
        tilt_between(estimate.attitudes[inertial::kKalman].cast<double>(), Eigen::Quaterniond::Identity());
    scene.headline = fmt::format("The sensor is {:.0f}° from level", tilt / kDegree);
  }
}

void draw_raw(const Subject& subject, const Plotter& plotter, std::size_t now, scene::Scene& scene) {
  const auto& samples = subject.recording.samples;
  scene.stage = draw_board(subject, now);
  scene.plots = {plotter.axes("Accelerometer", "m/s²", 1, [&](std::size_t i) { return samples[i].accel; })};
  scene.headline = fmt::format("The accelerometer reads {:.2f} g", samples[now].accel.norm() / kStandardGravity);
  if (!subject.recording.has_gyro) return;
  scene.headline += fmt::format(", and the gyro {:.0f}°/s", samples[now].gyro.norm() / kDegree);
  scene.plots.push_back(plotter.axes("Gyro", "°/s", 1 / kDegree, [&](std::size_t i) { return samples[i].gyro; }));
  scene.plots.push_back(plotter.axes("Gyro bias, as learned", "°/s", 1 / kDegree,
                                     [&](std::size_t i) { return subject.estimators.estimates()[i].bias; }));
}

void draw_motion(const Subject& subject, const Plotter& plotter, std::size_t now, scene::Scene& scene) {
  const auto& estimates = subject.estimators.estimates();
  scene.stage = draw_paths(subject, now);
  scene::Plot distance = plotter.plot("Distance from the start", "m");
  distance.from_zero = true;
  distance.series = {
      plotter.series({"Plain", Role::kBaseline}, [&](std::size_t i) { return estimates[i].position.norm(); }),
      plotter.series({"Zero-velocity updates", Role::kEstimate},
                     [&](std::size_t i) { return estimates[i].held_position.norm(); })};
  scene.plots = {
      plotter.axes("Disturbance, free of gravity", "m/s²", 1, [&](std::size_t i) { return estimates[i].disturbance; }),
      distance};
  scene.headline = fmt::format("Integrated twice, it is {:.1f} m from its start; with zero-velocity updates, {:.2f} m",
                               estimates[now].position.norm(), estimates[now].held_position.norm());
}

void draw_heading(const Subject& subject, const Plotter& plotter, std::size_t now, scene::Scene& scene) {
  const Estimators& estimators = subject.estimators;
  const auto& estimates = estimators.estimates();
  const auto& truth = subject.recording.truth;
  const auto degrees = [](const Eigen::Quaternionf& attitude, double turn) {
    return inertial::compass_heading(rotation_by({0, 0, turn}) * attitude.cast<double>()) / kDegree;
  };
  // The others have a north of their own, and are drawn from the compass's.
  const double start = heading_between(estimates[0].attitudes[inertial::kKalman], estimates[0].oriented);
  scene::Plot heading = plotter.plot("Heading of x", "°");
  heading.series = {
      plotter.series({"No compass", Role::kBaseline},
                     [&](std::size_t i) { return degrees(estimates[i].attitudes[inertial::kKalman], start); }),
      plotter.series({"Compass", Role::kEstimate}, [&](std::size_t i) { return degrees(estimates[i].oriented, 0); })};
  if (estimators.scored() > 0 && truth.size() >= estimates.size()) {
    heading.series.push_back(plotter.series(
        {subject.recording.mapping ? "Logged" : "Truth", Role::kTruth},
        [&](std::size_t i) { return degrees(truth[i].attitude, estimators.heading_offset(true)); }, 1));
  }
  const auto strength = [&](std::size_t i) {
    return estimators.iron().corrected(subject.recording.magnetic[i].cast<double>()).norm();
  };
  scene::Plot field = plotter.plot("Strength of the field", "");
  field.from_zero = true;
  field.series = {plotter.series({"Used", Role::kEstimate},
                                 [&](std::size_t i) { return estimates[i].disturbed ? NAN : strength(i); }),
                  plotter.series({"Rejected", Role::kRival},
                                 [&](std::size_t i) { return estimates[i].disturbed ? strength(i) : NAN; })};
  scene.plots = {heading, field};
  scene.stage = draw_board(subject, now);
  scene.headline = fmt::format("Its x axis points {:.0f}° from magnetic north", degrees(estimates[now].oriented, 0));
  scene.detail = estimates[now].disturbed
                     ? "The field's strength or dip has changed, so the gyro alone carries the heading."
                     : "The compass corrects the gyro's drift.";
  if (estimators.scored() > 0)
    scene.detail += fmt::format(" RMS heading error: {:.1f}°, against {:.1f}° without it.",
                                estimators.heading_rmse(true) / kDegree, estimators.heading_rmse(false) / kDegree);
}

/// What the sketch prints, where it gives no samples.
void show_text(const TextFeed& text, scene::Scene& scene) {
  scene::Grid grid{.columns = {"What the board sends"}, .prose = true};
  for (std::string line : text.recent()) {
    line.resize(std::min<std::size_t>(line.size(), 100));
    std::replace_if(
        line.begin(), line.end(), [](char c) { return c == '\t' || c == '\r'; }, ' ');
    std::replace_if(
        line.begin(), line.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    if (!io::trim(line).empty()) grid.rows.push_back({"", {line}});
  }
  if (grid.rows.empty()) return;
  scene.plots.clear();
  scene.tables = {grid};
}

std::string describe(const Subject& subject) {
  const io::ImuRecording& recording = subject.recording;
  if (subject.feed != nullptr)
    return subject.feed->describe() + (recording.source == "virtual" ? " Drag a board to move it." : "");
  if (recording.mapping) return recording.mapping->describe();
  if (recording.source == "bag") return "From the topic " + recording.topic + ".";
  if (recording.source == "capture") return "Frames from Driftlab's firmware.";
  return "A simulated IMU in a hand. The gyro drifts, and the accelerometer takes every push for a tilt.";
}

/// Where there are no samples to show, the words say what to do.
void explain(const Subject& subject, scene::Scene& scene) {
  if (const auto trouble = subject.feed != nullptr ? subject.feed->trouble() : std::nullopt) {
    std::tie(scene.headline, scene.detail) = *trouble;
  } else if (subject.recording.asks()) {
    scene.headline = "These numbers need explaining";
    scene.detail = subject.recording.mapping.value().questions[0].text + " Answer in the form beside this.";
    if (subject.feed != nullptr) scene.detail += " Or tilt the board to and fro, which may show it.";
  }
}

}  // namespace

Look look_of(inertial::Method method) {
  return std::array<Look, inertial::kMethods>{{{"Gyro", Role::kBaseline},
                                               {"Accelerometer", Role::kSensor},
                                               {"Complementary", Role::kSmoothed},
                                               {"Kalman", Role::kEstimate}}}
      .at(method);
}

scene::Scene draw(const Subject& subject, const scene::View& view, const PictureOptions& options) {
  scene::Scene scene{"Waiting for samples"};
  const std::size_t count = std::min(subject.recording.count_until(view.time), subject.estimators.estimates().size());
  if (count == 0) {
    scene.stage = draw_board(subject, 0);
    scene.plots = {{"Accelerometer", "time (s)", "m/s²"}, {"Gyro", "time (s)", "°/s"}};
    if (subject.feed != nullptr) show_text(subject.feed->text(), scene);
    explain(subject, scene);
    return scene;
  }
  scene.tabs = {"Attitude", "Raw", "Motion", "Calibrate", "Noise"};
  if (!subject.recording.has_gyro) std::erase(scene.tabs, "Motion");
  if (subject.estimators.has_compass()) scene.tabs.insert(scene.tabs.begin() + 1, "Heading");
  const std::string& wanted = view.tab.empty() ? options.tab : view.tab;
  scene.tab = std::count(scene.tabs.begin(), scene.tabs.end(), wanted) > 0 ? wanted : scene.tabs[0];
  scene.detail = describe(subject);
  const Plotter plotter(subject, count - 1, options.window);
  if (scene.tab == "Attitude") draw_attitude(subject, plotter, count - 1, scene);
  if (scene.tab == "Heading") draw_heading(subject, plotter, count - 1, scene);
  if (scene.tab == "Raw") draw_raw(subject, plotter, count - 1, scene);
  if (scene.tab == "Motion") draw_motion(subject, plotter, count - 1, scene);
  if (scene.tab == "Calibrate" || scene.tab == "Noise") scene.stage = draw_board(subject, count - 1);
  if (scene.tab == "Calibrate") draw_calibration(subject, scene);
  if (scene.tab == "Noise") draw_noise(subject, scene);
  if (options.handled && scene.tab != "Motion") std::get<scene::Space>(scene.stage).drag_action = "drag";
  explain(subject, scene);
  return scene;
}

}  // namespace driftlab::imu_lab
