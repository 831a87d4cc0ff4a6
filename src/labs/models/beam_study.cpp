#include "labs/models/beam_study.hpp"

#include <fmt/core.h>

#include "core/statistics.hpp"
#include "formats/range_column.hpp"
#include "formats/text.hpp"
#include "labs/models/topics.hpp"

namespace driftlab::models {
namespace {

constexpr std::size_t kLeastReadings = 10;
constexpr std::size_t kMostReadings = 50000;
constexpr std::size_t kMostIterations = 100;

RangeColumn load(const InputFiles& files) {
  if (files.size() > 1)
    throw InputError(files[1]->name(), "the lab reads one file at a time", "Load only the column of ranges");
  const InputFile& file = *files[0];
  constexpr const char* kRemedy = "Load a text file with a reading on each line";
  auto text = read_text(file);
  if (!text) throw InputError(file.name(), "it is not a text file", kRemedy);
  RangeColumn column = read_range_column(TextTable(file.name(), std::move(*text)));
  const auto finite = static_cast<std::size_t>(
      std::count_if(column.ranges.begin(), column.ranges.end(), [](double r) { return std::isfinite(r); }));
  if (finite < kLeastReadings)
    throw InputError(file.name(),
                     fmt::format("it has {}, and a fit needs {}", counted(finite, "range"), kLeastReadings), kRemedy);
  return column;
}

RangeColumn simulate(const Setup& setup, const BeamMixture& truth) {
  const Parameters& p = setup.parameters;
  const double max_range = p.number("max_range") > 0 ? p.number("max_range") : 5;
  const double wall = p.number("expected") > 0 ? p.number("expected") : 0.6 * max_range;
  Random random(setup.seed);
  RangeColumn column;
  while (column.ranges.size() < p.count("readings")) column.ranges.push_back(truth.sample(wall, max_range, random));
  return column;
}

/// The middle of the narrowest stretch that holds a fifth of the returns: where the wall is, most likely.
double densest(std::vector<double> ranges, double max_range) {
  std::erase_if(ranges, [&](double range) { return range >= max_range; });
  if (ranges.empty()) return max_range;
  std::sort(ranges.begin(), ranges.end());
  const std::size_t span = ranges.size() / 5;
  std::size_t best = 0;
  for (std::size_t i = 1; i + span < ranges.size(); ++i) {
    if (ranges[i + span] - ranges[i] < ranges[best + span] - ranges[best]) best = i;
  }
  return ranges[best + span / 2];
}

/// The longest reading is "no return" if it comes again and again, and is not merely the far side of the wall's peak.
double guess_max_range(std::vector<double> ranges) {
  std::erase_if(ranges, [](double range) { return std::isinf(range); });
  const double longest = *std::max_element(ranges.begin(), ranges.end());
  const bool repeated = std::count(ranges.begin(), ranges.end(), longest) >= 3;
  return repeated && longest > 1.1 * densest(ranges, longest) ? longest : 1.25 * longest;
}

void fit(BeamStudy& study, bool fit_wall) {
  std::vector<WeightedReading> readings = study.readings;
  const double wall = std::min(readings[0].reading.expected, study.max_range);
  BeamStudy::Iteration now{{{0.25, 0.25, 0.25, 0.25}, 0.15 * wall, 1 / wall}};
  while (!study.converged && study.iterations.size() < kMostIterations) {
    const BeamFitStep step = refit_mixture(now.mixture, readings, 1e-4 * wall);
    now.log_likelihood = step.log_likelihood;
    study.converged = !study.iterations.empty() && now.log_likelihood - study.iterations.back().log_likelihood < 1e-6;
    study.iterations.push_back(now);
    now.mixture = step.mixture;
    if (!fit_wall) continue;
    now.wall_shift += step.hit_offset;
    for (WeightedReading& weighted : readings) weighted.reading.expected += step.hit_offset;
  }
}

}  // namespace

BeamStudy BeamStudy::of(const Setup& setup) {
  BeamStudy study;
  if (setup.files.empty()) study.truth = mixture_of(setup.parameters);
  const RangeColumn column = study.truth ? simulate(setup, *study.truth) : load(setup.files);
  study.warnings = column.warnings;
  study.max_range = setup.parameters.number("max_range");
  if (study.max_range == 0) study.max_range = guess_max_range(column.ranges);
  const bool fit_wall = setup.parameters.number("expected") == 0 && column.expected.empty();
  const double wall = fit_wall ? densest(column.ranges, study.max_range) : setup.parameters.number("expected");
  for (const std::size_t i : spread_indices(column.ranges.size(), kMostReadings)) {
    study.readings.push_back({{std::min(column.ranges[i], study.max_range),
                               column.expected.empty() ? wall : column.expected[i], study.max_range}});
  }
  if (column.ranges.size() > kMostReadings)
    study.warnings.push_back(
        fmt::format("Of {} readings, {} were used, evenly spread.", column.ranges.size(), kMostReadings));
  if (!study.truth && wall > 60)
    study.warnings.emplace_back(
        "The readings were taken to be in metres. If they are not, head the column \"range (cm)\" or \"range (mm)\".");
  fit(study, fit_wall);
  if (study.iterations.back().mixture.weights[BeamMixture::kHit] < 0.2)
    study.warnings.emplace_back(
        "Few readings are hits. Check the distance to the wall, the maximum range and the unit.");
  return study;
}

}  // namespace driftlab::models
