#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/models/motion_study.hpp"
#include "labs/models/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::models_lab {
namespace {

using scene::Role;
using Colours = scene::Picture::Colours;

constexpr std::size_t kBins = 24;

class MotionTopic : public CountingLab {
 public:
  explicit MotionTopic(const Setup& setup)
      : parameters_(setup.parameters),
        study_(setup.parameters, setup.seed),
        shown_(setup.parameters.count("samples")) {}

  [[nodiscard]] Status status() const override {
    return counted_to(study_.steps(), std::min(1.0 + 0.6 * static_cast<double>(study_.steps()), 10.0), "steps");
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto step = std::max<std::size_t>(static_cast<std::size_t>(std::ceil(view.time - 1e-9)), 1);
    const Summary summary = summarise(step);
    scene::Scene scene;
    scene.headline = fmt::format("After {} the robot is {:.2f} m and {:.0f}° from where it meant to be",
                                 step == 1 ? "one step" : fmt::format("{} steps", step), summary.error,
                                 summary.heading_error / kDegree);
    scene.detail =
        "That is the root mean square over the samples. The shading is the model's density, whatever the heading.";
    scene.stage = plan(step, view.time);
    scene.plots = {marginal_plot(step, true), marginal_plot(step, false), heading_plot(step)};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    const Summary summary = summarise(study_.steps());
    const DensityMap& density = shading(study_.steps()).density;
    Vec2 mean;
    for (int y = 0; y < density.values.height; ++y) {
      for (int x = 0; x < density.values.width; ++x)
        mean = mean + (density.centre(x, y) - MotionStudy::kStart.position) *
                          (density.values.at(x, y) * density.cell().x * density.cell().y);
    }
    return {{"topic", "motion"},
            {"rms_miss_m", summary.error},
            {"rms_heading_miss_rad", summary.heading_error},
            {"sample_mean_x_m", summary.mean.x},
            {"sample_mean_y_m", summary.mean.y},
            {"density_mean_x_m", mean.x},
            {"density_mean_y_m", mean.y},
            {"one_step_probability", study_.one_step(400).total()}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"samples.csv", [&] { return samples_csv(); }}, {"density.csv", [&] { return density_csv(); }}};
  }

  Settings act(const Action& action) override {
    const Vec2 to = action.position - MotionStudy::kStart.position;
    if (action.id == "command") {
      // The arc that ends there: backwards if the place is behind.
      const double way = to.x < 0 ? -1 : 1;
      const double turn = 2 * (to * way).direction().radians();
      const double chord = models::along_arc({}, 1, turn).position.norm();
      return {setting(parameters_, "speed", way * to.norm() / chord), setting(parameters_, "turn_rate", turn)};
    }
    const Vec2 near{std::clamp(to.x, -5.0, 5.0), std::clamp(to.y, -5.0, 5.0)};
    const auto pose = dragged_pose("step", pose_of(parameters_, "odometry"), action.id, near);
    return pose ? Settings{{"odometry", format_pose(*pose)}} : Settings{};
  }

 private:
  struct Summary {
    Vec2 mean;
    double error = 0;
    double heading_error = 0;
  };
  struct Shading {
    DensityMap density;
    scene::Picture picture;
    double peak = 0;
  };

  [[nodiscard]] std::span<const Pose> samples(std::size_t step) const { return {study_.samples(step).data(), shown_}; }

  [[nodiscard]] Summary summarise(std::size_t step) const {
    const Pose meant = study_.intended(static_cast<double>(step));
    const double share = 1 / static_cast<double>(shown_);
    Summary sums;
    for (const Pose& pose : samples(step)) {
      sums = {sums.mean + (pose.position - MotionStudy::kStart.position) * share,
              sums.error + share * square((pose.position - meant.position).norm()),
              sums.heading_error + share * square(pose.heading - meant.heading)};
    }
    return {sums.mean, std::sqrt(sums.error), std::sqrt(sums.heading_error)};
  }

  [[nodiscard]] const Shading& shading(std::size_t step) const {
    const auto [place, fresh] = shadings_.try_emplace(step);
    if (!fresh) return place->second;
    const DensityMap density = study_.density(step);
    // By the square root, or the tails would not show.
    Image roots = density.values;
    for (float& value : roots.pixels) value = std::sqrt(value);
    const double top = std::max<double>(quantile(roots.pixels, 0.998), 1e-9);
    return place->second = {density, heat_picture(roots, density.area, 0, top, Colours::kShade), square(top)};
  }

