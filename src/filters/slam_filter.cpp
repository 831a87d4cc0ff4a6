#include "filters/slam_filter.hpp"

#include <Eigen/Cholesky>

namespace driftlab {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A ray's origin is a copy of the camera's position. This much of its own keeps the covariance invertible.
constexpr double kOriginVariance = 1e-8;
constexpr int kMostIterations = 4;
/// px. Within this the linearised pixels are as good as the real ones.
constexpr double kLinearEnough = 0.1;

/// Takes a bᵀ, which has to be symmetric, from `matrix`. Nearly all of an update's time is spent here, so it works out
/// only one triangle.
void subtract_symmetric(MatrixXd& matrix, const MatrixXd& a, const MatrixXd& b) {
  matrix.triangularView<Eigen::Lower>() -= a * b.transpose();
  for (Eigen::Index column = 1; column < matrix.cols(); ++column)
    matrix.col(column).head(column) = matrix.row(column).head(column).transpose();
}

}  // namespace

SlamFilter::SlamFilter(Rig rig, const Body& body, const Body::Matrix& covariance, double pixel_deviation)
    : rig_(std::move(rig)),
      pixel_variance_(square(pixel_deviation)),
      body_(body),
      covariance_(covariance.topLeftCorner(body.states(), body.states())) {}

VisualLandmark::Matrix SlamFilter::covariance_of(std::size_t landmark) const {
  const int states = landmarks_[landmark].states();
  VisualLandmark::Matrix own = VisualLandmark::Matrix::Zero();
  own.topLeftCorner(states, states) = covariance_.block(offsets_[landmark], offsets_[landmark], states, states);
  return own;
}

void SlamFilter::predict(const Transition& step) {
  const int states = body_.states();
  const MatrixXd slope = step.slope.topLeftCorner(states, states);
  MatrixXd columns = covariance_.leftCols(states).lazyProduct(slope.transpose());
  const MatrixXd own = slope.lazyProduct(columns.topRows(states)) + step.noise.topLeftCorner(states, states);
  columns.topRows(states) = (own + own.transpose()) / 2;
  covariance_.leftCols(states) = columns;
  covariance_.topRows(states) = columns.transpose();
  body_ = step.next;
}

std::optional<SlamFilter::Expectation> SlamFilter::expect(std::size_t landmark) const {
  const auto projection = project(rig_, body_.pose, landmarks_[landmark]);
  return projection ? std::optional(Expectation{landmark, *projection}) : std::nullopt;
}

Eigen::Matrix<double, 2, 12> SlamFilter::slope_of(const Expectation& expectation) const {
  Eigen::Matrix<double, 2, 12> slope;
  slope << expectation.projection.by_pose, expectation.projection.by_landmark;
  return slope;
}

std::array<int, 12> SlamFilter::states_of(std::size_t landmark) const {
  // A point's last three have a slope of zero, so any state will do for them.
  std::array<int, 12> states{0, 1, 2, 3, 4, 5};
  for (int i = 0; i < landmarks_[landmark].states(); ++i) states.at(6 + i) = offsets_[landmark] + i;
  return states;
}

MatrixXd SlamFilter::spread(std::span<const Expectation> expectations) const {
  const auto count = static_cast<int>(expectations.size());
  MatrixXd result(2 * count, 2 * count);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j <= i; ++j) {
      const Eigen::Matrix<double, 12, 12> shared =
          covariance_(states_of(expectations[i].landmark), states_of(expectations[j].landmark));
      const Eigen::Matrix<double, 2, 12> half = slope_of(expectations[i]).lazyProduct(shared);
      const Eigen::Matrix2d block = half.lazyProduct(slope_of(expectations[j]).transpose());
      result.block<2, 2>(2 * i, 2 * j) = block;
      result.block<2, 2>(2 * j, 2 * i) = block.transpose();
    }
  }
  result.diagonal().array() += pixel_variance_;
  return result;
}

