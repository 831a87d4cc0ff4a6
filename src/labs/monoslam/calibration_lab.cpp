// Calibrates a camera from views of a checkerboard, as they come.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/camera/camera_files.hpp"
#include "driftlab/io/text/text.hpp"
#include "driftlab/models/camera/camera_fit.hpp"
#include "driftlab/vision/printed_targets.hpp"
#include "labs/monoslam/camera_lab.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/drawing3.hpp"

namespace driftlab::monoslam_lab {
namespace {

using scene::Role;

constexpr std::size_t kFewestViews = 4;
constexpr std::size_t kMostViews = 25;

class CalibrationLab : public CameraLab {
 public:
  explicit CalibrationLab(const Setup& asked)
      : CameraLab(asked, checkerboard_footage),
        columns_(static_cast<int>(asked.parameters.count("board_columns"))),
        rows_(static_cast<int>(asked.parameters.count("board_rows"))) {}

  void step() override {
    if (done() == footage().times.size()) return;
    const ByteImage image = views_.size() < kMostViews ? footage().read(done()) : ByteImage();
    broken_ += image.empty() && views_.size() < kMostViews ? 1 : 0;
    const std::vector<Vec2>& corners =
        seen_.emplace_back(image.empty() ? std::vector<Vec2>{} : vision::find_checkerboard(image, columns_, rows_));
    if (!corners.empty() && is_new(corners) && is_steady(corners)) take(corners);
  }

  [[nodiscard]] Json results() const override {
    Json results{
        {"finished", status().finished}, {"source", footage().source}, {"frames", done()}, {"views", views_.size()}};
    if (fits_.empty()) return results;
    const models::CameraCalibration& fit = fits_.back().second;
    const models::Camera camera = full_size(footage(), fit.camera);
    results.update({{"calibration", io::camera_numbers(camera)},
                    {"focal_px", {camera.focal.x, camera.focal.y}},
                    {"centre_px", {camera.centre.x, camera.centre.y}},
                    {"distortion", std::vector(camera.polynomial.begin(), camera.polynomial.begin() + 4)},
                    {"focal_deviation_px", fit.focal_deviation * footage().reduction},
                    {"reprojection_rms_px", fit.rms * footage().reduction}});
    if (footage().calibrated()) results["true_focal_px"] = footage().rig.camera.focal.x;
    return results;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = footage().warnings;
    if (footage().live() || !status().finished) return warnings;
    if (broken_ > 0)
      warnings.push_back(fmt::format("{} could not be decoded or had another size.", io::counted(broken_, "image")));
    if (fits_.empty()) {
      warnings.push_back(fmt::format(
          "A board of {} by {} inner corners was found in {}, and {} are needed. Check board_columns and board_rows.",
          columns_, rows_, io::counted(views_.size(), "different view"), kFewestViews));
    } else if (!is_sound(fits_.back().second)) {
      warnings.emplace_back(
          "This calibration is poor. Add sharp views of a flat board, tilted, and in the corners of the image.");
    }
    return warnings;
  }

  Settings act(const Action& action) override {
    Settings changes = CameraLab::act(action);
    if (action.id == "track" && !fits_.empty())
      changes.emplace_back("calibration", io::camera_numbers(full_size(footage(), fits_.back().second.camera)));
    return changes;
  }

 private:
  [[nodiscard]] std::size_t done() const override { return seen_.size(); }

  void start_again() override {
    seen_.clear();
    views_.clear();
    fits_.clear();
  }

  [[nodiscard]] std::vector<Output> own_outputs() const override {
    if (fits_.empty()) return {};
    return {{"camera.yaml", [&] { return io::to_yaml(full_size(footage(), fits_.back().second.camera)); }}};
  }

  static bool is_sound(const models::CameraCalibration& fit) {
    return fit.rms < 1 && fit.focal_deviation < 0.01 * fit.camera.focal.x && fit.camera.invertible();
  }

  /// How far apart two views' first and last corners are. A board looks the same when it is turned half round.
  static double apart(const std::vector<Vec2>& a, Vec2 first, Vec2 last) {
    return std::min((a[0] - first).norm() + (a.back() - last).norm(), (a[0] - last).norm() + (a.back() - first).norm());
  }

  [[nodiscard]] bool is_new(const std::vector<Vec2>& corners) const {
    return std::all_of(views_.begin(), views_.end(), [&](const models::CameraView& view) {
      return apart(corners, view[0].pixel, view.back().pixel) > 0.12 * footage().rig.camera.width;
    });
  }

  /// A rolling shutter bends a board that moves. Of still pictures that cannot be told.
  [[nodiscard]] bool is_steady(const std::vector<Vec2>& corners) const {
    if (!footage().live() && footage().source != "video") return true;
    const std::vector<Vec2>& before = seen_[std::max<std::size_t>(seen_.size(), 2) - 2];
    return !before.empty() && apart(corners, before[0], before.back()) < 0.02 * footage().rig.camera.width;
  }

