// A Gaussian goes through a function, and the EKF's answer is set beside what really comes out.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/random.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/kalman/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::kalman_lab {
namespace {

using scene::Role;

constexpr std::size_t kCurveSamples = 40000;
constexpr double kReach = 4;

struct Curve {
  double (*value)(double);
  double (*jacobian)(double);
  double low;
  double high;
};

constexpr std::array<Curve, 4> kCurves{{
    {[](double x) { return x + 0.35 * std::sin(2 * x); }, [](double x) { return 1 + 0.7 * std::cos(2 * x); }, -5, 5},
    {[](double x) { return x * x; }, [](double x) { return 2 * x; }, -3, 12},
    {[](double x) { return std::exp(x); }, [](double x) { return std::exp(x); }, -5, 20},
    {[](double x) { return 0.8 * x + 0.5; }, [](double) { return 0.8; }, -5, 5},
}};

struct Normal {
  double mean = 0;
  double deviation = 0;

  double operator()(double x) const {
    return std::exp(-square((x - mean) / deviation) / 2) / (std::sqrt(kTwoPi) * deviation);
  }
};

class CurveTopic : public CountingLab {
 public:
  explicit CurveTopic(const Setup& setup)
      : parameters_(setup.parameters),
        curve_(kCurves.at(choice_index(parameters_, "function"))),
        in_{parameters_.number("mean"), parameters_.number("deviation")},
        ekf_{curve_.value(in_.mean), std::abs(curve_.jacobian(in_.mean)) * in_.deviation} {
    // The true moments, by the trapezium rule out to ten deviations.
    const double step = in_.deviation / 20;
    for (int i = -200; i <= 200; ++i) {
      const double x = in_.mean + i * step;
      out_.mean += in_(x) * step * curve_.value(x);
      out_.deviation += in_(x) * step * square(curve_.value(x));
    }
    out_.deviation = std::sqrt(out_.deviation - square(out_.mean));
    Random random(setup.seed);
    for (std::size_t i = 0; i < kCurveSamples; ++i)
      samples_.push_back(curve_.value(in_.mean + in_.deviation * random.normal()));
  }

  [[nodiscard]] Status status() const override { return counted_to(kCurveSamples, 3, "samples"); }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    scene::Scene scene{fmt::format("The EKF says {:.2f} ± {:.2f}, and the truth is {:.2f} ± {:.2f}", ekf_.mean,
                                   ekf_.deviation, out_.mean, out_.deviation),
                       "The EKF sends the Gaussian through the tangent at its mean. The more the curve bends under the "
                       "Gaussian, the worse that is."};
    scene::Plot through = plain_plot("The function", "y", "x", -kReach, kReach);
    through.y_low = static_cast<float>(curve_.low);
    through.y_high = static_cast<float>(curve_.high);
    const auto hump = [&](double x) { return curve_.low + 0.2 * (curve_.high - curve_.low) * in_(x) / in_(in_.mean); };
    through.series = {curve_of("Going in", Role::kOracle, -kReach, kReach, hump),
                      curve_of("Tangent", Role::kEstimate, -kReach, kReach,
                               [&](double x) { return ekf_.mean + curve_.jacobian(in_.mean) * (x - in_.mean); }),
                      curve_of("Function", Role::kTruth, -kReach, kReach, curve_.value, {2.5})};
    through.pictures = {heat_picture(
        Image(1, 1, 0.1F), {{in_.mean - 2 * in_.deviation, curve_.low}, {in_.mean + 2 * in_.deviation, curve_.high}}, 0,
        1, scene::Picture::Colours::kShade)};
    through.handles = {
        {"mean", {in_.mean, hump(in_.mean)}, "Drag to move the mean", true},
        {"deviation", {in_.mean + in_.deviation, hump(in_.mean + in_.deviation)}, "Drag to widen it", true}};
    scene.stage = through;

    const double reach = 3.5 * std::max(out_.deviation, ekf_.deviation);
    scene::Plot out = plain_plot("Coming out", "density", "y", out_.mean - reach, out_.mean + reach);
    const std::vector<double> drawn(
        samples_.begin(), samples_.begin() + std::clamp<std::ptrdiff_t>(std::lround(view.time), 1, kCurveSamples));
    out.from_zero = true;
    out.series = {histogram_of("Samples", Role::kFaint, drawn, out.x_low, out.x_high, 90),
                  curve_of("Best Gaussian", Role::kTruth, out.x_low, out.x_high, out_, kDashed),
                  curve_of("EKF", Role::kEstimate, out.x_low, out.x_high,
                           Normal{ekf_.mean, std::max(ekf_.deviation, reach / 100)}, {2.5})};
    scene.plots = {out};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    return {{"finished", true},
            {"true_mean", out_.mean},
            {"true_deviation", out_.deviation},
            {"ekf_mean", ekf_.mean},
            {"ekf_deviation", ekf_.deviation}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"samples.csv", [&] {
               io::Table table{{"y"}, {}};
               for (const double y : samples_) table.rows.push_back({y});
               return to_csv(table);
             }}};
  }

  Settings act(const Action& action) override {
    if (action.id == "mean") return {setting(parameters_, "mean", action.position.x)};
    return {setting(parameters_, "deviation", action.position.x - in_.mean)};
  }

 private:
  Parameters parameters_;
  Curve curve_;
  Normal in_;
  Normal ekf_;
  Normal out_;
  std::vector<double> samples_;
};

}  // namespace

std::unique_ptr<Lab> create_curve_topic(const Setup& setup) {
  return std::make_unique<CurveTopic>(setup);
}

}  // namespace driftlab::kalman_lab
