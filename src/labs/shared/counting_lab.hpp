#pragma once

#include <algorithm>
#include <cmath>

#include "lab/lab.hpp"

namespace driftlab {

/// A lab whose timeline counts things that are quick to work out, or that it works out when they are shown.
class CountingLab : public Lab {
 public:
  void step() override {}

 protected:
  static Status counted_to(std::size_t count, double seconds, std::string unit) {
    const auto end = static_cast<double>(count);
    return {
        .time = end, .duration = end, .pace = std::max(end, 1.0) / seconds, .finished = true, .unit = std::move(unit)};
  }
};

}  // namespace driftlab
