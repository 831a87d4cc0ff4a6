#include "labs/models/beam_study.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/logs/range_column.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/models/topics.hpp"

namespace driftlab::models_lab {
namespace {

constexpr std::size_t kLeastMeasurements = 10;
constexpr std::size_t kMostMeasurements = 50000;

io::RangeColumn load(const io::InputFiles& files) {
  if (files.size() > 1)
    throw InputError(files[1]->name(), "the lab reads one file at a time", "Load only the column of ranges");
  const io::InputFile& file = *files[0];
  constexpr const char* kRemedy = "Load a text file with a measurement on each line";
  const io::SortedFiles sorted(files, {io::FileKind::kTable});
  if (!sorted.strays().empty()) throw InputError(file.name(), sorted.strays()[0].reason, kRemedy);
  io::RangeColumn column = io::read_range_column(sorted.all(io::FileKind::kTable)[0]->table.value());
  const auto finite = static_cast<std::size_t>(
      std::count_if(column.ranges.begin(), column.ranges.end(), [](double r) { return std::isfinite(r); }));
  if (finite < kLeastMeasurements)
    throw InputError(file.name(),
                     fmt::format("it has {}, and a fit needs {}", io::counted(finite, "range"), kLeastMeasurements),
                     kRemedy);
  return column;
}

io::RangeColumn simulate(const Setup& setup, const models::BeamMixture& truth) {
  const Parameters& p = setup.parameters;
  const double max_range = p.number("max_range") > 0 ? p.number("max_range") : 5;
  const double wall = p.number("expected") > 0 ? p.number("expected") : 0.6 * max_range;
  Random random(setup.seed);
  io::RangeColumn column;
  while (column.ranges.size() < p.count("readings")) column.ranges.push_back(truth.sample(wall, max_range, random));
  return column;
}

}  // namespace

BeamStudy BeamStudy::of(const Setup& setup) {
  BeamStudy study;
  if (setup.files.empty()) study.truth = mixture_of(setup.parameters);
  const io::RangeColumn column = study.truth ? simulate(setup, *study.truth) : load(setup.files);
  study.warnings = column.warnings;
  study.max_range = setup.parameters.number("max_range");
  if (study.max_range == 0) study.max_range = laser::guess_max_range(column.ranges);
  const bool fit_wall = setup.parameters.number("expected") == 0 && column.expected.empty();
  const double wall =
      fit_wall ? laser::densest_range(column.ranges, study.max_range) : setup.parameters.number("expected");
  for (const std::size_t i : spread_indices(column.ranges.size(), kMostMeasurements)) {
    study.measurements.push_back({{std::min(column.ranges[i], study.max_range),
                                   column.expected.empty() ? wall : column.expected[i], study.max_range}});
  }
  if (column.ranges.size() > kMostMeasurements)
    study.warnings.push_back(
        fmt::format("Of {} measurements, {} were used, evenly spread.", column.ranges.size(), kMostMeasurements));
  if (!study.truth && wall > 60)
    study.warnings.emplace_back(
        "The measurements were taken to be in metres. If they are not, head the column \"range (cm)\" or \"range "
        "(mm)\".");
  static_cast<laser::BeamFit&>(study) = laser::fit_beam_model(study.measurements, fit_wall);
  if (study.iterations.back().mixture.weights[models::BeamMixture::kHit] < 0.2)
    study.warnings.emplace_back(
        "Few measurements are hits. Check the distance to the wall, the maximum range and the unit.");
  return study;
}

}  // namespace driftlab::models_lab
