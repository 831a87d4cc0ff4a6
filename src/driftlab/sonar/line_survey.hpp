#pragma once

// Several side-scan lines in one mosaic. Each is laid by its own navigation, which is often metres off, most of all
// along the track of a towed sonar. Where two lines overlap, patches of both are registered by the direct method, and a
// pose graph finds the shift of each line that fits all the overlaps best.

#include "driftlab/bayes/pose_graph.hpp"
#include "driftlab/sonar/survey_line.hpp"

namespace driftlab::sonar {

class LineSurvey {
 public:
  struct Line {
    std::unique_ptr<SurveyLine> source;
    Vec2 origin;  ///< of its navigation, in metres from the first line's
    Vec2 shift;   ///< that registration adds
    std::size_t ties = 0;
  };
  /// A square in which two lines overlap.
  struct Patch {
    std::size_t first = 0;
    std::size_t second = 0;
    Vec2 centre;
    std::optional<Vec2> offset;  ///< by which the second has to move to fit the first, if they matched
  };

  /// The readers are indexed, and have to outlive it. Throws InputError unless all have a place on one map.
  LineSurvey(const std::vector<const io::PingReader*>& readers, const io::WaterfallOptions& options, bool registers);

  /// Registers a patch, or lays a few hundred pings.
  void step();
  [[nodiscard]] bool finished() const { return line_ >= lines_.size() && (corrected_ || !any_tie()); }
  [[nodiscard]] double fraction() const;

  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }
  [[nodiscard]] const std::vector<Patch>& patches() const { return patches_; }
  [[nodiscard]] double patch_side() const { return side_; }
  /// By the navigation alone, and the best so far.
  [[nodiscard]] const Mosaic& navigated() const { return *navigated_; }
  [[nodiscard]] const Mosaic& mosaic() const { return corrected_ ? *corrected_ : *navigated_; }
  /// The root mean square by which the matched patches are apart, before or after the shifts.
  [[nodiscard]] double misfit(bool shifted) const;
  [[nodiscard]] bool any_tie() const { return graph_.edges.size() > lines_.size(); }

 private:
  void find_patches(std::size_t first, std::size_t second);
  [[nodiscard]] Pyramid pyramid_at(const Line& line, Vec2 centre) const;
  void register_patch(Patch& patch);
  void lay_pings(Mosaic& mosaic);

  std::vector<Line> lines_;
  std::vector<Patch> patches_;
  double side_ = 0;
  double cell_ = 0;
  ToneCurve tone_;
  bayes::PoseGraph graph_;  ///< the map's origin, and then each line's shift
  std::unique_ptr<Mosaic> navigated_;
  std::unique_ptr<Mosaic> corrected_;
  std::size_t patch_ = 0;  ///< the next to be registered
  std::size_t line_ = 0;   ///< the line and the ping that are to be laid next
  std::size_t ping_ = 0;
};

}  // namespace driftlab::sonar
