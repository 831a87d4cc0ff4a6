#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/models/beam_study.hpp"
#include "labs/models/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::models_lab {
namespace {

using scene::Role;

constexpr std::size_t kRangeBins = 100;
constexpr std::array kCauseKeys{"z_hit", "z_short", "z_max", "z_rand", "sigma_hit", "lambda_short"};
constexpr std::array kLabels{"Hit", "Unexpected", "No return", "Random", "σ of a hit (m)", "λ (1/m)"};
constexpr std::array kCauseRoles{Role::kEstimate, Role::kBaseline, Role::kSmoothed, Role::kOracle};

std::array<double, 6> values_of(const models::BeamMixture& m) {
  return {m.weights[0], m.weights[1], m.weights[2], m.weights[3], m.hit_deviation, m.short_rate};
}

class BeamTopic : public CountingLab {
 public:
  explicit BeamTopic(const Setup& setup) : parameters_(setup.parameters), study_(BeamStudy::of(setup)) {
    std::vector<double> ranges;
    // No return is a probability and not a density. It is drawn as one more bar, of that area.
    for (const auto& [measurement, weight] : study_.measurements)
      ranges.push_back(measurement.range + (measurement.range < measurement.max_range ? 0 : bin() / 2));
    histogram_ = histogram_of("Measurements", Role::kFaint, ranges, 0, study_.max_range + bin(), kRangeBins + 1);
    for (const std::size_t i : spread_indices(study_.measurements.size(), 40))
      walls_.push_back(study_.measurements[i].reading.expected);
    if (std::equal(walls_.begin() + 1, walls_.end(), walls_.begin())) walls_.resize(1);
  }

  [[nodiscard]] Status status() const override { return counted_to(study_.iterations.size() - 1, 6, "iterations"); }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto iteration = static_cast<std::size_t>(view.time);
    const BeamStudy::Iteration& now = study_.iterations[iteration];
    scene::Scene scene;
    scene.headline =
        iteration == 0
            ? "What caused each measurement?"
            : fmt::format("EM finds {:.0f}% of the measurements to be hits, with a noise of {:.1f} cm",
                          100 * now.mixture.weights[models::BeamMixture::kHit], 100 * now.mixture.hit_deviation);
    scene.detail =
        "It shares each measurement among the four causes, refits each cause to its share, and does so again.";
    choose_tab(scene, view, {"Linear", "Logarithmic"});
    scene.stage = mixture_plot(now, scene.tab == "Logarithmic");
    scene::Plot progress = timed_plot("Log-likelihood", "a measurement", status().duration, "iteration");
    progress.series = {series_of("EM", Role::kEstimate, iteration + 1, [&](std::size_t i) {
      return Vec2{static_cast<double>(i), study_.iterations[i].log_likelihood};
    })};
    scene.side_views = {progress};
    scene::Grid table{{"", "Fitted"}};
    if (study_.truth) table.columns.emplace_back("Truth");
    for (std::size_t i = 0; i < kCauseKeys.size(); ++i) {
      table.rows.push_back({"", {kLabels.at(i), fmt::format("{:.3f}", values_of(now.mixture).at(i))}});
      if (study_.truth) table.rows.back().cells.push_back(fmt::format("{:.3f}", values_of(*study_.truth).at(i)));
    }
    if (walls_.size() == 1) table.rows.push_back({"", {"Wall (m)", fmt::format("{:.3f}", walls_[0] + now.wall_shift)}});
    table.rows.push_back({"", {"Maximum range (m)", fmt::format("{:.3f}", study_.max_range)}});
    scene.tables = {table};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    const BeamStudy::Iteration& last = study_.iterations.back();
    Json results{{"topic", "beam"},
                 {"readings", study_.measurements.size()},
                 {"iterations", study_.iterations.size() - 1},
                 {"converged", study_.converged},
                 {"log_likelihood", last.log_likelihood},
                 {"max_range_m", study_.max_range}};
    if (walls_.size() == 1) results["expected_m"] = walls_[0] + last.wall_shift;
    for (std::size_t i = 0; i < kCauseKeys.size(); ++i)
      results["learned"][kCauseKeys.at(i)] = values_of(last.mixture).at(i);
    for (std::size_t i = 0; i < kCauseKeys.size() && study_.truth; ++i)
      results["true"][kCauseKeys.at(i)] = values_of(*study_.truth).at(i);
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    std::vector<Output> outputs{{"iterations.csv", [&] { return iterations_csv(); }}};
    if (study_.truth) outputs.push_back({"ranges.csv", [&] { return ranges_csv(); }});
    return outputs;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override { return study_.warnings; }

