#include "driftlab/landmarks/learning_localiser.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

/// Particles that the window may hold in all, at 20 bytes each.
constexpr std::size_t kWindowParticles = 6'000'000;
constexpr std::size_t kOnlineWindowParticles = 1'200'000;
constexpr std::size_t kLongestOnlineWindow = 400;
constexpr std::size_t kShortestWindow = 8;

/// Online, a step is settled once this many later steps have had observations.
constexpr std::size_t kOnlineLag = 20;
/// Online, this many rows of residuals are kept in each channel.
constexpr std::size_t kOnlineRows = 1000;

/// A span of motion ends at the first observation after this many seconds. Online, the model is then refitted.
constexpr double kShortestSpan = 0.999;

std::size_t window_capacity(LearningLocaliser::Mode mode, std::size_t particles) {
  const std::size_t frames = mode == LearningLocaliser::Mode::kOnline
                                 ? std::min(kOnlineWindowParticles / particles, kLongestOnlineWindow)
                                 : kWindowParticles / particles;
  return std::max(frames, kShortestWindow);
}

template <class Container>
void drop_front(Container& container, std::size_t count) {
  container.erase(container.begin(), container.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace

LearningLocaliser::LearningLocaliser(const LearnerOptions& options, Mode mode, const models::RobotModel& model,
                                     Random random)
    : options_(options),
      mode_(mode),
      em_(model),
      localiser_(options.localiser, random),
      random_(random.bits()),
      capacity_(window_capacity(mode, options.localiser.particles)) {}

LocaliserReport LearningLocaliser::step(const models::Odometry& odometry, const models::Step& step) {
  const models::MotionModel motion(model().motion, odometry.between(step.from, step.to, model().motion.delay));
  const LocaliserReport report = localiser_.step(motion, model().sensor, step.sightings);

  if (report.relocated) {
    close_window(/*lost=*/true);
    unplaced_.clear();
    if (mode_ == Mode::kOnline) refit();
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

void LearningLocaliser::restart(const bayes::CloudSummary& belief) {
  close_window(/*lost=*/true);
  unplaced_.clear();
  localiser_.restart(belief);
}

void LearningLocaliser::set_mount(Vec2 mount) {
  models::RobotModel mounted = model();
  models::SensorParameters& guess = options_.maximisation.guess.sensor;
  guess.sensor_x = mounted.sensor.sensor_x = mount.x;
  guess.sensor_y = mounted.sensor.sensor_y = mount.y;
  em_.set_model(mounted);
}

void LearningLocaliser::finish() {
  close_window(/*lost=*/false);
}

void LearningLocaliser::remember(const models::Odometry& odometry, const models::Step& step,
                                 const models::MotionModel& motion, const LocaliserReport& report) {
  const double delay = model().motion.delay;
  if (frames_.empty()) {
    smoothed_.push_back({step.to, report.belief.mean});
    unplaced_.push_back(motion);
  }
  span_duration_ += step.to - step.from;
  const bool ends_span = !localiser_.used().empty() && span_duration_ >= kShortestSpan;
  if (ends_span) span_duration_ = 0;
  frames_.push_back({cloud(), localiser_.filter().parents(), motion.inflated(report.stretch)});
  records_.push_back({{step.from, step.to, localiser_.used()},
                      odometry.between(step.from, step.to, delay),
                      delay,
                      odometry.per_second_of_delay(step.from, step.to, delay),
                      motion.deviation(),
                      report.stretch,
                      ends_span,
                      report.doubtful});
}

std::size_t LearningLocaliser::settled_frame() const {
  std::size_t last = frames_.size() - 1;
  if (mode_ == Mode::kOnline) {
    for (std::size_t observed = 0; last > 0 && observed < kOnlineLag; --last) {
      if (!records_[last].step.sightings.empty()) ++observed;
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
  paths_ = bayes::sample_paths(frames_, options_.paths, options_.smoother, random_);
}

void LearningLocaliser::gather(SufficientStatistics& statistics, std::size_t first, std::size_t last, bool lost) const {
  std::size_t span_start = first;
  for (std::size_t frame = first + 1; frame <= last; ++frame) {
    const StepRecord& record = records_[frame];
    // Observations that did not fit because the filter was lost say nothing about the sensor.
    if (!(lost && record.doubtful)) add_observation_residuals(statistics, record.step, paths_, frame, model());
    if (record.ends_span) {
      add_motion_residuals(statistics, records_, paths_, span_start, frame, model());
      span_start = frame;
    }
  }
}

void LearningLocaliser::settle(std::size_t last, bool lost) {
  // Steps taken while searching have no paths. Dead reckoning backwards from the first known pose places them.
  Pose pose = bayes::mean_pose(paths_, 0);
  for (std::size_t back = 1; back <= unplaced_.size(); ++back) {
    smoothed_[smoothed_.size() - back].pose = pose;
    pose = unplaced_[unplaced_.size() - back].retrodict(pose);
  }
  unplaced_.clear();

  for (std::size_t frame = 1; frame <= last; ++frame) {
    smoothed_.push_back({records_[frame].step.to, bayes::mean_pose(paths_, frame)});
  }
  gather(statistics_, 0, last, lost);
  if (mode_ == Mode::kOnline) {
    for (auto& rows : statistics_) drop_front(rows, rows.size() - std::min(rows.size(), kOnlineRows));
  }
  drop_front(frames_, last);
  drop_front(records_, last);
  for (bayes::Path& path : paths_) drop_front(path, last);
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
  // The rows of the window count for this fit only: the next smoothing will know better.
  std::array<std::size_t, kChannels> settled{};
  const auto e_step = [&](const models::RobotModel& /*model*/) -> const SufficientStatistics& {
    if (!frames_.empty()) {
      smooth();
      settle(settled_frame(), /*lost=*/false);
    }
    for (std::size_t channel = 0; channel < kChannels; ++channel) settled[channel] = statistics_[channel].size();
    if (!frames_.empty()) gather(statistics_, 0, frames_.size() - 1, /*lost=*/false);
    return statistics_;
  };
  em_.iterate(e_step, m_step(options_.maximisation));
  for (std::size_t channel = 0; channel < kChannels; ++channel) statistics_[channel].resize(settled[channel]);
}

}  // namespace driftlab::landmarks
