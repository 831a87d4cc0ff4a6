#include "labs/sonar/sonar_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/sonar/sonar_files.hpp"
#include "labs/sonar/picture.hpp"
#include "labs/sonar/results.hpp"
#include "labs/sonar/sample.hpp"

namespace driftlab::sonar_lab {
namespace {

/// An XTF file up to this many pieces long is indexed at once, and a longer one with a progress bar.
constexpr int kPiecesAtOnce = 8;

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
          .fusion = {p.number("reference_noise"), p.number("position_noise")}};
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
  explicit SonarLab(const Setup& setup) : parameters_(setup.parameters), options_(run_options(setup.parameters)) {
    if (setup.files.empty()) {
      start(sample_sequence(parameters_, setup.seed));
      return;
    }
    inputs_ = io::sort_sonar_files(setup.files);
    if (!inputs_.xtf) {
      start(io::thinned(io::image_sequence(inputs_.images, parameters_.number("frame_interval")),
                        parameters_.count("every")));
      return;
    }
    reader_.emplace(inputs_.xtf, parameters_.count("channel_pair") - 1);
    for (int piece = 0; piece < kPiecesAtOnce && !reader_->indexed(); ++piece) reader_->index_more();
    if (reader_->indexed()) start_line();
  }

  void step() override {
    if (run_) {
      run_->step();
      if (line_) line_->take_frame(*run_);
    } else if (reader_.value().indexed()) {
      start_line();
    } else {
      reader_.value().index_more();
    }
  }

  [[nodiscard]] Status status() const override {
    if (!run_) {
      const double fraction = reader_.value().fraction_indexed();
      return {
          .duration = 1, .task = fmt::format("Finding the pings, {:.0f}%", 100 * fraction), .task_fraction = fraction};
    }
    // A sample plays slowly enough to follow. The user's own frames go as fast as they can be matched.
    const double pace = run_->sequence().source == "simulation" ? 4 : 60;
    return {.time = static_cast<double>(run_->done() - 1),
            .duration = static_cast<double>(run_->end() - 1),
            .pace = pace,
            .finished = run_->finished(),
            .unit = "steps"};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    if (run_) return draw(subject(), view, *table_);
    return {"Reading " + inputs_.xtf->base_name(), fmt::format("{} pings so far.", reader_.value().pings().size())};
  }

  [[nodiscard]] Json results() const override {
    return run_ ? results_of(subject()) : Json{{"source", "xtf"}, {"finished", false}};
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
    if (line_ && line_->placed() && !line_->navigation().in_degrees && utm_zone() == 0) {
      all.emplace_back(
          "The file's positions are projected metres, and the GeoJSON keeps them. Set utm_zone to get the longitudes "
          "and latitudes that most programs expect.");
    }
    return all;
  }

  Settings act(const Action& action) override {
    if (action.id == "cancel" && run_) run_->stop();
    if (action.id == "cancel" && !run_) reader_.value().stop_indexing();
    return {};
  }

 private:
  [[nodiscard]] Subject subject() const { return {*run_, line_.get()}; }
  [[nodiscard]] int utm_zone() const { return static_cast<int>(parameters_.number("utm_zone")); }

  void start_line() {
    line_ = std::make_unique<sonar::SurveyLine>(
        reader_.value(), io::WaterfallOptions{parameters_.is_on("gain"), parameters_.is_on("slant_range")});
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
  std::optional<io::XtfReader> reader_;
  std::unique_ptr<sonar::SurveyLine> line_;
  std::unique_ptr<sonar::Pipeline> run_;  ///< none while an XTF file is being indexed
  std::unique_ptr<LightTable> table_;
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  return std::make_unique<SonarLab>(setup);
}

}  // namespace driftlab::sonar_lab
