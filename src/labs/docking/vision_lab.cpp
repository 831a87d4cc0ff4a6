// The detector and the tracker on the user's own images.

#include <nlohmann/json.hpp>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/image/video_frames.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/docking/labs.hpp"
#include "labs/docking/picture.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed_rectangle.hpp"

namespace driftlab::docking_lab {
namespace {

constexpr int kWidest = 800;
constexpr std::size_t kFewestKeypoints = 100;
constexpr double kFrameTime = 1.0 / 30;

/// With `colour(x, y)` for each pixel, and shrunk by a whole factor if it is large.
template <class Colour>
ColourImage fitted(int width, int height, Colour colour) {
  const int factor = (std::max(width, height) - 1) / kWidest + 1;
  ColourImage image(width / factor, height / factor);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      std::array<int, 3> sum{};
      for (int k = 0; k < factor * factor; ++k) {
        const io::Rgb part = colour(x * factor + k % factor, y * factor + k / factor);
        std::transform(sum.begin(), sum.end(), part.begin(), sum.begin(), std::plus());
      }
      std::transform(sum.begin(), sum.end(), image.at(x, y).begin(),
                     [&](int total) { return total / (factor * factor); });
    }
  }
  return image;
}

ColourImage read_colours(const io::InputFile& file) {
  const io::DecodedImage read = io::read_image(file);
  if (!read.colour.empty())
    return fitted(read.colour.width, read.colour.height, [&](int x, int y) { return read.colour.at(x, y); });
  return fitted(read.grey.width, read.grey.height, [&](int x, int y) {
    const auto level = static_cast<std::uint8_t>(255 * std::clamp(read.grey.at(x, y), 0.0F, 1.0F));
    return io::Rgb{level, level, level};
  });
}

ColourImage cropped(const ColourImage& image, const Box& box) {
  const auto inside = [](double at, int count) { return static_cast<int>(std::clamp(at, 0.0, 1.0 * count)); };
  const int left = inside(box.low.x, image.width);
  const int top = inside(box.low.y, image.height);
  return fitted(inside(box.high.x, image.width) - left, inside(box.high.y, image.height) - top,
                [&](int x, int y) { return image.at(left + x, top + y); });
}

class VisionLab : public Lab {
 public:
  explicit VisionLab(const Setup& setup) : live_(setup.preset.starts_with("webcam")) {
    if (live_ && !setup.watched)
      throw InputError("preset " + setup.preset, "a webcam works only on the page",
                       "Open it there, or give recorded images");
    const auto picture = take_frames(setup.files);
    if (!live_ && frames_.empty())
      throw InputError(setup.files[0]->name(), "there are no frames to search",
                       "Load a video or frames together with the picture");
    if (const auto box = parse_box(setup.parameters.text("box")); box && !live_) {
      learn(cropped(read_colours(*frames_[std::min(setup.parameters.count("box_frame"), frames_.size() - 1)]), *box));
    } else if (picture) {
      learn(read_colours(*picture));
    } else if (!setup.watched) {
      throw InputError(frames_[0]->name(), "no picture of the target is among the frames",
                       "Add one named reference.png, or set box to its corners in the first frame");
    }
  }

  void step() override {
    if (!live_ && findings_.size() < frames_.size()) add(image_at(findings_.size()));
  }

  void see(const CameraFrame& frame) override {
    if (!live_) return;
    latest_ = fitted(frame.width, frame.height, [&](int x, int y) {
      const char* at = &frame.rgba[4 * (static_cast<std::size_t>(y) * frame.width + x)];
      return io::Rgb{static_cast<std::uint8_t>(at[0]), static_cast<std::uint8_t>(at[1]),
                     static_cast<std::uint8_t>(at[2])};
    });
    times_.push_back(frame.clock);
    add(latest_);
  }

  [[nodiscard]] Status status() const override {
    return {.time = since_start(findings_.size()),
            .duration = since_start(times_.size()),
            .tick = kFrameTime,
            .finished = findings_.size() == times_.size(),
            .live = live_};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const std::size_t count =
        live_ ? findings_.size()
              : std::min<std::size_t>(
                    std::upper_bound(times_.begin(), times_.end(), times_[0] + view.time + 1e-4) - times_.begin(),
                    findings_.size());
    shown_ = std::max<std::size_t>(count, 1) - 1;
    const vision::Finding now = count > 0 ? findings_[shown_] : vision::Finding{};
    scene::Scene scene{!finder_        ? "Drag a rectangle round the target"
                       : !now.box      ? "Searching the whole image"
                       : now.detection ? "Detected"
                                       : "Tracking by colour",
                       "The detector needs corners, and the tracker a colour that the surroundings lack. Drag a "
                       "rectangle to choose another target."};
    if (live_ && count == 0)
      scene = {"Waiting for the camera", "Allow the page to use it. The pictures stay on this machine."};
    scene::World world = finding_view(live_ ? latest_ : image_at(shown_), now);
    world.draw_action = "box";
    scene.stage = world;
    scene::World target = finding_view(reference_, {});
    target.id = "reference";
    target.caption = "The target";
    scene.side_views = {target};
    scene.plots = {timed_plot("Its place", "px from the left", status().duration)};
    for (const bool tracked : {true, false}) {
      scene.plots[0].series.push_back(
          series_of(tracked ? "Tracker" : "Detector", tracked ? scene::Role::kOracle : scene::Role::kTruth, count,
                    [&](std::size_t i) {
                      const auto& box = findings_[i].box;
                      return Vec2{since_start(i + 1), box && findings_[i].tracked == tracked ? box->centre().x : kGap};
                    }));
    }
    return scene;
  }

