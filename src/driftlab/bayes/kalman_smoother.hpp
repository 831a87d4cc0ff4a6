#pragma once

// A Kalman filter whose state can grow, with the Bryson-Frazier smoother (Durbin and Koopman, Time Series Analysis by
// State Space Methods, sections 4.4 to 4.6 and 7.3).
//
// A model is written in three scalar operations. Each is recorded, and one pass backwards over the record gives the
// smoothed states, and the derivative of the log-likelihood by every variance. No matrix is ever inverted.

#include <cstddef>
#include <deque>
#include <span>
#include <vector>

namespace driftlab::bayes {

/// A vector over the states, of which most entries are zero.
struct SparseEntry {
  std::size_t state = 0;
  double value = 0;
};
using SparseVector = std::vector<SparseEntry>;

class KalmanSmoother {
 public:
  /// What all the measurements say about one disturbance, or about the error of one measurement. If its variance is q,
  /// its smoothed value is q * score, and the log-likelihood grows with q at the rate (score² - information) / 2.
  struct Residual {
    double score = 0;
    double information = 0;
  };
  /// One segment of the record.
  struct Smoothed {
    std::vector<Residual> residuals;  ///< for each call of disturb and update
    std::vector<double> corrections;  ///< for each call of mark: what to add to the first states as they were then
  };

  /// `marked` is the number of states, from the first, that mark keeps.
  explicit KalmanSmoother(std::size_t marked) : marked_(marked), segments_(1) {}

  /// The new state is certain until it is disturbed. Gives its index.
  std::size_t add_state(double mean);

  /// Replaces the error of one state by this combination of all the errors. The caller moves the mean.
  void combine(std::size_t state, const SparseVector& row);
  /// Adds noise of this variance along a direction.
  void disturb(const SparseVector& direction, double variance);
  /// Takes a measurement, which exceeds the one expected at the mean by `innovation`.
  void update(const SparseVector& jacobian, double innovation, double variance);
  /// Asks for the smoothed state at this point.
  void mark();

  /// Ends a segment of the record, and starts the next.
  void cut();
  /// Smooths the oldest segment with all that has been measured since, and forgets it. It has to have been cut.
  Smoothed settle();
  /// Those that have been cut and not settled.
  [[nodiscard]] std::size_t segments() const { return segments_.size() - 1; }
  /// How many numbers the record of the present segment holds.
  [[nodiscard]] std::size_t recorded() const;

  [[nodiscard]] std::size_t size() const { return mean_.size(); }
  [[nodiscard]] double& mean(std::size_t state) { return mean_[state]; }
  [[nodiscard]] double mean(std::size_t state) const { return mean_[state]; }
  [[nodiscard]] double covariance(std::size_t a, std::size_t b) const { return covariance_[a * size() + b]; }
  /// Of two linear functions of the state.
  [[nodiscard]] double covariance(const SparseVector& a, const SparseVector& b) const;

 private:
  struct Operation {
    enum class Kind { kCombine, kDisturb, kUpdate, kMark } kind;
    std::size_t entries = 0;  ///< how many of the segment's entries are its own
    std::size_t states = 0;   ///< the state that it combines, or the length of its gain
    double variance = 0;      ///< of the disturbance, or of the innovation
    double innovation = 0;
  };
  struct Segment {
    std::size_t first_size = 0;
    std::vector<double> first_covariance;
    std::vector<Operation> operations;
    SparseVector entries;
    std::vector<double> gains;
  };
  class Adjoint;

  void record(const Operation& operation, const SparseVector& entries);
  /// Sets product_ to the covariance times a vector.
  void multiply(const SparseVector& vector);
  [[nodiscard]] std::vector<double> corrections(const Segment& segment, std::span<const double> first_score,
                                                std::span<const Residual> residuals) const;

  std::size_t marked_;
  std::vector<double> mean_;
  std::vector<double> covariance_;
  std::vector<double> product_;
  std::deque<Segment> segments_;
};

}  // namespace driftlab::bayes