  Settings act(const Action& action) override {
    if (action.id != "wall") return {};
    return {setting(parameters_, "expected", std::clamp(action.position.x, 0.05 * study_.max_range, study_.max_range))};
  }

 private:
  [[nodiscard]] double bin() const { return study_.max_range / kRangeBins; }

  /// Averaged over the walls, where the measurements are of several.
  [[nodiscard]] models::BeamMixture::ByCause parts_at(const BeamStudy::Iteration& now, double range) const {
    models::BeamMixture::ByCause mean{};
    const double scale = (range < study_.max_range ? 1 : 1 / bin()) / static_cast<double>(walls_.size());
    for (const double wall : walls_) {
      const models::BeamMixture::ByCause parts = now.mixture.parts({range, wall + now.wall_shift, study_.max_range});
      for (std::size_t cause = 0; cause < mean.size(); ++cause) mean.at(cause) += scale * parts.at(cause);
    }
    return mean;
  }

  [[nodiscard]] scene::Plot mixture_plot(const BeamStudy::Iteration& now, bool logarithmic) const {
    const double end = study_.max_range + bin();
    scene::Plot plot = plain_plot("Density of a measurement", "1/m", "range (m)", 0, end + bin());
    float top = 0;
    for (const scene::Point bar : histogram_.path.points) top = std::max(top, bar.y);
    plot.logarithmic = logarithmic;
    plot.y_low = logarithmic ? top / 3000 : 0;
    plot.y_high = top * (logarithmic ? 2 : 1.12F);
    const auto shown = [&](double density) { return std::max<double>(density, plot.y_low / 2); };
    plot.series = {histogram_, curve_of("Sum", Role::kTruth, 0, end,
                                        [&](double range) {
                                          const models::BeamMixture::ByCause parts = parts_at(now, range);
                                          return shown(parts[0] + parts[1] + parts[2] + parts[3]);
                                        },
                                        {3.5})};
    for (std::size_t cause = 0; cause < kCauseRoles.size(); ++cause) {
      plot.series.push_back(curve_of(kLabels.at(cause), kCauseRoles.at(cause), 0, end, [&](double range) {
        const double density = parts_at(now, range).at(cause);
        return density > 1e-4 * top || (cause == models::BeamMixture::kMax && range > study_.max_range - bin() / 4)
                   ? shown(density)
                   : kGap;
      }));
    }
    if (study_.truth && !logarithmic) plot.handles = {{"wall", {walls_[0], 1.07 * top}, "Drag to move the wall", true}};
    return plot;
  }

  [[nodiscard]] std::string iterations_csv() const {
    io::Table table{{"iteration", "log_likelihood"}, {}};
    table.columns.insert(table.columns.end(), kCauseKeys.begin(), kCauseKeys.end());
    for (const BeamStudy::Iteration& iteration : study_.iterations) {
      table.rows.push_back({static_cast<double>(table.rows.size()), iteration.log_likelihood});
      for (const double value : values_of(iteration.mixture)) table.rows.back().emplace_back(value);
    }
    return to_csv(table);
  }

  [[nodiscard]] std::string ranges_csv() const {
    io::Table table{{"range"}, {}};
    for (const auto& [measurement, weight] : study_.measurements) table.rows.push_back({measurement.range});
    return to_csv(table);
  }

  Parameters parameters_;
  BeamStudy study_;
  scene::Series histogram_;
  std::vector<double> walls_;
};

}  // namespace

std::unique_ptr<Lab> create_beam_topic(const Setup& setup) {
  return std::make_unique<BeamTopic>(setup);
}

}  // namespace driftlab::models_lab