  [[nodiscard]] Json results() const override {
    const auto frames = [&](auto which) { return std::count_if(findings_.begin(), findings_.end(), which); };
    return {{"finished", status().finished},
            {"frames", findings_.size()},
            {"found_frames", frames([](const vision::Finding& f) { return f.box.has_value(); })},
            {"detections", frames([](const vision::Finding& f) { return f.box && f.detection; })}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"boxes.csv", [&] {
               io::Table table{{"t", "found_by", "left", "top", "right", "bottom"}, {}};
               for (const vision::Finding& finding : findings_) {
                 const Box box = finding.box.value_or(Box{{kGap, kGap}, {kGap, kGap}});
                 table.rows.push_back({times_[table.rows.size()],
                                       !finding.box        ? ""
                                       : finding.detection ? "detector"
                                                           : "tracker",
                                       box.low.x, box.low.y, box.high.x, box.high.y});
               }
               return to_csv(table);
             }}};
  }

  [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_; }

  Settings act(const Action& action) override {
    if (action.id != "box") return {};
    Box box;
    for (const Vec2 corner : {action.from, action.position}) box.include({corner.x, -corner.y});
    if (!live_) return {{"box", format_rectangle(box)}, {"box_frame", fmt::format("{}", shown_)}};
    learn(cropped(latest_, box));
    return {};
  }

 private:
  /// Gives the picture of the target: the image that is named so, or the one that is unlike the frames.
  std::shared_ptr<const io::InputFile> take_frames(const io::InputFiles& files) {
    frames_ = io::SortedFiles(io::in_natural_order(files), {io::FileKind::kFrame}).files(io::FileKind::kFrame);
    if (frames_.size() < files.size())
      warnings_.push_back(
          fmt::format("Left out {}: only images are read.", io::counted(files.size() - frames_.size(), "file")));
    if (live_) return frames_.empty() ? nullptr : frames_[0];
    // Of just two, the larger is the one to search.
    const auto width = [&](std::size_t i) { return io::read_image_size(*frames_[i]).width; };
    const io::InputFile& usual = *frames_[frames_.size() == 2 && width(0) > width(1) ? 0 : frames_.size() / 2];
    const io::ImageSize size = io::read_image_size(usual);
    auto odd = std::find_if(frames_.begin(), frames_.end(), [](const auto& file) {
      return io::lower_case(file->base_name()).starts_with("reference");
    });
    for (const auto end : {frames_.begin(), frames_.end() - 1}) {
      const io::ImageSize own = io::read_image_size(**end);
      if (odd == frames_.end() &&
          (own.width != size.width || own.height != size.height || io::folder_of(**end) != io::folder_of(usual)))
        odd = end;
    }
    std::shared_ptr<const io::InputFile> picture = odd == frames_.end() ? nullptr : *odd;
    if (picture) frames_.erase(odd);
    for (const auto& frame : frames_)
      times_.push_back(io::time_in_name(frame->name()).value_or(static_cast<double>(times_.size()) * kFrameTime));
    if (const auto warning = frames_.empty() ? std::nullopt : io::video_warning(*frames_[0]))
      warnings_.push_back(*warning);
    return picture;
  }

  void learn(ColourImage picture) {
    if (std::min(picture.width, picture.height) < 12 ||
        std::max(picture.width, picture.height) > 8 * std::min(picture.width, picture.height))
      throw InputError("the target",
                       fmt::format("at {}×{} it is too small or too narrow", picture.width, picture.height),
                       "Choose a larger one");
    const auto target = std::make_shared<const vision::KnownTarget>(picture, std::vector{0.0, -0.4, 0.4});
    const std::string few =
        "The target has few corners, and will be hard to detect. Choose one with lettering or a pattern.";
    std::erase(warnings_, few);
    if (target->detector.size() < kFewestKeypoints) warnings_.push_back(few);
    finder_.emplace(target);
    reference_ = std::move(picture);
  }

  /// Empty if it is broken.
  [[nodiscard]] ColourImage image_at(std::size_t frame) const {
    try {
      return read_colours(*frames_[frame]);
    } catch (const io::BrokenImage&) {
      return {};
    }
  }

  void add(const ColourImage& image) {
    if (image.empty() && warnings_.size() < 10)
      warnings_.push_back(frames_[findings_.size()]->name() + " could not be decoded.");
    // Only the latest frame of a webcam is shown, so the keypoints of the others need not be kept.
    if (live_ && !findings_.empty() && findings_.back().detection) findings_.back().detection = vision::Detection{};
    findings_.push_back(finder_ && !image.empty() ? finder_->find(image) : vision::Finding{});
  }

  [[nodiscard]] double since_start(std::size_t count) const { return count > 0 ? times_[count - 1] - times_[0] : 0; }

  bool live_;
  io::InputFiles frames_;
  std::vector<double> times_;
  std::vector<vision::Finding> findings_;
  std::vector<std::string> warnings_;
  ColourImage reference_;
  ColourImage latest_;
  std::optional<vision::TargetFinder> finder_;
  mutable std::size_t shown_ = 0;  ///< the frame on which a rectangle would be drawn
};

}  // namespace

std::optional<Box> parse_box(const std::string& text) {
  return text == "none" ? std::nullopt : std::optional(parse_rectangle("box", text, "none"));
}

std::unique_ptr<Lab> create_vision_trial(const Setup& setup) {
  return std::make_unique<VisionLab>(setup);
}

}  // namespace driftlab::docking_lab
