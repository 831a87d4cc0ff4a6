#include "driftlab/sonar/line_survey.hpp"

#include <Eigen/LU>

#include "driftlab/core/input_error.hpp"
#include "driftlab/core/statistics.hpp"
#include "driftlab/io/sonar/geodesy.hpp"
#include "driftlab/sonar/direct/direct_match.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kPingsAStep = 256;
constexpr std::size_t kPatchesAPair = 6;
constexpr int kPatchCells = 320;
constexpr double kFarthestLine = 100'000;  // m

Vec2 origin_of(const SurveyLine& line, const SurveyLine& first) {
  const io::LineNavigation& navigation = line.navigation();
  const std::string& name = line.reader().file().name();
  if (!line.placed() || navigation.dead_reckoned)
    throw InputError(name, "it has no positions or no range, so it has no place in a mosaic of several lines",
                     "Load it by itself");
  const Vec2 from = first.navigation().origin;
  const Vec2 origin =
      navigation.in_degrees ? io::LocalMap(from).to_metres(navigation.origin) : navigation.origin - from;
  if (navigation.in_degrees != first.navigation().in_degrees || origin.norm() > kFarthestLine) {
    throw InputError(name, "it is over 100 km from " + first.reader().file().name() + ", or in other coordinates",
                     "Load the lines of one survey at a time");
  }
  return origin;
}

/// The pings of a line that pass within `reach` of a place, in runs of consecutive ones.
std::vector<std::pair<std::size_t, std::size_t>> pings_near(const LineSurvey::Line& line, Vec2 place, double reach) {
  std::vector<std::pair<std::size_t, std::size_t>> runs;
  const Trajectory& track = line.source->navigation().track;
  for (std::size_t ping = 0; ping < track.size(); ++ping) {
    const Vec2 off = track[ping].pose.inverse() * (place - line.origin);
    if (std::abs(off.x) > reach || std::abs(off.y) > reach + line.source->reach()) continue;
    if (runs.empty() || runs.back().first + runs.back().second != ping || runs.back().second == kPingsAStep)
      runs.emplace_back(ping, 0);
    ++runs.back().second;
  }
  return runs;
}

}  // namespace

LineSurvey::LineSurvey(const std::vector<const io::PingReader*>& readers, const io::WaterfallOptions& options,
                       bool registers) {
  graph_.poses.resize(readers.size() + 1);
  for (const io::PingReader* reader : readers) {
    lines_.push_back({std::make_unique<SurveyLine>(*reader, options)});
    const SurveyLine& line = *lines_.back().source;
    lines_.back().origin = origin_of(line, *lines_[0].source);
    side_ = std::max(side_, line.reach());
    cell_ = std::max({cell_, line.reach() / 500, line.waterfall().metres_per_column()});
    // The navigation holds each line within about 10 m, and its headings hold it from turning.
    graph_.edges.push_back({0, lines_.size(), {}, Eigen::Vector3d(0.01, 0.01, 1e9).asDiagonal()});
  }
  const Image some = lines_[0].source->waterfall().rows(readers[0]->pings().size() / 3, 16, options);
  tone_ = ToneCurve::fitted({some}, {some.width, some.height});
  navigated_ = std::make_unique<Mosaic>(cell_, tone_);
  for (std::size_t second = 1; registers && second < lines_.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) find_patches(first, second);
  }
}

void LineSurvey::find_patches(std::size_t first, std::size_t second) {
  const Line& a = lines_[first];
  const Line& b = lines_[second];
  const Trajectory& along = a.source->navigation().track;
  const Trajectory& beside = b.source->navigation().track;
  const std::vector<std::size_t> others = spread_indices(beside.size(), 500);
  std::vector<Vec2> centres;
  for (const std::size_t ping : spread_indices(along.size(), 500)) {
    const Vec2 here = a.origin + along[ping].pose.position;
    const auto distance = [&](std::size_t other) { return (b.origin + beside[other].pose.position - here).norm(); };
    const std::size_t nearest =
        *std::min_element(others.begin(), others.end(),
                          [&](std::size_t one, std::size_t other) { return distance(one) < distance(other); });
    const bool abeam = nearest > 0 && nearest + 1 < beside.size() && ping > 0 && ping + 1 < along.size();
    if (!abeam || distance(nearest) > 0.85 * (a.source->reach() + b.source->reach())) continue;
    // Between the tracks; or, if they are close, to either side by turns, clear of the strip under the sonar.
    Vec2 centre = (here + b.origin + beside[nearest].pose.position) * 0.5;
    if (distance(nearest) < 0.5 * side_)
      centre = centre + unit_vector(along[ping].pose.heading).left() * ((centres.size() % 2 == 0 ? 0.5 : -0.5) * side_);
    const auto crowds = [&](Vec2 other) { return (other - centre).norm() < 0.5 * side_; };
    if (std::none_of(centres.begin(), centres.end(), crowds)) centres.push_back(centre);
  }
  for (const std::size_t i : spread_indices(centres.size(), kPatchesAPair))
    patches_.push_back({first, second, centres[i]});
}

