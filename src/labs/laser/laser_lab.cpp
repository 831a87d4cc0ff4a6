#include "labs/laser/laser_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/laser/scan_matcher.hpp"
#include "labs/laser/map_builder.hpp"
#include "labs/laser/picture.hpp"
#include "labs/laser/results.hpp"
#include "labs/laser/survey/slam_picture.hpp"

namespace driftlab::laser_lab {
namespace {

class LaserLab : public Lab {
 public:
  LaserLab(const Setup& setup, Recording recording)
      : setup_(setup),
        comparison_(setup, std::move(recording)),
        painter_(comparison_),
        most_iterations_(setup.parameters.count("iterations")) {
    if (!comparison_.batch()) comparison_.step();
  }

  void step() override {
    if (!comparison_.finished()) {
      comparison_.step();
    } else if (!settled()) {
      settle_more();
    }
  }

  [[nodiscard]] Status status() const override {
    Status status{.time = std::max(static_cast<double>(comparison_.scans_done()) - 1, 0.0),
                  .duration = static_cast<double>(comparison_.recording().sweeps.size() - 1),
                  .pace = comparison_.recording().pace(),
                  .finished = comparison_.finished() && (is_simulated() || settled()),
                  .unit = "scans"};
    if (comparison_.preparing()) {
      status.task =
          fmt::format("Batch learning, iteration {} of at most {}", comparison_.iterations().size(), most_iterations_);
      status.task_fraction =
          (static_cast<double>(comparison_.iterations().size() - 1) + comparison_.batch().value().pass_fraction()) /
          static_cast<double>(most_iterations_);
    } else if (comparison_.finished() && !status.finished) {
      status.task = "Tuning AMCL";
      status.task_fraction = tuning_ ? tuning_->tuner().fraction() : 0;
    }
    return status;
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    shown_scan_ = static_cast<std::size_t>(view.time);
    scene::Scene scene = painter_.draw(view);
    if (recording().report) scene.tabs.emplace_back("Robot");
    if (!is_simulated() && tuning_ && tuning_->tuner().has_result()) scene.tabs.emplace_back("AMCL");
    if (std::find(scene.tabs.begin(), scene.tabs.end(), view.tab) != scene.tabs.end()) scene.tab = view.tab;
    if (scene.tab == "Robot") add_robot_panels(recording().report.value(), scene);
    if (scene.tab == "AMCL") tuning_.value().add_panels(scene);
    return scene;
  }

  [[nodiscard]] Json results() const override {
    Json results = results_of(comparison_);
    results["finished"] = status().finished;
    if (const std::optional<RobotReport>& report = recording().report) report->add_results(results);
    if (tuning_ && !is_simulated()) tuning_->add_results(results);
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    static const std::vector<std::optional<Pose>> kNone;
    std::vector<Output> outputs;
    add_filter_outputs(comparison_, recording().bag ? smoothed_ : kNone, outputs);
    // A simulation is for watching, so AMCL is tuned on it only if someone asks for the file.
    const auto tuned = [this]() -> const Tuning& {
      while (!settled()) settle_more();
      return tuning_.value();
    };
    if (is_simulated() ? comparison_.finished() && will_tune() : tuning_ && tuning_->tuner().has_result())
      add_amcl_outputs(
          tuned, [this] { return findings(true); }, outputs);
    if (recording().bag) add_map_outputs(recording().map->grid(), "map", outputs);
    add_recording_outputs(recording(), outputs);
    return outputs;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = recording().warnings;
    for (std::string& warning : findings(!is_simulated())) warnings.push_back(std::move(warning));
    return warnings;
  }

  Settings act(const Action& action) override {
    if (action.id == "cancel") comparison_.stop_batch();
    if (action.id == "cancel" && comparison_.finished() && !status().finished) {
      will_tune_ = false;
      tuning_.reset();
    }
    if (action.id != "kidnap" && action.id != "robot") return {};
    // At the end of a run it is done earlier, so that there is time to recover.
    const std::size_t scans = comparison_.recording().sweeps.size();
    const std::size_t scan = shown_scan_ + 1 < scans ? shown_scan_ + 1 : scans - std::min<std::size_t>(scans / 2, 30);
    const Vec2 to = painter_.to_world(action.position);
    return {{"kidnap_at", fmt::format("{}", scan)},
            {"kidnap_to", action.id == "robot" ? fmt::format("{:.1f},{:.1f}", to.x, to.y) : "random"}};
  }

 private:
  [[nodiscard]] const Recording& recording() const { return comparison_.recording(); }
  [[nodiscard]] bool is_simulated() const { return recording().simulated.has_value(); }

  /// These three are for a comparison that has finished.
  [[nodiscard]] bool will_tune() const {
    if (!will_tune_) will_tune_ = can_tune(setup_, recording()) && is_fit_to_tune(comparison_);
    return *will_tune_;
  }
  [[nodiscard]] bool settled() const {
    if (tuning_) return tuning_->tuner().finished();
    return !will_tune() && (!recording().bag || smoothed_.size() == recording().sweeps.size());
  }
  /// Each scan is matched from the filter's estimate, and AMCL is then tuned against that path.
  void settle_more() const {
    const std::size_t scan = smoothed_.size();
    if (tuning_) return tuning_->tuner().step();
    if (scan == recording().sweeps.size()) {
      tuning_.emplace(setup_, recording(), recording().map->grid(), smoothed_);
      return;
    }
    const laser::Pass& pass = comparison_.learned();
    const std::vector<Vec2> points = recording().sweeps[scan].scan(180, recording().robot_from_laser).end_points();
    const Pose& fix = pass.fixes()[scan].pose;
    const Pose matched = laser::match_scan(*recording().map, points, fix, 0.08, 8).poses.back();
    // A short doubt, as when a door has been shut, leaves the path as good as it was.
    const bool lost =
        pass.belief_at(scan).state == laser::ScanReport::State::kSearching || pass.belief_at(scan).fit < 0.35;
    smoothed_.push_back(
        lost ? std::nullopt
             : std::optional(comparison_.in_world((matched.position - fix.position).norm() < 0.3 ? matched : fix)));
  }

  [[nodiscard]] std::vector<std::string> findings(bool with_tuning) const {
    const std::optional<RobotReport>& report = recording().report;
    std::vector<std::string> all = report ? report->faults() : std::vector<std::string>{};
    for (std::string& warning : run_warnings(comparison_)) all.push_back(std::move(warning));
    for (const std::string& warning : tuning_&& with_tuning ? tuning_->warnings() : std::vector<std::string>{})
      all.push_back(warning);
    return all;
  }

  Setup setup_;
  Comparison comparison_;
  Painter painter_;
  std::size_t most_iterations_;
  mutable std::size_t shown_scan_ = 0;
  mutable std::optional<bool> will_tune_;
  mutable std::vector<std::optional<Pose>> smoothed_;  ///< in the world's frame
  mutable std::optional<Tuning> tuning_;
};

}  // namespace

std::unique_ptr<Lab> create_laser_lab(const Setup& setup, Recording recording) {
  return std::make_unique<LaserLab>(setup, std::move(recording));
}

}  // namespace driftlab::laser_lab
