#pragma once

#include "driftlab/sonar/motion_learning.hpp"
#include "driftlab/sonar/pipeline.hpp"
#include "driftlab/sonar/survey_line.hpp"

namespace driftlab::sonar_lab {

/// A run as its results and its pictures read it. Distances are in the sequence's unit, up to a frame that is done.
struct Subject {
  const sonar::Pipeline& run;
  const sonar::SurveyLine* line = nullptr;        ///< of a side-scan file
  const sonar::LearnedMotion* learned = nullptr;  ///< at the end of a run with commands or odometry

  /// What a distance is judged against.
  struct Yardstick {
    std::string name;
    double metres = 0;
  };

  [[nodiscard]] const io::FrameSequence& sequence() const { return run.sequence(); }
  [[nodiscard]] bool scaled() const { return sequence().scale != io::ScaleSource::kNone; }
  [[nodiscard]] std::size_t last() const { return run.done() - 1; }
  /// The root mean square distance of another track from the sonar's.
  [[nodiscard]] double drift(const std::vector<Vec2>& track) const;

  /// An XTF's first frame already holds pings, which count as travelled. Other sequences start at 0.
  [[nodiscard]] double lead_in() const;
  [[nodiscard]] double distance(const sonar::Odometer& odometer, std::size_t frame) const;
  [[nodiscard]] double distance(std::size_t frame) const { return distance(run.odometer(), frame); }
  [[nodiscard]] double distance_in_pixels(const sonar::Odometer& odometer) const;

  /// These are in metres.
  [[nodiscard]] std::optional<double> true_distance(std::size_t frame) const;
  [[nodiscard]] std::optional<double> navigation_distance(std::size_t frame) const;
  [[nodiscard]] std::optional<double> reference_distance(std::size_t frame) const;
  [[nodiscard]] std::optional<double> fused_distance(std::size_t frame) const;
  /// The first of the truth, a loaded reference and an XTF's navigation that there is.
  [[nodiscard]] std::optional<Yardstick> yardstick(std::size_t frame) const;
};

std::string method_name(sonar::MatchMethod method);

}  // namespace driftlab::sonar_lab
