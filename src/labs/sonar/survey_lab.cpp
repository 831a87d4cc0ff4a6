#include "labs/sonar/survey_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/table.hpp"
#include "driftlab/io/text/text.hpp"
#include "driftlab/sonar/line_survey.hpp"
#include "labs/sonar/map_files.hpp"
#include "labs/sonar/picture.hpp"

namespace driftlab::sonar_lab {
namespace {

using Line = sonar::LineSurvey::Line;

scene::World survey_map(const sonar::LineSurvey& survey) {
  using scene::Role;
  scene::World world{.id = "survey"};
  world.layers.push_back(mosaic_layer("Mosaic", survey.mosaic(), 0));
  if (survey.finished() && survey.any_tie()) {
    world.layers.push_back(mosaic_layer("Mosaic by navigation alone", survey.navigated(), 0));
    world.layers.back().shown = false;
  }
  Box bounds = survey.navigated().bounds();
  scene::Layer tracks{"Lines", Role::kTruth};
  for (const Line& line : survey.lines()) {
    const Trajectory& track = line.source->navigation().track;
    scene::Path& path = tracks.paths.emplace_back();
    for (const std::size_t i : spread_indices(track.size(), 500)) {
      path.points.emplace_back(line.origin + line.shift + track[i].pose.position);
      bounds.include(path.points.back().vec());
    }
  }
  scene::Layer matched{"Overlaps that matched", Role::kEstimate};
  scene::Layer unmatched{"Overlaps that did not", Role::kBaseline};
  for (const sonar::LineSurvey::Patch& patch : survey.patches())
    (patch.offset ? matched : unmatched).markers.push_back({scene::Marker::Shape::kLandmark, patch.centre});
  world.layers.insert(world.layers.end(), {tracks, matched, unmatched});
  world.low = bounds.low;
  world.high = bounds.high;
  return world;
}

class SurveyLab : public Lab {
 public:
  SurveyLab(const Parameters& parameters, const io::SonarFiles& inputs)
      : parameters_(parameters), warnings_(inputs.warnings) {
    for (const io::InputFiles& line : inputs.lines)
      readers_.push_back(io::open_line(line, parameters.count("channel_pair") - 1));
    if (inputs.navigation)
      warnings_.push_back("Left out " + inputs.navigation->name + ": a reference goes with one line.");
  }

  void step() override {
    if (survey_) {
      survey_->step();
    } else if (indexed_ < readers_.size()) {
      readers_[indexed_]->index_more();
      if (readers_[indexed_]->indexed()) ++indexed_;
    } else {
      std::vector<const io::PingReader*> readers(readers_.size());
      std::transform(readers_.begin(), readers_.end(), readers.begin(),
                     [](const auto& reader) { return reader.get(); });
      survey_ = std::make_unique<sonar::LineSurvey>(
          readers, io::WaterfallOptions{parameters_.is_on("gain"), parameters_.is_on("slant_range")},
          parameters_.is_on("close_loops"));
    }
  }

  [[nodiscard]] Status status() const override {
    if (stopped_ || (survey_ && survey_->finished()))
      return {.time = 1, .duration = 1, .finished = true, .unit = "steps"};
    const double fraction =
        survey_ ? survey_->fraction() : static_cast<double>(indexed_) / static_cast<double>(readers_.size());
    return {.duration = 1,
            .task = fmt::format("{}, {:.0f}%", survey_ ? "Laying the mosaic" : "Finding the pings", 100 * fraction),
            .task_fraction = fraction,
            .unit = "steps"};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& /*view*/) const override {
    const std::string lines = io::counted(readers_.size(), "line");
    if (!survey_) return {"Reading " + lines, fmt::format("{} so far.", indexed_)};
    const bool tied = survey_->finished() && survey_->any_tie();
    scene::Scene scene{tied ? fmt::format("Registering {} cut their misfit from {:.2f} m to {:.2f} m", lines,
                                          survey_->misfit(false), survey_->misfit(true))
                            : lines + " in one mosaic, laid by their navigation",
                       fmt::format("{} of {} matched.", matched(), io::counted(survey_->patches().size(), "overlap")),
                       survey_map(*survey_)};
    scene::Grid& table = scene.tables.emplace_back(scene::Grid{{"Line", "Pings", "Matches", "East (m)", "North (m)"}});
    for (const Line& line : survey_->lines()) {
      table.rows.push_back(
          {"",
           {line.source->reader().file().base_name(), std::to_string(line.source->reader().pings().size()),
            std::to_string(line.ties), fmt::format("{:+.2f}", line.shift.x), fmt::format("{:+.2f}", line.shift.y)}});
    }
    return scene;
  }

