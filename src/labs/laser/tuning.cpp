#include "labs/laser/tuning.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/text/text.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {
namespace {

constexpr std::uint64_t kAmclStream = 3;

/// AMCL is tuned for the robot as it is: with its wheels' bias, its late stamps and the mount that it states. Only a
/// mount with which it could not work is taken to have been mended.
laser::AmclLog amcl_log(const Recording& recording, const models::OccupancyGrid& grid,
                        const std::vector<std::optional<Pose>>& path) {
  const std::optional<RobotReport>& report = recording.report;
  const bool as_stated = report && !report->mount_is_far_off() && (!report->bag || report->bag->mount_stated);
  laser::AmclLog log{&grid, &recording.sweeps,
                     as_stated ? report->stated.robot_from_laser : recording.robot_from_laser};
  const Pose map_from_world = grid.world_from_map.inverse();
  for (std::size_t scan = 0; scan < path.size(); ++scan) {
    const Pose& taken = recording.sweeps[scan].odometry;
    log.odometry.push_back(recording.stamped_odometry.empty() ? taken : recording.stamped_odometry[scan]);
    log.path.push_back(path[scan]);
    if (std::optional<Pose>& pose = log.path.back())
      pose = map_from_world * *pose * (taken.inverse() * log.odometry.back());
  }
  return log;
}

laser::AmclTuner::Options tuner_options(const Setup& setup, const Recording& recording) {
  laser::AmclTuner::Options options{
      .learn_alphas = !recording.bag || recording.bag->odometry == io::BagSources::Odometry::kWheels,
      .try_beam_model = setup.parameters.text("scan_model") == "beam"};
  options.robot.laser_max_range =
      std::clamp(std::floor(100 * recording.sweeps[0].max_range + 1e-3) / 100, 0.01, 1000.0);
  if (!recording.report) return options;
  options.robot.omnidirectional = recording.report->drive == laser::DriveKind::kOmnidirectional;
  if (const laser::SelfHits& hits = recording.report->self_hits; hits.beams > 0)
    options.robot.laser_min_range = std::ceil(100 * hits.furthest) / 100;
  return options;
}

std::string length_text(double metres) {
  return metres < 1 ? fmt::format("{:.1f} cm", 100 * metres) : fmt::format("{:.1f} m", metres);
}

}  // namespace

bool can_tune(const Setup& setup, const Recording& recording) {
  const bool corrected = recording.bag && recording.bag->odometry == io::BagSources::Odometry::kCorrected;
  return setup.parameters.text("learning") != "off" && !corrected &&
         (!recording.report || recording.report->fit.consistent());
}

const char* laser_model_name(const laser::AmclParameters& parameters) {
  return std::array{"likelihood_field", "likelihood_field_prob", "beam"}.at(
      static_cast<std::size_t>(parameters.laser_model));
}

Tuning::Tuning(const Setup& setup, const Recording& recording, const models::OccupancyGrid& grid,
               const std::vector<std::optional<Pose>>& path)
    : recording_(&recording),
      rotated_map_(std::abs(grid.world_from_map.heading.radians()) > 1e-3),
      tuner_(amcl_log(recording, grid, path), tuner_options(setup, recording), Random(setup.seed, kAmclStream)) {}

std::vector<std::string> Tuning::warnings() const {
  if (!tuner_.finished()) return {};
  if (!tuner_.has_result()) return {"The robot moved too little while it was tracked, so there is no nav2_amcl.yaml."};
  std::vector<std::string> warnings;
  std::vector<std::string> left;
  for (std::size_t i = 0; i < (tuner_.chosen().parameters().omnidirectional ? 5 : 4); ++i) {
    if (!tuner_.fitted_alphas().at(i)) left.push_back(fmt::format("alpha{}", i + 1));
  }
  if (!tuner_.improved()) {
    warnings.emplace_back(
        "Nothing that was tried did clearly better than AMCL's defaults on this log, so nav2_amcl.yaml keeps them.");
  } else if (!left.empty()) {
    warnings.push_back(
        fmt::format("This log cannot support {}, so nav2_amcl.yaml keeps the default there. Record a few "
                    "minutes of driving and turning, with the wheels' odometry.",
                    io::joined(left, ", ")));
  }
  if (const double rmse = tuner_.chosen().rmse(); rmse > 0.3) {
    warnings.push_back(
        fmt::format("Even with nav2_amcl.yaml, the model of AMCL is {} off on this log. Mend the robot's "
                    "faults or the map, and record again.",
                    length_text(rmse)));
  }
  if (rotated_map_)
    warnings.emplace_back(
        "The map's origin is rotated, which AMCL ignores: its poses will be as if the origin's yaw were 0.");
  return warnings;
}

