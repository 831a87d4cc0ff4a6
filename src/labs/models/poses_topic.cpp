#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/table.hpp"
#include "driftlab/models/range/landmark_model.hpp"
#include "driftlab/models/range/scan_model.hpp"
#include "labs/models/room.hpp"
#include "labs/models/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"
#include "sim/laser/laser_tour.hpp"

namespace driftlab::models_lab {
namespace {

using scene::Role;

// The three of ScanModelKind, and then the landmarks.
constexpr std::size_t kField = 0;
constexpr std::size_t kBeam = 1;
constexpr std::size_t kLandmarks = 3;
constexpr std::array kKeys{"field", "beam", "correlation", "landmarks"};
constexpr std::array kNames{"Field", "Beam", "Correlation", "Landmarks"};
constexpr std::array kRoles{Role::kEstimate, Role::kBaseline, Role::kOracle, Role::kSmoothed};
constexpr std::array<Vec2, 5> kLandmarkPlaces{{{5.6, 2.2}, {3.1, 5.2}, {6.8, 6.5}, {0.5, 0.5}, {6.8, 0.5}}};
constexpr double kCell = 0.08;

class PosesTopic : public CountingLab {
 public:
  explicit PosesTopic(const Setup& setup)
      : parameters_(setup.parameters),
        room_(Room::the()),
        pose_(room_.free_pose(parameters_, "pose")),
        chosen_(choice_index(parameters_, "scan_model")),
        mixture_(mixture_of(parameters_)),
        detector_{models::Noise(square(parameters_.number("range_noise"))),
                  models::Noise(square(parameters_.number("bearing_noise"))), parameters_.number("false_positives"),
                  Room::kMaxRange} {
    Random random(setup.seed);
    const std::size_t beams = parameters_.count("beams");
    scan_ = sim::SimulatedLaser{mixture_, Room::kMaxRange, beams}.sweep(room_.map, pose_, random).scan(beams);
    // In a shuffled order, so that the first few already point all over.
    for (std::size_t i = scan_.beams.size(); i > 1; --i) std::swap(scan_.beams[i - 1], scan_.beams[random.index(i)]);
    for (const Vec2 place : kLandmarkPlaces) detections_.push_back(detector_.sample(pose_, place, random));
  }

  [[nodiscard]] Status status() const override {
    return counted_to(measurements(), 6, chosen_ == kLandmarks ? "landmarks" : "beams");
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto count = std::max<std::size_t>(static_cast<std::size_t>(std::ceil(view.time - 1e-9)), 1);
    const double share = static_cast<double>(count) / static_cast<double>(measurements());
    const Survey& survey = surveyed(count);
    scene::Scene scene;
    scene.headline = fmt::format("With {} of {} {}, the likeliest place is {:.2f} m from the robot", count,
                                 measurements(), status().unit, (survey.best - pose_.position).norm());

    if (chosen_ == kLandmarks) {
      scene.detail =
          "The colours are for the true heading. Each observation narrows the places, and a false one cannot rule any "
          "out.";
    } else if (chosen_ == kBeam || chosen_ == kField) {
      scene.detail = fmt::format(
          "The colours are for the true heading. A step of 1 cm changes the beam model's log-likelihood by up to "
          "{:.1f}, "
          "and the field's by {:.1f}.",
          largest_jump(kBeam, share), largest_jump(kField, share));
    } else {
      scene.detail =
          "The colours are for the true heading. They show how well the scan's own small map correlates with the map.";
    }
    choose_tab(scene, view, {"Slices", "Close-ups", "The field"});
    scene.stage = plan(survey, count);
    if (scene.tab == "Close-ups") {
      scene.side_views = {close_up(kBeam, share), close_up(kField, share)};
    } else if (scene.tab == "Slices") {
      scene.plots = {slice("Moved sideways", "m", 1, share,
                           [](double by) {
                             return Pose{{0, by}};
                           }),
                     slice("Turned", "°", 30, share, [](double by) {
                       return Pose{{}, Angle(by * kDegree)};
                     })};
    } else {
      scene::World field = world_of("field", room_.area());
      if (!field_.levels) field_ = field_picture(room_.map, mixture_.hit_deviation);
      field.caption = "The likelihood of an end point";
      field.layers = {{.role = Role::kEstimate, .pictures = {field_}}, measurements_layer(count, Role::kTruth)};
      scene.side_views = {field};
    }
    return scene;
  }

