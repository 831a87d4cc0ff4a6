#pragma once

// EKF-SLAM with full covariance (Probabilistic Robotics, chapter 10), for one camera. It knows pixels, and no images.

#include <vector>

#include "models/body_motion.hpp"
#include "models/visual_landmark.hpp"

namespace driftlab {

class SlamFilter {
 public:
  struct Expectation {
    std::size_t landmark = 0;
    Projection projection;
  };
  struct Observation {
    std::size_t landmark = 0;
    Vec2 pixel;
  };

  SlamFilter(Rig rig, const Body& body, const Body::Matrix& covariance, double pixel_deviation);

  [[nodiscard]] const Rig& rig() const { return rig_; }
  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] Pose3 world_from_camera() const { return body_.pose * rig_.body_from_camera; }
  [[nodiscard]] const std::vector<VisualLandmark>& landmarks() const { return landmarks_; }
  /// The body's states, then each landmark's.
  [[nodiscard]] const Eigen::MatrixXd& covariance() const { return covariance_; }
  /// With zeros beyond the landmark's states.
  [[nodiscard]] VisualLandmark::Matrix covariance_of(std::size_t landmark) const;

  /// Landmarks stand still, so only the body's rows and columns change: the cost is linear in the size of the map.
  void predict(const Transition& step);

  [[nodiscard]] std::optional<Expectation> expect(std::size_t landmark) const;
  /// The covariance of these pixels together, with the noise of measuring them: H P Hᵀ + R.
  [[nodiscard]] Eigen::MatrixXd spread(std::span<const Expectation> expectations) const;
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
  void restart(const Body& body, const Eigen::VectorXd& deviations);

 private:
  /// The Jacobian of some pixels by the states, which is zero but for the pose and one landmark a pixel.
  [[nodiscard]] Eigen::Matrix<double, 2, 12> slope_of(const Expectation& expectation) const;
  [[nodiscard]] std::array<int, 12> states_of(std::size_t landmark) const;
  /// How every state changes if the whole world is turned a little.
  [[nodiscard]] Eigen::MatrixXd turning() const;
  void move_by(const Eigen::VectorXd& error);
  int append(const VisualLandmark& landmark);
  void drop_states(std::size_t landmark, int kept);

  Rig rig_;
  double pixel_variance_;
  Body body_;
  std::vector<VisualLandmark> landmarks_;
  std::vector<int> offsets_;
  Eigen::MatrixXd covariance_;
};

}  // namespace driftlab
