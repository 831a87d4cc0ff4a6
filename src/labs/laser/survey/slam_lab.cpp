#include "labs/laser/survey/slam_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/laser/map_builder.hpp"
#include "labs/laser/results.hpp"
#include "labs/laser/survey/slam_picture.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {
namespace {

/// Of the positions, after the rigid motion that lays the path best over the reference.
std::optional<double> aligned_rmse(const std::vector<Pose>& path, const Recording& recording) {
  std::vector<std::pair<Vec2, Vec2>> pairs;
  for (std::size_t scan = 0; scan < path.size(); ++scan) {
    if (const auto reference = recording.reference_at(scan))
      pairs.emplace_back(path[scan].position, reference->position);
  }
  if (pairs.empty()) return std::nullopt;
  const double share = 1 / static_cast<double>(pairs.size());
  std::pair<Vec2, Vec2> means;
  for (const auto& [ours, theirs] : pairs) means = {means.first + ours * share, means.second + theirs * share};
  Vec2 turn;
  for (auto& [ours, theirs] : pairs) {
    ours = ours - means.first;
    theirs = theirs - means.second;
    turn = turn + Vec2{ours.dot(theirs), ours.left().dot(theirs)};
  }
  double squares = 0;
  for (const auto& [ours, theirs] : pairs) squares += share * square((rotated(ours, turn.direction()) - theirs).norm());
  return std::sqrt(squares);
}

class SlamLab : public Lab {
 public:
  SlamLab(Setup setup, std::shared_ptr<Survey> survey)
      : setup_(std::move(setup)), survey_(std::move(survey)), painter_(*survey_) {}

  void step() override {
    if (!survey_->finished()) return survey_->step();
    if (!builder_) return begin_map();
    if (const std::size_t done = builder_->progress().size(); done < mapped_.size()) {
      const std::size_t scan = mapped_[done];
      builder_->add(survey_->path()[scan] * recording().robot_from_laser, recording().sweeps[scan]);
    } else if (tuning_) {
      tuning_->tuner().step();
    } else if (will_tune()) {
      const std::vector<Pose>& path = survey_->path();
      tuning_.emplace(setup_, recording(), builder_->grid(),
                      std::vector<std::optional<Pose>>(path.begin(), path.end()));
    }
  }

  [[nodiscard]] Status status() const override {
    const auto scans = static_cast<double>(recording().sweeps.size());
    Status status{.time = std::max(static_cast<double>(survey_->slam().scans_mapped()) - 1, 0.0),
                  .duration = scans - 1,
                  .pace = std::max(scans / (recording().true_calibration ? 25 : 12), 10.0),
                  .finished = has_map() && (tuning_ ? tuning_->tuner().finished() : !will_tune()),
                  .unit = "scans"};
    if (status.finished || survey_->slam().scans_mapped() < recording().sweeps.size()) return status;
    if (!survey_->finished()) {
      status.task = "Sharpening the map, and calibrating";
      status.task_fraction = (survey_->slam().fraction() - 0.6) / 0.4;
    } else if (!has_map()) {
      status.task = "Drawing the grid";
      status.task_fraction =
          builder_ ? static_cast<double>(builder_->progress().size()) / static_cast<double>(mapped_.size()) : 0;
    } else {
      status.task = "Tuning AMCL";
      status.task_fraction = tuning_ ? tuning_->tuner().fraction() : 0;
    }
    return status;
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    return painter_.draw(view, has_map() ? &builder_.value().grid() : nullptr, tuned() ? &tuning_.value() : nullptr);
  }

  [[nodiscard]] Json results() const override {
    const auto& edges = survey_->slam().slam().graph().edges;
    Json results{{"mode", "map"},
                 {"source", recording().source},
                 {"finished", status().finished},
                 {"scans", recording().scans_read(survey_->slam().scans_mapped())},
                 {"key_frames", survey_->slam().slam().key_frames().size()},
                 {"loops", std::count_if(edges.begin(), edges.end(), [](const auto& edge) { return edge.loop; })}};
    if (builder_) builder_->add_results(results);
    if (builder_) results["cells_vs_odometry"] = survey_->cells_vs_odometry();
    if (const auto rmse = aligned_rmse(survey_->path(), recording())) results["rmse_m"] = *rmse;
    if (const std::optional<RobotReport>& report = recording().report) report->add_results(results);
    if (!tuning_) return results;
    tuning_->add_results(results);
    for (std::size_t i = 0; i < 5; ++i) {
      if (const auto alpha = tuning_->tuner().fitted_alphas().at(i))
        results["learned"][fmt::format("alpha{}", i + 1)] = *alpha;
    }
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    std::vector<Output> outputs;
    if (tuned())
      add_amcl_outputs([this]() -> const Tuning& { return tuning_.value(); }, [this] { return run_warnings(); },
                       outputs);
    if (has_map()) {
      add_map_outputs(builder_.value().grid(), "map", outputs);
      outputs.push_back({"estimate.csv", [this] {
                           return path_csv(recording(), survey_->path().size(),
                                           [this](std::size_t scan) { return survey_->path()[scan]; });
                         }});
    }
    add_recording_outputs(recording(), outputs);
    return outputs;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = recording().warnings;
    // A simulated robot's faults are the lesson, and are on show in their tab.
    for (std::string& warning : run_warnings(!recording().true_calibration)) warnings.push_back(std::move(warning));
    return warnings;
  }

