#include "driftlab/monoslam/ekf/joint_pixels.hpp"

#include <numeric>

#include "driftlab/monoslam/ekf/dense_products.hpp"

namespace driftlab::monoslam {

JointPixels::JointPixels(const std::vector<Vec2>& means, SharedMatrix covariance)
    : mean_(row(means.size())), prior_(std::make_shared<const SharedMatrix>(std::move(covariance))) {
  for (std::size_t i = 0; i < means.size(); ++i) {
    const Eigen::Index x = row(i);
    mean_.segment<2>(x) << means[i].x, means[i].y;
    own_.push_back({(*prior_)(x, x), (*prior_)(x, x + 1), (*prior_)(x + 1, x + 1)});
  }
}

EllipseGate JointPixels::gate(std::size_t i) const {
  return {{mean_[row(i)], mean_[row(i) + 1]}, own_[i]};
}

void JointPixels::condition(std::size_t i, Vec2 seen) {
  // One coordinate after the other, each a Kalman update by a single number.
  for (const auto& [at, value] : {std::pair{row(i), seen.x}, {row(i) + 1, seen.y}}) {
    SharedVector shared = prior_->col(at);
    for (const SharedVector& column : explained_)
      add_multiple(shared.data(), column.data(), -column[at], shared.size());
    if (shared[at] <= 0) continue;
    mean_ += shared * ((value - mean_[at]) / shared[at]);
    shared *= 1 / std::sqrt(shared[at]);
    for (std::size_t k = 0; k < size(); ++k) {
      const double x = shared[row(k)];
      const double y = shared[row(k) + 1];
      own_[k] = {own_[k].xx - x * x, own_[k].xy - x * y, own_[k].yy - y * y};
    }
    explained_.push_back(std::move(shared));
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
