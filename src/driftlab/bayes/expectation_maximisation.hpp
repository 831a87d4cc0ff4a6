#pragma once

// Expectation maximisation (Dempster, Laird and Rubin 1977). The data's likelihood depends on something hidden, such as
// the robot's path. The E-step infers that under the present model, and the M-step refits the model to what was
// inferred. With exact steps the likelihood never falls.

#include <cstdint>
#include <utility>

namespace driftlab::bayes {

enum class EmState { kRunning, kConverged, kIterationLimit, kStopped };

template <class Model>
class ExpectationMaximisation {
 public:
  /// Online EM has no limit: each iteration takes in the data that have come since the last.
  explicit ExpectationMaximisation(Model guess, std::size_t most_iterations = SIZE_MAX)
      : model_(std::move(guess)), most_iterations_(most_iterations) {}

  /// One iteration. `e_step(model)` gives the sufficient statistics that are expected under the present model, and
  /// `m_step(statistics, model)` the model under which they are most likely.
  template <class EStep, class MStep>
  void iterate(const EStep& e_step, const MStep& m_step) {
    if (state_ != EmState::kRunning) return;
    const auto& statistics = e_step(std::as_const(model_));
    model_ = m_step(statistics, std::as_const(model_));
    if (++iterations_ >= most_iterations_) state_ = EmState::kIterationLimit;
  }

  /// The same, ending once `converged(model before, model after)`.
  template <class EStep, class MStep, class Converged>
  void iterate(const EStep& e_step, const MStep& m_step, const Converged& converged) {
    if (state_ != EmState::kRunning) return;
    const Model before = model_;
    iterate(e_step, m_step);
    if (converged(before, std::as_const(model_))) state_ = EmState::kConverged;
  }

  void stop() {
    if (state_ == EmState::kRunning) state_ = EmState::kStopped;
  }

  /// For what is learned by other means.
  void set_model(Model model) { model_ = std::move(model); }

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] EmState state() const { return state_; }
  [[nodiscard]] bool running() const { return state_ == EmState::kRunning; }

 private:
  Model model_;
  std::size_t most_iterations_;
  std::size_t iterations_ = 0;
  EmState state_ = EmState::kRunning;
};

}  // namespace driftlab::bayes
