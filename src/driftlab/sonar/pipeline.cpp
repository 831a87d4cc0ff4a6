#include "driftlab/sonar/pipeline.hpp"

#include <fmt/core.h>

#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kRecentFrames = 3;
constexpr std::size_t kLongSequence = 100;

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kNamed = 4;
  const std::size_t named = std::min(names.size(), kNamed);
  return fmt::format("{}{}", io::joined(std::span(names).first(named), "; "),
                     names.size() > named ? fmt::format("; and {} more", names.size() - named) : "");
}

std::optional<FixedPattern> pattern_of(const FrameSurvey& survey) {
  return survey.direct() ? std::optional(FixedPattern(survey.view.fan(), survey.mask)) : std::nullopt;
}

}  // namespace

Pipeline::Pipeline(io::FrameSequence sequence, const PipelineOptions& options, bool paints)
    : sequence_(std::move(sequence)),
      options_(options),
      paints_(paints),
      tracks_(options.method == MatchMethod::kSift && options.sonar.refine &&
              options.tracks.value_or(sequence_.size() >= kLongSequence && sequence_.source != "simulation")),
      end_(sequence_.size()),
      survey_(survey_frames(sequence_, options.geometry, options.sonar, options.mask_burnt_in)),
      matcher_(options.sonar, survey_.view.plane(), survey_.mask, pattern_of(survey_)),
      odometer_(matcher_, options.method, tracks_),
      baseline_(matcher_, options.method == MatchMethod::kPhase ? MatchMethod::kSift : MatchMethod::kPhase),
      painter_(survey_, mosaic_cell()) {
  sequence_.plane.pixel.y *= survey_.foreshortening;
  if (sequence_.navigation) reference_ = align_reference(*sequence_.navigation, sequence_);
  sequence_.navigation.reset();
  step();
}

double Pipeline::mosaic_cell() const {
  const Vec2 pixel = survey_.view.plane().pixel;
  return std::sqrt(pixel.x * pixel.y) * std::ceil(survey_.mask.width / 1100.0);
}

