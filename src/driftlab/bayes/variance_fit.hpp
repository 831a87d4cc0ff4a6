#pragma once

#include <span>
#include <vector>

#include "driftlab/bayes/newton_cg.hpp"
#include "driftlab/models/noise/variance_terms.hpp"

namespace driftlab::bayes {

/// One error of a zero-mean normal whose variance is variance(coefficients, features).
struct VarianceSample {
  double squared_error = 0;
  models::VarianceTerms features{};
  double weight = 1;
};

/// The negative log posterior of the coefficients, as a function of their logarithms:
///     sum of weight * (log v + squared_error / v) / 2,  plus a wide normal prior around log(guess).
LocalShape variance_cost(std::span<const VarianceSample> samples, const models::VarianceTerms& guess,
                         const Vector3& log_coefficients);

/// Minimises variance_cost by Newton-CG, from `start`. Working on logarithms keeps every coefficient positive. Where
/// the features never vary, only the sum of the terms can be known, and the prior splits it. A term that is guessed to
/// be zero stays zero.
models::VarianceTerms fit_variance(std::span<const VarianceSample> samples, const models::VarianceTerms& guess,
                                   const models::VarianceTerms& start);

/// For each of a series of squared errors, oldest first and in units of their variance: the probability that the
/// level of noise has not jumped since. `log_odds` are the prior odds of a jump at any one place.
///
/// With these as weights a learner can have a long memory while nothing happens, and a short one when something does.
std::vector<double> unchanged_since(std::span<const double> squared_errors, double log_odds);

}  // namespace driftlab::bayes
