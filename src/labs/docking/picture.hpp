#pragma once

#include "labs/docking/study.hpp"

namespace driftlab::docking_lab {

/// A camera's image with the detector's keypoints and outline, and the tracker's box.
scene::World finding_view(const ColourImage& image, const vision::Finding& finding);

/// It keeps the last picture that it rendered.
class CameraPainter {
 public:
  [[nodiscard]] scene::World view(const Look& look) const;

 private:
  mutable std::optional<std::pair<sim::WaterShot, scene::World>> last_;
};

/// A round hull with a bow, at its true size.
void add_hull(scene::Layer& layer, const Pose& pose);

scene::Scene draw(const Study& study, const CameraPainter& camera, const scene::View& view);

}  // namespace driftlab::docking_lab
