#include "driftlab/io/ros/camera_bag.hpp"

#include <fmt/core.h>

#include "driftlab/io/archive/byte_stream.hpp"
#include "driftlab/io/ros/imu_bag.hpp"
#include "driftlab/io/ros/tf_tree.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// A bag can only be read forwards. So the latest images are kept, and an earlier one means starting again.
class BagImages {
 public:
  BagImages(InputFiles files, std::string topic) : files_(std::move(files)), topic_(std::move(topic)) {}

  /// Empty if it is damaged or gone.
  std::string_view at(std::size_t number) {
    constexpr std::size_t kMostBytes = 200'000'000;
    if (!reader_ || number < first_) {
      reader_ = std::make_unique<BagReader>(files_, [this](const BagTopic& topic) {
        return topic.name == topic_ && kind_of(topic) == MessageKind::kImage;
      });
      kept_.clear();
      first_ = bytes_ = 0;
    }
    while (number >= first_ + kept_.size() && !reader_->finished()) {
      for (const BagMessage& message : reader_->read_more()) keep(message);
      for (; bytes_ > kMostBytes && first_ < number; ++first_, kept_.pop_front()) bytes_ -= kept_.front().size();
    }
    return number < first_ + kept_.size() ? kept_[number - first_] : std::string_view();
  }

 private:
  void keep(const BagMessage& message) {
    try {
      bytes_ += kept_.emplace_back(decode_image(reader_->topics()[message.topic], message.bytes).file).size();
    } catch (const DamagedData&) {
      kept_.emplace_back();
    }
  }

  InputFiles files_;
  std::string topic_;
  std::unique_ptr<BagReader> reader_;
  std::deque<std::string> kept_;
  std::size_t first_ = 0;
  std::size_t bytes_ = 0;
};

class BagFrame : public InputFile {
 public:
  BagFrame(std::string name, std::shared_ptr<BagImages> images, const BagImage& image)
      : InputFile(std::move(name), image.bytes), images_(std::move(images)), number_(image.number) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    const std::string_view bytes = images_->at(number_);
    return std::string(bytes.substr(std::min<std::uint64_t>(offset, bytes.size()), count));
  }

 private:
  std::shared_ptr<BagImages> images_;
  std::size_t number_;
};

/// By ROS's convention it is camera_info, in the image's namespace or in one above that.
const CameraInfoMessage* camera_info_of(const BagContents& bag, const ImageSeries& series) {
  const CameraInfoMessage* found = nullptr;
  std::size_t longest = 0;
  for (const auto& [topic, info] : bag.camera_infos) {
    const std::size_t length = topic.rfind('/') + 1;
    const bool above = series.topic.starts_with(topic.substr(0, length));
    const std::size_t fit = above ? length + 2 : info.header.frame == series.frame ? 1 : 0;
    if (fit <= longest || info.intrinsics[0] == 0) continue;
    longest = fit;
    found = &info;
  }
  return found;
}

const ImageSeries& choose_images(const BagContents& bag, const std::string& typed) {
  const auto rank = [&](const ImageSeries& series) {
    return std::tuple(typed == "auto" || is_named(series.topic, typed), camera_info_of(bag, series) != nullptr,
                      static_cast<int>(std::log2(series.seen)));
  };
  const auto best = std::min_element(bag.images.begin(), bag.images.end(), [&](const auto& a, const auto& b) {
    return rank(a) != rank(b) ? rank(a) > rank(b) : a.topic < b.topic;
  });
  if (best == bag.images.end())
    throw bag.refusal("the bag has no grey or colour images", "Record a sensor_msgs/Image or CompressedImage topic");
  if (!std::get<0>(rank(*best)))
    throw bag.refusal("the bag has no images on " + in_quotes(typed), "Set topic to one of these, or to auto");
  return *best;
}

FlatYaml calibration_of(const std::string& name, CameraInfoMessage info, bool rectified) {
  if (rectified && info.rectified[0] > 0) info = {{}, info.width, info.height, "", {}, info.rectified};
  std::vector<double>& lens = info.distortion;
  while (lens.size() > 5 && lens.back() == 0) lens.pop_back();
  if (info.distortion_model == "rational_polynomial" && lens.size() == 5) info.distortion_model = "plumb_bob";
  const bool plain = info.distortion_model != "equidistant" &&
                     std::all_of(lens.begin(), lens.end(), [](double term) { return term == 0; });
  return {name,
          fmt::format("resolution: [{}, {}]\nintrinsics: [{}]\ndistortion_model: {}\n"
                      "distortion_coefficients: [{}]\n",
                      info.width, info.height, joined_numbers({info.intrinsics.begin(), info.intrinsics.end()}, ", "),
                      plain ? "none" : info.distortion_model, joined_numbers(lens, ", "))};
}

void add_bags_imu(const BagContents& bag, const ImageSeries& images, CameraRecording& recording) {
  try {
    const ImuRecording& imu = recording.imu_log.emplace(imu_of_bag(bag, "auto"));
    const auto series =
        std::find_if(bag.imus.begin(), bag.imus.end(), [&](const ImuSeries& each) { return each.topic == imu.topic; });
    if (const auto route = TfTree(bag.poses).route(series->frame, images.frame); route && !route->empty())
      recording.imu_from_camera = pose_along(*route, images.items[0].stamp);
    recording.imu_name = bag.name();
  } catch (const InputError& error) {
    recording.warnings.push_back(fmt::format("The IMU was left out. {}", error.what()));
  }
}

}  // namespace

CameraRecording read_camera_bag(const SortedFiles& sorted, const std::string& topic) {
  BagContents bag(sorted, BagContents::Purpose::kCamera);
  while (!bag.finished()) bag.read_more();
  const ImageSeries& series = choose_images(bag, topic);
  bag.reader().require_one_recording();

  CameraRecording recording{.source = "bag", .warnings = std::exchange(bag.warnings, {})};
  if (bag.images.size() > 1 && topic == "auto")
    recording.warnings.push_back(
        fmt::format("Of {} image topics, {} was read. Set topic for another.", bag.images.size(), series.topic));
  const auto images = std::make_shared<BagImages>(bag.files(), series.topic);
  for (const auto& [stamp, recorded, image] : series.items) {
    if (!recording.times.empty() && stamp <= recording.times.back()) continue;
    recording.times.push_back(stamp);
    recording.frames.push_back(std::make_shared<BagFrame>(
        fmt::format("{}, {}/{}", bag.name(), series.topic, image.number + 1), images, image));
  }
  if (const CameraInfoMessage* info = camera_info_of(bag, series))
    recording.camera =
        calibration_of(bag.name() + "'s CameraInfo", *info, series.topic.find("_rect") != std::string::npos);
  if (!bag.imus.empty()) add_bags_imu(bag, series, recording);
  return recording;
}

}  // namespace driftlab::io
