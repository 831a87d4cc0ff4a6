#include "labs/monoslam/picture.hpp"

#include <fmt/core.h>

#include <map>

#include "driftlab/io/text/text.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/drawing3.hpp"

namespace driftlab::monoslam_lab {
namespace {

using scene::Role;

std::string length(double metres) {
  return metres < 1 ? fmt::format("{:.1f} cm", 100 * metres) : fmt::format("{:.1f} m", metres);
}

/// With a line for each estimate.
template <class Value>
scene::Plot moments_plot(const Shown& shown, const char* title, const char* unit, Value value) {
  const Run& run = shown.run;
  scene::Plot plot = timed_plot(title, unit, run.footage().status(0).duration);
  plot.from_zero = true;
  for (auto estimate = run.estimates().rbegin(); estimate != run.estimates().rend(); ++estimate) {
    plot.series.push_back(
        series_of(estimate->name(), role_of(run, *estimate), shown.count, [&, of = value(*estimate)](std::size_t i) {
          return Vec2{run.footage().since_start(run.first() + i), of(i)};
        }));
  }
  return plot;
}

template <class Field>
scene::Plot field_plot(const Shown& shown, const char* title, const char* unit, Field field) {
  return moments_plot(shown, title, unit, [&](const Estimate& estimate) {
    return [&](std::size_t i) { return static_cast<double>(field(estimate.moments()[i])); };
  });
}

scene::Plot found_plot(const Shown& shown) {
  return field_plot(shown, "Landmarks found", "in a frame", [](const Moment& m) { return m.found; });
}

scene::Plot error_plot(const Shown& shown) {
  if (const Footage& footage = shown.run.footage(); footage.truth.empty()) {
    if (!shown.estimate.moments()[0].target_in_view) return found_plot(shown);
    return field_plot(shown, "The target's corners", "px off",
                      [&](const Moment& m) { return m.target_error.value_or(kGap) * footage.reduction; });
  }
  return moments_plot(shown, "Position error", "m", [&](const Estimate& estimate) {
    return [scored = score(shown.run, estimate, shown.count, fair_alignment(shown.run, estimate))](std::size_t i) {
      return scored ? scored->errors[i] : kGap;
    };
  });
}

scene::Plot nees_plot(const Shown& shown) {
  scene::Plot plot =
      field_plot(shown, "Pose NEES", "", [](const Moment& m) { return std::max(m.nees.value_or(0), 0.1); });
  plot.logarithmic = true;
  plot.series.push_back({"Expected", Role::kTruth, {{{0, 6}, {plot.x_high, 6}}, kDashed}});
  return plot;
}

scene::Series depth_series(const DepthBelief& belief, double farthest) {
  if (const auto& particles = belief.particles) {
    return series_of("Particles", Role::kOracle, monoslam::DepthParticles::kCount, [&](std::size_t i) {
      return Vec2{particles->depth(i), particles->weights()[i] / (particles->depth(1) - particles->depth(0))};
    });
  }
  const double width = farthest / 100;
  const auto beyond = [&](std::size_t edge) {
    const double inverse_depth = 1 / (width * static_cast<double>(edge) + 1e-9);
    return std::erfc((belief.inverse_depth - inverse_depth) / belief.deviation / std::sqrt(2)) / 2;
  };
  return series_of("Gaussian in 1/depth", Role::kEstimate, 100, [&](std::size_t i) {
    return Vec2{width * (static_cast<double>(i) + 0.5), (beyond(i) - beyond(i + 1)) / width};
  });
}

/// What was believed of the last few landmarks to have had an open depth, the newest landmark and frame first.
std::vector<std::vector<const DepthBelief*>> depth_histories(const Shown& shown) {
  constexpr std::size_t kLandmarks = 3;
  const bool by_particles = shown.run.parameters().text("depth") == "particles";
  std::map<std::size_t, std::vector<const DepthBelief*>, std::greater<>> by_id;
  for (std::size_t i = shown.count; i-- > 0 && shown.estimate.moments()[i].detail;) {
    for (const DepthBelief& belief : shown.estimate.moments()[i].detail->depths) {
      if (belief.particles.has_value() == by_particles) by_id[belief.id].push_back(&belief);
    }
    while (by_id.size() > kLandmarks) by_id.erase(std::prev(by_id.end()));
    // Landmarks are numbered as they are made, so earlier frames know none of these.
    if (by_id.size() == kLandmarks && shown.estimate.moments()[i].landmarks_made <= by_id.rbegin()->first) break;
  }
  std::vector<std::vector<const DepthBelief*>> histories;
  histories.reserve(by_id.size());
  for (auto& [id, history] : by_id) histories.push_back(std::move(history));
  return histories;
}

scene::Plot depth_plot(const Shown& shown, const std::vector<const DepthBelief*>& history) {
  const double farthest = shown.run.parameters().number("farthest");
  scene::Plot plot = plain_plot(fmt::format("Landmark {}", history[0]->id), "1/m", "depth (m)", 0, farthest);
  plot.from_zero = true;
  plot.series = {depth_series(*history[0], farthest)};
  plot.series[0].style = scene::Series::Style::kBars;
  if (history.size() < 3) return plot;
  const std::size_t age = std::min<std::size_t>((history.size() + 1) / 3, 5);
  plot.series.push_back(depth_series(*history[history.size() - 1 - age], farthest));
  plot.series[1].name = "Earlier";
  plot.series[1].role = Role::kBaseline;
  return plot;
}

scene::Grid model_table(const Shown& shown) {
  scene::Grid grid{{"Click to show", "Lost", "Landmarks", "RMS error"}, {}, shown.estimate.name()};
  for (const Estimate& estimate : shown.run.estimates()) {
    const auto scored = score(shown.run, estimate, shown.count, fair_alignment(shown.run, estimate));
    grid.rows.push_back(
        {estimate.name(),
         {estimate.name(), io::counted(estimate.losses(shown.count), "time"),
          fmt::format("{}", estimate.moments()[shown.count - 1].landmarks), scored ? length(scored->rmse) : "–"}});
  }
  return grid;
}

std::string verdict(const Shown& shown, const Estimate& estimate) {
  const Aligned aligned = fair_alignment(shown.run, estimate);
  const auto scored = score(shown.run, estimate, shown.count, aligned);
  if (const std::size_t losses = estimate.losses(shown.count); losses > 0)
    return fmt::format("lost track {}{}", io::counted(losses, "time"),
                       estimate.moments()[shown.count - 1].lost ? "" : " and resumed");
  if (!scored)
    return fmt::format("has mapped {}", io::counted(estimate.moments()[shown.count - 1].landmarks, "landmark"));
  return fmt::format("is {} off{}", length(scored->rmse), aligned == Aligned::kWithScale ? ", rescaled" : "");
}

void describe(const Shown& shown, scene::Scene& scene) {
  const std::vector<Estimate>& all = shown.run.estimates();
  scene.headline =
      fmt::format("{} {}", all[0].inertial ? "With the IMU the camera" : "The camera", verdict(shown, all[0]));
  if (all.size() > 1)
    scene.headline += (all[1].by_flow ? "; without it, it " : "; constant velocity ") + verdict(shown, all[1]);
  scene.detail = fmt::format("{}: {} found, each searched for only inside its 3σ ellipse. The map has {}.",
                             shown.estimate.name(), io::counted(shown.now().found, "landmark"), shown.now().landmarks);
  if (shown.now().lost) {
    scene.headline = "Tracking is lost";
    scene.detail =
        shown.estimate.inertial
            ? "The IMU carries the pose on, and the ellipses grow until landmarks are found again."
            : "The whole image is searched for known landmarks. Point the camera at something that it has seen.";
  }
}

std::vector<scene::Event> events_of(const Shown& shown) {
  std::vector<scene::Event> events;
  const std::vector<Moment>& moments = shown.estimate.moments();
  float closed_at = -HUGE_VALF;
  for (std::size_t i = 1; i < moments.size(); ++i) {
    const auto time = static_cast<float>(shown.run.footage().since_start(shown.run.first() + i));
    if (moments[i].lost != moments[i - 1].lost)
      events.push_back({time, moments[i].lost ? "Lost" : moments[i].news.afresh ? "Begun afresh" : "Tracking again"});
    if (!moments[i].news.closed_loop) continue;
    // The old landmarks come back one after another, and that is one loop.
    if (time > std::exchange(closed_at, time) + 5) events.push_back({time, "Loop closed"});
  }
  return events;
}

scene::Scene waiting_scene(const Run& run, std::size_t frames) {
  const Footage& footage = run.footage();
  scene::Scene scene{"Looking for the target",
                     "Show all of the black rectangle, from about 60 cm. It is target.svg under Download results."};
  if (!footage.calibrated()) {
    scene.headline = "This camera has no calibration yet";
    scene.detail =
        "Print checkerboard.svg from Download results, and press Calibrate. Or type a calibration that you have.";
  }
  scene.stage = image_world("camera", frames > 0 ? run.image(frames - 1) : ByteImage(), footage.rig.camera.width,
                            footage.rig.camera.height);
  return scene;
}

}  // namespace

scene::Scene draw(const Run& run, const scene::View& view) {
  const std::size_t frames = std::min(run.footage().count_until(view.time), run.done());
  if (run.estimates().empty() || frames <= run.first()) return waiting_scene(run, frames);
  scene::Scene scene;
  choose_tab(scene, view, {"Camera", "Map", "Depth", "Covariance", "Models"});
  const Estimate& chosen = view.selected == run.estimates().back().name() ? run.estimates().back() : run.estimates()[0];
  const Shown shown{run, chosen, frames - run.first(), scene.tab == "Depth"};
  describe(shown, scene);
  scene.events = events_of(shown);
  if (scene.tab == "Map") {
    scene.stage = map_view(shown);
    scene.side_views = {camera_view(shown)};
    scene.plots = {
        field_plot(shown, "Standard deviation of a landmark", "m", [](const Moment& m) { return m.map_deviation; })};
  } else if (scene.tab == "Covariance") {
    scene.stage = covariance_view(shown);
    scene.plots = {
        field_plot(shown, "Standard deviation of the position", "m", [](const Moment& m) { return m.deviation; }),
        shown.now().nees ? nees_plot(shown) : found_plot(shown)};
  } else {
    scene.stage = camera_view(shown);
  }
  if (scene.tab == "Camera") {
    scene.side_views = {map_view(shown)};
    scene.plots = {error_plot(shown)};
  } else if (scene.tab == "Models") {
    scene.plots = {found_plot(shown), field_plot(shown, "Standard deviation of the position", "m",
                                                 [](const Moment& m) { return m.deviation; })};
    scene.tables = {model_table(shown)};
  } else if (scene.tab == "Depth") {
    for (const auto& history : depth_histories(shown)) scene.plots.push_back(depth_plot(shown, history));
  }
  return scene;
}

}  // namespace driftlab::monoslam_lab
