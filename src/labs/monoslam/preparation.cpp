#include "labs/monoslam/preparation.hpp"

#include <fmt/core.h>

#include "driftlab/io/camera/camera_files.hpp"
#include "driftlab/io/camera/camera_recording.hpp"

namespace driftlab::monoslam_lab {
namespace {

constexpr std::size_t kMostSurveyed = 600;
constexpr std::size_t kFewestSurveyed = 15;

double field_of_view(const models::Camera& camera) {
  return 2 * std::atan(std::max(camera.width, camera.height) / (2 * camera.focal.x)) / kDegree;
}

}  // namespace

Preparation::Preparation(Footage& footage, const Parameters& parameters)
    : footage_(&footage),
      parameters_(parameters),
      with_imu_(footage.has_imu && footage.source != "room" && parameters.text("motion") != "constant-velocity") {
  if (footage.live() || (footage.source == "room" && parameters.text("search") != "flow")) return;
  if (with_imu_ && footage.times.size() < kFewestSurveyed) {
    if (const auto error = untied_imu(footage, parameters)) throw InputError(*error);
  }
  begin_pass();
}

std::size_t Preparation::most_frames() const {
  const std::size_t frames = footage_->times.size();
  // A frame may have been dropped anywhere.
  const bool all = with_imu_ && may_be_triggered(*footage_, parameters_) && footage_->lens != Footage::Known::kGuessed;
  return all ? frames : std::min(frames, kMostSurveyed);
}

const char* Preparation::task() const {
  if (footage_->lens == Footage::Known::kGuessed) return "Finding the focal length";
  return with_imu_ ? "Comparing the camera's turns with the gyro's" : "Looking for a rolling shutter";
}

void Preparation::begin_pass() {
  survey_.emplace(footage_->rig.camera, footage_->shutter);
  seen_ = 0;
}

void Preparation::step() {
  if (!survey_) return;
  const bool for_imu = with_imu_ && footage_->lens != Footage::Known::kGuessed;
  if (seen_ == most_frames() || (survey_->has_enough() && !for_imu)) return end_pass(/*last=*/passes_ == 3);
  image_ = footage_->read(seen_);
  survey_->see(image_, footage_->times[seen_++]);
}

void Preparation::cut_short() {
  end_pass(/*last=*/true);
}

bool Preparation::settle_lens(monoslam::CameraSurvey& survey, bool last) {
  Footage& footage = *footage_;
  models::Camera& camera = footage.rig.camera;
  const auto lens = survey.fit_lens(2.2);
  const bool moved = lens && std::abs(std::log(lens->camera.focal.x / camera.focal.x)) > 0.04;
  if (lens) camera = lens->camera;
  if (moved && !last) return true;

  const models::Camera guess = guessed_camera(footage.full_width, footage.full_height);
  const bool found = lens && lens->deviation < 0.05 && !moved;
  if (!found) camera = guess.reduced(footage.reduction);
  const models::Camera full = full_size(footage, camera);
  const std::string guessed =
      fmt::format("There is no calibration, so the focal length was guessed as {:.0f} px ({:.0f}° across).",
                  guess.focal.x, field_of_view(guess));
  if (found) {
    // The samples share the error of a centre that is not in the middle, which their scatter cannot show.
    const double deviation = std::hypot(lens->deviation, 0.02);
    footage.warnings.push_back(
        fmt::format("{} The motion refined it to {:.0f} ± {:.0f} px ({:.0f}°). A checkerboard gives a better one.",
                    guessed, full.focal.x, 2 * deviation * full.focal.x, field_of_view(full)));
    results_["focal_deviation_px"] = deviation * full.focal.x;
  } else {
    footage.warnings.push_back(
        fmt::format("{} The motion does not refine it, and every turn is wrong by as much as that guess. {}.", guessed,
                    kCalibrationRemedy));
  }
  results_["calibration"] = io::camera_numbers(full);
  results_["calibration_source"] = found ? "motion" : "guess";
  footage.lens = Footage::Known::kEstimated;
  return with_imu_ && !last;
}

void Preparation::end_pass(bool last) {
  if (!survey_) return;
  monoslam::CameraSurvey survey = std::move(*survey_);
  survey_.reset();
  survey.finish();
  ++passes_;
  Footage& footage = *footage_;
  if (parameters_.is_on("rolling_shutter"))
    footage.shutter = survey.fit_shutter(std::min(io::usual_step(footage.times), 0.04));
  results_["readout_s"] = footage.shutter.readout.norm();
  if (footage.lens == Footage::Known::kGuessed && settle_lens(survey, last)) return begin_pass();
  if (with_imu_) tie_imu(footage, parameters_, survey.turns(), results_);
}

}  // namespace driftlab::monoslam_lab
