#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "labs/adaptive/picture.hpp"

namespace driftlab::adaptive_lab {
namespace {

using scene::Plot;
using scene::Role;
using scene::Series;

constexpr double kGap = std::numeric_limits<double>::quiet_NaN();

Plot time_plot(const Subject& subject, std::string title, std::string y_label) {
  // A tour is long, and watched as it happens: its axis grows with it.
  const double computed = static_cast<double>(subject.comparison.moments().size());
  const double end =
      std::min(subject.recording().duration, subject.goal ? 200 * std::floor(computed / 200 + 1) : HUGE_VAL);
  return {std::move(title), "time (s)", std::move(y_label), 0, static_cast<float>(end)};
}

/// One series for each filter. A step for which `value` gives nothing is skipped; NaN leaves a gap.
template <class Value>
Plot filters_plot(const Subject& subject, std::string title, std::string y_label, Value value,
                  bool of_particles = false) {
  Plot plot = time_plot(subject, std::move(title), std::move(y_label));
  plot.from_zero = true;
  for (const Contender contender : {kEkf, kStatic, kOracle, kAdaptive}) {
    if (contender >= subject.comparison.contenders() || (of_particles && contender == kEkf)) continue;
    Series series{contender_name(subject, contender), contender_role(contender), {}};
    series.path.stroke.width = contender == kAdaptive && subject.recording().duration < 300 ? 2 : 1.25F;
    for (const Moment& moment : subject.comparison.moments()) {
      // The mean of a cloud that still covers the map is no estimate, and would flatten the rest of the plot.
      if (!moment.dead_reckoning_begun) continue;
      if (const std::optional<double> y = value(moment.filters[contender])) {
        series.path.points.emplace_back(moment.time, *y);
      }
    }
    plot.series.push_back(std::move(series));
  }
  return plot;
}

Plot error_plot(const Subject& subject) {
  if (subject.recording().truth.empty()) {
    return filters_plot(subject, "Innovation of each observation", "m", [](const Snapshot& s) { return s.innovation; });
  }
  return filters_plot(subject, "Position error", "m", [](const Snapshot& s) { return s.error.value_or(kGap); });
}

/// Appends a point, but keeps only the two ends of a level stretch.
void extend(scene::Path& path, double x, double y) {
  const scene::Point point(x, y);
  const std::size_t size = path.points.size();
  if (size >= 2 && path.points[size - 1].y == point.y && path.points[size - 2].y == point.y) path.points.pop_back();
  path.points.push_back(point);
}

/// A parameter over time or, under batch learning, over the iterations.
Plot field_plot(const Subject& subject, const ModelField& field) {
  const Comparison& comparison = subject.comparison;
  const auto& truths = subject.recording().true_models;
  Plot plot = time_plot(subject, field.label, field.unit.empty() ? "ratio" : field.unit);
  plot.logarithmic = field.logarithmic;
  Series fixed{"Static", Role::kBaseline, {{}, {1.5F}}};
  Series truth{"Truth", Role::kTruth, {{}, {1.5F, 1, /*dashed=*/true}}};
  Series learned{"Learned", Role::kEstimate, {{}, {2.25F}}};
  const double guess = field.value(comparison.guess());

  if (const auto& batch = comparison.batch(); batch && !comparison.learns_map()) {
    plot.on_timeline = false;
    plot.x_label = "iteration";
    plot.x_high = static_cast<float>(std::max<std::size_t>(batch->iterations().size(), 5));
    double done = 0;
    for (const auto& iteration : batch->iterations()) extend(learned.path, done++, field.value(iteration.model));
    extend(learned.path, done, field.value(batch->model()));
    if (!truths.empty()) {
      // One model is learned for the whole run, so it is compared with the truth's mean.
      double mean = 0;
      for (const models::RobotModel& model : truths) mean += field.value(model) / static_cast<double>(truths.size());
      truth.path.points = {{0, mean}, {plot.x_high, mean}};
    }
  } else {
    extend(learned.path, 0, guess);
    for (std::size_t i = 0; i < comparison.moments().size(); ++i) {
      const Moment& moment = comparison.moments()[i];
      extend(learned.path, moment.time, field.value(moment.model));
      if (!truths.empty()) extend(truth.path, moment.time, field.value(truths[i]));
    }
  }
  fixed.path.points = {{0, guess}, {plot.x_high, guess}};
  plot.series.push_back(std::move(fixed));
  if (subject.recording().simulated()) plot.series.push_back(std::move(truth));
  plot.series.push_back(std::move(learned));
  return plot;
}

Plot likelihood_plot(const landmarks::BatchCalibration& batch) {
  Plot plot{"Log-likelihood per observation",
            "iteration",
            "nats",
            0,
            static_cast<float>(std::max<std::size_t>(batch.iterations().size(), 5)),
            /*on_timeline=*/false};
  Series series{"Learned", Role::kEstimate, {{}, {2.25F}}};
  double done = 0;
  for (const auto& iteration : batch.iterations()) series.path.points.emplace_back(done++, iteration.log_likelihood);
  plot.series.push_back(std::move(series));
  return plot;
}

scene::Grid model_grid(const Subject& subject, const std::vector<ModelField>& fields) {
  const Comparison& comparison = subject.comparison;
  const bool started = !comparison.moments().empty();
  const std::size_t now = started ? subject.moment() : 0;
  const bool at_the_end = comparison.finished() && now + 1 == comparison.moments().size();
  const models::RobotModel learned = started && !at_the_end ? comparison.moments()[now].model : comparison.model();
  std::vector<const models::RobotModel*> models{&comparison.guess(), &learned};
  scene::Grid grid{{"Click to plot", "Start", "Learned"}, {}, {}};
  if (!subject.recording().true_models.empty()) {
    grid.columns.emplace_back("Truth");
    models.push_back(&subject.recording().true_models[now]);
  }
  const bool with_intervals = at_the_end && !subject.assessment.intervals.empty();
  if (with_intervals) {
    // There is no room for both, and the plot shows the start.
    models.erase(models.begin());
    std::erase(grid.columns, "Start");
    grid.columns.emplace_back("95% interval");
  }
  std::string group;
  for (const ModelField& field : fields) {
    if (field.group != group) grid.rows.push_back({"", {group = field.group}});
    auto& row = grid.rows.emplace_back(scene::Grid::Row{field.key, {field.title()}});
    for (const models::RobotModel* model : models) {
      const double value = std::round(field.value(*model) * 1e10) / 1e10;  // so that rounding dust reads 0
      row.cells.push_back(fmt::format("{:.{}g}", value + 0.0, std::abs(value - 1) < 0.1 ? 4 : 3));
    }
    if (with_intervals) row.cells.push_back(interval_text(subject.assessment, field.key));
  }
  return grid;
}

scene::Grid report_grid(const Subject& subject) {
  scene::Grid grid{.columns = {"What this run shows"}, .prose = true};
  const std::vector<std::string> report =
      subject.comparison.finished() ? report_of(subject.comparison, subject.scores, subject.assessment)
                                    : std::vector<std::string>{"The report is written when the run has ended."};
  for (const std::string& paragraph : report) grid.rows.push_back({"", {paragraph}});
  return grid;
}

Plot trust_plot(const Subject& subject) {
  Plot plot = time_plot(subject, "Share in the adaptive estimate", "weight");
  plot.from_zero = true;
  plot.series = {{"Starting model", Role::kBaseline, {}},
                 {"Particles with EM", Role::kEstimate, {}},
                 {"Joint filter", Role::kSmoothed, {}}};
  for (const Moment& moment : subject.comparison.moments()) {
    for (std::size_t i = 0; i < plot.series.size(); ++i)
      extend(plot.series[i].path, moment.time, std::round(moment.weights.at(i) * 100) / 100);
  }
  return plot;
}

/// The second and third plots of the overview: whatever this experiment is about.
std::array<const char*, 2> telling_fields(const Subject& subject) {
  const auto& truths = subject.recording().true_models;
  const bool ranges = subject.usage.ranges > 0;
  if (!subject.recording().simulated()) {
    if (!ranges && subject.usage.bearings == 0) return {"speed_scale", "turn_drift"};
    if (subject.usage.bearings == 0) return {"range_scale", "turn_drift"};
    return {"delay", ranges ? "range_deviation" : "bearing_noise"};
  }
  if (truths.empty()) return {"forward_variance", "turn_variance"};
  const models::MotionParameters& motion = truths.back().motion;
  if (motion.current_x != 0 || motion.current_y != 0) {
    return {std::abs(motion.current_x) >= std::abs(motion.current_y) ? "current_x" : "current_y", "forward_variance"};
  }
  if (motion.speed_offset != 0 || motion.speed_scale != 1) return {"speed_drift", "forward_variance"};
  return {"forward_variance", ranges ? "range_deviation" : "bearing_noise"};
}

void choose_tab(const Subject& subject, scene::Scene& scene) {
  scene.tabs = {"Overview", "Noise", "Drift", "Model", "Weights", "Report"};
  if (subject.comparison.learns_map()) std::erase(scene.tabs, "Weights");
  const bool known = std::find(scene.tabs.begin(), scene.tabs.end(), subject.view.tab) != scene.tabs.end();
  scene.tab = known ? subject.view.tab : scene.tabs.front();
}

void draw_weights(const Subject& subject, scene::Scene& scene) {
  if (subject.comparison.weighs()) scene.plots.push_back(trust_plot(subject));
  const auto of_belief = [](double bayes::CloudSummary::*member) {
    return [member](const Snapshot& s) { return s.report.searching ? kGap : s.report.belief.*member; };
  };
  scene.plots.push_back(filters_plot(subject, "Effective sample size", "particles",
                                     of_belief(&bayes::CloudSummary::effective_size), /*of_particles=*/true));
  scene.plots.push_back(filters_plot(subject, "Unevenness of the weights", "largest − mean",
                                     of_belief(&bayes::CloudSummary::weight_spread), /*of_particles=*/true));
}

}  // namespace

void draw_plots(const Subject& subject, scene::Scene& scene) {
  const auto& batch = subject.comparison.batch();
  const std::vector<ModelField> fields = subject.usage.all_fields();
  const auto add_field = [&](const std::string& key) {
    const auto field = std::find_if(fields.begin(), fields.end(), [&](const ModelField& f) { return f.key == key; });
    if (field != fields.end()) scene.plots.push_back(field_plot(subject, *field));
  };

  choose_tab(subject, scene);
  if (scene.tab == "Overview") {
    if (!subject.comparison.preparing()) scene.plots.push_back(error_plot(subject));
    if (batch && !subject.comparison.learns_map()) scene.plots.push_back(likelihood_plot(*batch));
    for (const char* key : telling_fields(subject)) {
      if (scene.plots.size() < 3) add_field(key);
    }
  } else if (scene.tab == "Noise") {
    for (const char* key : {"forward_variance", "turn_variance", "slip_variance"}) add_field(key);
  } else if (scene.tab == "Drift") {
    for (const char* key : {"speed_drift", "turn_drift", "delay"}) add_field(key);
  } else if (scene.tab == "Model") {
    scene::Grid& grid = scene.tables.emplace_back(model_grid(subject, fields));
    grid.selected = subject.view.selected.empty() ? fields.front().key : subject.view.selected;
    add_field(grid.selected);
  } else if (scene.tab == "Report") {
    scene.tables.push_back(report_grid(subject));
  } else {
    draw_weights(subject, scene);
  }
}

}  // namespace driftlab::adaptive_lab
