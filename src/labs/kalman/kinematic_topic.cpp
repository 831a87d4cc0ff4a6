// The report's simulation of its kinematic estimator: 300 samples at 30 Hz.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/random.hpp"
#include "driftlab/inertial/kinematic_estimator.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/kalman/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/drawing3.hpp"
#include "sim/inertial/free_flight.hpp"

namespace driftlab::kalman_lab {
namespace {

using scene::Role;
using State = inertial::KinematicEstimator::State;

constexpr int kSamples = 300;
constexpr double kTick = 1.0 / 30;
/// A sudden quarter turn takes a tenth of a second.
constexpr int kTurnSamples = 3;

Vector3d normals(Random& random) {
  return Vector3d{random.normal(), random.normal(), random.normal()};
}

ImuSample command_of(const std::string& flight, int sample, const ImuSample& last, Random& random) {
  if (flight == "random")
    return {0, 0.97 * last.accel + 0.2 * normals(random), 0.97 * last.gyro + 0.15 * normals(random)};
  const int every = flight == "one-turn" ? kSamples / 2 : kSamples / 4;
  const bool turning = flight != "straight" && sample >= every && sample % every < kTurnSamples;
  return {0, Vector3d::UnitX(),
          Vector3d::Unit(flight == "one-turn" ? 1 : 2) * (turning ? kPi / 2 / (kTurnSamples * kTick) : 0)};
}

Pose3 pose_of(const State& state) {
  return {Quaterniond(state[3], state[4], state[5], state[6]), state.head<3>()};
}

class KinematicTopic : public CountingLab {
 public:
  explicit KinematicTopic(const Setup& setup) : measures_(setup.parameters.is_on("measure")) {
    const Parameters& p = setup.parameters;
    const double process = p.number("process_noise");
    noisy_ = process > 0 || (measures_ && p.number("measurement_noise") > 0);
    Random of_flight(setup.seed, 1);
    Random of_noise(setup.seed, 2);
    sim::FreeFlight body;
    inertial::KinematicEstimator filter;
    ImuSample command;
    samples_.push_back({filter.belief().mean, filter.belief().mean, filter.belief(), NAN});
    for (int i = 0; i < kSamples; ++i) {
      command = command_of(p.text("flight"), i, command, of_flight);
      body.fly(command.accel, command.gyro, kTick);
      Sample sample;
      sample.truth << body.pose.position, body.pose.rotation.w(), body.pose.rotation.vec(), body.velocity;
      filter.predict({0, command.accel + process * normals(of_noise), command.gyro + process * normals(of_noise)},
                     kTick, process, p.text("integration") == "euler");
      for (int k = 0; k < 10; ++k)
        sample.measured[k] = sample.truth[k] + p.number("measurement_noise") * of_noise.normal();
      if (measures_) filter.update(sample.measured, p.number("measurement_noise"));
      sample.belief = filter.belief();
      sample.nees = filter.nees(sample.truth);
      samples_.push_back(sample);
    }
  }

  [[nodiscard]] Status status() const override {
    return {.time = kSamples * kTick, .duration = kSamples * kTick, .tick = kTick, .finished = true};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const std::size_t count = std::min<std::size_t>(std::lround(view.time / kTick), kSamples) + 1;
    const Sample& now = samples_[count - 1];
    const Summary summary = summary_of(count);
    scene::Scene scene;
    if (std::isnan(summary.nees)) {
      scene.headline =
          fmt::format("After {:.1f} s the estimate is {:.2f} m from the start, and {:.3f} m from the truth", view.time,
                      now.belief.mean.head<3>().norm(), (now.belief.mean - now.truth).head<3>().norm());
      scene.detail = noisy_
                         ? "There is no NEES while the filter is certain of something: its covariance has no inverse."
                         : "The truth is in closed form. With no noise, all that can be wrong is the integration.";
    } else {
      scene.headline = measures_ ? fmt::format("The measurements are {:.3f} m off, and the filter {:.3f} m (RMS)",
                                               summary.measured, summary.rmse)
                                 : fmt::format("Dead reckoning is {:.2f} m off (RMS)", summary.rmse);
      scene.detail = fmt::format("The mean NEES is {:.1f}. A filter whose covariance is honest has 9.", summary.nees);
    }
    scene.stage = space(count);
    choose_tab(scene, view, {"Position", "Quaternion", "Velocity", "NEES"});
    if (scene.tab == "NEES") {
      scene.plots = {timed_plot("NEES", "", status().duration)};
      scene.plots[0].from_zero = true;
      scene.plots[0].series = {over_time("NEES", Role::kEstimate, count, [](const Sample& s) { return s.nees; }),
                               {"Expected", Role::kTruth, {{{0, 9}, {10, 9}}, kDashed}},
                               {"99% below", Role::kBaseline, {{{0, 21.666}, {10, 21.666}}, kDashed}}};
      return scene;
    }
    const int first = scene.tab == "Position" ? 0 : scene.tab == "Quaternion" ? 4 : 7;
    for (int axis = 0; axis < 3; ++axis) {
      const int k = first + axis;
      scene::Plot& plot = scene.plots.emplace_back(timed_plot(fmt::format("Error in {}", "xyz"[axis]),
                                                              first == 0   ? "m"
                                                              : first == 7 ? "m/s"
                                                                           : "",
                                                              status().duration));
      plot.series = {
          over_time("3σ", Role::kEstimate, count,
                    [&](const Sample& s) { return 3 * std::sqrt(std::max(s.belief.covariance(k, k), 0.0)); }),
          over_time("Filter", Role::kEstimate, count,
                    [&](const Sample& s) { return std::round(1e9 * (s.belief.mean[k] - s.truth[k])) / 1e9; })};
      plot.series[0].style = scene::Series::Style::kBand;
    }
    return scene;
  }

