#include "driftlab/bayes/resampling.hpp"

#include <algorithm>

namespace driftlab::bayes {

void low_variance_parents(const std::vector<float>& weights, std::size_t particles, std::size_t count, double offset,
                          std::vector<std::uint32_t>& parents) {
  // The textbook walks comb and weights together, with a branch that the processor cannot predict. Here each particle
  // marks the first tooth at or past its start, later marks overwrite earlier ones, and a running maximum fills in.
  parents.assign(count + 1, 0);
  const auto teeth = static_cast<double>(count);
  double position = 1 - offset;
  for (std::size_t i = 0; i < particles; ++i) {
    const auto tooth = static_cast<std::size_t>(static_cast<std::int32_t>(position));
    parents[std::min(tooth, count)] = static_cast<std::uint32_t>(i);
    position += weights[i] * teeth;
  }
  parents.pop_back();
  std::uint32_t parent = 0;
  for (std::uint32_t& mark : parents) mark = parent = std::max(parent, mark);
}

}  // namespace driftlab::bayes