Pipeline::Loaded Pipeline::load(std::size_t index) const {
  Loaded loaded;
  try {
    loaded.frame = std::make_shared<const SonarFrame>(matcher_.prepare(survey_.view(sequence_.read(index))));
  } catch (const io::BrokenImage& error) {
    loaded = {std::make_shared<const SonarFrame>(matcher_.blank_frame()), error.cause()};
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

const FramePair& Pipeline::pair(std::size_t later, bool with_keypoints) const {
  const Odometer::Record record = later < done() ? odometer_.records()[later] : Odometer::Record{later - 1};
  if (!pair_.earlier || pair_.earlier_index != record.from || pair_.later_index != later) {
    pair_ = {record.from, later, {}, {}, {record.link, MatchMethod::kTracked}};
    pair_.earlier = frame(record.from);
    pair_.later = frame(later);
  }
  const bool tracked = record.matched && record.found_by == MatchMethod::kTracked;
  if (pair_.registration.found_by == MatchMethod::kTracked && (with_keypoints || !tracked)) {
    pair_.registration = matcher_.match(*pair_.earlier, *pair_.later, options_.method);
    if (later < done())
      pair_.registration.earlier_from_later = record.matched ? std::optional(record.link) : std::nullopt;
  }
  return pair_;
}

/// While frames are tracked, the baseline takes only those that it needs to keep an overlap and to follow the track.
void Pipeline::follow_with_baseline(const std::shared_ptr<const SonarFrame>& latest) {
  const std::size_t index = done() - 1;
  const Odometer::Record& record = odometer_.records().back();
  const bool tracked = record.matched && record.found_by == MatchMethod::kTracked;
  if (baseline_frame_ + 1 < index) {
    const std::vector<Pose>& poses = odometer_.chain().poses();
    const Pose moved = poses[baseline_frame_].inverse() * poses[index];
    const Vec2 before = (poses[baseline_frame_].inverse() * poses[index - 1]).position;
    const ImagePlane& plane = matcher_.plane();
    const double height = survey_.mask.height;
    const bool far = plane.pixels_in(moved.position) > height / (survey_.direct() ? 8 : 2) ||
                     std::abs(moved.heading.radians()) > kDegree;
    const bool turns_back = plane.pixels_in(before) > plane.pixels_in(moved.position) + 2;
    if (far || turns_back || !tracked) {
      baseline_.unskip(frame(index - 1));
      baseline_frame_ = index - 1;
    }
  }
  if (tracked && done() < end_) {
    baseline_.skip();
  } else {
    baseline_.add(latest);
    baseline_frame_ = index;
  }
}

void Pipeline::take_frame() {
  const std::size_t index = done();
  const Loaded loaded = load(index);
  const std::string& name = sequence_.entries[index].name;
  if (!loaded.fault.empty()) {
    faults_.push_back(fmt::format("{} ({})", name, loaded.fault));
  } else if (loaded.frame->blank()) {
    blanks_.push_back(name);
  }
  pair_ = odometer_.add(loaded.frame);
  follow_with_baseline(loaded.frame);

  // Only frames that matched go into the mosaic: one that starts a stretch has to wait for the next.
  const std::vector<Odometer::Record>& records = odometer_.records();
  const std::vector<Pose>& poses = odometer_.chain().poses();
  if (paints_ && records.back().matched) {
    const std::size_t from = records.back().from;
    if (!records[from].matched && !records[index - 1].matched) painter_.paint(*pair_.earlier, poses[from], from, true);
    painter_.paint(*loaded.frame, poses[index], index, done() == end_);
  }
  if (done() == end_ && any_matched() && options_.closes_loops && matcher_.is_direct(options_.method))
    closer_.emplace(odometer_, [this](std::size_t i) { return frame(i); });
}

void Pipeline::close_loops() {
  LoopCloser& closer = closer_.value();
  if (!repainter_) {
    if (!closer.finished()) closer.step();
    if (!closer.finished() || closer.loops().empty()) return;
    open_track_ = odometer_.chain().poses();
    odometer_.revise(closer.poses());
    fusion_ = {};
    repainter_.emplace(survey_, mosaic_cell());
  }
  const std::vector<Odometer::Record>& records = odometer_.records();
  const std::size_t index = repainted_++;
  const bool placed =
      records[index].matched || (index + 1 < done() && records[index + 1].matched && records[index + 1].from == index);
  // Of a long run only the key frames are read again.
  if (paints_ && placed && (!tracks_ || records[index].key || repainted_ == done()))
    repainter_->paint(*frame(index), closer.poses()[index], index, repainted_ == done());
}

void Pipeline::step() {
  if (done() < end_) {
    take_frame();
  } else if (closer_) {
    close_loops();
  } else {
    const std::string cause =
        sequence_.beams ? fmt::format("no two of its {} could be matched", io::counted(end_, sequence_.make + " frame"))
                        : "no two consecutive frames could be matched";
    std::string remedy =
        survey_.direct()
            ? "Load frames that show the seabed or a structure, overlap by a third or more, and are in order"
            : "Check that they overlap by a third or more and are named in order, and try the default settings";
    for (const std::string& note : survey_.warnings) remedy += ". " + note.substr(0, note.size() - 1);
    throw InputError(sequence_.place, cause + ", so there is no distance to give", remedy);
  }
}

bool Pipeline::finished() const {
  if (stopped_) return true;
  if (closer_) return closer_->finished() && (closer_->loops().empty() || repainted_ == done());
  return done() == end_ && any_matched();
}

void Pipeline::stop() {
  end_ = done();
  stopped_ = true;
}

Angle Pipeline::ahead() const {
  const auto& fan = survey_.view.fan();
  return fan ? Angle(kPi / 2 * std::round(fan->axis.radians() / (kPi / 2))) : travel_direction(odometer_.chain());
}

const Fusion& Pipeline::fusion() const {
  if (fusion_.poses.size() != done()) {
    fusion_ = fuse(odometer_.chain(), reference_.value(), sequence_.scale != io::ScaleSource::kNone, options_.fusion,
                   ahead());
  }
  return fusion_;
}

std::vector<std::string> Pipeline::warnings() const {
  std::vector<std::string> all = sequence_.warnings;
  all.insert(all.end(), survey_.warnings.begin(), survey_.warnings.end());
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
  const auto sliding = std::count_if(records.begin(), records.end(), [](const auto& r) { return r.slides; });
  if (sliding > 0) {
    all.push_back(
        fmt::format("For {} the frames show little but a straight edge, so the motion along it is not known. "
                    "The covariances say so.",
                    io::counted(static_cast<std::size_t>(sliding), "step")));
  }
  if (closer_ && closer_->stretches() > 1) {
    all.push_back(fmt::format("No match joins the track's {} stretches, so only guesses place one against another.",
                              closer_->stretches()));
  }
  if (options_.method == MatchMethod::kSift && !survey_.direct() && finished() &&
      2 * static_cast<std::size_t>(by_phase) >= done()) {
    all.push_back(
        fmt::format("SIFT found too little, so phase correlation gave {} of the {} steps. It is no second opinion "
                    "on those, and cannot follow a turn.",
                    by_phase, done() - 1));
  }
  if (end_ < sequence_.size()) all.push_back(fmt::format("Stopped after {} of {} frames.", end_, sequence_.size()));
  return all;
}

}  // namespace driftlab::sonar
