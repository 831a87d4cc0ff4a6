#pragma once

#include <array>

namespace driftlab::models {

/// Every variance in the models is a sum of up to three terms, each a learned coefficient times a known feature such
/// as speed squared. This holds either the coefficients or the features.
using VarianceTerms = std::array<double, 3>;

inline double variance(const VarianceTerms& coefficients, const VarianceTerms& features) {
  return coefficients[0] * features[0] + coefficients[1] * features[1] + coefficients[2] * features[2];
}

}  // namespace driftlab::models