  [[nodiscard]] Json results() const override {
    Json results{{"topic", "poses"}, {"best_error_m", (surveyed(measurements()).best - pose_.position).norm()}};
    for (std::size_t model = 0; model < kKeys.size(); ++model)
      results["largest_jump"][kKeys.at(model)] = largest_jump(model, 1);
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"likelihood.csv", [&] { return likelihood_csv(); }}};
  }

  Settings act(const Action& action) override { return room_.drag(parameters_, "pose", action); }

 private:
  struct Survey {
    Image values;  ///< log-likelihoods; NaN where the robot cannot be
    Vec2 best;
    scene::Picture picture;
    double depth = 0;  ///< of the colours, below the best
  };

  [[nodiscard]] std::size_t measurements() const {
    return chosen_ == kLandmarks ? detections_.size() : scan_.beams.size();
  }

  /// The log-likelihood of the first `share` of the measurements, as a function of the pose.
  [[nodiscard]] std::function<double(const Pose&)> likelihood(std::size_t model, double share) const {
    const auto part = [&](std::size_t all) {
      return static_cast<std::size_t>(std::ceil(share * static_cast<double>(all) - 1e-9));
    };
    if (model == kLandmarks) {
      return [this, count = part(detections_.size())](const Pose& pose) {
        double sum = 0;
        for (std::size_t i = 0; i < count; ++i) sum += std::log(detector_.density(pose, detections_[i]) + 1e-9);
        return sum;
      };
    }
    models::Scan scan = scan_;
    scan.beams.resize(part(scan.beams.size()));
    return [scan, sensor = models::ScanModel{&room_.map, static_cast<models::ScanModelKind>(model), mixture_}](
               const Pose& pose) { return sensor.log_likelihood(pose, scan); };
  }

  [[nodiscard]] Survey survey_of(std::size_t model, double share, const Box& area, double cell) const {
    const auto at = likelihood(model, share);
    Survey survey{Image(static_cast<int>(std::lround(area.size().x / cell)),
                        static_cast<int>(std::lround(area.size().y / cell)), NAN)};
    std::vector<float> all;
    float peak = -HUGE_VALF;
    for (int y = 0; y < survey.values.height; ++y) {
      for (int x = 0; x < survey.values.width; ++x) {
        const Vec2 place = area.low + Vec2{x + 0.5, y + 0.5} * cell;
        if (room_.map.grid().at(place) != models::Cell::kFree) continue;
        all.push_back(survey.values.at(x, y) = static_cast<float>(at({place, pose_.heading})));
        if (all.back() > peak) survey.best = place;
        peak = std::max(peak, all.back());
      }
    }
    survey.depth = std::max(peak - quantile(all, 0.1), 1.0F);
    const Vec2 size = Vec2{1.0 * survey.values.width, 1.0 * survey.values.height} * cell;
    survey.picture = heat_picture(survey.values, {area.low, area.low + size}, peak - survey.depth, peak);
    return survey;
  }

  [[nodiscard]] const Survey& surveyed(std::size_t count) const {
    if (!surveys_.contains(count))
      surveys_[count] =
          survey_of(chosen_, static_cast<double>(count) / static_cast<double>(measurements()), room_.area(), kCell);
    return surveys_[count];
  }

  /// Between poses 1 cm apart, on the two lines of a metre either way through the robot.
  [[nodiscard]] double largest_jump(std::size_t model, double share) const {
    const auto at = likelihood(model, share);
    double largest = 0;
    for (const Vec2 step : {Vec2{0.01, 0}, Vec2{0, 0.01}}) {
      for (int i = -100; i < 100; ++i) {
        const Pose here = pose_ * Pose{step * i};
        if (room_.map.distance(here.position) < 0.1 || room_.map.grid().at(here.position) != models::Cell::kFree)
          continue;
        largest = std::max(largest, std::abs(at(here * Pose{step}) - at(here)));
      }
    }
    return largest;
  }