  [[nodiscard]] scene::World plan(std::size_t step, double time) const {
    // The view follows the control and not the noise, so that more noise looks like more.
    scene::Layer meant{"Intended", Role::kBaseline, true, {{{}, {2.25}}}};
    Box box;
    for (std::size_t i = 0; i <= 20 * study_.steps(); ++i) {
      const Vec2 point = study_.intended(static_cast<double>(i) / 20).position;
      meant.paths[0].points.emplace_back(point);
      box.include(point);
    }
    const Pose end = study_.intended(static_cast<double>(study_.steps()));
    const double margin = 0.4 + 0.25 * box.size().norm();
    box = box.grown(margin / 4);
    box.include(end.position + Vec2{margin, margin});
    box.include(end.position - Vec2{margin, margin});
    meant.markers = {vehicle_marker(MotionStudy::kStart, 1.3F), vehicle_marker(study_.intended(time), 1.3F)};

    const models::OccupancyGrid* walls = study_.walls();
    scene::World world = world_of("motion", walls != nullptr ? Box{{}, walls->size()} : box);
    world.layers.push_back({.name = "Density", .role = Role::kEstimate, .pictures = {shading(step).picture}});
    world.scale = {"per m²", "0", fmt::format("{:.2g}", shading(step).peak), Colours::kShade};
    if (walls != nullptr) {
      if (!walls_.levels) walls_ = grid_picture(*walls);
      world.layers.push_back({.role = Role::kMap, .pictures = {walls_}});
    }
    scene::Layer dots{.name = "Samples", .role = Role::kTruth, .dots = {{{}, 2.5, shown_ > 2000 ? 0.25F : 0.6F}}};
    for (std::size_t i = 0; i < shown_; ++i)
      dots.dots[0].points.emplace_back(
          interpolate(samples(step - 1)[i], samples(step)[i], time + 1 - static_cast<double>(step)).position);
    world.layers.insert(world.layers.end(), {dots, meant});
    if (parameters_.text("motion_model") == "velocity") {
      world.handles = {{"command", study_.intended(1).position, "Drag to change the speed and the turn rate", true}};
    } else {
      add_pose_knobs(world, "step", study_.intended(1), 0.6 * margin, "the end of the step");
    }
    return world;
  }

  [[nodiscard]] scene::Plot marginal_plot(std::size_t step, bool along_x) const {
    const DensityMap& density = shading(step).density;
    const auto part = [&](Vec2 point) {
      return along_x ? point.x - MotionStudy::kStart.position.x : point.y - MotionStudy::kStart.position.y;
    };
    scene::Plot plot = plain_plot(along_x ? "Ahead" : "To the left", "1/m", along_x ? "x (m)" : "y (m)",
                                  part(density.area.low), part(density.area.high));
    plot.from_zero = true;
    std::vector<double> values;
    for (const Pose& pose : samples(step)) values.push_back(part(pose.position));
    const std::vector<double> marginal = density.marginal(along_x);
    plot.series = {histogram_of("Samples", Role::kSensor, values, plot.x_low, plot.x_high, kBins),
                   series_of("Density", Role::kEstimate, marginal.size(), [&](std::size_t i) {
                     return Vec2{part(density.centre(static_cast<int>(i), static_cast<int>(i))), marginal[i]};
                   })};
    return plot;
  }

  [[nodiscard]] scene::Plot heading_plot(std::size_t step) const {
    const Angle meant = study_.intended(static_cast<double>(step)).heading;
    std::vector<double> errors;
    for (const Pose& pose : samples(step)) errors.push_back((pose.heading - meant) / kDegree);
    const double reach = std::clamp(4 * summarise(step).heading_error / kDegree, 0.1, 180.0);
    scene::Plot plot = plain_plot("Heading", "1/°", "error (°)", -reach, reach);
    plot.from_zero = true;
    plot.series = {histogram_of("Samples", Role::kSensor, errors, -reach, reach, kBins)};
    return plot;
  }

  [[nodiscard]] std::string samples_csv() const {
    io::Table table{{"t", "x", "y", "theta"}, {}};
    for (std::size_t step = 1; step <= study_.steps(); ++step) {
      for (const Pose& pose : samples(step)) {
        const Vec2 at = pose.position - MotionStudy::kStart.position;
        table.rows.push_back({static_cast<double>(step), at.x, at.y, pose.heading.radians()});
      }
    }
    return to_csv(table);
  }

  [[nodiscard]] std::string density_csv() const {
    const DensityMap& density = shading(study_.steps()).density;
    io::Table table{{"x", "y", "density"}, {}};
    for (int y = 0; y < density.values.height; ++y) {
      for (int x = 0; x < density.values.width; ++x) {
        const Vec2 at = density.centre(x, y) - MotionStudy::kStart.position;
        table.rows.push_back({at.x, at.y, static_cast<double>(density.values.at(x, y))});
      }
    }
    return to_csv(table);
  }

  Parameters parameters_;
  MotionStudy study_;
  std::size_t shown_;
  mutable std::map<std::size_t, Shading> shadings_;
  mutable scene::Picture walls_;
};

}  // namespace

std::unique_ptr<Lab> create_motion_topic(const Setup& setup) {
  return std::make_unique<MotionTopic>(setup);
}

}  // namespace driftlab::models_lab
