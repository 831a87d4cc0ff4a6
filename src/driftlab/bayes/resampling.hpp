#pragma once

#include <cstdint>
#include <vector>

namespace driftlab::bayes {

/// Low-variance resampling (Probabilistic Robotics, table 4.4): a comb of `count` evenly spaced teeth, shifted by
/// `offset` in (0, 1), is laid over the weights. Gives the particle under each tooth.
void low_variance_parents(const std::vector<float>& weights, std::size_t particles, std::size_t count, double offset,
                          std::vector<std::uint32_t>& parents);

}  // namespace driftlab::bayes