  [[nodiscard]] Json results() const override {
    Json results{{"source", readers_[0]->facts().format}, {"finished", status().finished}, {"lines", readers_.size()}};
    if (!survey_) return results;
    std::size_t pings = 0;
    double metres = 0;
    for (const Line& line : survey_->lines()) {
      pings += line.source->reader().pings().size();
      metres += line.source->navigation().distance.back();
    }
    results.update({{"pings", pings},
                    {"navigation_m", metres},
                    {"overlaps", survey_->patches().size()},
                    {"matched_overlaps", matched()}});
    if (survey_->any_tie())
      results.update({{"misfit_before_m", survey_->misfit(false)}, {"misfit_after_m", survey_->misfit(true)}});
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    if (!survey_) return {};
    std::vector<Output> files = mosaic_files(survey_->mosaic(), &first_navigation(), utm_zone());
    files.push_back({"lines.csv", [this] {
                       io::Table table{{"file", "pings", "length", "matches", "shift_east", "shift_north"}, {}};
                       for (const Line& line : survey_->lines()) {
                         const io::PingReader& reader = line.source->reader();
                         table.rows.push_back({reader.file().base_name(), static_cast<double>(reader.pings().size()),
                                               line.source->navigation().distance.back(),
                                               static_cast<double>(line.ties), line.shift.x, line.shift.y});
                       }
                       return io::to_csv(table);
                     }});
    return files;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> all = warnings_;
    if (stopped_) all.emplace_back("Stopped before the mosaic was whole.");
    if (!survey_) return all;
    std::vector<std::string> untied;
    for (const Line& line : survey_->lines()) {
      const std::string name = line.source->reader().file().base_name();
      for (const std::string& note : line.source->warnings())
        all.push_back(note.starts_with(name) ? note : fmt::format("{}: {}", name, note));
      if (line.ties == 0) untied.push_back(name);
    }
    if (survey_->finished() && !untied.empty() && parameters_.is_on("close_loops"))
      all.push_back("No overlap with another line matched, so only the navigation places " + io::joined(untied, ", ") +
                    ".");
    if (const auto note = projection_warning(first_navigation(), utm_zone())) all.push_back(*note);
    return all;
  }

  Settings act(const Action& action) override {
    stopped_ = stopped_ || (action.id == "cancel" && !status().finished);
    return {};
  }

 private:
  [[nodiscard]] int utm_zone() const { return static_cast<int>(parameters_.number("utm_zone")); }
  [[nodiscard]] const io::LineNavigation& first_navigation() const { return survey_->lines()[0].source->navigation(); }
  [[nodiscard]] std::ptrdiff_t matched() const {
    return std::count_if(survey_->patches().begin(), survey_->patches().end(),
                         [](const auto& patch) { return patch.offset.has_value(); });
  }

  Parameters parameters_;
  std::vector<std::string> warnings_;
  std::vector<std::unique_ptr<io::PingReader>> readers_;
  std::size_t indexed_ = 0;
  std::unique_ptr<sonar::LineSurvey> survey_;  ///< none while the files are being indexed
  bool stopped_ = false;
};

}  // namespace

std::unique_ptr<Lab> create_survey_lab(const Parameters& parameters, const io::SonarFiles& inputs) {
  return std::make_unique<SurveyLab>(parameters, inputs);
}

}  // namespace driftlab::sonar_lab
