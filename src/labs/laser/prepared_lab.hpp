#pragma once

#include "lab/lab.hpp"

namespace driftlab::laser_lab {

/// Long work that decides which lab is to run, and on what.
struct Preparation {
  std::string task;
  /// Does a little of it, and gives the share that is done: 1 only at the end.
  std::function<double()> work;
  /// Makes `work` end at its next call.
  std::function<void()> cancel;
  std::function<std::unique_ptr<Lab>()> then;
};

/// A lab that shows the work's progress, and then is the lab that it leads to.
std::unique_ptr<Lab> create_prepared_lab(Preparation preparation);

}  // namespace driftlab::laser_lab
