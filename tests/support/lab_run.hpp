#pragma once

#include <map>
#include <nlohmann/json.hpp>

#include "driftlab/io/text/text.hpp"
#include "lab/experiment.hpp"
#include "labs/catalogue.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {

struct Finished {
  Json results;
  std::map<std::string, std::string> files;
  std::vector<std::string> warnings;

  [[nodiscard]] double number(const std::string& key) const { return results.at(key); }

  /// One column of a CSV file that has no quoted cells.
  [[nodiscard]] std::vector<std::string> column(const std::string& file, std::string_view title) const {
    const auto lines = io::split(files.at(file), '\n');
    const auto header = io::split(lines[0], ',');
    const auto index = static_cast<std::size_t>(std::find(header.begin(), header.end(), title) - header.begin());
    std::vector<std::string> cells;
    for (std::size_t i = 1; i < lines.size() && !lines[i].empty(); ++i)
      cells.emplace_back(io::split(lines[i], ',').at(index));
    return cells;
  }
};

inline void run_until(Lab& lab, double time) {
  while (!lab.status().finished && lab.status().time < time) lab.step();
}

inline Finished run_lab(const Request& request) {
  Experiment experiment(all_labs(), request, false);
  run_until(experiment.lab(), HUGE_VAL);
  Finished finished{experiment.lab().results(), {}, experiment.warnings()};
  for (const Output& output : experiment.lab().outputs()) finished.files[output.name] = output.bytes();
  return finished;
}

}  // namespace driftlab::testing
