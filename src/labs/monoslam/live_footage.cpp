#include "labs/monoslam/live_footage.hpp"

#include "driftlab/core/input_error.hpp"
#include "driftlab/vision/patch_search.hpp"

namespace driftlab::monoslam_lab {
namespace {

constexpr std::size_t kImagesKept = 90;
constexpr std::uint16_t kBoardRate = 120;

}  // namespace

LiveFootage::LiveFootage(Footage& footage, const Setup& setup, bool with_board)
    : footage_(&footage), parameters_(setup.parameters) {
  footage.source = "webcam";
  footage.has_imu = with_board;
  if (with_board && parameters_.text("mount") != "auto")
    footage.rig.body_from_camera = typed_mount(parameters_.text("mount"));
  footage.read = [this](std::size_t frame) {
    const std::size_t age = footage_->times.size() - frame;
    return age <= images_.size() ? images_[images_.size() - age] : ByteImage();
  };
}

void LiveFootage::see(const CameraFrame& frame, std::size_t waiting) {
  clock_ = frame.clock;
  if (waiting > 1 || (!footage_->times.empty() && frame.clock <= footage_->times.back())) return;
  try {
    if (images_.empty()) footage_->set_camera(frame.width, frame.height, parameters_);
    refusal_.clear();
  } catch (const InputError& error) {
    refusal_ = error.what();
    return;
  }
  if (footage_->has_imu && (footage_->imu.empty() || footage_->imu[0].time > clock_ - 0.5) && footage_->calibrated())
    return;
  const models::Camera& camera = footage_->rig.camera;
  if (frame.width / footage_->reduction != camera.width || frame.height / footage_->reduction != camera.height) {
    refusal_ = "The camera's picture has changed its size. Press Start again.";
    return;
  }
  Image grey(frame.width, frame.height);
  for (std::size_t i = 0; i < grey.pixels.size(); ++i) {
    const auto level = [&](std::size_t channel) {
      return static_cast<float>(static_cast<std::uint8_t>(frame.rgba[4 * i + channel]));
    };
    grey.pixels[i] = 0.299F * level(0) + 0.587F * level(1) + 0.114F * level(2);
  }
  images_.push_back(vision::shrunk_levels(grey, footage_->reduction, 1));
  if (images_.size() > kImagesKept) images_.pop_front();
  footage_->times.push_back(frame.clock);
}

void LiveFootage::clear() {
  images_.clear();
  footage_->times.clear();
}

std::optional<std::pair<std::string, std::string>> LiveFootage::trouble() const {
  if (!refusal_.empty()) return {{"The camera cannot be used as it is", refusal_}};
  if (footage_->rig.camera.width == 0)
    return {{"Waiting for the camera", "Allow the page to use it. The pictures stay on this machine."}};
  if (footage_->has_imu && footage_->calibrated() &&
      (footage_->times.empty() || footage_->imu.back().time < clock_ - 1)) {
    return {{"No measurements come from the board",
             "Fix it firmly to the camera, and press Connect. The first time, press Flash firmware. The imu lab can "
             "tell what is wrong."}};
  }
  return std::nullopt;
}

std::string LiveFootage::receive(std::string_view bytes, double clock) {
  std::vector<ImuSample>& imu = footage_->imu;
  for (const io::BoardSample& sample : stream_.take(bytes)) {
    // Bytes can come late but never early, so the least delay tells the offset of the clocks. It is let slip by 0.5%,
    // which is as far as a board's resonator can be off.
    host_from_board_ = std::min(host_from_board_ + 0.005 / kBoardRate, clock - sample.measurement.time);
    const double time = sample.measurement.time + host_from_board_;
    while (!imu.empty() && imu.back().time >= time) imu.pop_back();
    imu.push_back({time, sample.measurement.accel, sample.measurement.gyro});
  }
  if (imu.size() > 20 * kBoardRate) imu.erase(imu.begin(), imu.begin() + 10 * kBoardRate);
  const auto& info = stream_.info();
  if (!info || (info->rate == kBoardRate && info->streaming != 0) || clock - ordered_at_ < 0.3) return "";
  ordered_at_ = clock;
  return io::command_frame(driftlab_protocol::kSetRate, kBoardRate) + io::command_frame(driftlab_protocol::kStart);
}

void LiveFootage::notice(const std::string& event, double /*clock*/) {
  if (event != "open") return;
  stream_ = {};
  host_from_board_ = HUGE_VAL;
}

}  // namespace driftlab::monoslam_lab
