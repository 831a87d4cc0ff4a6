#pragma once

// Sonar frames laid side by side, with what the pipeline found in them.

#include <map>

#include "driftlab/sonar/odometer.hpp"
#include "driftlab/sonar/tone.hpp"
#include "lab/scene.hpp"

namespace driftlab::sonar_lab {

/// Pictures are made once for a frame, and kept while it is the one on show: the viewer is then spared them.
class LightTable {
 public:
  LightTable(const sonar::SonarMatcher& matcher, std::string unit, const sonar::ToneCurve& tone,
             std::function<std::string(std::size_t)> name_of)
      : plane_(matcher.plane()),
        shrink_(matcher.options().features.shrink),
        unit_(std::move(unit)),
        tone_(tone),
        name_of_(std::move(name_of)) {}

  /// The frame as it came, in grey levels.
  std::shared_ptr<const ByteImage> toned(const std::shared_ptr<const sonar::SonarFrame>& frame);
  /// The frame before and after filtering, with its masks. `raw`, if given, is shown first.
  scene::World filter(const std::shared_ptr<const sonar::SonarFrame>& frame, const std::function<Image()>& raw);
  scene::World scales(const std::shared_ptr<const sonar::SonarFrame>& frame);
  /// `brief` leaves out the keypoints that found no match.
  scene::World matches(const sonar::FramePair& pair, bool brief);

 private:
  using Levels = std::shared_ptr<const ByteImage>;
  using Key = std::pair<std::shared_ptr<const sonar::SonarFrame>, int>;

  Levels kept(const Key& key, const std::function<ByteImage()>& make);
  /// Forgets the pictures of all other frames.
  void keep_only(const sonar::SonarFrame* a, const sonar::SonarFrame* b);

  ImagePlane plane_;
  int shrink_;
  std::string unit_;
  sonar::ToneCurve tone_;
  std::function<std::string(std::size_t)> name_of_;  ///< a frame
  std::map<Key, Levels> kept_;
};

}  // namespace driftlab::sonar_lab
