#include "driftlab/bayes/kalman_smoother.hpp"

#include <Eigen/Core>
#include <algorithm>

namespace driftlab::bayes {
namespace {

using Entries = std::span<const SparseEntry>;

Eigen::Map<const Eigen::VectorXd> as_vector(const double* values, std::size_t size) {
  return {values, static_cast<Eigen::Index>(size)};
}

Eigen::Map<Eigen::MatrixXd> as_square(std::vector<double>& values, std::size_t size) {
  return {values.data(), static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size)};
}

Eigen::Index index_of(const SparseEntry& entry) {
  return static_cast<Eigen::Index>(entry.state);
}

double sparse_dot(Entries sparse, const double* dense) {
  double sum = 0;
  for (const auto& [state, value] : sparse) sum += value * dense[state];
  return sum;
}

}  // namespace

/// What the later measurements say about the state: the gradient of their log-likelihood, and its variance.
class KalmanSmoother::Adjoint {
 public:
  explicit Adjoint(Eigen::Index size)
      : score_(Eigen::VectorXd::Zero(size)), information_(Eigen::MatrixXd::Zero(size, size)), column_(size) {}

  /// Goes back to the segment's start.
  std::vector<Residual> rewind(const Segment& segment) {
    std::vector<Residual> residuals;
    const SparseEntry* entry = segment.entries.data() + segment.entries.size();
    const double* gain = segment.gains.data() + segment.gains.size();
    for (std::size_t i = segment.operations.size(); i-- > 0;) {
      const Operation* const operation = &segment.operations[i];
      const Entries entries(entry -= operation->entries, operation->entries);
      if (operation->kind == Operation::Kind::kCombine) undo_combination(operation->states, entries);
      if (operation->kind == Operation::Kind::kDisturb) residuals.push_back(along(entries));
      if (operation->kind == Operation::Kind::kUpdate)
        residuals.push_back(undo_update(*operation, entries, gain -= operation->states));
    }
    std::reverse(residuals.begin(), residuals.end());
    return residuals;
  }

  [[nodiscard]] std::span<const double> score() const {
    return {score_.data(), static_cast<std::size_t>(score_.size())};
  }

 private:
  [[nodiscard]] Residual along(Entries direction) const {
    Residual residual{sparse_dot(direction, score_.data()), 0};
    for (const SparseEntry& entry : direction)
      residual.information += entry.value * sparse_dot(direction, information_.col(index_of(entry)).data());
    return residual;
  }

  /// Adds a * score to the score, and a c' + c a' + a a' * information to the information, where c is column_.
  void spread(Entries a, const Residual& residual) {
    for (const SparseEntry& entry : a) column_[index_of(entry)] += entry.value * residual.information / 2;
    for (const SparseEntry& entry : a) {
      score_[index_of(entry)] += entry.value * residual.score;
      information_.col(index_of(entry)) += entry.value * column_;
      information_.row(index_of(entry)) += entry.value * column_.transpose();
    }
  }

  void undo_combination(std::size_t state, Entries row) {
    const auto i = static_cast<Eigen::Index>(state);
    const Residual residual{score_[i], information_(i, i)};
    column_ = information_.col(i);
    score_[i] = column_[i] = 0;
    information_.row(i).setZero();
    information_.col(i).setZero();
    spread(row, residual);
  }

  Residual undo_update(const Operation& update, Entries jacobian, const double* gains) {
    const auto gain = as_vector(gains, update.states);
    column_.noalias() = information_.leftCols(gain.size()) * -gain;
    const Residual residual{update.innovation / update.variance - gain.dot(score_.head(gain.size())),
                            1 / update.variance - gain.dot(column_.head(gain.size()))};
    spread(jacobian, residual);
    return residual;
  }

  Eigen::VectorXd score_;
  Eigen::MatrixXd information_;
  Eigen::VectorXd column_;
};

std::size_t KalmanSmoother::add_state(double mean) {
  const std::size_t state = size();
  std::vector<double> larger((state + 1) * (state + 1));
  for (std::size_t row = 0; row < state; ++row)
    std::copy_n(&covariance_[row * state], state, &larger[row * (state + 1)]);
  covariance_ = std::move(larger);
  mean_.push_back(mean);
  return state;
}

double KalmanSmoother::covariance(const SparseVector& a, const SparseVector& b) const {
  double sum = 0;
  for (const auto& [state, value] : a) sum += value * sparse_dot(b, &covariance_[state * size()]);
  return sum;
}

