// Times MonoSLAM's frames without their rendering, and its two filter steps against the size of the map.

#include <chrono>
#include <cstdio>

#include "driftlab/core/statistics.hpp"
#include "driftlab/monoslam/tracker.hpp"
#include "sim/camera/camera_room.hpp"

namespace driftlab::testing {
namespace {

const models::Rig kRig{{640, 480, {400, 400}, {322, 243}, 0.2}};

template <class Work>
double milliseconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

/// Only frames that begin with at least 100 landmarks count.
void time_frames(const char* name, std::size_t in_view, std::size_t measured, int frames) {
  const sim::CameraRoom room({{0.21, 0.1485}}, 1);
  const sim::PanelRenderer renderer(kRig.camera);
  const std::vector<ImuSample> imu = room.imu_log(120);
  const auto image = [&](int frame) {
    return renderer.render(room.panels(), room.world_from_camera(frame / 30.0), 3, Random(frame));
  };
  monoslam::Start start =
      monoslam::start_from_target(kRig.camera, image(0), {0.21, 0.1485}).value_or(monoslam::Start{});
  start.up = Vector3d::UnitY();
  monoslam::Tracker tracker(
      kRig, {.inertial = true, .in_view = in_view, .most_measured = measured, .most_landmarks = 100}, start, image(0));
  std::vector<double> times;
  double sum = 0;
  for (int frame = 1; frame < frames; ++frame) {
    const ByteImage now = image(frame);
    const bool full = tracker.features().size() >= 100;
    const double time =
        milliseconds([&] { tracker.track(now, 1 / 30.0, models::imu_steps(imu, (frame - 1) / 30.0, frame / 30.0)); });
    if (full) sum += times.emplace_back(time);
  }
  std::printf(
      R"({"case": "%s", "frames": %zu, "mean": %g, "slow": %g, "error": %g})"
      "\n",
      name, times.size(), sum / std::max<double>(times.size(), 1), quantile(times, 0.95),
      (tracker.filter().world_from_camera().position - room.world_from_camera((frames - 1) / 30.0).position).norm());
}

void time_steps(int landmarks) {
  monoslam::SlamFilter filter(kRig, {.inertial = true}, 0.01 * models::Body::Matrix::Identity(), 1);
  Random random(1);
  std::vector<monoslam::SlamFilter::Observation> observations;
  for (int i = 0; i < landmarks; ++i) {
    const Vector3d point{random.uniform(-1, 1), random.uniform(-1, 1), 3};
    filter.add_point(point, 0.05);
    if (i < 20) observations.push_back({observations.size(), kRig.camera.project(point).value_or(Vec2{})});
  }
  const models::Transition still{filter.body(), models::Body::Matrix::Identity(),
                                 1e-6 * models::Body::Matrix::Identity()};
  const double predict = milliseconds([&] {
    for (int i = 0; i < 200; ++i) filter.predict(still);
  });
  const double update = milliseconds([&] {
    for (int i = 0; i < 20; ++i) filter.update(observations);
  });
  std::printf(R"({"landmarks": %d, "predict": %g, "update": %g})"
              "\n",
              landmarks, predict / 200, update / 20);
}

}  // namespace
}  // namespace driftlab::testing

int main() {  // NOLINT(bugprone-exception-escape): a failure should end it
  driftlab::testing::time_frames("20 in view, and measured", 20, 20, 900);
  driftlab::testing::time_frames("60 in view, 20 measured", 60, 20, 400);
  driftlab::testing::time_frames("60 in view, all measured", 60, 100, 400);
  for (const int landmarks : {75, 150, 300}) driftlab::testing::time_steps(landmarks);
}
