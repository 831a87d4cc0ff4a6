#include <fmt/core.h>

#include "labs/laser/picture.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {
namespace {

using scene::Role;

class Panels {
 public:
  Panels(const Comparison& comparison, std::size_t scan)
      : comparison_(comparison),
        shown_(std::min(scan + 1, comparison.scans_done())),
        fields_(model_fields(comparison.options().localiser.filter.kind)) {}

  /// A line for each filter. In a long run each point is the mean over several scans.
  scene::Plot of_both(const std::string& title, const std::string& unit, bool logarithmic,
                      const std::function<double(const laser::Pass&, std::size_t)>& value) const {
    scene::Plot plot = over_scans(title, unit);
    plot.logarithmic = logarithmic;
    plot.from_zero = !logarithmic;
    const auto add = [&](const laser::Pass& pass, const char* name, Role role) {
      const std::size_t span = comparison_.recording().sweeps.size() / 150 + 1;
      const auto point = [&](std::size_t index) {
        const std::size_t end = std::min((index + 1) * span, shown_);
        double sum = 0;
        for (std::size_t i = index * span; i < end; ++i) sum += value(pass, i);
        return Vec2{static_cast<double>(end - 1), sum / static_cast<double>(end - index * span)};
      };
      plot.series.push_back(series_of(name, role, (shown_ + span - 1) / span, point));
    };
    if (learning()) add(comparison_.fixed(), "Starting values", Role::kBaseline);
    add(comparison_.learned(), learning() ? "Learned" : "Estimate", Role::kEstimate);
    return plot;
  }

  [[nodiscard]] scene::Plot error() const {
    return of_both("Error", "m", true, [&](const laser::Pass& pass, std::size_t i) {
      const auto error = comparison_.error(pass, i);
      return error ? std::max(*error, 0.003) : kGap;
    });
  }

  /// Over the scans; or over the iterations, where the learning was done.
  [[nodiscard]] scene::Plot history(const ModelField& field) const {
    const bool batch = comparison_.learning() == laser::Learning::kBatch;
    const auto passes = comparison_.iterations();
    scene::Plot plot = batch ? plain_plot(field.label, "", "iteration", 0, std::max<double>(passes.size() - 1, 1))
                             : over_scans(field.label, "");
    plot.logarithmic = true;
    if (const auto value = true_value(comparison_, field))
      plot.series.push_back({"Truth", Role::kTruth, {{{0, *value}, {plot.x_high, *value}}, kDashed}});
    plot.series.push_back(series_of("Learned", Role::kEstimate, batch ? passes.size() : shown_, [&](std::size_t i) {
      return Vec2{static_cast<double>(i), field.value(batch ? passes[i] : comparison_.learned().belief_at(i).model)};
    }));
    return plot;
  }

  /// What the measurements of the last scans were off by, under the hit part of each model.
  [[nodiscard]] scene::Plot residuals() const {
    const Recording& recording = comparison_.recording();
    const bool beam = comparison_.options().localiser.filter.kind == models::ScanModelKind::kBeam;
    const models::ScanModel model{
        recording.map.get(), beam ? models::ScanModelKind::kBeam : models::ScanModelKind::kField, {}};
    std::vector<double> errors;
    for (std::size_t i = shown_ - std::min<std::size_t>(shown_, 50); i < shown_; ++i) {
      const models::Scan scan = recording.sweeps[i].scan(comparison_.options().beams, recording.robot_from_laser);
      for (const models::RangeMeasurement& measurement :
           model.measurements(comparison_.learned().fixes()[i].pose, scan))
        errors.push_back(measurement.range - measurement.expected);
    }
    constexpr double kReach = 0.41;
    scene::Plot plot = plain_plot("Measurements of the last 50 scans", "1/m", "beyond the wall (m)", -kReach, kReach);
    plot.from_zero = true;
    plot.series.push_back(histogram_of("Seen", Role::kSensor, errors, -kReach, kReach, 41));
    const auto add = [&](const models::BeamMixture& mixture, const char* name, Role role) {
      plot.series.push_back(curve_of(name, role, -kReach, kReach, [&](double x) {
        return mixture.field_density(x, recording.sweeps[0].max_range);
      }));
    };
    add(comparison_.options().guess.mixture, "Starting values", Role::kBaseline);
    if (learning()) add(model_now().mixture, "Learned", Role::kEstimate);
    return plot;
  }

  [[nodiscard]] scene::Grid values() const {
    const bool simulated = comparison_.recording().simulated.has_value();
    scene::Grid grid{{"", "Start", "Learned"}};
    if (simulated) grid.columns.emplace_back("Truth");
    const auto text = [](std::optional<double> value) { return value ? fmt::format("{:.3g}", *value) : ""; };
    for (const ModelField& field : fields_) {
      grid.rows.push_back({"",
                           {field.label, text(field.value(comparison_.options().guess)),
                            learning() ? text(field.value(model_now())) : ""}});
      if (simulated) grid.rows.back().cells.push_back(text(true_value(comparison_, field)));
    }
    if (comparison_.learner().steps_learned() == 0) return grid;
    const models::WheelBias bias = model_now().bias;
    grid.rows.push_back({"", {"Bias of the wheels"}});
    grid.rows.push_back({"", {"Distance scale", "", fmt::format("{:.3f}", bias.distance_scale)}});
    grid.rows.push_back({"", {"Turn scale", "", fmt::format("{:.3f}", bias.turn_scale)}});
    grid.rows.push_back({"", {"Veer (rad/m)", "", fmt::format("{:.3f}", bias.veer)}});
    grid.rows.push_back({"", {"Laser ahead (m)", "", fmt::format("{:.3f}", bias.laser_ahead)}});
    return grid;
  }

  [[nodiscard]] const std::vector<ModelField>& fields() const { return fields_; }

 private:
  [[nodiscard]] bool learning() const { return comparison_.learning() != laser::Learning::kOff; }
  [[nodiscard]] laser::LaserModel model_now() const {
    return shown_ == 0 ? comparison_.iterations().back() : comparison_.learned().belief_at(shown_ - 1).model;
  }
  [[nodiscard]] scene::Plot over_scans(const std::string& title, const std::string& unit) const {
    return timed_plot(title, unit, static_cast<double>(comparison_.recording().sweeps.size() - 1), "scan");
  }

  const Comparison& comparison_;
  std::size_t shown_;
  std::vector<ModelField> fields_;
};

}  // namespace

void add_panels(const Comparison& comparison, std::size_t scan, scene::Scene& scene) {
  const Panels panels(comparison, scan);
  if (scene.tab == "Values") {
    scene.tables = {panels.values()};
  } else if (scene.tab == "Sensor") {
    scene.plots = {panels.residuals(), panels.history(panels.fields()[5])};
  } else if (scene.tab == "Motion" || comparison.preparing()) {
    for (std::size_t alpha = 0; alpha < 4; ++alpha) scene.plots.push_back(panels.history(panels.fields()[alpha]));
  } else {
    if (!comparison.recording().reference.empty()) scene.plots.push_back(panels.error());
    scene.plots.push_back(panels.of_both("Particles", "", true, [](const laser::Pass& pass, std::size_t i) {
      return static_cast<double>(pass.belief_at(i).particles);
    }));
    scene.plots.push_back(panels.of_both("Scan that fits", "%", false, [](const laser::Pass& pass, std::size_t i) {
      return 100 * pass.belief_at(i).fit;
    }));
  }
}

}  // namespace driftlab::laser_lab