  [[nodiscard]] Json results() const override {
    const Summary summary = summary_of(samples_.size());
    const Sample& last = samples_.back();
    Json results{{"finished", true},
                 {"final_position_m", {last.belief.mean[0], last.belief.mean[1], last.belief.mean[2]}},
                 {"true_final_position_m", {last.truth[0], last.truth[1], last.truth[2]}},
                 {"rmse_m", summary.rmse}};
    if (measures_) results["measurement_rmse_m"] = summary.measured;
    if (!std::isnan(summary.nees)) results["mean_nees"] = summary.nees;
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    const auto csv = [this](bool of_truth) {
      io::Table table{{"t", "x", "y", "z", "qw", "qx", "qy", "qz", "vx", "vy", "vz"}, {}};
      for (const Sample& sample : samples_) {
        std::vector<io::Table::Cell> row{static_cast<double>(table.rows.size()) * kTick};
        for (const double value : of_truth ? sample.truth : sample.belief.mean) row.emplace_back(value);
        table.rows.push_back(row);
      }
      return to_csv(table);
    };
    return {{"estimate.csv", [=] { return csv(false); }}, {"truth.csv", [=] { return csv(true); }}};
  }

 private:
  struct Sample {
    State truth = State::Zero();
    State measured = State::Zero();
    bayes::Gaussian<10> belief;
    double nees = 0;
  };
  struct Summary {
    double rmse = 0;
    double measured = 0;
    double nees = 0;
  };

  [[nodiscard]] Summary summary_of(std::size_t count) const {
    Summary sums;
    double judged = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const Sample& sample = samples_[i];
      sums.rmse += (sample.belief.mean - sample.truth).head<3>().squaredNorm() / static_cast<double>(count);
      sums.measured += (sample.measured - sample.truth).head<3>().squaredNorm() / static_cast<double>(count);
      sums.nees += std::isnan(sample.nees) ? 0 : sample.nees;
      judged += std::isnan(sample.nees) ? 0 : 1;
    }
    return {std::sqrt(sums.rmse), std::sqrt(sums.measured), judged > 0 ? sums.nees / judged : NAN};
  }

  template <class Value>
  [[nodiscard]] scene::Series over_time(const char* name, Role role, std::size_t count, Value value) const {
    return series_of(name, role, count, [&](std::size_t i) {
      return Vec2{static_cast<double>(i) * kTick, value(samples_[i])};
    });
  }

  [[nodiscard]] scene::Space space(std::size_t count) const {
    Eigen::AlignedBox3d bounds;
    for (const Sample& sample : samples_) bounds.extend(sample.truth.head<3>());
    const double width = 1.15 * bounds.diagonal().norm() + 1;
    scene::Space space{"flight",
                       "Truth dashed, some measurements grey, the estimate and its 3σ ellipsoid blue. Drag to turn.",
                       point3(bounds.center()), static_cast<float>(width), static_cast<float>(bounds.min().z())};
    space.solids = {{Role::kFaint, {}, {}, {1, 0.5}},
                    {Role::kFaint, {}, {}, {1, 0.6F}},
                    {Role::kEstimate, {}, {}, {5}},
                    {Role::kTruth, {}, {}, {1, 0.7F, true}},
                    {Role::kEstimate, {}, {}, {1.25}}};
    for (std::size_t i = 0; i < count; ++i) {
      const Vector3d truth = samples_[i].truth.head<3>();
      if (i % 15 == 0) add_line(space.solids[0], {truth, {truth.x(), truth.y(), space.ground}});
      if (measures_ && i % 5 == 0) add_gem(space.solids[1], samples_[i].measured.head<3>(), 0.003 * width);
      space.solids[2].line.push_back(point3(samples_[i].belief.mean.head<3>()));
      space.solids[3].line.push_back(point3(truth));
    }
    const bayes::Gaussian<10>& belief = samples_[count - 1].belief;
    const Pose3 pose = pose_of(belief.mean);
    add_ellipsoid(space.solids[4], pose.position, belief.covariance.topLeftCorner<3, 3>(), 3);
    space.solids.push_back({Role::kOracle, {}, {}, {2}});
    for (int axis = 0; axis < 3; ++axis) {
      add_line(space.solids.back(), {pose.position, pose * Vector3d(Vector3d::Unit(axis) * 0.07 * width)});
      space.labels.push_back(
          {point3(pose * Vector3d(Vector3d::Unit(axis) * 0.09 * width)), {}, std::string(1, "xyz"[axis])});
    }
    return space;
  }

  bool measures_;
  bool noisy_ = false;
  std::vector<Sample> samples_;
};

}  // namespace

std::unique_ptr<Lab> create_kinematic_topic(const Setup& setup) {
  return std::make_unique<KinematicTopic>(setup);
}

}  // namespace driftlab::kalman_lab