void KalmanSmoother::record(const Operation& operation, const SparseVector& entries) {
  Segment& segment = segments_.back();
  segment.operations.emplace_back(operation).entries = entries.size();
  segment.entries.insert(segment.entries.end(), entries.begin(), entries.end());
}

std::size_t KalmanSmoother::recorded() const {
  const Segment& segment = segments_.back();
  return segment.gains.size() + 2 * segment.entries.size() + 5 * segment.operations.size();
}

void KalmanSmoother::multiply(const SparseVector& vector) {
  product_.assign(size(), 0);
  Eigen::Map<Eigen::VectorXd> product(product_.data(), static_cast<Eigen::Index>(size()));
  for (const auto& [state, value] : vector) product += value * as_vector(&covariance_[state * size()], size());
}

void KalmanSmoother::combine(std::size_t state, const SparseVector& row) {
  multiply(row);
  product_[state] = sparse_dot(row, product_.data());
  for (std::size_t i = 0; i < size(); ++i)
    covariance_[state * size() + i] = covariance_[i * size() + state] = product_[i];
  record({.kind = Operation::Kind::kCombine, .states = state}, row);
}

void KalmanSmoother::disturb(const SparseVector& direction, double variance) {
  for (const SparseEntry& a : direction) {
    for (const SparseEntry& b : direction) covariance_[a.state * size() + b.state] += a.value * b.value * variance;
  }
  record({.kind = Operation::Kind::kDisturb, .variance = variance}, direction);
}

void KalmanSmoother::update(const SparseVector& jacobian, double innovation, double variance) {
  multiply(jacobian);
  const double innovation_variance = std::max(sparse_dot(jacobian, product_.data()), 0.0) + variance;
  for (std::size_t i = 0; i < size(); ++i) {
    mean_[i] += segments_.back().gains.emplace_back(product_[i] / innovation_variance) * innovation;
    product_[i] /= std::sqrt(innovation_variance);
  }
  // As the product of a vector with itself, the change is symmetric to the last bit.
  const auto root = as_vector(product_.data(), size());
  as_square(covariance_, size()).noalias() -= root * root.transpose();
  record(
      {.kind = Operation::Kind::kUpdate, .states = size(), .variance = innovation_variance, .innovation = innovation},
      jacobian);
}

void KalmanSmoother::mark() {
  record({.kind = Operation::Kind::kMark}, {});
}

void KalmanSmoother::cut() {
  segments_.push_back({.first_size = size(), .first_covariance = covariance_});
}

KalmanSmoother::Smoothed KalmanSmoother::settle() {
  Adjoint adjoint(static_cast<Eigen::Index>(size()));
  Smoothed smoothed;
  for (std::size_t i = segments_.size(); i-- > 0;) smoothed.residuals = adjoint.rewind(segments_[i]);
  smoothed.corrections = corrections(segments_.front(), adjoint.score(), smoothed.residuals);
  segments_.pop_front();
  return smoothed;
}

/// The difference between the smoothed state and the filter's follows the model, driven by the smoothed disturbances,
/// and shrinks by whatever an update moves the filter.
std::vector<double> KalmanSmoother::corrections(const Segment& segment, std::span<const double> first_score,
                                                std::span<const Residual> residuals) const {
  std::vector<double> difference(size());
  const std::size_t first = segment.first_size;
  for (std::size_t i = 0; i < first; ++i)
    difference[i] = as_vector(&segment.first_covariance[i * first], first).dot(as_vector(first_score.data(), first));

  std::vector<double> marks;
  const SparseEntry* entry = segment.entries.data();
  const double* gain = segment.gains.data();
  auto residual = residuals.begin();
  for (const Operation& operation : segment.operations) {
    const Entries entries(entry, operation.entries);
    entry += operation.entries;
    switch (operation.kind) {
      case Operation::Kind::kCombine: difference[operation.states] = sparse_dot(entries, difference.data()); break;
      case Operation::Kind::kDisturb:
        for (const auto& [state, value] : entries) difference[state] += value * operation.variance * residual->score;
        ++residual;
        break;
      case Operation::Kind::kUpdate:
        for (std::size_t i = 0; i < operation.states; ++i) difference[i] -= *gain++ * operation.innovation;
        ++residual;
        break;
      case Operation::Kind::kMark: marks.insert(marks.end(), difference.data(), difference.data() + marked_);
    }
  }
  return marks;
}

}  // namespace driftlab::bayes
