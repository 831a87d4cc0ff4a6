#pragma once

#include <array>
#include <functional>

namespace driftlab::bayes {

using Vector3 = std::array<double, 3>;

/// A function's value and first two derivatives at one point.
struct LocalShape {
  double value = 0;
  Vector3 gradient{};
  std::array<Vector3, 3> hessian{};
};

struct NewtonOptions {
  int most_iterations = 50;
  double step_tolerance = 1e-4;
  double longest_step = 2;
};

struct NewtonReport {
  enum class Stop { kConverged, kNoDescent, kIterationLimit };
  Vector3 minimum{};
  double value = 0;
  int iterations = 0;
  Stop stop = Stop::kIterationLimit;
};

/// Line-search Newton-CG (Nocedal and Wright, algorithm 7.1). Conjugate gradients solve for the Newton step and stop at
/// negative curvature, so the step leads downhill even where the function is not convex.
NewtonReport minimise_newton_cg(const std::function<LocalShape(const Vector3&)>& function, const Vector3& start,
                                const NewtonOptions& options = {});

}  // namespace driftlab::bayes
