#include "labs/sonar/sonar_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/sonar/sonar_files.hpp"
#include "labs/sonar/definition.hpp"
#include "labs/sonar/map_files.hpp"
#include "labs/sonar/picture.hpp"
#include "labs/sonar/picture_fan.hpp"
#include "labs/sonar/results.hpp"
#include "labs/sonar/sample.hpp"
#include "labs/sonar/survey_lab.hpp"

namespace driftlab::sonar_lab {
namespace {

/// A side-scan file up to this many pieces long is indexed at once, and a longer one with a progress bar.
constexpr int kPiecesAtOnce = 8;

/// Which of a parameter's choices it has.
int choice_of(const Parameters& p, const std::string& key) {
  const auto& choices = std::find_if(p.declared().begin(), p.declared().end(), [&](const Parameter& each) {
                          return each.name.key == key;
                        })->choices;
  return static_cast<int>(std::find(choices.begin(), choices.end(), p.text(key)) - choices.begin());
}

sonar::GeometryOptions geometry_options(const Parameters& p) {
  const int axis = choice_of(p, "range_axis");
  return {static_cast<sonar::Geometry>(choice_of(p, "geometry")),
          p.number("field_of_view") * kDegree,
          p.number("near_range"),
          p.number("far_range"),
          parse_apex(p.text("apex")),
          axis == 0 ? std::nullopt : std::optional(static_cast<sonar::RangeAxis>(axis - 1)),
          p.is_on("mirrored")};
}

sonar::PipelineOptions run_options(const Parameters& p) {
  const auto whole = [&](const std::string& key) { return static_cast<int>(p.number(key)); };
  if (whole("median") % 2 == 0) throw InputError("parameter median", "it is even", "Give 1 (none), 3, 5, 7 or 9");
  const bool paper = p.text("variant") == "paper";
  return {.sonar = {.reduction = whole("reduction"),
                    .remove_stripes = p.is_on("remove_stripes"),
                    .mask_water_column = p.is_on("mask_water_column"),
                    .median = whole("median"),
                    .features = {.contrast = p.number("contrast_threshold"),
                                 .edge = p.number("edge_threshold"),
                                 .most = whole("keypoints"),
                                 .upright = p.is_on("upright")},
                    .ratio = p.number("ratio"),
                    .tolerance = p.number("tolerance"),
                    .refine = p.is_on("refine"),
                    .fall_back = p.is_on("fall_back") && p.text("method") == "sift"},
          .method = p.text("method") == "phase" ? sonar::MatchMethod::kPhase
                    : paper                     ? sonar::MatchMethod::kPaper
                                                : sonar::MatchMethod::kSift,
          .mask_burnt_in = p.is_on("mask_burnt_in"),
          .fusion = {p.number("reference_noise"), p.number("position_noise")},
          .geometry = geometry_options(p),
          .tracks = p.text("tracking") == "auto" ? std::nullopt : std::optional(p.text("tracking") == "on"),
          .closes_loops = p.is_on("close_loops")};
}

/// `known_across` is 0 unless an XTF gives its range, which the general scale then does not override.
void apply_scale(const Parameters& p, double known_across, io::FrameSequence& sequence) {
  const auto given = [&](const std::string& key) {
    const double value = p.number(key);
    if (value > 0 && value < 1e-5)
      throw InputError("parameter " + key, "it is under 0.00001", "Give metres, or 0 for none");
    return value;
  };
  const auto first_of = [](std::initializer_list<double> values) {
    const auto found = std::find_if(values.begin(), values.end(), [](double value) { return value > 0; });
    return found != values.end() ? *found : 0;
  };
  const double both = given("metres_per_pixel");
  const double across = given("metres_per_pixel_across");
  const double along = first_of({given("metres_per_pixel_along"), both});
  Vec2& pixel = sequence.plane.pixel;
  const bool had_scale = sequence.scale != io::ScaleSource::kNone;
  if (along > 0) {
    pixel = {first_of({across, known_across, both, along}), along};
    sequence.scale = io::ScaleSource::kParameter;
  } else if (across > 0 && had_scale) {
    pixel.x = across;
  } else if (across > 0) {
    throw InputError("parameter metres_per_pixel_across", "the scale along the track is missing",
                     "Set metres_per_pixel_along, or metres_per_pixel, as well");
  }
}

class SonarLab : public Lab {
 public:
  SonarLab(const Setup& setup, io::SonarFiles inputs)
      : parameters_(setup.parameters), options_(run_options(setup.parameters)), inputs_(std::move(inputs)) {
    if (setup.files.empty()) {
      start(sample_sequence(parameters_, setup.seed));
    } else if (inputs_.lines.empty()) {
      const std::string& axis = parameters_.text("range_axis");
      start(io::thinned(inputs_.polar ? polar_recording()
                                      : io::image_sequence(inputs_.images, parameters_.number("frame_interval"),
                                                           axis == "down" || axis == "left"),
                        parameters_.count("every")));
    } else {
      reader_ = io::open_line(inputs_.lines[0], parameters_.count("channel_pair") - 1);
      for (int piece = 0; piece < kPiecesAtOnce && !reader_->indexed(); ++piece) reader_->index_more();
      if (reader_->indexed()) start_line();
    }
  }

  void step() override {
    if (run_) {
      run_->step();
      if (line_) line_->take_frame(*run_);
      if (run_->finished() && can_learn())
        learned_ = sonar::learn_motion(run_->odometer(), run_->reference().value(), run_->ahead());
    } else if (reader_->indexed()) {
      start_line();
    } else {
      reader_->index_more();
    }
  }

