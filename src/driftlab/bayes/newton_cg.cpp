#include "driftlab/bayes/newton_cg.hpp"

#include <algorithm>
#include <cmath>

namespace driftlab::bayes {
namespace {

double dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// a + factor * b
Vector3 add(const Vector3& a, double factor, const Vector3& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

/// Solves hessian * step = -gradient.
Vector3 newton_step(const LocalShape& shape) {
  Vector3 step{};
  Vector3 residual = add({}, -1, shape.gradient);
  Vector3 direction = residual;
  const double small_enough = 1e-12 * dot(residual, residual);
  for (int i = 0; i < 3 && dot(residual, residual) > small_enough; ++i) {
    const Vector3 bent{dot(shape.hessian[0], direction), dot(shape.hessian[1], direction),
                       dot(shape.hessian[2], direction)};
    const double curvature = dot(direction, bent);
    if (curvature <= 0) return i == 0 ? direction : step;
    const double before = dot(residual, residual);
    step = add(step, before / curvature, direction);
    residual = add(residual, -before / curvature, bent);
    direction = add(residual, dot(residual, residual) / before, direction);
  }
  return step;
}

}  // namespace

NewtonReport minimise_newton_cg(const std::function<LocalShape(const Vector3&)>& function, const Vector3& start,
                                const NewtonOptions& options) {
  LocalShape shape = function(start);
  NewtonReport report{start, shape.value};
  for (; report.iterations < options.most_iterations; ++report.iterations) {
    const Vector3 step = newton_step(shape);
    const double length = std::sqrt(dot(step, step));
    if (length < options.step_tolerance) {
      report.stop = NewtonReport::Stop::kConverged;
      break;
    }
    // Halve the step until it gains a fair share of what the derivative promises (Armijo's rule).
    const double derivative = dot(shape.gradient, step);
    double fraction = std::min(1.0, options.longest_step / length);
    shape = function(add(report.minimum, fraction, step));
    while (!(shape.value <= report.value + 1e-4 * fraction * derivative)) {
      fraction /= 2;
      if (!(fraction * length > 1e-10)) {
        report.stop = NewtonReport::Stop::kNoDescent;
        return report;
      }
      shape = function(add(report.minimum, fraction, step));
    }
    report.minimum = add(report.minimum, fraction, step);
    report.value = shape.value;
  }
  return report;
}

}  // namespace driftlab::bayes
