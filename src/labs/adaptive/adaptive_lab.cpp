#include "labs/adaptive/adaptive_lab.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "labs/adaptive/options.hpp"
#include "labs/adaptive/picture.hpp"
#include "labs/adaptive/results.hpp"
#include "labs/adaptive/simulation.hpp"

namespace driftlab::adaptive_lab {
namespace {

void describe_task(const landmarks::BatchCalibration& batch, std::size_t most_iterations, Status& status) {
  using Stage = landmarks::BatchCalibration::Stage;
  status.task = batch.stage() == Stage::kFirstPass    ? "Batch learning, a first pass"
                : batch.stage() == Stage::kRefinement ? "Batch learning, refining the path and the calibration together"
                                                      : fmt::format("Batch learning, iteration {} of at most {}",
                                                                    batch.iterations().size() + 1, most_iterations);
  const double done = batch.fraction();
  status.task_fraction = batch.stage() == Stage::kFirstPass    ? 0.1 * done
                         : batch.stage() == Stage::kRefinement ? 0.8 + 0.2 * done
                                                               : 0.1 + 0.7 * done;
}

class AdaptiveLab : public Lab {
 public:
  explicit AdaptiveLab(const Setup& setup)
      : parameters_(setup.parameters),
        simulation_(setup.files.empty() ? std::optional(Simulation(parameters_, setup.seed)) : std::nullopt),
        recording_(record(setup.files)),
        comparison_(recording_, comparison_options(setup, recording_)) {}

  void step() override {
    if (simulation_ && recording_.steps.size() == comparison_.moments().size()) simulation_->extend(recording_);
    comparison_.advance();
    if (comparison_.finished()) assessment_ = Assessment(comparison_, usage());
  }

  [[nodiscard]] Status status() const override {
    Status status;
    status.time = comparison_.moments().empty() ? 0 : comparison_.moments().back().time;
    status.duration = recording_.duration;
    status.tick = simulation_ ? sim::LandmarkWorld::kStepDuration : parameters_.number("max_step");
    status.pace = simulation_ ? 10 : std::max(recording_.duration / 20, 1.0);
    status.finished = comparison_.finished();
    if (const auto& batch = comparison_.batch(); batch && comparison_.preparing())
      describe_task(*batch, parameters_.count("iterations"), status);
    if (const landmarks::Refinement* const refinement = comparison_.refining()) {
      status.task = "Refining the map and the path together";
      status.task_fraction = refinement->fraction();
    }
    return status;
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    return draw({comparison_, scores(), usage(), assessment_, view, simulation_ && simulation_->touring(),
                 live() ? std::optional(simulation_->goal()) : std::nullopt});
  }

  [[nodiscard]] Json results() const override {
    Scores all = scores();
    all.smoothed_rmse = scorer_.smoothed_rmse(comparison_);
    return results_of(comparison_, all, assessment_);
  }
  [[nodiscard]] std::vector<Output> outputs() const override { return outputs_of(comparison_, scores(), assessment_); }
  [[nodiscard]] std::vector<io::TablePreview> tables() const override { return comparison_.recording().previews; }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    return warnings_of(comparison_, scores(), assessment_);
  }

  bool retune(const Parameters& parameters) override {
    const auto changes = parameters.differences(parameters_);
    const bool only_the_world = std::all_of(changes.begin(), changes.end(), [](const Parameter* changed) {
      const std::string& key = changed->name.key;
      return changed->applies == Parameter::Applies::kWithoutFiles && key != "steps" && key != "controls";
    });
    if (!simulation_ || !live() || !only_the_world) return false;
    simulation_->retune(parameters, recording_);
    parameters_ = parameters;
    return true;
  }

  Settings act(const Action& action) override {
    if (action.id == "cancel") {
      comparison_.stop_learning();
      if (comparison_.finished()) assessment_ = Assessment(comparison_, usage());
    }
    if (!simulation_) return {};
    for (std::size_t i = 0; i < recording_.landmarks.size(); ++i) {
      if (action.id != landmark_handle(i)) continue;
      std::vector<Vec2> landmarks = recording_.landmarks;
      landmarks[i] = {std::round(action.position.x), std::round(action.position.y)};
      return {{"landmarks", format_landmarks(landmarks)}};
    }
    if (live()) {
      simulation_->act(action, recording_);
    } else if (action.id == "kidnap") {
      // The run is already decided, so it is made again with a kidnap half way.
      return {{"kidnap_step", fmt::format("{}", parameters_.count("steps") / 2)}};
    }
    return {};
  }

 private:
  Recording record(const io::InputFiles& files) {
    if (!simulation_) {
      return {io::cut_into_steps(io::read_robot_log(files, log_options(parameters_)), parameters_.number("max_step"))};
    }
    Recording recording = simulation_->begin();
    if (learning_of(parameters_) == Learning::kBatch) {
      while (recording.steps.size() < parameters_.count("steps")) simulation_->extend(recording);
    }
    return recording;
  }

  /// Whether the user can still change what happens next.
  [[nodiscard]] bool live() const {
    return simulation_ && simulation_->touring() && recording_.steps.size() < parameters_.count("steps");
  }

  [[nodiscard]] const Scores& scores() const { return scorer_.score(comparison_, parameters_.number("score_from")); }

  /// A log has all its steps from the start.
  [[nodiscard]] const Usage& usage() const {
    if (usage_.steps != recording_.steps.size()) usage_ = Usage(recording_);
    return usage_;
  }

  Parameters parameters_;
  std::optional<Simulation> simulation_;
  Recording recording_;
  Comparison comparison_;
  Assessment assessment_;  ///< empty until the run has finished
  mutable Scorer scorer_;
  mutable Usage usage_{recording_};
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  return std::make_unique<AdaptiveLab>(setup);
}

}  // namespace driftlab::adaptive_lab