Pyramid LineSurvey::pyramid_at(const Line& line, Vec2 centre) const {
  const double cell = std::max(side_ / kPatchCells, cell_);
  const int cells = std::max(static_cast<int>(side_ / cell), 32);
  Mosaic mosaic(cell, tone_);
  for (const auto& [first, count] : pings_near(line, centre, 0.71 * side_))
    line.source->lay(mosaic, first, count, line.origin - centre, 0);
  // The mosaic's cells count from the patch's centre.
  const int half = cells / 2;
  const ImagePlane plane{{half - 0.5, half - 0.5}, {cell, cell}};
  Image level = mosaic.sampled(plane, cells, cells);
  ByteImage mask(cells, cells);
  const float floor = quantile(level.pixels, 0.8) + 1e-30F;
  for (std::size_t i = 0; i < level.pixels.size(); ++i) {
    mask.pixels[i] = level.pixels[i] > 0 ? 0 : 1;
    level.pixels[i] = std::log1p(level.pixels[i] / floor);
  }
  return pyramid_of(level, mask, plane, pyramid_cells({cells, cells}, plane));
}

void LineSurvey::register_patch(Patch& patch) {
  const auto match = match_anywhere(pyramid_at(lines_[patch.first], patch.centre),
                                    pyramid_at(lines_[patch.second], patch.centre), 4 * kDegree);
  if (!match || match->slides) return;
  const auto& [motion, covariance] = match->earlier_from_later;
  if (motion.position.norm() > 0.4 * side_ || std::abs(motion.heading.radians()) > 6 * kDegree) return;
  patch.offset = motion.position;
  // One shift for a whole line leaves out how its navigation wanders.
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  information.topLeftCorner<2, 2>() =
      (covariance.topLeftCorner<2, 2>() + square(0.01 * side_) * Eigen::Matrix2d::Identity()).inverse();
  graph_.edges.push_back({patch.first + 1, patch.second + 1, {motion.position, {}}, information, /*loop=*/true});
  graph_.optimise(10, /*trusted=*/true);
  ++lines_[patch.first].ties;
  ++lines_[patch.second].ties;
}

void LineSurvey::lay_pings(Mosaic& mosaic) {
  const Line& line = lines_[line_];
  const std::size_t pings = line.source->reader().pings().size();
  const std::size_t count = std::min(kPingsAStep, pings - ping_);
  line.source->lay(mosaic, ping_, count, line.origin + line.shift, 0);
  ping_ += count;
  if (ping_ < pings) return;
  ping_ = 0;
  ++line_;
}

void LineSurvey::step() {
  if (patch_ < patches_.size()) {
    register_patch(patches_[patch_++]);
  } else if (line_ < lines_.size()) {
    lay_pings(corrected_ ? *corrected_ : *navigated_);
  } else {
    graph_.optimise(20);
    for (std::size_t i = 0; i < lines_.size(); ++i) lines_[i].shift = graph_.poses[i + 1].position;
    corrected_ = std::make_unique<Mosaic>(cell_, tone_);
    line_ = 0;
  }
}

double LineSurvey::fraction() const {
  const auto share = [](std::size_t part, std::size_t whole) {
    return static_cast<double>(part) / static_cast<double>(std::max<std::size_t>(whole, 1));
  };
  return finished() ? 1 : (share(patch_, patches_.size()) + (corrected_ ? 1 : 0) + share(line_, lines_.size())) / 3;
}

double LineSurvey::misfit(bool shifted) const {
  double sum = 0;
  double count = 1e-9;
  for (const Patch& patch : patches_) {
    if (!patch.offset) continue;
    const Vec2 moved = shifted ? lines_[patch.second].shift - lines_[patch.first].shift : Vec2{};
    sum += square((*patch.offset - moved).norm());
    ++count;
  }
  return std::sqrt(sum / count);
}

}  // namespace driftlab::sonar