void Tuning::add_results(Json& results) const {
  if (!tuner_.has_result()) return;
  const auto of = [&](const laser::AmclTrial& trial) {
    return Json{{"held_out_rmse_m", trial.rmse(tuner_.held_out())},
                {"rmse_m", trial.rmse()},
                {"mean_particles", trial.mean_particles()},
                {"beams_per_s", trial.cost()}};
  };
  results["amcl"] = {{"defaults", of(tuner_.with_defaults())},
                     {"tuned", of(tuner_.chosen())},
                     {"held_out_from_scan", tuner_.held_out()}};
}

std::string Tuning::headline() const {
  const std::string defaults = length_text(tuner_.with_defaults().rmse(tuner_.held_out()));
  if (!tuner_.improved())
    return fmt::format("AMCL is {} off with its defaults, and nothing did clearly better", defaults);
  return fmt::format("AMCL is {} off with this file, and {} with its defaults",
                     length_text(tuner_.chosen().rmse(tuner_.held_out())), defaults);
}

void Tuning::add_panels(scene::Scene& scene) const {
  scene.headline = headline();
  scene.detail = fmt::format(
      "A model of Nav2's AMCL was tuned on the scans before {}. These are its RMS errors on the rest, "
      "against this lab's own path.",
      tuner_.held_out());
  scene::Plot plot = timed_plot("AMCL's error", "m", static_cast<double>(recording_->sweeps.size() - 1), "scan");
  plot.logarithmic = true;
  scene::Grid grid{{"", "Defaults", "This file"}};
  for (const char* label : {"RMSE, held out", "RMSE, whole log", "Cost (beams/ms)", "Particles", "Laser model",
                            "σ of a hit (m)", "α1, α2", "α3, α4"})
    grid.rows.push_back({"", {label}});
  for (const laser::AmclTrial* trial : {&tuner_.with_defaults(), &tuner_.chosen()}) {
    const bool first = plot.series.empty();
    // A short log is run several times, and the first run is drawn.
    const auto& errors = trial->errors();
    const auto end = std::is_sorted_until(errors.begin(), errors.end(),
                                          [](const auto& a, const auto& b) { return a.scan < b.scan; });
    const auto count = static_cast<std::size_t>(end - errors.begin());
    const std::size_t span = count / 150 + 1;
    plot.series.push_back(series_of(
        grid.columns[first ? 1 : 2], first ? scene::Role::kBaseline : scene::Role::kEstimate, count / span,
        [&](std::size_t point) {
          double sum = 0;
          for (std::size_t i = 0; i < span; ++i) sum += errors[point * span + i].position;
          return Vec2{static_cast<double>(errors[point * span].scan), std::max(sum / static_cast<double>(span), 0.003)};
        }));
    const laser::AmclParameters& p = trial->parameters();
    const std::array<std::string, 8> cells{
        length_text(trial->rmse(tuner_.held_out())),
        length_text(trial->rmse()),
        fmt::format("{:.0f}", trial->cost() / 1000),
        fmt::format("{:.0f}", trial->mean_particles()),
        std::array{"field", "field_prob", "beam"}.at(static_cast<std::size_t>(p.laser_model)),
        fmt::format("{:.2g}", p.sigma_hit),
        fmt::format("{:.2g}, {:.2g}", p.alphas[0], p.alphas[1]),
        fmt::format("{:.2g}, {:.2g}", p.alphas[2], p.alphas[3])};
    for (std::size_t row = 0; row < cells.size(); ++row) grid.rows[row].cells.push_back(cells.at(row));
  }
  scene.plots = {plot};
  scene.tables = {grid};
}

}  // namespace driftlab::laser_lab
