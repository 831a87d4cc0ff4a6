#include "driftlab/sonar/direct/direct_match.hpp"

#include <Eigen/LU>

#include "driftlab/sonar/direct/overlap.hpp"
#include "driftlab/sonar/direct/rotation_search.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kBandCount = 3;
constexpr std::size_t kCoarsest = kBandCount - 1;
/// Cells of the coarsest band within which two motions are one, and within which one is next to standing still.
constexpr double kSameMotion = 1.5;
constexpr double kNextToStill = 2.5;

/// A faint match has to beat the next best by this ratio, and rest on many tiles.
constexpr double kLeastRatio = 1.5;
constexpr double kLeastDirectSignificance = 6.5;
/// A small frame has too few tiles for that. It has to be much alike, and far ahead of the next best.
constexpr double kClearRatio = 2.1;
constexpr double kClearCorrelation = 0.3;
/// A sonar that has hardly moved sees nearly the same picture. If the coarsest bands correlate less, it is what remains
/// of the fixed pattern that has matched.
constexpr double kStillCorrelation = 0.45;
/// One edge fits any other, so it counts only where it was expected, and if little else is left unexplained.
constexpr double kEdgeCorrelation = 0.75;
/// Standard errors by which a motion has to trail the best to be ruled out.
constexpr double kRuledOut = 2;
/// The tiles are not quite independent.
constexpr double kTileInflation = 1.4;

/// The distinct peaks of one band, the highest first.
class Contest {
 public:
  Contest(const Pyramid& earlier, const Pyramid& later, std::size_t band, const std::vector<Pose>& starts)
      : coarse_per_cell_(earlier[band].cell() / earlier[kCoarsest].cell()) {
    std::vector<Overlap> climbed;
    climbed.reserve(starts.size());
    for (const Pose& start : starts) climbed.push_back(Overlap(earlier[band], later[band], start).climbed(5));
    std::stable_sort(climbed.begin(), climbed.end(),
                     [](const auto& a, const auto& b) { return a.score() > b.score(); });
    for (Overlap& peak : climbed) {
      const auto same = [&](const Overlap& kept) { return apart(kept, peak.motion()) < kSameMotion; };
      const bool pattern =
          band == kCoarsest && apart(peak, {}) < kNextToStill && peak.correlation() < kStillCorrelation;
      if (!pattern && std::none_of(peaks_.begin(), peaks_.end(), same)) peaks_.push_back(std::move(peak));
    }
  }

  [[nodiscard]] const std::vector<Overlap>& peaks() const { return peaks_; }
  [[nodiscard]] std::vector<Pose> motions(std::size_t most) const {
    std::vector<Pose> all;
    for (std::size_t i = 0; i < std::min(most, peaks_.size()); ++i) all.push_back(peaks_[i].motion());
    return all;
  }
  /// In cells of the coarsest band.
  [[nodiscard]] double apart(const Overlap& peak, const Pose& other) const {
    return peak.distance_to(other) * coarse_per_cell_;
  }

  [[nodiscard]] bool is_clear() const {
    return leads_by(kClearRatio) && peaks_[0].correlation() > kClearCorrelation && peaks_[0].share() > 0.4;
  }
  [[nodiscard]] bool is_won() const {
    if (is_clear()) return true;
    if (peaks_.empty() || peaks_[0].significance() < kLeastDirectSignificance) return false;
    // A quay adds as much to the next best as to the best. The paired test sees past that.
    const auto ruled_out = [&](const Overlap& other) { return peaks_[0].lead_over(other) > kRuledOut; };
    return leads_by(kLeastRatio) || (leads_by(1.3) && std::all_of(peaks_.begin() + 1, peaks_.end(), ruled_out));
  }

 private:
  [[nodiscard]] bool leads_by(double ratio) const {
    return peaks_.size() > 1 && peaks_[0].score() > ratio * std::max(peaks_[1].score(), 5.0);
  }

  double coarse_per_cell_;
  std::vector<Overlap> peaks_;
};

/// How many cells the motion can move along a direction before it is ruled out, the farther of the two ways.
double leeway(const Overlap& peak, const Eigen::Vector3d& direction, double most) {
  double farthest = 0;
  for (const double sign : {-1.0, 1.0}) {
    for (double cells = 3; cells < 2 * most; cells *= 1.6) {
      const Overlap other = peak.moved(direction * (sign * cells));
      if (other.score() < 0.6 * peak.score() || peak.lead_over(other) > kRuledOut + 1) break;
      farthest = std::max(farthest, cells);
    }
  }
  return farthest;
}

