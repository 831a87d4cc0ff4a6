#pragma once

// Notices that a filter is lost, as augmented MCL does (Probabilistic Robotics, table 8.3): by comparing a short-term
// average of how well the measurements fit with a long-term one.

#include <algorithm>
#include <cmath>

namespace driftlab::bayes {

class LossDetector {
 public:
  /// A fit is any measure of how well the measurements agree with the belief. More is better.
  struct Options {
    double usual = 1;                ///< the long-term average, to begin with
    double ratio = 0.5;              ///< a fit below this multiple of it is poor
    double long_rate = 0;            ///< the table's α_slow; 0 if the usual fit is known beforehand
    double least_usual = -HUGE_VAL;  ///< keeps a fit by chance from ever passing for the usual one
  };

  explicit LossDetector(const Options& options) : options_(options), usual_(options.usual) {}

  /// `short_rate` is the table's α_fast. It is 1 for a measurement that says enough by itself.
  void add(double fit, double short_rate) {
    recent_ += short_rate * (fit - recent_);
    streak_ = poor(recent_) ? streak_ + 1 : 0;
    // Being lost must not become the usual state, but a building that has changed for good has to.
    const double long_rate = lost() ? options_.long_rate / 10 : options_.long_rate;
    usual_ = std::max(usual_ + long_rate * (fit - usual_), options_.least_usual);
  }
  /// After the particles have been put elsewhere.
  void restart() { recent_ = streak_ = 0; }

  [[nodiscard]] bool poor(double fit) const { return fit < options_.ratio * usual_; }
  [[nodiscard]] bool lost() const { return streak_ > 0; }
  /// For how many measurements in a row it has been lost.
  [[nodiscard]] int streak() const { return streak_; }
  [[nodiscard]] double usual() const { return usual_; }

 private:
  Options options_;
  double usual_;
  double recent_ = 0;
  int streak_ = 0;
};

}  // namespace driftlab::bayes
