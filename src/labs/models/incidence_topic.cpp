// The beam model, fitted anew for each angle at which the beam meets the wall.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/text/table.hpp"
#include "driftlab/laser/beam_fit.hpp"
#include "labs/models/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "sim/laser/slanted_wall.hpp"

namespace driftlab::models_lab {
namespace {

class IncidenceTopic : public CountingLab {
 public:
  explicit IncidenceTopic(const Setup& setup)
      : wall_{setup.parameters.number("beam_width") * kDegree, setup.parameters.number("roughness")} {
    Random random(setup.seed);
    for (std::size_t step = 0; step <= kSteps; ++step) {
      Slant& slant = slants_.emplace_back();
      std::vector<laser::WeightedMeasurement> measurements;
      for (int i = 0; i < 600; ++i) {
        slant.ranges.push_back(wall_.measure(degrees(step) * kDegree, random));
        measurements.push_back({{slant.ranges.back(), wall_.distance, wall_.max_range}});
      }
      auto fit = laser::fit_beam_model(measurements, /*fit_wall=*/true).iterations.back();
      // With hardly any hits, the fit takes the mirrored readings for the wall.
      if (fit.wall_shift > 0.3) fit = laser::fit_beam_model(measurements, /*fit_wall=*/false).iterations.back();
      slant.mixture = fit.mixture;
      slant.bias = fit.wall_shift;
    }
  }

  [[nodiscard]] Status status() const override {
    return {.time = degrees(kSteps),
            .duration = degrees(kSteps),
            .tick = degrees(1),
            .pace = 8,
            .finished = true,
            .unit = "°"};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    using scene::Role;
    const auto step = std::min(static_cast<std::size_t>(view.time / degrees(1) + 1e-6), kSteps);
    const Slant& now = slants_[step];
    scene::Scene scene{
        fmt::format("At {:.0f}° from head on, {:.0f}% of the readings are hits, and they read {:.0f} cm short",
                    degrees(step), 100 * now.mixture.weights[models::BeamMixture::kHit],
                    std::max(-100 * now.bias, 0.0)),
        "The beam's near edge meets a slanted wall first, and a smooth wall mirrors the rest away. One beam model "
        "cannot fit all angles."};
    scene.stage = plan(now, degrees(step) * kDegree);
    scene::Plot histogram = plain_plot("Density of a reading", "1/m", "range (m)", 0, wall_.max_range + 0.1);
    histogram.series = {histogram_of("Readings", Role::kEstimate, now.ranges, 0, wall_.max_range + 0.1, 51)};
    scene::Plot causes = timed_plot("Fitted weights", "share", degrees(kSteps), "incidence (°)");
    causes.from_zero = true;
    for (const auto& [name, role, cause] : {std::tuple{"Hit", Role::kEstimate, models::BeamMixture::kHit},
                                            {"No return", Role::kSmoothed, models::BeamMixture::kMax},
                                            {"Random", Role::kOracle, models::BeamMixture::kRandom}}) {
      causes.series.push_back(series_of(name, role, step + 1, [&, cause = cause](std::size_t i) {
        return Vec2{degrees(i), slants_[i].mixture.weights.at(cause)};
      }));
    }
    scene.plots = {histogram, causes};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    Json results{{"topic", "incidence"}};
    for (std::size_t step = 0; step <= kSteps; ++step) {
      results["incidence_deg"].push_back(degrees(step));
      results["z_hit"].push_back(slants_[step].mixture.weights[models::BeamMixture::kHit]);
      results["z_max"].push_back(slants_[step].mixture.weights[models::BeamMixture::kMax]);
      results["bias_m"].push_back(slants_[step].bias);
    }
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"incidence.csv", [&] {
               io::Table table{{"incidence", "range"}, {}};
               for (std::size_t step = 0; step <= kSteps; ++step) {
                 for (const double range : slants_[step].ranges) table.rows.push_back({degrees(step) * kDegree, range});
               }
               return to_csv(table);
             }}};
  }

 private:
  static constexpr std::size_t kSteps = 16;
  static double degrees(std::size_t step) { return 5 * static_cast<double>(step); }

  struct Slant {
    std::vector<double> ranges;
    models::BeamMixture mixture;
    double bias = 0;
  };

  [[nodiscard]] scene::World plan(const Slant& now, double incidence) const {
    using scene::Role;
    scene::World world = world_of("wall", {{-0.3, -1.3}, {wall_.max_range + 0.3, 1.3}});
    const Vec2 met{wall_.distance, 0};
    const Vec2 along = unit_vector(Angle(incidence)).left() * 1.25;
    const auto edge = [&](double angle) {
      const double to_wall = wall_.distance * std::cos(incidence) / std::max(std::cos(angle - incidence), 1e-3);
      return unit_vector(Angle(angle)) * std::min(to_wall, 3.5);
    };
    const scene::Path beam{{Vec2{}, edge(wall_.beam_width / 2), edge(-wall_.beam_width / 2), Vec2{}}, {1.5}, 0.2F};
    scene::Dots readings{{}, 6, 0.5F};
    for (std::size_t i = 0; i < 120; ++i)
      readings.points.emplace_back(now.ranges[i], 0.002 * (static_cast<double>(i) - 60));
    world.layers = {
        {"Beam", Role::kSensor, true, {beam}},
        {"Mirrored", Role::kSmoothed, true, {{{met, met - unit_vector(Angle(2 * incidence)) * 1.2}, kDashed}}},
        {"Wall", Role::kTruth, true, {{{met - along, met + along}, {5}}}},
        {"Readings", Role::kEstimate, true, {}, {readings}}};
    world.layers[0].markers = {vehicle_marker({})};
    return world;
  }

  sim::SlantedWall wall_;
  std::vector<Slant> slants_;
};

}  // namespace

std::unique_ptr<Lab> create_incidence_topic(const Setup& setup) {
  return std::make_unique<IncidenceTopic>(setup);
}

}  // namespace driftlab::models_lab
