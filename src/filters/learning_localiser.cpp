#include "filters/learning_localiser.hpp"

#include <algorithm>

namespace driftlab {
namespace {

/// Particles that the window may hold in all, at 20 bytes each.
constexpr std::size_t kWindowParticles = 6'000'000;
constexpr std::size_t kOnlineWindowParticles = 1'200'000;
constexpr std::size_t kLongestOnlineWindow = 400;
constexpr std::size_t kShortestWindow = 8;

/// Online, a step is settled once this many later steps have had sightings.
constexpr std::size_t kOnlineLag = 20;
/// Online, this many rows of evidence are kept in each channel.
constexpr std::size_t kOnlineRows = 1000;

/// A span of motion ends at the first sighting after this many seconds. Online, the model is then refitted.
constexpr double kShortestSpan = 0.999;

std::size_t window_capacity(LearningLocaliser::Mode mode, std::size_t particles) {
  const std::size_t frames = mode == LearningLocaliser::Mode::kOnline
                                 ? std::min(kOnlineWindowParticles / particles, kLongestOnlineWindow)
                                 : kWindowParticles / particles;
  return std::max(frames, kShortestWindow);
}

/// How the control of a step changes with the delay. The difference is wide, to ride over the corners of a stepped
/// command, and never reaches into the future.
Control per_second_of_delay(const Odometry& odometry, const Step& step, double delay) {
  const double shorter = std::max(delay - 0.1, 0.0);
  const double longer = delay + 0.1;
  const Control early = odometry.between(step.from, step.to, shorter);
  const Control late = odometry.between(step.from, step.to, longer);
  return {(late.distance - early.distance) / (longer - shorter), (late.turn - early.turn) / (longer - shorter), 0};
}

template <class Container>
void drop_front(Container& container, std::size_t count) {
  container.erase(container.begin(), container.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace

LearningLocaliser::LearningLocaliser(const LearnerOptions& options, Mode mode, const RobotModel& model, Random random)
    : options_(options),
      mode_(mode),
      model_(model),
      localiser_(options.localiser, random),
      random_(random.bits()),
      capacity_(window_capacity(mode, options.localiser.particles)) {}

LocaliserReport LearningLocaliser::step(const Odometry& odometry, const Step& step) {
  const MotionModel motion(model_.motion, odometry.between(step.from, step.to, model_.motion.delay));
  const LocaliserReport report = localiser_.step(motion, model_.sensor, step.sightings);

  if (report.relocated) {
    close_window(/*lost=*/true);
    unplaced_.clear();
    if (mode_ == Mode::kOnline) model_ = maximise(evidence_, model_, options_.maximisation);
  }
  if (report.searching) {
    smoothed_.push_back({step.to, report.belief.mean});
    unplaced_.push_back(motion);
    return report;
  }

  remember(odometry, step, motion, report);
  if (mode_ == Mode::kOnline && records_.back().ends_span) {
    refit();
  } else if (frames_.size() >= capacity_) {
    smooth();
    settle(settled_frame(), /*lost=*/false);
  }
  return report;
}

void LearningLocaliser::finish() {
  close_window(/*lost=*/false);
}

void LearningLocaliser::remember(const Odometry& odometry, const Step& step, const MotionModel& motion,
                                 const LocaliserReport& report) {
  const double delay = model_.motion.delay;
  if (frames_.empty()) {
    smoothed_.push_back({step.to, report.belief.mean});
    unplaced_.push_back(motion);
  }
  span_duration_ += step.to - step.from;
  const bool ends_span = !step.sightings.empty() && span_duration_ >= kShortestSpan;
  if (ends_span) span_duration_ = 0;
  frames_.push_back({cloud(), localiser_.filter().parents(), motion.widened(report.stretch)});
  records_.push_back({step, odometry.between(step.from, step.to, delay), delay,
                      per_second_of_delay(odometry, step, delay), motion.deviation(), report.stretch, ends_span,
                      report.doubtful});
}

std::size_t LearningLocaliser::settled_frame() const {
  std::size_t last = frames_.size() - 1;
  if (mode_ == Mode::kOnline) {
    for (std::size_t sighted = 0; last > 0 && sighted < kOnlineLag; --last) {
      if (!records_[last].step.sightings.empty()) ++sighted;
    }
  }
  const bool full = frames_.size() >= capacity_;
  if (full) last = mode_ == Mode::kOnline ? std::max(last, capacity_ / 4) : capacity_ * 3 / 4;

  // Cut between spans if that can be done.
  std::size_t cut = last;
  while (cut > 0 && !records_[cut].ends_span) --cut;
  return full && cut < last / 2 ? last : cut;
}

void LearningLocaliser::smooth() {
  paths_ = sample_paths(frames_, options_.paths, options_.smoother, random_);
}

void LearningLocaliser::gather(Evidence& evidence, std::size_t first, std::size_t last, bool lost) const {
  std::size_t span_start = first;
  for (std::size_t frame = first + 1; frame <= last; ++frame) {
    const StepRecord& record = records_[frame];
    // Sightings that did not fit because the filter was lost say nothing about the sensor.
    if (!(lost && record.doubtful)) add_sighting_evidence(evidence, record.step, paths_, frame, model_);
    if (record.ends_span) {
      add_motion_evidence(evidence, records_, paths_, span_start, frame, model_);
      span_start = frame;
    }
  }
}

void LearningLocaliser::settle(std::size_t last, bool lost) {
  // Steps taken while searching have no paths. Dead reckoning backwards from the first known pose places them.
  Pose pose = mean_pose(paths_, 0);
  for (std::size_t back = 1; back <= unplaced_.size(); ++back) {
    smoothed_[smoothed_.size() - back].pose = pose;
    pose = unplaced_[unplaced_.size() - back].retrodict(pose);
  }
  unplaced_.clear();

  for (std::size_t frame = 1; frame <= last; ++frame) {
    smoothed_.push_back({records_[frame].step.to, mean_pose(paths_, frame)});
  }
  gather(evidence_, 0, last, lost);
  if (mode_ == Mode::kOnline) {
    for (auto& rows : evidence_) drop_front(rows, rows.size() - std::min(rows.size(), kOnlineRows));
  }
  drop_front(frames_, last);
  drop_front(records_, last);
  for (Path& path : paths_) drop_front(path, last);
}

void LearningLocaliser::close_window(bool lost) {
  if (frames_.empty()) return;
  smooth();
  settle(frames_.size() - 1, lost);
  frames_.clear();
  records_.clear();
  paths_.clear();
}

void LearningLocaliser::refit() {
  smooth();
  settle(settled_frame(), /*lost=*/false);

  // The rows of the window count for this fit only: the next smoothing will know better.
  std::array<std::size_t, kChannels> settled{};
  for (std::size_t channel = 0; channel < kChannels; ++channel) settled[channel] = evidence_[channel].size();
  gather(evidence_, 0, frames_.size() - 1, /*lost=*/false);
  model_ = maximise(evidence_, model_, options_.maximisation);
  for (std::size_t channel = 0; channel < kChannels; ++channel) evidence_[channel].resize(settled[channel]);
}

}  // namespace driftlab
