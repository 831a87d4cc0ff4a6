#pragma once

// EKF-SLAM with full covariance (Probabilistic Robotics, chapter 10), for one camera. It knows pixels, and no images.

#include <vector>

#include "driftlab/models/camera/visual_landmark.hpp"
#include "driftlab/models/motion/body_motion.hpp"

namespace driftlab::monoslam {

class SlamFilter {
 public:
  struct Expectation {
    std::size_t landmark = 0;
    models::Projection projection;
  };
  struct Observation {
    std::size_t landmark = 0;
    Vec2 pixel;
  };

  SlamFilter(models::Rig rig, const models::Body& body, const models::Body::Matrix& covariance, double pixel_deviation);

  [[nodiscard]] const models::Rig& rig() const { return rig_; }
  [[nodiscard]] const models::Body& body() const { return body_; }
  [[nodiscard]] Pose3 world_from_camera() const { return body_.pose * rig_.body_from_camera; }
  [[nodiscard]] const std::vector<models::VisualLandmark>& landmarks() const { return landmarks_; }
  /// The body's states, then each landmark's.
  [[nodiscard]] const SharedMatrix& covariance() const { return covariance_; }
  /// With zeros beyond the landmark's states.
  [[nodiscard]] models::VisualLandmark::Matrix covariance_of(std::size_t landmark) const;

  /// Landmarks stand still, so only the body's rows and columns change: the cost is linear in the size of the map.
  void predict(const models::Transition& step);

  [[nodiscard]] std::optional<Expectation> expect(std::size_t landmark) const;
  /// The covariance of these pixels together, with the noise of measuring them: H P Hᵀ + R.
  [[nodiscard]] SharedMatrix innovation_covariance(std::span<const Expectation> expectations) const;
  [[nodiscard]] auto spread(std::span<const Expectation> expected) const {
    return innovation_covariance(expected);
  }  ///< its name in 1.0
  /// Every state is correlated with every other, so all change: the cost is quadratic in the size of the map.
  void update(std::span<const Observation> observations);

  void add_point(const Vector3d& position, double deviation);
  void add_ray(Vec2 pixel, double inverse_depth, double deviation);
  /// For a ray that has not been in an update, and whose depth was found by other means.
  void set_inverse_depth(std::size_t landmark, double inverse_depth, double deviation);
  /// Whether a Gaussian in x, y and z would now do for this ray: Civera's linearity index is small.
  [[nodiscard]] bool is_settled(std::size_t landmark) const;
  /// Turns a ray into a point, which has half the states.
  void settle(std::size_t landmark);
  void remove(std::size_t landmark);

  /// Forgets what was known of the body's first states, and takes `body` with these deviations instead.
  void restart(const models::Body& body, const SharedVector& deviations);

 private:
  /// The Jacobian of some pixels by the states, which is zero but for the pose and one landmark a pixel.
  [[nodiscard]] Eigen::Matrix<double, 2, 12> jacobian_of(const Expectation& expectation) const;
  [[nodiscard]] std::array<int, 12> states_of(std::size_t landmark) const;
  /// How every state changes if the whole world is turned a little.
  [[nodiscard]] SharedMatrix turning() const;
  void move_by(const SharedVector& error);
  int append(const models::VisualLandmark& landmark);
  void drop_states(std::size_t landmark, int kept);

  models::Rig rig_;
  double pixel_variance_;
  models::Body body_;
  std::vector<models::VisualLandmark> landmarks_;
  std::vector<int> offsets_;
  SharedMatrix covariance_;
};

}  // namespace driftlab::monoslam
