#pragma once

#include "lab/lab.hpp"

namespace driftlab {

/// The values of "KEY=A,B,C", "KEY=A|B" (for values that hold commas) or "KEY=LOW:HIGH:COUNT", each of them checked.
struct SweepAxis {
  const Parameter* parameter = nullptr;
  std::vector<std::string> values;

  /// Throws InputError.
  SweepAxis(const std::string& text, const Parameters& parameters);
};

/// A lab that runs another for each value of one parameter and each of `seeds` seeds, from the setup's on, and shows
/// every numeric result against the parameter. `shown` names the result that is plotted at first, if it is not empty.
/// Throws InputError.
std::unique_ptr<Lab> create_sweep(const LabDefinition& definition, const Setup& setup, const std::string& axis,
                                  const std::string& seeds, const std::string& shown);

}  // namespace driftlab