/// Takes a motion through every band. The finest that still sees it gives the answer.
DirectMatch finished(const Pyramid& earlier, const Pyramid& later, const Pose& motion, std::size_t from_band) {
  DirectMatch match{{motion}};
  std::optional<Overlap> chosen;
  for (std::size_t band = from_band + 1; band-- > 0;) {
    Overlap peak = Overlap(earlier[band], later[band], match.earlier_from_later.mean).climbed(5);
    if (band >= 1 || !chosen) match.correlation = peak.correlation();
    if (chosen && peak.significance() < chosen->significance()) break;
    match.earlier_from_later = {peak.motion(), kTileInflation * peak.covariance()};
    match.significance = peak.significance();
    chosen = std::move(peak);
  }
  const Overlap& peak = chosen.value();
  const Eigen::Vector3d weakest = peak.weakest_direction();
  const Eigen::Vector3d slide = peak.motion_by_change() * weakest * (leeway(peak, weakest, 64) / 2);
  match.earlier_from_later.covariance += slide * slide.transpose();
  return match;
}

/// The answer where the coarse peaks lie along a ridge that passes the expected motion.
std::optional<DirectMatch> along_an_edge(const Pyramid& earlier, const Pyramid& later, const Contest& coarse,
                                         const Pose& expected) {
  const Overlap peak = Overlap(earlier[kCoarsest], later[kCoarsest], expected).climbed(8);
  if (peak.correlation() < kEdgeCorrelation || peak.share() < 0.6) return std::nullopt;
  if (!coarse.peaks().empty() && peak.score() < 0.9 * coarse.peaks()[0].score()) return std::nullopt;
  const Band& band = earlier[kCoarsest];
  const Eigen::Vector3d weakest = peak.weakest_direction();
  const double cells = leeway(peak, weakest, band.radius / band.cell());
  if (cells == 0) return std::nullopt;
  // The ends of the edge are those of the view, and favour standing still. So only the expectation places it.
  const Eigen::Matrix3d by_change = peak.motion_by_change();
  const Vec2 off = expected.position - peak.motion().position;
  const Eigen::Vector3d back =
      by_change.inverse() * Eigen::Vector3d(off.x, off.y, expected.heading - peak.motion().heading);
  const Eigen::Vector3d slide = by_change * weakest * cells;
  return DirectMatch{{peak.moved(weakest * weakest.dot(back)).motion(),
                      kTileInflation * peak.covariance() + slide * slide.transpose()},
                     peak.significance(),
                     peak.correlation(),
                     /*slides=*/true};
}

}  // namespace

std::optional<DirectMatch> match_near(const Pyramid& earlier, const Pyramid& later, const Pose& guess) {
  if (std::min(earlier.size(), later.size()) < kBandCount) return std::nullopt;
  const Band& searched = later[kCoarsest];
  std::vector<Pose> motions =
      search_rotations(earlier[kCoarsest], searched, guess.heading, 2 * searched.cell() / searched.radius, 5);
  for (std::size_t band = kCoarsest; band >= 1; --band) {
    const Contest contest(earlier, later, band, motions);
    if (contest.is_clear()) return finished(earlier, later, contest.peaks()[0].motion(), 1);
    motions = contest.motions(4);
  }
  return std::nullopt;
}

std::optional<DirectMatch> match_anywhere(const Pyramid& earlier, const Pyramid& later, double reach,
                                          const Pose& expected) {
  if (std::min(earlier.size(), later.size()) < kBandCount) return std::nullopt;
  const Contest coarse(earlier, later, kCoarsest,
                       search_rotations(earlier[kCoarsest], later[kCoarsest], expected.heading, reach, 16));
  if (coarse.is_clear()) return finished(earlier, later, coarse.peaks()[0].motion(), kCoarsest);
  const Contest middle(earlier, later, 1, coarse.motions(SIZE_MAX));
  if (middle.is_clear()) return finished(earlier, later, middle.peaks()[0].motion(), 1);
  const Contest fine(earlier, later, 0, middle.motions(8));
  if (fine.peaks().empty()) return std::nullopt;
  const Overlap& best = fine.peaks()[0];
  // The finer bands may have led a motion back to the fixed pattern.
  const bool pattern = fine.apart(best, {}) < kNextToStill &&
                       Overlap(earlier[kCoarsest], later[kCoarsest], best.motion()).correlation() < kStillCorrelation;
  const bool seconded = middle.is_won() && fine.apart(best, middle.peaks()[0].motion()) < kSameMotion;
  if (!pattern && (fine.is_won() || seconded)) return finished(earlier, later, best.motion(), fine.is_won() ? 0 : 1);
  return along_an_edge(earlier, later, coarse, expected);
}

}  // namespace driftlab::sonar