  void take(const std::vector<Vec2>& corners) {
    models::CameraView& view = views_.emplace_back();
    const double side = setup().parameters.number("square");
    for (int y = 0; y < rows_; ++y) {
      for (int x = 0; x < columns_; ++x) view.push_back({{x * side, y * side, 0}, corners[view.size()]});
    }
    if (views_.size() >= kFewestViews)
      fits_.emplace_back(done() - 1,
                         models::calibrate(footage().rig.camera.width, footage().rig.camera.height, views_));
  }

  /// For the images before they were shrunk.
  [[nodiscard]] scene::World board_view(std::size_t frames, std::size_t views) const {
    const models::Camera& camera = footage().rig.camera;
    scene::World world =
        image_world("camera", frames > 0 ? footage().read(frames - 1) : ByteImage(), camera.width, camera.height);
    scene::Dots used{{}, 3, 0.7F};
    for (std::size_t i = 0; i < views; ++i) {
      for (const models::Correspondence& corner : views_[i]) used.points.emplace_back(image_point(corner.pixel));
    }
    scene::Dots now{{}, 8, 1};
    for (const Vec2 corner : frames > 0 ? seen_[frames - 1] : std::vector<Vec2>{})
      now.points.emplace_back(image_point(corner));
    world.layers.push_back({.name = "Corners of all views", .role = Role::kBaseline, .dots = {used}});
    world.layers.push_back({.name = "Found now", .role = Role::kEstimate, .dots = {now}});
    return world;
  }

  [[nodiscard]] scene::Scene draw_scene(const scene::View& view) const override {
    const std::size_t frames = std::min(footage().count_until(view.time), done());
    const auto count = static_cast<std::size_t>(
        std::count_if(fits_.begin(), fits_.end(), [&](const auto& fit) { return fit.first < frames; }));
    scene::Scene scene{fmt::format("Show a checkerboard of {} by {} inner corners", columns_, rows_),
                       "Hold it still in many places, tilted each way, and in the corners of the image."};
    scene.stage = board_view(frames, count > 0 ? fits_[count - 1].second.world_from_camera.size() : 0);
    scene::Plot focal = plain_plot("Focal length", "px", "views", kFewestViews, kMostViews);
    focal.series = {series_of("Estimate", Role::kEstimate, count, [&](std::size_t i) {
      return Vec2{static_cast<double>(kFewestViews + i), full_size(footage(), fits_[i].second.camera).focal.x};
    })};
    const double truth = footage().rig.camera.focal.x;
    if (truth > 0)
      focal.series.push_back({"Truth", Role::kTruth, {{{kFewestViews, truth}, {kMostViews, truth}}, kDashed}});
    scene.plots = {focal};
    if (count == 0) return scene;

    const models::CameraCalibration& fit = fits_[count - 1].second;
    const models::Camera camera = full_size(footage(), fit.camera);
    scene.headline = fmt::format("{} give a focal length of {:.1f} ± {:.1f} px, and fit to {:.2f} px",
                                 io::counted(fit.world_from_camera.size(), "view"), camera.focal.x,
                                 fit.focal_deviation * footage().reduction, fit.rms * footage().reduction);
    if (is_sound(fit) && fit.world_from_camera.size() >= 10)
      scene.detail =
          footage().live() ? "That will do: press Track." : "That will do. It is camera.yaml under Download results.";
    const double side = setup().parameters.number("square");
    const Vector3d size(side * (columns_ - 1), side * (rows_ - 1), 0);
    const Pose3 upright{rotation_by({kPi, 0, 0})};
    scene::Space space{"views", "Where the camera was",
                       point3(upright * Vector3d(size.x() / 2, size.y() / 2, -0.6 * size.x())),
                       static_cast<float>(3.5 * size.x())};
    space.solids = {{Role::kTruth}, {Role::kEstimate, {}, {}, {1}}};
    add_line(space.solids[0],
             {Vector3d::Zero(), {size.x(), 0, 0}, upright * size, {0, -size.y(), 0}, Vector3d::Zero()});
    for (const Pose3& pose : fit.world_from_camera) add_frustum(space.solids[1], upright * pose, 0.15 * size.x());
    scene.side_views = {space};
    return scene;
  }

  int columns_;
  int rows_;
  std::size_t broken_ = 0;
  std::vector<std::vector<Vec2>> seen_;  ///< in each frame
  std::vector<models::CameraView> views_;
  std::vector<std::pair<std::size_t, models::CameraCalibration>> fits_;  ///< each with the frame that brought it
};

}  // namespace

std::unique_ptr<Lab> create_calibration(const Setup& setup) {
  return std::make_unique<CalibrationLab>(setup);
}

}  // namespace driftlab::monoslam_lab
