#pragma once

// The Bayes filter on a ring of cells (Probabilistic Robotics, table 4.1).

#include <cmath>
#include <vector>

namespace driftlab::bayes {

/// Probabilities that sum to one.
using Belief = std::vector<double>;

/// `moves[k]` is the chance of moving k cells on.
inline Belief predicted(const Belief& belief, const std::vector<double>& moves) {
  Belief next(belief.size());
  for (std::size_t from = 0; from < belief.size(); ++from) {
    for (std::size_t k = 0; k < moves.size(); ++k) next[(from + k) % next.size()] += belief[from] * moves[k];
  }
  return next;
}

/// A measurement that every cell rules out changes nothing.
inline Belief corrected(Belief belief, const std::vector<double>& likelihood) {
  double total = 0;
  for (std::size_t i = 0; i < belief.size(); ++i) total += belief[i] * likelihood[i];
  for (std::size_t i = 0; i < belief.size() && total > 0; ++i) belief[i] *= likelihood[i] / total;
  return belief;
}

inline double entropy_bits(const Belief& belief) {
  double bits = 0;
  for (const double p : belief) bits -= p > 0 ? p * std::log2(p) : 0;
  return bits;
}

}  // namespace driftlab::bayes
