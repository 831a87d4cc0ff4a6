#include "driftlab/sonar/pipeline.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/text.hpp"
#include "driftlab/sonar/registration/burnt_in.hpp"
#include "driftlab/sonar/registration/sonar_filter.hpp"

namespace driftlab::sonar {
namespace {

constexpr int kShortestReducedSide = 16;
constexpr double kMostReducedPixels = 2.2e6;
constexpr std::size_t kRecentFrames = 3;

int checked_reduction(const io::FrameSequence& sequence, int asked) {
  const int reduction = asked > 0 ? asked : usual_reduction(sequence.width, sequence.height);
  const int width = sequence.width / reduction;
  const int height = sequence.height / reduction;
  if (std::min(width, height) < kShortestReducedSide || 1.0 * width * height > kMostReducedPixels) {
    throw InputError(
        "parameter reduction",
        fmt::format("it leaves frames of {}×{}, and they need {} pixels a side and at most {} million in all", width,
                    height, kShortestReducedSide, kMostReducedPixels / 1e6),
        "Set it to 0, which chooses for you");
  }
  return reduction;
}

/// Whether a display was paused between them.
bool are_copies(const Image& a, const Image& b) {
  double apart = 0;
  double detail = 0;
  for (std::size_t i = 1; i < a.pixels.size(); i += 7) {
    apart += std::abs(a.pixels[i] - b.pixels[i]);
    detail += std::abs(a.pixels[i] - a.pixels[i - 1]);
  }
  return apart <= 0.1 * detail;
}

/// Reduced frames from all over the sequence, each of which shows something new. Throws InputError if under two do.
std::vector<Image> sample_frames(const io::FrameSequence& sequence, int reduction) {
  const std::size_t wanted = 1.0 * sequence.width * sequence.height < 3e6 ? 12 : 5;
  std::vector<Image> frames;
  std::optional<io::BrokenImage> broken;
  bool copies = false;
  const auto look_at = [&](std::size_t index) {
    try {
      Image frame = reduced(sequence.read(index), reduction);
      if (is_blank(frame, ByteImage(frame.width, frame.height))) return;
      const bool copy = !frames.empty() && are_copies(frames.back(), frame);
      copies = copies || copy;
      if (!copy) frames.push_back(std::move(frame));
    } catch (const io::BrokenImage& error) {
      if (!broken) broken = error;
    }
  };
  // If the first look finds too little, a second and closer one is taken.
  for (const std::size_t looks : {wanted, 5 * wanted}) {
    frames.clear();
    for (const std::size_t i : spread_indices(sequence.size(), looks)) {
      if (frames.size() < wanted) look_at(i);
    }
    if (3 * frames.size() > wanted || sequence.size() <= looks) break;
  }
  if (frames.size() >= 2) return frames;
  if (copies)
    throw InputError(sequence.place, "the frames are all alike", "Load frames between which the seabed has moved");
  if (broken) throw io::BrokenImage(*broken);
  throw InputError(sequence.place, frames.empty() ? "the frames are blank" : "all frames but one are blank",
                   "Load at least two that show the seabed");
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kNamed = 4;
  const std::size_t named = std::min(names.size(), kNamed);
  return fmt::format("{}{}", io::joined(std::span(names).first(named), "; "),
                     names.size() > named ? fmt::format("; and {} more", names.size() - named) : "");
}

}  // namespace

Pipeline::Survey Pipeline::survey(const io::FrameSequence& sequence, const PipelineOptions& options) {
  Survey survey{options.sonar};
  survey.options.reduction = checked_reduction(sequence, options.sonar.reduction);
  const std::vector<Image> frames = sample_frames(sequence, survey.options.reduction);
  survey.mask = {frames[0].width, frames[0].height};
  if (options.mask_burnt_in && sequence.has_overlay) survey.mask = burnt_in_mask(frames);
  const auto clear = std::count(survey.mask.pixels.begin(), survey.mask.pixels.end(), kSeabed);
  if (static_cast<double>(clear) < 0.02 * static_cast<double>(survey.mask.pixels.size())) {
    throw InputError(sequence.place, "the frames are nearly all alike, so everything in them looks burnt in",
                     "Load frames between which the seabed has moved, or set mask_burnt_in to false");
  }
  survey.weights = Mosaic::weights_for(survey.mask);
  survey.tone = ToneCurve::fitted(frames, survey.mask);
  return survey;
}

Pipeline::Pipeline(io::FrameSequence sequence, const PipelineOptions& options, bool paints)
    : sequence_(std::move(sequence)),
      options_(options),
      paints_(paints),
      end_(sequence_.size()),
      survey_(survey(sequence_, options)),
      matcher_(survey_.options, sequence_.plane, survey_.mask),
      odometer_(matcher_, options.method),
      baseline_(matcher_, options.method == MatchMethod::kPhase ? MatchMethod::kSift : MatchMethod::kPhase),
      mosaic_(std::sqrt(sequence_.plane.pixel.x * sequence_.plane.pixel.y) * std::ceil(sequence_.width / 1100.0),
              survey_.tone) {
  if (sequence_.navigation) reference_ = align_reference(*sequence_.navigation, sequence_);
  sequence_.navigation.reset();
  step();
}

Pipeline::Loaded Pipeline::load(std::size_t index) const {
  Loaded loaded;
  try {
    loaded.image = sequence_.read(index);
    loaded.frame = std::make_shared<const SonarFrame>(matcher_.prepare(loaded.image));
  } catch (const io::BrokenImage& error) {
    const ByteImage& mask = matcher_.fixed_mask();
    loaded.frame = std::make_shared<const SonarFrame>(
        SonarFrame{.original = {mask.width, mask.height}, .mask = mask, .blank = true});
    loaded.fault = error.cause();
  }
  // The frames farthest from this one are the least likely to be wanted next.
  recent_[index] = loaded.frame;
  if (recent_.size() > kRecentFrames) {
    const auto last = std::prev(recent_.end());
    recent_.erase(index - recent_.begin()->first > last->first - index ? recent_.begin() : last);
  }
  return loaded;
}

std::shared_ptr<const SonarFrame> Pipeline::frame(std::size_t index) const {
  const auto found = recent_.find(index);
  return found != recent_.end() ? found->second : load(index).frame;
}

const FramePair& Pipeline::pair(std::size_t later) const {
  const std::size_t earlier = later < done() ? odometer_.records()[later].from : later - 1;
  if (!pair_.earlier || pair_.earlier_index != earlier || pair_.later_index != later) {
    FramePair pair{earlier, later, frame(earlier), frame(later)};
    pair.registration = matcher_.match(*pair.earlier, *pair.later, options_.method);
    pair_ = std::move(pair);
  }
  return pair_;
}

void Pipeline::paint(std::size_t index, const Loaded& loaded) {
  if (!paints_) return;
  mosaic_.paint(loaded.image, survey_.weights, sequence_.plane, odometer_.chain().poses()[index],
                static_cast<std::uint32_t>(index));
}

void Pipeline::step() {
  const std::size_t index = done();
  if (index == end_) {
    throw InputError(sequence_.place, "no two consecutive frames could be matched, so there is no distance to give",
                     "Check that they overlap by a third or more and are named in order, and try the default settings");
  }
  Loaded loaded = load(index);
  const std::string& name = sequence_.entries[index].name;
  if (!loaded.fault.empty()) {
    faults_.push_back(fmt::format("{} ({})", name, loaded.fault));
  } else if (loaded.frame->blank) {
    blanks_.push_back(name);
  }
  pair_ = odometer_.add(loaded.frame);
  baseline_.add(loaded.frame);

  // Only frames that matched go into the mosaic: one that starts a stretch has to wait for the next.
  const Odometer::Record& record = odometer_.records().back();
  if (record.matched) {
    if (unpainted_ && unpainted_->first == record.from) paint(record.from, unpainted_->second);
    paint(index, loaded);
    unpainted_.reset();
  } else if (!loaded.frame->blank) {
    unpainted_ = {index, std::move(loaded)};
  }
}

bool Pipeline::finished() const {
  return done() == end_ && (end_ < sequence_.size() || odometer_.chain().count(StepChain::Kind::kBridged) + 1 < end_);
}

void Pipeline::stop() {
  end_ = done();
}

const Fusion& Pipeline::fusion() const {
  if (fusion_.poses.size() != done()) {
    fusion_ = fuse(odometer_.chain(), reference_.value(), sequence_.scale != io::ScaleSource::kNone, options_.fusion);
  }
  return fusion_;
}

std::vector<std::string> Pipeline::warnings() const {
  std::vector<std::string> all = sequence_.warnings;
  if (reference_) all.insert(all.end(), reference_->warnings.begin(), reference_->warnings.end());
  if (!faults_.empty()) {
    all.push_back(fmt::format("Bridged {} that could not be read: {}.", io::counted(faults_.size(), "broken frame"),
                              some_of(faults_)));
  }
  if (!blanks_.empty())
    all.push_back(fmt::format("Bridged {}: {}.", io::counted(blanks_.size(), "blank frame"), some_of(blanks_)));
  std::vector<std::string> guessed;
  std::vector<std::string> spanned;
  for (std::size_t i = 1; i < done(); ++i) {
    const StepChain::Kind kind = odometer_.chain().steps()[i].kind;
    if (kind == StepChain::Kind::kBridged) guessed.push_back(sequence_.entries[i].name);
    if (kind == StepChain::Kind::kSpanned && !odometer_.records()[i].matched)
      spanned.push_back(sequence_.entries[i].name);
  }
  if (!spanned.empty()) {
    all.push_back(fmt::format("{} could not be matched, and the frames on either side bridged the gap: {}.",
                              io::counted(spanned.size(), "frame"), some_of(spanned)));
  }
  if (!guessed.empty()) {
    all.push_back(
        fmt::format("{} could not be matched, and the speed of the nearest steps bridged the gap, so the distance "
                    "is partly a guess. The steps end at: {}.",
                    io::counted(guessed.size(), "pair"), some_of(guessed)));
  }
  const auto& records = odometer_.records();
  const auto by_phase = std::count_if(records.begin(), records.end(),
                                      [](const auto& r) { return r.matched && r.found_by == MatchMethod::kPhase; });
  if (options_.method == MatchMethod::kSift && finished() && 2 * static_cast<std::size_t>(by_phase) >= done()) {
    all.push_back(
        fmt::format("SIFT found too little, so phase correlation gave {} of the {} steps. It is no second opinion "
                    "on those, and cannot follow a turn.",
                    by_phase, done() - 1));
  }
  if (end_ < sequence_.size()) all.push_back(fmt::format("Stopped after {} of {} frames.", end_, sequence_.size()));
  return all;
}

}  // namespace driftlab::sonar