  [[nodiscard]] scene::Layer measurements_layer(std::size_t count, Role role) const {
    scene::Layer layer{chosen_ == kLandmarks ? "Detections" : "Scan", role, true, {{{}, {1.25, 0.7F}}}, {{{}, 7, 1}}};
    for (std::size_t i = 0; i < count; ++i) {
      if (chosen_ != kLandmarks && !scan_.returned(scan_.beams[i])) continue;
      const Vec2 end =
          pose_ * (chosen_ == kLandmarks ? unit_vector(Angle(detections_[i].bearing)) * detections_[i].range
                                         : scan_.beams[i].direction * scan_.beams[i].range);
      layer.paths[0].points.insert(
          layer.paths[0].points.end(),
          {pose_.position + (end - pose_.position) * std::min(0.5 / (end - pose_.position).norm(), 1.0),
           end,
           {kGap, kGap}});
      layer.dots[0].points.emplace_back(end);
    }
    return layer;
  }

  [[nodiscard]] scene::World plan(const Survey& survey, std::size_t count) const {
    scene::World world = world_of("room", room_.area());
    world.layers = {{.name = kNames.at(chosen_), .role = Role::kEstimate, .pictures = {survey.picture}},
                    {.role = Role::kMap, .pictures = {room_.picture}},
                    measurements_layer(count, Role::kBaseline)};
    for (std::size_t i = 0; i < kLandmarkPlaces.size() && chosen_ == kLandmarks; ++i)
      world.layers[1].markers.push_back(
          {scene::Marker::Shape::kLandmark, kLandmarkPlaces.at(i), 0, 1, fmt::format("{}", i + 1)});
    world.scale = {"log-likelihood", fmt::format("−{:.0f}", survey.depth), "best"};
    add_pose_knobs(world, "pose", pose_, 0.9, "the robot");
    return world;
  }

  [[nodiscard]] scene::World close_up(std::size_t model, double share) const {
    const Box area{pose_.position - Vec2{1.5, 0.8}, pose_.position + Vec2{1.5, 0.8}};
    if (close_ups_[model].first != share) close_ups_[model] = {share, survey_of(model, share, area, 0.025).picture};
    scene::World world = world_of(kKeys.at(model), area);
    world.caption = model == kBeam ? "Beam model" : "Likelihood field";
    world.layers = {{.pictures = {close_ups_[model].second}}};
    return world;
  }

  [[nodiscard]] scene::Plot slice(const char* title, const char* unit, double reach, double share,
                                  Pose (*moved)(double)) const {
    scene::Plot plot = plain_plot(title, "log-likelihood", fmt::format("by ({})", unit), -reach, reach);
    for (std::size_t model = 0; model < kKeys.size(); ++model) {
      if (model > kBeam && model != chosen_) continue;
      const auto at = likelihood(model, share);
      const double there = at(pose_);
      plot.series.push_back(curve_of(kNames.at(model), kRoles.at(model), -reach, reach,
                                     [&](double by) { return at(pose_ * moved(by)) - there; }, {1.75}));
    }
    return plot;
  }

  [[nodiscard]] std::string likelihood_csv() const {
    const Image& values = surveyed(measurements()).values;
    io::Table table{{"x", "y", "log_likelihood"}, {}};
    for (int y = 0; y < values.height; ++y) {
      for (int x = 0; x < values.width; ++x)
        table.rows.push_back({(x + 0.5) * kCell, (y + 0.5) * kCell, static_cast<double>(values.at(x, y))});
    }
    return to_csv(table);
  }

  Parameters parameters_;
  const Room& room_;
  Pose pose_;
  std::size_t chosen_;
  models::BeamMixture mixture_;
  models::LandmarkModel detector_;
  models::Scan scan_;
  std::vector<models::LandmarkDetection> detections_;
  mutable std::map<std::size_t, Survey> surveys_;
  mutable std::map<std::size_t, std::pair<double, scene::Picture>> close_ups_;
  mutable scene::Picture field_;
};

}  // namespace

std::unique_ptr<Lab> create_poses_topic(const Setup& setup) {
  return std::make_unique<PosesTopic>(setup);
}

}  // namespace driftlab::models_lab
