#include "driftlab/bayes/pose_graph.hpp"

#include <Eigen/SparseCholesky>
#include <queue>

namespace driftlab::bayes {
namespace {

/// The chi-square at which Cauchy's kernel halves a loop's weight.
constexpr double kLoopKernel = 10;

struct SparseSystem {
  std::vector<Eigen::Triplet<double>> hessian;  ///< its lower triangle
  Eigen::VectorXd gradient;

  void add_block(std::size_t row, std::size_t column, const Eigen::Matrix3d& block) {
    for (int i = 0; i < 9; ++i) {
      const int y = static_cast<int>(3 * row) + i / 3;
      const int x = static_cast<int>(3 * column) + i % 3;
      if (y >= x) hessian.emplace_back(y, x, block(i / 3, i % 3));
    }
  }
};

void add_edge(const PoseGraph& graph, const PoseGraph::Edge& edge, double weight, SparseSystem& system) {
  const Pose& from = graph.poses[edge.from];
  const Vec2 swing = (from.inverse() * graph.poses[edge.to].position).left();
  const Eigen::Matrix3d by_to = planar_rotation(from.heading).transpose();
  Eigen::Matrix3d by_from = -by_to;
  by_from.col(2).head<2>() << -swing.x, -swing.y;
  const Eigen::Matrix3d information = weight * edge.information;
  const Eigen::Vector3d pull = information * graph.residual(edge);
  for (const auto& [row, left] : {std::pair{edge.from, by_from}, {edge.to, by_to}}) {
    system.gradient.segment<3>(3 * static_cast<Eigen::Index>(row)) += left.transpose() * pull;
    for (const auto& [column, right] : {std::pair{edge.from, by_from}, {edge.to, by_to}})
      system.add_block(row, column, left.transpose() * information * right);
  }
}

}  // namespace

Eigen::Vector3d PoseGraph::residual(const Edge& edge) const {
  const Pose expected = poses[edge.from].inverse() * poses[edge.to];
  const Vec2 off = expected.position - edge.measured.position;
  return {off.x, off.y, expected.heading - edge.measured.heading};
}

double PoseGraph::chi_square(const Edge& edge) const {
  const Eigen::Vector3d off = residual(edge);
  return off.dot(edge.information * off);
}

double PoseGraph::cost() const {
  double sum = 0;
  for (const Edge& edge : edges)
    sum += edge.loop ? kLoopKernel * std::log1p(chi_square(edge) / kLoopKernel) : chi_square(edge);
  return sum;
}

void PoseGraph::optimise(int most_steps, bool trusted) {
  const auto size = static_cast<Eigen::Index>(3 * poses.size());
  Eigen::SparseMatrix<double> hessian(size, size);
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver;
  for (int step = 0; step < most_steps && !edges.empty(); ++step) {
    SparseSystem system{{}, Eigen::VectorXd::Zero(size)};
    system.add_block(0, 0, 1e9 * Eigen::Matrix3d::Identity());
    for (const Edge& edge : edges) {
      const bool whole = !edge.loop || (trusted && &edge == &edges.back());
      add_edge(*this, edge, whole ? 1 : 1 / (1 + chi_square(edge) / kLoopKernel), system);
    }
    hessian.setFromTriplets(system.hessian.begin(), system.hessian.end());
    if (step == 0) solver.analyzePattern(hessian);
    solver.factorize(hessian);
    if (solver.info() != Eigen::Success) return;
    const Eigen::VectorXd change = solver.solve(-system.gradient);
    if (!change.allFinite()) return;
    for (std::size_t i = 1; i < poses.size(); ++i) {
      const auto each = change.segment<3>(3 * static_cast<Eigen::Index>(i));
      poses[i] = {poses[i].position + Vec2{each.x(), each.y()}, poses[i].heading + each.z()};
    }
    if (change.cwiseAbs().maxCoeff() < 0.1 / square(most_steps)) return;
  }
}

std::vector<double> PoseGraph::distances_from(std::size_t start) const {
  using Reached = std::pair<double, std::size_t>;
  std::vector<std::vector<Reached>> neighbours(poses.size());
  for (const Edge& edge : edges) {
    // Turning on the spot adds error too.
    const double length = edge.loop ? 1 : edge.measured.position.norm() + std::abs(edge.measured.heading.radians());
    neighbours[edge.from].emplace_back(length, edge.to);
    neighbours[edge.to].emplace_back(length, edge.from);
  }
  std::vector<double> distances(poses.size(), HUGE_VAL);
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> open;
  for (open.emplace(0, start); !open.empty();) {
    const auto [distance, pose] = open.top();
    open.pop();
    if (distance >= distances[pose]) continue;
    distances[pose] = distance;
    for (const auto& [length, next] : neighbours[pose]) open.emplace(distance + length, next);
  }
  return distances;
}

}  // namespace driftlab::bayes
