// A linear Kalman filter follows a point that is pushed about at random, from fixes of its position.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/core/random.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/kalman/topics.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::kalman_lab {
namespace {

using Eigen::Matrix2d;
using Eigen::Vector2d;
using scene::Layer;
using scene::Role;
using Belief = bayes::Gaussian<4>;  // x, y and their speeds

Vec2 place_of(const Belief::Vector& state) {
  return {state[0], state[1]};
}

scene::Ellipse ellipse_of(Vec2 centre, const Matrix2d& covariance, scene::Stroke stroke) {
  return scene::Ellipse::of_covariance(centre, {covariance(0, 0), covariance(0, 1), covariance(1, 1)}, 3, stroke);
}

scene::Ellipse ellipse_of(const Belief& belief, scene::Stroke stroke) {
  return ellipse_of(place_of(belief.mean), belief.covariance.topLeftCorner<2, 2>(), stroke);
}

class TrackingTopic : public CountingLab {
 public:
  explicit TrackingTopic(const Setup& setup) {
    const Parameters& p = setup.parameters;
    Belief::Matrix motion = Belief::Matrix::Identity();
    motion.topRightCorner<2, 2>().setIdentity();
    Eigen::Matrix<double, 4, 2> by_push;
    by_push << Matrix2d::Identity() / 2, Matrix2d::Identity();
    by_push *= p.number("push_noise");
    const Eigen::Matrix<double, 2, 4> sensor = Eigen::Matrix<double, 2, 4>::Identity();

    Random random(setup.seed);
    const auto normals = [&] { return Vector2d{random.normal(), random.normal()}; };
    Step step{.after = {{0, 0, 2.5, 0.5}, Belief::Vector(1, 1, 0.25, 0.25).asDiagonal()}};
    step.truth << normals(), normals() / 2;
    step.truth += step.after.mean;
    steps_.push_back(step);
    for (std::size_t i = 1, count = p.count("steps"); i <= count; ++i) {
      step.truth = motion * step.truth + by_push * normals();
      step.after.predict(motion * step.after.mean, motion, by_push * by_push.transpose());
      step.before = step.after;
      const Vec2 worse = unit_vector(Angle(0.9 * static_cast<double>(i))) * p.number("fix_noise");
      const Vec2 better = worse.left() * p.number("fix_shape");
      const Matrix2d axes{{worse.x, better.x}, {worse.y, better.y}};
      step.fix = step.truth.head<2>() + axes * normals();
      step.noise = square(p.number("assumed_noise")) * axes * axes.transpose();
      step.has_fix = i <= count / 2 || i > count / 2 + p.count("outage");
      step.gain = step.before.covariance.leftCols<2>() *
                  (step.before.covariance.topLeftCorner<2, 2>() + step.noise).inverse() * (step.has_fix ? 1 : 0);
      if (step.has_fix) step.after.update<2>(step.fix - step.after.mean.head<2>(), sensor, step.noise);
      steps_.push_back(step);
    }
  }

  [[nodiscard]] Status status() const override {
    return counted_to(2 * steps_.size() - 2, std::min(1.6 * static_cast<double>(steps_.size()), 60.0), "half steps");
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto half = static_cast<std::size_t>(std::lround(view.time));
    const std::size_t now = std::min((half + 1) / 2, steps_.size() - 1);
    const std::size_t corrected = std::min(half / 2, now);
    const Step& step = steps_[now];
    const Errors errors = errors_until(corrected);
    scene::Scene scene{corrected == 0 ? "The filter starts with a rough idea of the place and the speed"
                                      : fmt::format("So far the fixes are {:.2f} m off, and the filter {:.2f} m (RMS)",
                                                    errors.fixes, errors.filter)};
    scene.detail =
        corrected < now || now == 0
            ? "Predict: the estimate moves on at its speed, and the unknown pushes widen its 3σ ellipse."
        : step.has_fix
            ? fmt::format(
                  "Correct: it goes {:.0f}% of the way to the fix in x and {:.0f}% in y, and ends surer than either.",
                  100 * step.gain(0, 0), 100 * step.gain(1, 1))
            : "There is no fix, so the prediction stands.";
    scene.stage = plan(now, corrected);
    const auto by_step = [&](const char* name, Role role, auto value) {
      return series_of(name, role, corrected, [&](std::size_t i) {
        return Vec2{2.0 * static_cast<double>(i + 1), value(steps_[i + 1])};
      });
    };
    scene.plots = {timed_plot("Gain", "", status().duration, "half steps"),
                   timed_plot("Error in x", "m", status().duration, "half steps")};
    scene.plots[0].y_high = 1;
    scene.plots[0].series = {by_step("x", Role::kEstimate, [](const Step& s) { return s.gain(0, 0); }),
                             by_step("y", Role::kOracle, [](const Step& s) { return s.gain(1, 1); }),
                             by_step("x speed (1/s)", Role::kSmoothed, [](const Step& s) { return s.gain(2, 0); })};
    scene.plots[1].series = {
        by_step("3σ", Role::kEstimate, [](const Step& s) { return 3 * std::sqrt(s.after.covariance(0, 0)); }),
        by_step("Fix", Role::kOracle, [](const Step& s) { return s.has_fix ? s.fix.x() - s.truth[0] : kGap; }),
        by_step("Filter", Role::kEstimate, [](const Step& s) { return s.after.mean[0] - s.truth[0]; })};
    scene.plots[1].series[0].style = scene::Series::Style::kBand;
    return scene;
  }

