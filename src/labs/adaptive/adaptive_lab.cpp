#include "labs/adaptive/adaptive_lab.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "driftlab/core/input_error.hpp"
#include "labs/adaptive/options.hpp"
#include "labs/adaptive/picture.hpp"
#include "labs/adaptive/results.hpp"
#include "labs/adaptive/simulation.hpp"

namespace driftlab::adaptive_lab {
namespace {

Learning learning_of(const Parameters& parameters) {
  const std::string& learning = parameters.text("learning");
  if (learning == "off") return Learning::kOff;
  return learning == "online" ? Learning::kOnline : Learning::kBatch;
}

/// The one place where ground truth may reach a filter: as a log's default start pose.
std::optional<Pose> start_pose(const Parameters& parameters, const Recording& recording) {
  const std::string& text = parameters.text("start");
  if (text == "auto" && !recording.simulated()) return recording.true_start();
  auto start = parse_start(text);
  if (!start) return std::nullopt;
  start->position = start->position - recording.origin;
  if (start->position.norm() > 1e5) {
    throw InputError("parameter start", "it is more than 100 km from the landmarks", "Give it in the map's frame");
  }
  return start;
}

ComparisonOptions comparison_options(const Setup& setup, const Recording& recording) {
  const Parameters& parameters = setup.parameters;
  return {learner_options(parameters, recording.landmarks, start_pose(parameters, recording)),
          learning_of(parameters),
          parameters.count("iterations"),
          parameters.text("stretch") == "all",
          setup.seed,
          setup.watched};
}

class AdaptiveLab : public Lab {
 public:
  explicit AdaptiveLab(const Setup& setup)
      : parameters_(setup.parameters),
        simulation_(setup.files.empty() ? std::optional(Simulation(parameters_, setup.seed)) : std::nullopt),
        recording_(record(setup.files)),
        comparison_(recording_, comparison_options(setup, recording_)) {}

  void step() override {
    if (comparison_.preparing()) {
      comparison_.prepare();
      return;
    }
    if (simulation_ && recording_.steps.size() == comparison_.moments().size()) simulation_->extend(recording_);
    comparison_.step();
  }

  [[nodiscard]] Status status() const override {
    Status status;
    status.time = comparison_.moments().empty() ? 0 : comparison_.moments().back().time;
    status.duration = recording_.duration;
    status.tick = simulation_ ? sim::LandmarkWorld::kStepDuration : parameters_.number("max_step");
    status.pace = simulation_ ? 10 : std::max(recording_.duration / 20, 1.0);
    status.finished = comparison_.finished();
    if (const auto& batch = comparison_.batch(); batch && comparison_.preparing()) {
      const std::size_t done = batch->iterations().size();
      status.task =
          fmt::format("Batch learning, iteration {} of at most {}", done + 1, parameters_.count("iterations"));
      status.task_fraction = (static_cast<double>(done) + batch->pass_fraction()) / parameters_.number("iterations");
    }
    return status;
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    return draw({comparison_, scores(), usage(), view, simulation_ && simulation_->touring(),
                 live() ? std::optional(simulation_->goal()) : std::nullopt});
  }

  [[nodiscard]] Json results() const override {
    Scores all = scores();
    all.smoothed_rmse = scorer_.smoothed_rmse(comparison_);
    return results_of(comparison_, all);
  }
  [[nodiscard]] std::vector<Output> outputs() const override { return outputs_of(comparison_); }
  [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_of(comparison_, scores()); }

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
    if (action.id == "cancel") comparison_.stop_preparing();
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
      return {io::cut_into_steps(io::read_robot_log(files, static_cast<int>(parameters_.count("robot"))),
                                 parameters_.number("max_step"))};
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
  mutable Scorer scorer_;
  mutable Usage usage_{recording_};
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  return std::make_unique<AdaptiveLab>(setup);
}

}  // namespace driftlab::adaptive_lab