  Settings act(const Action& action) override {
    if (action.id == "cancel" && !status().finished) {
      cancelled_ = true;
      tuning_.reset();
    }
    return {};
  }

 private:
  [[nodiscard]] const Recording& recording() const { return survey_->recording(); }
  [[nodiscard]] bool has_map() const { return builder_ && builder_->progress().size() == mapped_.size(); }
  [[nodiscard]] bool smeared() const { return builder_ && has_map() && builder_->agreement() < MapBuilder::kSmeared; }
  [[nodiscard]] bool will_tune() const { return !cancelled_ && !smeared() && can_tune(setup_, recording()); }
  [[nodiscard]] bool tuned() const { return tuning_ && tuning_->tuner().has_result(); }

  /// The key frames see everything. More scans than these add little but time, unless the log is short.
  void begin_map() {
    std::vector<Pose> lasers;
    for (const Pose& pose : survey_->path()) lasers.push_back(pose * recording().robot_from_laser);
    builder_.emplace(recording(), lasers, setup_.parameters.number("resolution"));
    const auto& frames = survey_->slam().slam().key_frames();
    mapped_ = spread_indices(lasers.size(), frames.size() > 500 ? 0 : 500);
    for (const auto& frame : frames) mapped_.push_back(frame.scan);
    std::sort(mapped_.begin(), mapped_.end());
    mapped_.erase(std::unique(mapped_.begin(), mapped_.end()), mapped_.end());
  }

  /// Where matching had too little to hold on to, and the odometry bridged the gap.
  void warn_of_blind_stretches(std::vector<std::string>& warnings) const {
    const auto& frames = survey_->slam().slam().key_frames();
    const auto blind = [](const laser::GraphSlam::KeyFrame& frame) { return frame.overlap < 0.15; };
    const auto count = static_cast<std::size_t>(std::count_if(frames.begin(), frames.end(), blind));
    if (count == 0) return;
    warnings.push_back(
        fmt::format("{} of {} key frames hardly matched the ones before, first at scan {}. The odometry "
                    "bridged those, so the map may be bent there.",
                    count, frames.size(), std::find_if(frames.begin(), frames.end(), blind)->scan));
  }

  [[nodiscard]] std::vector<std::string> run_warnings(bool with_faults = true) const {
    const std::optional<RobotReport>& report = recording().report;
    std::vector<std::string> warnings = report && with_faults ? report->faults() : std::vector<std::string>{};
    if (has_map()) warn_of_blind_stretches(warnings);
    if (smeared()) {
      warnings.push_back(fmt::format(
          "Only {:.0f}% of the returns agree with the map, so it is smeared, and AMCL was not tuned in it. A loop may "
          "not have closed, or much may have moved. Drive more slowly, and come back to places sooner.",
          100 * builder_.value().agreement()));
    }
    if (cancelled_) warnings.emplace_back("The tuning of AMCL was cancelled, so there is no nav2_amcl.yaml.");
    for (const std::string& warning : tuning_ ? tuning_->warnings() : std::vector<std::string>{})
      warnings.push_back(warning);
    return warnings;
  }

  Setup setup_;
  std::shared_ptr<Survey> survey_;
  SlamPainter painter_;
  std::optional<MapBuilder> builder_;
  std::vector<std::size_t> mapped_;  ///< the scans that go into the grid
  std::optional<Tuning> tuning_;
  bool cancelled_ = false;
};

}  // namespace

std::unique_ptr<Lab> create_slam_lab(const Setup& setup, std::shared_ptr<Survey> survey) {
  return std::make_unique<SlamLab>(setup, std::move(survey));
}

}  // namespace driftlab::laser_lab