  [[nodiscard]] Status status() const override {
    if (!run_) {
      const double fraction = reader_->fraction_indexed();
      return {
          .duration = 1, .task = fmt::format("Finding the pings, {:.0f}%", 100 * fraction), .task_fraction = fraction};
    }
    // A sample plays slowly enough to follow. The user's own frames go as fast as they can be matched.
    const double pace = run_->sequence().source == "simulation" ? 4 : 60;
    const bool closing = run_->closer() && !run_->finished();
    return {.time = static_cast<double>(run_->done() - 1),
            .duration = static_cast<double>(run_->end() - 1),
            .pace = pace,
            .finished = run_->finished(),
            .task = closing ? "Closing loops" : "",
            .task_fraction = closing ? run_->closer()->fraction() : 0,
            .unit = "steps"};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    if (run_) return draw(subject(), view, *table_);
    return {"Reading " + reader_->file().base_name(), fmt::format("{} pings so far.", reader_->pings().size())};
  }

  [[nodiscard]] Json results() const override {
    return run_ ? results_of(subject()) : Json{{"source", reader_->facts().format}, {"finished", false}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return run_ ? outputs_of(subject(), utm_zone()) : std::vector<Output>{};
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> all = inputs_.warnings;
    if (!run_) return all;
    for (std::string& warning : run_->warnings()) all.push_back(std::move(warning));
    const io::ScaleSource scale = run_->sequence().scale;
    if (scale == io::ScaleSource::kNavigation) {
      all.emplace_back(
          "The scale comes from the file's own navigation, so agreement with it proves little: a row is one ping, and "
          "matching frames only counts rows.");
    } else if (scale == io::ScaleSource::kNone && run_->reference()) {
      all.emplace_back("The fused track takes its scale from the reference, so agreement with it proves little.");
    }
    const Subject seen = subject();
    if (const auto yardstick = seen.yardstick(seen.last());
        yardstick && yardstick->name != "truth" && seen.scaled() && run_->finished()) {
      const double ratio = seen.distance(seen.last()) / std::max(yardstick->metres, 1e-9);
      if (std::abs(ratio - 1) > 0.2) {
        all.push_back(fmt::format("The pictures give {:.3g} times the {}'s distance. Check the scale and the times.",
                                  ratio, yardstick->name));
      }
    }
    if (const auto note = line_ && line_->placed() ? projection_warning(line_->navigation(), utm_zone()) : std::nullopt)
      all.push_back(*note);
    if (has_odometry() && run_->finished() && !learned_) {
      all.emplace_back(can_learn() ? "Too few steps were measured to learn a motion model from the log. It takes eight "
                                     "from key frame to key frame."
                                   : "Set metres_per_pixel to learn a motion model from the log.");
    }
    return all;
  }

  Settings act(const Action& action) override {
    if (action.id == "cancel" && run_) run_->stop();
    if (action.id == "cancel" && !run_) reader_->stop_indexing();
    return run_ ? drag_fan(subject(), action) : Settings{};
  }

 private:
  [[nodiscard]] Subject subject() const { return {*run_, line_.get(), learned_ ? &*learned_ : nullptr}; }
  [[nodiscard]] bool has_odometry() const {
    const auto& reference = run_->reference();
    return reference && run_->matcher().is_direct(options_.method) &&
           std::any_of(reference->frames.begin(), reference->frames.end(),
                       [](const auto& frame) { return frame.odometry.has_value(); });
  }
  [[nodiscard]] bool can_learn() const { return has_odometry() && subject().scaled(); }
  [[nodiscard]] int utm_zone() const { return static_cast<int>(parameters_.number("utm_zone")); }

  [[nodiscard]] io::FrameSequence polar_recording() const {
    io::FrameSequence sequence = io::polar_file_sequence(inputs_.polar);
    const double interval = parameters_.number("frame_interval");
    for (auto& entry : sequence.entries) {
      if (interval > 0 && !entry.time) entry.time = interval * static_cast<double>(entry.number);
    }
    return sequence;
  }

  void start_line() {
    line_ = std::make_unique<sonar::SurveyLine>(
        *reader_, io::WaterfallOptions{parameters_.is_on("gain"), parameters_.is_on("slant_range")});
    // Slant-range correction has closed the water column.
    if (parameters_.is_on("slant_range")) options_.sonar.mask_water_column = false;
    if (line_->is_long() && options_.sonar.reduction == 0) options_.sonar.reduction = 2;
    start(line_->sequence());
    line_->take_frame(*run_);
  }

  void start(io::FrameSequence sequence) {
    apply_scale(parameters_, line_ ? line_->waterfall().metres_per_column() : 0, sequence);
    if (inputs_.navigation) sequence.navigation = inputs_.navigation;
    run_ = std::make_unique<sonar::Pipeline>(std::move(sequence), options_, /*paints=*/!line_ || !line_->placed());
    table_ = std::make_unique<LightTable>(run_->matcher(), run_->sequence().unit(), run_->tone(),
                                          [this](std::size_t i) { return run_->sequence().entries[i].name; });
  }

  Parameters parameters_;
  sonar::PipelineOptions options_;
  io::SonarFiles inputs_;
  std::unique_ptr<io::PingReader> reader_;
  std::unique_ptr<sonar::SurveyLine> line_;
  std::unique_ptr<sonar::Pipeline> run_;  ///< none while a side-scan file is being indexed
  std::unique_ptr<LightTable> table_;
  std::optional<sonar::LearnedMotion> learned_;
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  io::SonarFiles inputs = setup.files.empty() ? io::SonarFiles{} : io::sort_sonar_files(setup.files);
  if (inputs.lines.size() > 1) return create_survey_lab(setup.parameters, inputs);
  return std::make_unique<SonarLab>(setup, std::move(inputs));
}

}  // namespace driftlab::sonar_lab
