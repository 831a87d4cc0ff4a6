#include "driftlab/monoslam/ekf/slam_filter.hpp"

#include <Eigen/Cholesky>

#include "driftlab/monoslam/ekf/dense_products.hpp"

namespace driftlab::monoslam {
namespace {

/// A ray's origin is a copy of the camera's position. This much of its own keeps the covariance invertible.
constexpr double kOriginVariance = 1e-8;
constexpr int kMostIterations = 4;
/// px. Within this the linearised pixels are as good as the real ones.
constexpr double kLinearEnough = 0.1;

}  // namespace

SlamFilter::SlamFilter(models::Rig rig, const models::Body& body, const models::Body::Matrix& covariance,
                       double pixel_deviation)
    : rig_(std::move(rig)),
      pixel_variance_(square(pixel_deviation)),
      body_(body),
      covariance_(covariance.topLeftCorner(body.states(), body.states())) {}

models::VisualLandmark::Matrix SlamFilter::covariance_of(std::size_t landmark) const {
  const int states = landmarks_[landmark].states();
  models::VisualLandmark::Matrix own = models::VisualLandmark::Matrix::Zero();
  own.topLeftCorner(states, states) = covariance_.block(offsets_[landmark], offsets_[landmark], states, states);
  return own;
}

void SlamFilter::predict(const models::Transition& step) {
  const int states = body_.states();
  const SharedMatrix jacobian = step.slope.topLeftCorner(states, states);
  SharedMatrix columns = covariance_.leftCols(states).lazyProduct(jacobian.transpose());
  const SharedMatrix own = jacobian.lazyProduct(columns.topRows(states)) + step.noise.topLeftCorner(states, states);
  columns.topRows(states) = (own + own.transpose()) / 2;
  covariance_.leftCols(states) = columns;
  covariance_.topRows(states) = columns.transpose();
  body_ = step.next;
}

std::optional<SlamFilter::Expectation> SlamFilter::expect(std::size_t landmark) const {
  const auto projection = models::project(rig_, body_.pose, landmarks_[landmark]);
  return projection ? std::optional(Expectation{landmark, *projection}) : std::nullopt;
}

Eigen::Matrix<double, 2, 12> SlamFilter::jacobian_of(const Expectation& expectation) const {
  Eigen::Matrix<double, 2, 12> jacobian;
  jacobian << expectation.projection.by_pose, expectation.projection.by_landmark;
  return jacobian;
}

std::array<int, 12> SlamFilter::states_of(std::size_t landmark) const {
  // A point's last three have a Jacobian of zero, so any state will do for them.
  std::array<int, 12> states{0, 1, 2, 3, 4, 5};
  for (int i = 0; i < landmarks_[landmark].states(); ++i) states.at(6 + i) = offsets_[landmark] + i;
  return states;
}

SharedMatrix SlamFilter::innovation_covariance(std::span<const Expectation> expectations) const {
  const auto count = static_cast<int>(expectations.size());
  SharedMatrix result(2 * count, 2 * count);
  for (int i = 0; i < count; ++i) {
    const auto jacobian = jacobian_of(expectations[i]);
    const auto states = states_of(expectations[i].landmark);
    const int used = 6 + landmarks_[expectations[i].landmark].states();
    const auto with_state = [&](int state) {  // a column of H P
      Vector2d sum = Vector2d::Zero();
      for (int k = 0; k < used; ++k) sum += jacobian.col(k) * covariance_(state, states[k]);
      return sum;
    };
    Eigen::Matrix<double, 2, 6> with_pose;
    for (int k = 0; k < 6; ++k) with_pose.col(k) = with_state(k);
    for (int j = 0; j <= i; ++j) {
      const auto& [landmark, projection] = expectations[j];
      Eigen::Matrix2d block = with_pose.lazyProduct(projection.by_pose.transpose());
      for (int k = 0; k < landmarks_[landmark].states(); ++k)
        block += with_state(offsets_[landmark] + k).lazyProduct(projection.by_landmark.col(k).transpose());
      result.block<2, 2>(2 * i, 2 * j) = block;
      result.block<2, 2>(2 * j, 2 * i) = block.transpose();
    }
  }
  result.diagonal().array() += pixel_variance_;
  return result;
}

SharedMatrix SlamFilter::turning() const {
  SharedMatrix jacobian = SharedMatrix::Zero(covariance_.rows(), 3);
  jacobian.middleRows<3>(models::Body::kPosition) = -cross_matrix(body_.pose.position);
  jacobian.middleRows<3>(models::Body::kVelocity) = -cross_matrix(body_.velocity);
  if (body_.inertial)
    jacobian.middleRows<2>(models::Body::kTilt) = body_.world_from_level.conjugate().toRotationMatrix().topRows<2>();
  for (std::size_t i = 0; i < landmarks_.size(); ++i)
    jacobian.middleRows(offsets_[i], landmarks_[i].states()) = landmarks_[i].turning().topRows(landmarks_[i].states());
  return jacobian;
}

void SlamFilter::move_by(const SharedVector& error) {
  models::Body::Vector of_body = models::Body::Vector::Zero();
  of_body.head(body_.states()) = error.head(body_.states());
  body_ = body_.plus(of_body);
  for (std::size_t i = 0; i < landmarks_.size(); ++i)
    landmarks_[i].values.head(landmarks_[i].states()) += error.segment(offsets_[i], landmarks_[i].states());
}

void SlamFilter::update(std::span<const Observation> observations) {
  const auto rows = static_cast<int>(2 * observations.size());
  const models::Body prior_body = body_;
  const std::vector<models::VisualLandmark> prior_landmarks = landmarks_;
  const SharedMatrix prior_turning = turning();
  SharedVector error = SharedVector::Zero(covariance_.rows());
  SharedVector predicted;  // what the last linearisation said would be left of the innovations
  SharedMatrix whitened;   // P Hᵀ S^-½

  // After a large correction the models are linearised again where it ended: the iterated EKF.
  for (int iteration = 0; iteration < kMostIterations && rows > 0; ++iteration) {
    std::vector<Expectation> expected;
    for (const Observation& observation : observations) {
      if (const auto expectation = expect(observation.landmark)) expected.push_back(*expectation);
    }
    if (expected.size() < observations.size()) break;
    SharedVector innovation(rows);
    for (int i = 0; i < rows / 2; ++i) {
      const Vec2 residual = observations[i].pixel - expected[i].projection.pixel;
      innovation.segment<2>(2 * i) << residual.x, residual.y;
    }
    if (iteration > 0 && (innovation - predicted).lpNorm<Eigen::Infinity>() < kLinearEnough) break;

    SharedMatrix cross = SharedMatrix::Zero(covariance_.rows(), rows);  // P Hᵀ
    for (int i = 0; i < rows / 2; ++i) {
      const auto jacobian = jacobian_of(expected[i]);
      const auto states = states_of(expected[i].landmark);
      for (int k = 0; k < 6 + landmarks_[expected[i].landmark].states(); ++k) {
        for (const int axis : {0, 1})
          add_multiple(&cross(0, 2 * i + axis), &covariance_(0, states.at(k)), jacobian(axis, k), cross.rows());
        innovation.segment<2>(2 * i) += jacobian.col(k) * error[states.at(k)];
      }
    }
    const Eigen::LLT<SharedMatrix> root(innovation_covariance(expected));
    const SharedVector weights = root.solve(innovation);
    if (root.info() != Eigen::Success || !weights.allFinite()) break;
    error = cross * weights;
    predicted = pixel_variance_ * weights;
    whitened = std::move(cross);
    divide_by_transposed_root(whitened.data(), root.matrixLLT().data(), whitened.rows(), rows);
    body_ = prior_body;
    landmarks_ = prior_landmarks;
    move_by(error);
  }
  if (whitened.size() == 0) return;

  // No image tells how the world as a whole is turned, but a plain EKF comes to believe that it knows, because each
  // update moves the point about which the next is linearised. So the covariance of that turn is carried over to the
  // new point, P ← T P Tᵀ with T = 1 + carried × (the rotation's error). That makes this an invariant EKF (Barrau and
  // Bonnabel 2015), and adds six columns to the product that updates P.
  const SharedMatrix carried = turning() - prior_turning;
  SharedMatrix with_turn = covariance_.middleCols<3>(models::Body::kRotation) -
                           whitened.lazyProduct(whitened.middleRows<3>(models::Body::kRotation).transpose());
  with_turn += carried.lazyProduct(with_turn.middleRows<3>(models::Body::kRotation)).eval() / 2;
  SharedMatrix left(covariance_.rows(), rows + 6);
  SharedMatrix right(covariance_.rows(), rows + 6);
  left << whitened, -carried, -with_turn;
  right << whitened, with_turn, carried;
  subtract_symmetric(covariance_.data(), left.data(), right.data(), left.rows(), left.cols());
}

int SlamFilter::append(const models::VisualLandmark& landmark) {
  const auto offset = static_cast<int>(covariance_.rows());
  const int size = offset + landmark.states();
  covariance_.conservativeResize(size, size);
  covariance_.rightCols(landmark.states()).setZero();
  covariance_.bottomRows(landmark.states()).setZero();
  landmarks_.push_back(landmark);
  offsets_.push_back(offset);
  return offset;
}

void SlamFilter::add_point(const Vector3d& position, double deviation) {
  append(models::VisualLandmark::point(position));
  covariance_.diagonal().tail<3>().setConstant(square(deviation));
}

void SlamFilter::add_ray(Vec2 pixel, double inverse_depth, double deviation) {
  const models::NewRay ray = models::ray_through(rig_, body_.pose, pixel, inverse_depth);
  append(ray.landmark);
  SharedMatrix columns = covariance_.leftCols<6>().lazyProduct(ray.by_pose.transpose());
  models::VisualLandmark::Matrix own =
      ray.by_pose * columns.topRows<6>() + pixel_variance_ * ray.by_pixel * ray.by_pixel.transpose();
  own.diagonal().head<3>().array() += kOriginVariance;
  own(models::VisualLandmark::kInverseDepth, models::VisualLandmark::kInverseDepth) = square(deviation);
  columns.bottomRows<6>() = (own + own.transpose()) / 2;
  covariance_.rightCols<6>() = columns;
  covariance_.bottomRows<6>() = columns.transpose();
}

void SlamFilter::set_inverse_depth(std::size_t landmark, double inverse_depth, double deviation) {
  const int state = offsets_[landmark] + models::VisualLandmark::kInverseDepth;
  landmarks_[landmark].values[models::VisualLandmark::kInverseDepth] = inverse_depth;
  covariance_.row(state).setZero();
  covariance_.col(state).setZero();
  covariance_(state, state) = square(deviation);
}

bool SlamFilter::is_settled(std::size_t landmark) const {
  const models::VisualLandmark& ray = landmarks_[landmark];
  const double inverse_depth = ray.values[models::VisualLandmark::kInverseDepth];
  const double deviation =
      std::sqrt(covariance_of(landmark)(models::VisualLandmark::kInverseDepth, models::VisualLandmark::kInverseDepth));
  if (!ray.is_ray || inverse_depth <= 0) return false;
  const double distance = std::min((ray.position() - world_from_camera().position).norm(), 1 / inverse_depth);
  return 4 * deviation / square(inverse_depth) < 0.1 * distance;
}

void SlamFilter::settle(std::size_t landmark) {
  const int offset = offsets_[landmark];
  const Eigen::Matrix<double, 3, 6> jacobian = landmarks_[landmark].position_jacobian();
  SharedMatrix columns = covariance_.middleCols<6>(offset).lazyProduct(jacobian.transpose());
  const Matrix3d own = jacobian * columns.middleRows<6>(offset);
  columns.middleRows<3>(offset) = (own + own.transpose()) / 2;
  covariance_.middleCols<3>(offset) = columns;
  covariance_.middleRows<3>(offset) = columns.transpose();
  drop_states(landmark, 3);
  landmarks_[landmark] = models::VisualLandmark::point(landmarks_[landmark].position());
}

void SlamFilter::remove(std::size_t landmark) {
  drop_states(landmark, 0);
  landmarks_.erase(landmarks_.begin() + static_cast<std::ptrdiff_t>(landmark));
  offsets_.erase(offsets_.begin() + static_cast<std::ptrdiff_t>(landmark));
}

void SlamFilter::drop_states(std::size_t landmark, int kept) {
  const int dropped = landmarks_[landmark].states() - kept;
  const Eigen::Index before = offsets_[landmark] + kept;
  const Eigen::Index after = covariance_.rows() - before - dropped;
  SharedMatrix smaller(before + after, before + after);
  smaller.topLeftCorner(before, before) = covariance_.topLeftCorner(before, before);
  smaller.topRightCorner(before, after) = covariance_.topRightCorner(before, after);
  smaller.bottomLeftCorner(after, before) = covariance_.bottomLeftCorner(after, before);
  smaller.bottomRightCorner(after, after) = covariance_.bottomRightCorner(after, after);
  covariance_ = std::move(smaller);
  for (std::size_t i = landmark + 1; i < offsets_.size(); ++i) offsets_[i] -= dropped;
}

void SlamFilter::restart(const models::Body& body, const SharedVector& deviations) {
  body_ = body;
  covariance_.topRows(deviations.size()).setZero();
  covariance_.leftCols(deviations.size()).setZero();
  covariance_.diagonal().head(deviations.size()) = deviations.cwiseAbs2();
}

}  // namespace driftlab::monoslam