MatrixXd SlamFilter::turning() const {
  MatrixXd slope = MatrixXd::Zero(covariance_.rows(), 3);
  slope.middleRows<3>(Body::kPosition) = -cross_matrix(body_.pose.position);
  slope.middleRows<3>(Body::kVelocity) = -cross_matrix(body_.velocity);
  if (body_.inertial)
    slope.middleRows<2>(Body::kTilt) = body_.world_from_level.conjugate().toRotationMatrix().topRows<2>();
  for (std::size_t i = 0; i < landmarks_.size(); ++i)
    slope.middleRows(offsets_[i], landmarks_[i].states()) = landmarks_[i].turning().topRows(landmarks_[i].states());
  return slope;
}

void SlamFilter::move_by(const VectorXd& error) {
  Body::Vector of_body = Body::Vector::Zero();
  of_body.head(body_.states()) = error.head(body_.states());
  body_ = body_.plus(of_body);
  for (std::size_t i = 0; i < landmarks_.size(); ++i)
    landmarks_[i].values.head(landmarks_[i].states()) += error.segment(offsets_[i], landmarks_[i].states());
}

void SlamFilter::update(std::span<const Observation> observations) {
  const auto rows = static_cast<int>(2 * observations.size());
  const Body prior_body = body_;
  const std::vector<VisualLandmark> prior_landmarks = landmarks_;
  const MatrixXd prior_turning = turning();
  VectorXd error = VectorXd::Zero(covariance_.rows());
  VectorXd foreseen;  // what the last linearisation said would be left of the innovations
  MatrixXd whitened;  // P Hᵀ S^-½

  // After a large correction the models are linearised again where it ended: the iterated EKF.
  for (int iteration = 0; iteration < kMostIterations && rows > 0; ++iteration) {
    std::vector<Expectation> expected;
    for (const Observation& observation : observations) {
      if (const auto expectation = expect(observation.landmark)) expected.push_back(*expectation);
    }
    if (expected.size() < observations.size()) break;
    VectorXd innovation(rows);
    for (int i = 0; i < rows / 2; ++i) {
      const Vec2 miss = observations[i].pixel - expected[i].projection.pixel;
      innovation.segment<2>(2 * i) << miss.x, miss.y;
    }
    if (iteration > 0 && (innovation - foreseen).lpNorm<Eigen::Infinity>() < kLinearEnough) break;

    MatrixXd cross = MatrixXd::Zero(covariance_.rows(), rows);  // P Hᵀ
    for (int i = 0; i < rows / 2; ++i) {
      const auto slope = slope_of(expected[i]);
      const auto states = states_of(expected[i].landmark);
      for (int k = 0; k < 6 + landmarks_[expected[i].landmark].states(); ++k) {
        cross.col(2 * i) += covariance_.col(states.at(k)) * slope(0, k);
        cross.col(2 * i + 1) += covariance_.col(states.at(k)) * slope(1, k);
        innovation.segment<2>(2 * i) += slope.col(k) * error[states.at(k)];
      }
    }
    const Eigen::LLT<MatrixXd> root(spread(expected));
    const VectorXd weights = root.solve(innovation);
    if (root.info() != Eigen::Success || !weights.allFinite()) break;
    error = cross * weights;
    foreseen = pixel_variance_ * weights;
    whitened = root.matrixL().solve(cross.transpose()).transpose();
    body_ = prior_body;
    landmarks_ = prior_landmarks;
    move_by(error);
  }
  if (whitened.size() == 0) return;

  // No image tells how the world as a whole is turned, but a plain EKF comes to believe that it knows, because each
  // update moves the point about which the next is linearised. So the doubt about that turn is carried over to the new
  // point, P ← T P Tᵀ with T = 1 + carried × (the rotation's error). That makes this an invariant EKF (Barrau and
  // Bonnabel 2015), and adds six columns to the product that updates P.
  const MatrixXd carried = turning() - prior_turning;
  MatrixXd with_turn = covariance_.middleCols<3>(Body::kRotation) -
                       whitened.lazyProduct(whitened.middleRows<3>(Body::kRotation).transpose());
  with_turn += carried.lazyProduct(with_turn.middleRows<3>(Body::kRotation)).eval() / 2;
  MatrixXd left(covariance_.rows(), rows + 6);
  MatrixXd right(covariance_.rows(), rows + 6);
  left << whitened, -carried, -with_turn;
  right << whitened, with_turn, carried;
  subtract_symmetric(covariance_, left, right);
}

