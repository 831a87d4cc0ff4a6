#include "labs/sonar/picture.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"
#include "labs/sonar/picture_fan.hpp"

namespace driftlab::sonar_lab {
namespace {

std::string amount(double distance, const std::string& unit) {
  return fmt::format("{:.{}f} {}", distance, unit == "px" ? 0 : distance < 10 ? 2 : 1, unit);
}

std::string percent_off(double distance, double truth) {
  const double off = 100 * (distance / truth - 1);
  return fmt::format("{:.{}f}% {}", std::abs(off), std::abs(off) < 1 ? 2 : 1, off < 0 ? "short" : "long");
}

std::string headline(const Subject& subject, std::size_t frame) {
  if (subject.line != nullptr) {
    const auto metres = subject.navigation_distance(frame);
    const auto& all = subject.line->landmarks();
    const auto seen = std::count_if(all.begin(), all.end(), [&](const sonar::Landmark& l) { return l.frame <= frame; });
    return fmt::format("{} pings{} gave {}", subject.line->last_ping(frame) + 1,
                       metres ? " over " + amount(*metres, "m") : "",
                       io::counted(static_cast<std::size_t>(seen), "landmark"));
  }
  if (frame == 0) return "How far has the sonar moved, by its pictures alone?";
  const auto& records = subject.run.odometer().records();
  if (std::none_of(records.begin(), records.end(), [](const sonar::Odometer::Record& r) { return r.matched; })) {
    return "No two frames have matched so far";
  }
  const std::string distance = amount(subject.distance(frame), subject.sequence().unit());
  const auto yardstick = subject.yardstick(frame);
  if (!yardstick || !subject.scaled() || yardstick->metres <= 0) {
    if (!subject.run.survey().direct()) return "The pictures moved " + distance;
    const auto& steps = subject.run.odometer().chain().steps();
    double turn = 0;
    std::size_t measured = 0;
    for (std::size_t i = 1; i <= frame; ++i) {
      turn += steps[i].motion.mean.heading.radians() / kDegree;
      measured += steps[i].kind == sonar::StepChain::Kind::kMeasured ? 1 : 0;
    }
    if (2 * measured < frame)
      return fmt::format("Only {} of {} could be measured", measured, io::counted(frame, "step"));
    return fmt::format("The sonar moved {} and turned {:.1f}° to the {}", distance, std::abs(turn),
                       turn < 0 ? "right" : "left");
  }
  return fmt::format("The pictures say {}, the {} {}: {}", distance, yardstick->name, amount(yardstick->metres, "m"),
                     percent_off(subject.distance(frame), yardstick->metres));
}

std::string detail(const Subject& subject, std::size_t frame) {
  const sonar::Pipeline& run = subject.run;
  const std::string unit = subject.sequence().unit();
  if (subject.sequence().scale == io::ScaleSource::kNavigation) {
    return fmt::format(
        "The pictures say {}, but their scale comes from this navigation, so agreement with it proves little.",
        amount(subject.distance(frame), unit));
  }
  if (frame == 0)
    return fmt::format("{} of {}×{} pixels.", io::counted(run.end(), "frame"), subject.sequence().width,
                       subject.sequence().height);
  const auto& steps = run.odometer().chain().steps();
  const auto bridged = std::count_if(steps.begin() + 1, steps.begin() + 1 + static_cast<std::ptrdiff_t>(frame),
                                     [](const auto& step) { return step.kind != sonar::StepChain::Kind::kMeasured; });
  std::string text = bridged > 0 ? fmt::format("{} of {} bridged. ", bridged, io::counted(frame, "step")) : "";
  if (subject.line != nullptr) text += fmt::format("The pictures say {}. ", amount(subject.distance(frame), unit));
  if (!run.open_track().empty() && frame == subject.last()) {
    const double moved = (run.open_track().back().position - run.odometer().chain().poses().back().position).norm();
    text += fmt::format("Closing {} moved the track's end by {}. ",
                        io::counted(run.closer().value().loops().size(), "loop"), amount(moved, unit));
  }
  if (const auto fused = subject.fused_distance(frame)) {
    text += fmt::format("Fused with the reference: {}.", amount(*fused, "m"));
    if (!subject.scaled()) text += " The scale comes from the reference, so agreement with it proves little.";
    return text;
  }
  text += fmt::format("{} says {}.", method_name(run.baseline().method()),
                      amount(subject.distance(run.baseline(), frame), unit));
  return subject.scaled() ? text : text + " Set the metres per pixel to get metres.";
}

scene::Grid step_table(const Subject& subject, const sonar::FramePair& pair) {
  scene::Grid grid{{fmt::format("Step {}", pair.later_index), "Value", "± 1σ"}};
  const sonar::Registration& found = pair.registration;
  if (const auto& motion = found.earlier_from_later) {
    const auto row = [&](const std::string& name, double value, int index, double factor) {
      grid.rows.push_back({"",
                           {name, fmt::format("{:.3f}", value * factor),
                            fmt::format("{:.3f}", std::sqrt(motion->covariance(index, index)) * factor)}});
    };
    const std::string unit = subject.sequence().unit();
    row("Along, up the image (" + unit + ")", motion->mean.position.y, 1, 1);
    row("Across, to the right (" + unit + ")", motion->mean.position.x, 0, 1);
    row("Rotation (°)", motion->mean.heading.radians(), 2, 1 / kDegree);
  } else {
    grid.rows.push_back({"", {"No motion was found, so this step is bridged"}});
  }
  grid.rows.push_back({"", {"Keypoints", std::to_string(pair.later->features().keypoints.size()), ""}});
  grid.rows.push_back({"", {"Pass the ratio test", std::to_string(found.matches.size()), ""}});
  grid.rows.push_back({"", {"Agree on the motion", std::to_string(found.inliers.size()), ""}});
  return grid;
}

void add_events(const Subject& subject, scene::Scene& scene) {
  const auto& records = subject.run.odometer().records();
  for (std::size_t i = 1; i < records.size() && scene.events.size() < 200; ++i) {
    if (!records[i].matched) scene.events.push_back({static_cast<float>(i), "no match"});
  }
}

}  // namespace

scene::Scene draw(const Subject& subject, const scene::View& view, LightTable& table) {
  const sonar::Pipeline& run = subject.run;
  const std::size_t frame = std::min(static_cast<std::size_t>(view.time + 1e-6), subject.last());
  // A threshold that is moved starts the run again. The pictures stay with their frame while the run catches up.
  const std::size_t shown = std::min(static_cast<std::size_t>(view.sought + 1e-6), run.end() - 1);
  const auto pair_at = [&](std::size_t later) -> const sonar::FramePair& {
    return run.pair(std::max<std::size_t>(later, 1));
  };

  scene::Scene scene{headline(subject, frame), detail(subject, frame)};
  scene.tabs = {"Mosaic", "Filter", "Scales", "Matches"};
  if (run.survey().view.fan()) scene.tabs.insert(scene.tabs.begin() + 1, "Geometry");
  if (subject.learned != nullptr) scene.tabs.emplace_back("Model");
  scene.tab = std::count(scene.tabs.begin(), scene.tabs.end(), view.tab) > 0 ? view.tab
              : subject.learned != nullptr                                   ? "Model"
                                                                             : scene.tabs[0];
  add_events(subject, scene);
  const bool judged = subject.scaled() && subject.yardstick(0) && subject.line == nullptr;
  if (scene.tab == "Mosaic") {
    scene.stage = draw_map(subject, frame);
    scene.side_views.emplace_back(
        table.matches(run.pair(std::max<std::size_t>(frame, 1), /*with_keypoints=*/false), /*brief=*/true));
    scene.plots.push_back(judged ? error_plot(subject, frame) : distance_plot(subject, frame));
  } else if (scene.tab == "Geometry") {
    scene.stage = draw_fan(subject, table.toned(run.frame(shown)));
    scene.tables = {fan_table(subject)};
    scene.plots = {step_plot(subject, frame)};
  } else if (scene.tab == "Model") {
    draw_learned_model(subject, scene);
  } else if (scene.tab == "Matches") {
    scene.stage = table.matches(pair_at(shown), /*brief=*/false);
    scene.plots = {match_plot(subject, frame)};
    scene.tables = {step_table(subject, pair_at(shown))};
  } else if (scene.tab == "Scales") {
    scene.stage = table.scales(run.frame(shown));
    scene.plots = {match_plot(subject, frame), step_plot(subject, frame)};
  } else {
    std::function<Image()> raw;
    if (subject.line != nullptr) raw = [&] { return subject.line->as_recorded(shown); };
    scene.stage = table.filter(run.frame(shown), raw);
    scene.plots = {distance_plot(subject, frame), step_plot(subject, frame)};
  }
  return scene;
}

}  // namespace driftlab::sonar_lab
