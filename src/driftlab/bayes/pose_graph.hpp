#pragma once

// Graph SLAM in the plane (Probabilistic Robotics, chapter 11; Lu and Milios 1997).

#include <vector>

#include "driftlab/core/pose_estimate.hpp"

namespace driftlab::bayes {

struct PoseGraph {
  struct Edge {
    std::size_t from = 0;
    std::size_t to = 0;
    Pose measured;                ///< of `to`, in the frame of `from`
    Eigen::Matrix3d information;  ///< of its x, y and heading, in that frame
    bool loop = false;            ///< it may be false, and loses its weight if it does not fit
  };

  std::vector<Pose> poses;
  std::vector<Edge> edges;

  [[nodiscard]] Eigen::Vector3d residual(const Edge& edge) const;
  /// The squared Mahalanobis length of the residual.
  [[nodiscard]] double chi_square(const Edge& edge) const;
  /// What optimise() minimises.
  [[nodiscard]] double cost() const;

  /// Gauss-Newton with a sparse Cholesky factorisation. The first pose stays where it is. The last edge keeps its whole
  /// weight if it is `trusted`, as a loop that closes a wide gap has to.
  void optimise(int most_steps, bool trusted = false);

  /// The length of the shortest way along the edges from one pose to each, where a loop counts as a metre.
  [[nodiscard]] std::vector<double> distances_from(std::size_t start) const;
};

}  // namespace driftlab::bayes