int SlamFilter::append(const VisualLandmark& landmark) {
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
  append(VisualLandmark::point(position));
  covariance_.diagonal().tail<3>().setConstant(square(deviation));
}

void SlamFilter::add_ray(Vec2 pixel, double inverse_depth, double deviation) {
  const NewRay ray = ray_through(rig_, body_.pose, pixel, inverse_depth);
  append(ray.landmark);
  MatrixXd columns = covariance_.leftCols<6>().lazyProduct(ray.by_pose.transpose());
  VisualLandmark::Matrix own =
      ray.by_pose * columns.topRows<6>() + pixel_variance_ * ray.by_pixel * ray.by_pixel.transpose();
  own.diagonal().head<3>().array() += kOriginVariance;
  own(VisualLandmark::kInverseDepth, VisualLandmark::kInverseDepth) = square(deviation);
  columns.bottomRows<6>() = (own + own.transpose()) / 2;
  covariance_.rightCols<6>() = columns;
  covariance_.bottomRows<6>() = columns.transpose();
}

void SlamFilter::set_inverse_depth(std::size_t landmark, double inverse_depth, double deviation) {
  const int state = offsets_[landmark] + VisualLandmark::kInverseDepth;
  landmarks_[landmark].values[VisualLandmark::kInverseDepth] = inverse_depth;
  covariance_.row(state).setZero();
  covariance_.col(state).setZero();
  covariance_(state, state) = square(deviation);
}

bool SlamFilter::is_settled(std::size_t landmark) const {
  const VisualLandmark& ray = landmarks_[landmark];
  const double inverse_depth = ray.values[VisualLandmark::kInverseDepth];
  const double deviation =
      std::sqrt(covariance_of(landmark)(VisualLandmark::kInverseDepth, VisualLandmark::kInverseDepth));
  if (!ray.is_ray || inverse_depth <= 0) return false;
  const double distance = std::min((ray.position() - world_from_camera().position).norm(), 1 / inverse_depth);
  return 4 * deviation / square(inverse_depth) < 0.1 * distance;
}

void SlamFilter::settle(std::size_t landmark) {
  const int offset = offsets_[landmark];
  const Eigen::Matrix<double, 3, 6> slope = landmarks_[landmark].position_slope();
  MatrixXd columns = covariance_.middleCols<6>(offset).lazyProduct(slope.transpose());
  const Matrix3d own = slope * columns.middleRows<6>(offset);
  columns.middleRows<3>(offset) = (own + own.transpose()) / 2;
  covariance_.middleCols<3>(offset) = columns;
  covariance_.middleRows<3>(offset) = columns.transpose();
  drop_states(landmark, 3);
  landmarks_[landmark] = VisualLandmark::point(landmarks_[landmark].position());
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
  MatrixXd smaller(before + after, before + after);
  smaller.topLeftCorner(before, before) = covariance_.topLeftCorner(before, before);
  smaller.topRightCorner(before, after) = covariance_.topRightCorner(before, after);
  smaller.bottomLeftCorner(after, before) = covariance_.bottomLeftCorner(after, before);
  smaller.bottomRightCorner(after, after) = covariance_.bottomRightCorner(after, after);
  covariance_ = std::move(smaller);
  for (std::size_t i = landmark + 1; i < offsets_.size(); ++i) offsets_[i] -= dropped;
}

void SlamFilter::restart(const Body& body, const VectorXd& deviations) {
  body_ = body;
  covariance_.topRows(deviations.size()).setZero();
  covariance_.leftCols(deviations.size()).setZero();
  covariance_.diagonal().head(deviations.size()) = deviations.cwiseAbs2();
}

}  // namespace driftlab