  [[nodiscard]] Json results() const override {
    const Errors errors = errors_until(steps_.size() - 1);
    return {{"finished", true},
            {"rmse_m", errors.filter},
            {"fix_rmse_m", errors.fixes},
            {"mean_nees", errors.nees},
            {"final_gain_x", steps_.back().gain(0, 0)}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"estimate.csv", [&] {
               io::Table table{{"t", "x", "y", "theta", "true_x", "true_y", "fix_x", "fix_y", "sigma_x", "sigma_y",
                                "gain_x", "gain_y"},
                               {}};
               for (const Step& s : steps_) {
                 const auto& [mean, covariance] = s.after;
                 table.rows.push_back(
                     {static_cast<double>(table.rows.size()), mean[0], mean[1], std::atan2(mean[3], mean[2]),
                      s.truth[0], s.truth[1], s.has_fix ? s.fix.x() : kGap, s.has_fix ? s.fix.y() : kGap,
                      std::sqrt(covariance(0, 0)), std::sqrt(covariance(1, 1)), s.gain(0, 0), s.gain(1, 1)});
               }
               return to_csv(table);
             }}};
  }

 private:
  struct Step {
    Belief::Vector truth = Belief::Vector::Zero();
    Belief before;
    Belief after;
    bool has_fix = false;
    Vector2d fix = Vector2d::Zero();
    Matrix2d noise = Matrix2d::Zero();
    Eigen::Matrix<double, 4, 2> gain = Eigen::Matrix<double, 4, 2>::Zero();
  };
  struct Errors {
    double filter = 0;
    double fixes = 0;
    double nees = 0;
  };

  [[nodiscard]] Errors errors_until(std::size_t last) const {
    Errors sums;
    double fixes = 0;
    for (std::size_t i = 1; i <= last; ++i) {
      const Step& step = steps_[i];
      const Belief::Vector error = step.after.mean - step.truth;
      sums.filter += error.head<2>().squaredNorm();
      sums.nees += error.dot(step.after.covariance.inverse() * error);
      sums.fixes += step.has_fix ? (step.fix - step.truth.head<2>()).squaredNorm() : 0;
      fixes += step.has_fix ? 1 : 0;
    }
    const double count = std::max(static_cast<double>(last), 1.0);
    return {std::sqrt(sums.filter / count), std::sqrt(sums.fixes / std::max(fixes, 1.0)), sums.nees / count};
  }

  [[nodiscard]] scene::World plan(std::size_t now, std::size_t corrected) const {
    Box bounds;
    for (const Step& step : steps_) bounds.include(place_of(step.truth));
    scene::World world = world_of("plan", bounds.grown(5));
    world.focus = place_of(steps_[now].truth);
    world.focus_width = static_cast<float>(12 + 6 * std::sqrt(steps_[1].noise.trace()));
    world.prefer_close_up = true;
    Layer truth{"Truth", Role::kTruth, true, {{{}, kDashed}}, {{{place_of(steps_[now].truth)}, 9, 1}}};
    Layer fixes{"Fix", Role::kOracle, true, {}, {{{}, 8, 0.9F}}};
    Layer prediction{"Prediction", Role::kBaseline};
    Layer estimate{"Estimate", Role::kEstimate, true, {{}}, {{{place_of(steps_[corrected].after.mean)}, 9, 1}}};
    for (std::size_t i = 0; i <= now; ++i) truth.paths[0].points.emplace_back(place_of(steps_[i].truth));
    for (std::size_t i = 0; i <= corrected; ++i) {
      estimate.paths[0].points.emplace_back(place_of(steps_[i].after.mean));
      estimate.ellipses.push_back(
          ellipse_of(steps_[i].after, i == corrected ? scene::Stroke{3} : scene::Stroke{1, 0.25}));
      if (steps_[i].has_fix) fixes.dots[0].points.emplace_back(steps_[i].fix.x(), steps_[i].fix.y());
    }
    const Step& step = steps_[now];
    if (now > 0) {
      prediction.ellipses = {ellipse_of(step.before, {2.5})};
      prediction.dots = {{{place_of(step.before.mean)}, 9, 1}};
      prediction.paths = {{{place_of(steps_[now - 1].after.mean), place_of(step.before.mean)}}};
    }
    if (now == corrected && step.has_fix) {
      fixes.ellipses = {ellipse_of({step.fix.x(), step.fix.y()}, step.noise, {2.5})};
      fixes.paths = {{{place_of(step.before.mean), {step.fix.x(), step.fix.y()}}, kDashed}};
    }
    world.layers = {truth, fixes, prediction, estimate};
    return world;
  }

  std::vector<Step> steps_;
};

}  // namespace

std::unique_ptr<Lab> create_tracking_topic(const Setup& setup) {
  return std::make_unique<TrackingTopic>(setup);
}

}  // namespace driftlab::kalman_lab
