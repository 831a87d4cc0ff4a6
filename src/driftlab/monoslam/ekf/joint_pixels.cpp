#include "driftlab/monoslam/ekf/joint_pixels.hpp"

#include <numeric>

namespace driftlab::monoslam {

JointPixels::JointPixels(const std::vector<Vec2>& means, SharedMatrix covariance)
    : mean_(row(means.size())), covariance_(std::move(covariance)) {
  for (std::size_t i = 0; i < means.size(); ++i) mean_.segment<2>(row(i)) << means[i].x, means[i].y;
}

EllipseGate JointPixels::gate(std::size_t i) const {
  const Eigen::Index x = row(i);
  return {{mean_[x], mean_[x + 1]}, {covariance_(x, x), covariance_(x, x + 1), covariance_(x + 1, x + 1)}};
}

void JointPixels::condition(std::size_t i, Vec2 seen) {
  // One coordinate after the other, each a Kalman update by a single number.
  for (const auto& [at, value] : {std::pair{row(i), seen.x}, {row(i) + 1, seen.y}}) {
    const Eigen::VectorXd shared = covariance_.col(at);
    if (shared[at] <= 0) continue;
    mean_ += shared * ((value - mean_[at]) / shared[at]);
    for (Eigen::Index column = 0; column < shared.size(); ++column)
      covariance_.col(column) -= shared * (shared[column] / shared[at]);
  }
}

std::vector<std::size_t> JointPixels::most_informative(std::size_t most) const {
  JointPixels given = *this;
  std::vector<std::size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  const auto more_certain = [&](std::size_t a, std::size_t b) {
    return given.gate(a).determinant() < given.gate(b).determinant();
  };
  most = std::min(most, size());
  for (auto next = order.begin(); next != order.begin() + static_cast<std::ptrdiff_t>(most); ++next) {
    std::iter_swap(next, std::max_element(next, order.end(), more_certain));
    given.condition(*next, given.gate(*next).centre);
  }
  order.resize(most);
  return order;
}

std::vector<std::size_t> JointPixels::consensus(const std::vector<std::optional<Vec2>>& matches,
                                                double deviations) const {
  constexpr int kMostTries = 8;
  std::vector<std::pair<std::size_t, Vec2>> found;
  for (std::size_t i = 0; i < size(); ++i) {
    if (const auto& match = matches[i]) found.emplace_back(i, *match);
  }
  std::vector<std::size_t> best;
  int tries = 0;
  for (std::size_t first = 0; first < found.size() && tries < kMostTries; ++first) {
    // Starting from a member of a large set would only find that set again.
    if (3 * best.size() > 2 * found.size() && std::count(best.begin(), best.end(), found[first].first) > 0) continue;
    ++tries;
    JointPixels given = *this;
    const auto misfit = [&](const auto& match) { return given.gate(match.first).distance_squared(match.second); };
    std::vector<std::size_t> members;
    auto rest = found;
    for (auto next = rest.begin() + static_cast<std::ptrdiff_t>(first);
         !rest.empty() && misfit(*next) <= square(deviations);) {
      members.push_back(next->first);
      given.condition(next->first, next->second);
      rest.erase(next);
      next = std::min_element(rest.begin(), rest.end(),
                              [&](const auto& a, const auto& b) { return misfit(a) < misfit(b); });
    }
    if (members.size() > best.size()) best = members;
  }
  return best;
}

}  // namespace driftlab::monoslam
