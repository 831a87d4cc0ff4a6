#include "labs/sonar/subject.hpp"

#include <array>

namespace driftlab::sonar_lab {
namespace {

/// A loaded reference starts with the first frame's newest ping. For the pings before it, the file's own navigation
/// stands in, or else the reference's mean speed.
double reference_lead_in(const Subject& subject) {
  if (subject.line == nullptr) return 0;
  const auto pings = static_cast<double>(subject.line->reader().pings().size());
  const auto height = static_cast<double>(subject.line->height());
  const double by_speed = subject.run.reference().value().frames.back().distance * (height - 1) / (pings - height);
  return subject.navigation_distance(0).value_or(by_speed);
}

}  // namespace

double Subject::drift(const std::vector<Vec2>& track) const {
  double sum = 0;
  for (std::size_t i = 0; i < track.size(); ++i)
    sum += square((track[i] - run.odometer().chain().poses()[i].position).norm());
  return std::sqrt(sum / static_cast<double>(track.size()));
}

double Subject::lead_in() const {
  return line != nullptr ? static_cast<double>(line->height() - 1) * sequence().plane.pixel.y : 0;
}

double Subject::distance(const sonar::Odometer& odometer, std::size_t frame) const {
  return lead_in() + odometer.chain().distances()[frame];
}

double Subject::distance_in_pixels(const sonar::Odometer& odometer) const {
  // The distance is taken as it is, and not summed again, so that it keeps its allowance for standing still.
  double pixels = 1e-12;
  double length = 1e-12 * sequence().plane.pixel.y;
  for (const sonar::StepChain::Step& step : odometer.chain().steps()) {
    pixels += sequence().plane.pixels_in(step.motion.mean.position);
    length += step.motion.mean.position.norm();
  }
  return lead_in() / sequence().plane.pixel.y + odometer.chain().distances().back() * pixels / length;
}

std::optional<double> Subject::true_distance(std::size_t frame) const {
  const std::vector<Pose>& truth = sequence().truth;
  if (truth.empty()) return std::nullopt;
  double sum = 0;
  for (std::size_t i = 1; i <= frame; ++i) sum += (truth[i].position - truth[i - 1].position).norm();
  return sum;
}

std::optional<double> Subject::navigation_distance(std::size_t frame) const {
  if (line == nullptr || line->navigation().track.empty()) return std::nullopt;
  return line->navigation().distance[line->last_ping(frame)];
}

std::optional<double> Subject::reference_distance(std::size_t frame) const {
  if (!run.reference()) return std::nullopt;
  return reference_lead_in(*this) + run.reference()->frames[frame].distance;
}

std::optional<double> Subject::fused_distance(std::size_t frame) const {
  if (!run.reference()) return std::nullopt;
  return reference_lead_in(*this) + run.fusion().distances[frame];
}

std::optional<Subject::Yardstick> Subject::yardstick(std::size_t frame) const {
  if (const auto metres = true_distance(frame)) return Yardstick{"truth", *metres};
  if (const auto metres = reference_distance(frame); metres && run.reference()->complete)
    return Yardstick{"reference", *metres};
  if (const auto metres = navigation_distance(frame)) return Yardstick{"navigation", *metres};
  return std::nullopt;
}

std::string method_name(sonar::MatchMethod method) {
  return std::array{"SIFT", "Phase correlation", "Four keypoints"}.at(static_cast<std::size_t>(method));
}

}  // namespace driftlab::sonar_lab
