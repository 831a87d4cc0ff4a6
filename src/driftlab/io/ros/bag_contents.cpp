#include "driftlab/io/ros/bag_contents.hpp"

#include <fmt/core.h>

#include "driftlab/io/archive/byte_stream.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostBytesKept = 160'000'000;
constexpr std::size_t kMostSeries = 2000;
constexpr std::size_t kMostGrids = 4;

std::string folder_of(const InputFile& file) {
  return file.name().substr(0, file.name().size() - file.base_name().size());
}

/// rosbag2's metadata.yaml lists the parts of its recording.
void warn_of_missing_parts(const InputFile& metadata, const InputFiles& parts, std::vector<std::string>& warnings) {
  const std::string text = metadata.read(0, 10'000'000);
  const std::size_t list = text.find("relative_file_paths:");
  if (list == std::string::npos) return;
  const std::vector<std::string_view> lines = split(std::string_view(text).substr(list), '\n');
  for (std::size_t i = 1; i < lines.size() && trim(lines[i]).starts_with("- "); ++i) {
    std::string_view name = trim(lines[i]).substr(2);
    name = name.substr(name.find_last_of("/\\") + 1);
    name = name.substr(0, name.rfind(name.find(".db3") != std::string_view::npos ? ".db3" : ".mcap"));
    if (name.starts_with('"')) name.remove_prefix(1);
    const auto is_it = [&](const auto& part) { return part->base_name().starts_with(std::string(name) + "."); };
    if (std::any_of(parts.begin(), parts.end(), is_it)) continue;
    warnings.push_back(fmt::format("{} lists the part {}, which was not loaded.", metadata.name(), in_quotes(name)));
    return;
  }
}

/// The bags in the folder that has the most of them by size, and what goes with them.
InputFiles one_recording(const SortedFiles& sorted, std::vector<std::string>& warnings) {
  InputFiles files = in_natural_order(sorted.files(FileKind::kBag));
  std::map<std::string, std::uint64_t> sizes;
  for (const auto& file : files) sizes[folder_of(*file)] += file->size();
  const std::string folder = std::max_element(sizes.begin(), sizes.end(), [](const auto& a, const auto& b) {
                               return a.second < b.second;
                             })->first;
  const auto elsewhere = [&](const auto& file) { return folder_of(*file) != folder; };
  if (sizes.size() > 1) {
    warnings.push_back(fmt::format("There are bags in {} folders. Only those in {} were read, and not {}.",
                                   sizes.size(), folder.empty() ? "the outermost" : folder,
                                   (*std::find_if(files.begin(), files.end(), elsewhere))->name()));
  }
  std::erase_if(files, elsewhere);
  for (const auto& file : sorted.files(FileKind::kBagSidecar)) {
    if (elsewhere(file)) continue;
    if (is_bag_journal(*file)) {
      files.push_back(file);
    } else {
      warn_of_missing_parts(*file, files, warnings);
    }
  }
  return files;
}

template <class Value>
std::size_t item_bytes(const Value& value) {
  constexpr std::size_t kFixed = sizeof(typename MessageSeries<Value>::Item);
  if constexpr (std::is_same_v<Value, models::LaserSweep>) return kFixed + sizeof(float) * value.ranges.size();
  return kFixed;
}

template <class Value>
std::size_t series_bytes(const MessageSeries<Value>& series) {
  std::size_t bytes = 0;
  for (const auto& item : series.items) bytes += item_bytes(item.value);
  return bytes;
}

/// Gives the bytes that it now takes more.
template <class Value>
std::size_t add_to_series(std::vector<MessageSeries<Value>>& all, const BagTopic& topic, const MessageHeader& header,
                          const std::string& child, double recorded, Value value) {
  auto series = std::find_if(all.begin(), all.end(), [&](const MessageSeries<Value>& each) {
    return each.child == child && each.frame == header.frame && each.topic == topic.name;
  });
  if (series == all.end()) {
    if (all.size() == kMostSeries) throw DamagedData("there are too many frames");
    series = all.insert(all.end(), {topic.name, kind_of(topic), header.frame, child});
  }
  if (series->seen++ % series->stride != 0) return 0;
  series->items.push_back({header.stamp, recorded, std::move(value)});
  return item_bytes(series->items.back().value);
}

template <class Value>
void keep_every_second(MessageSeries<Value>& series) {
  std::erase_if(series.items, [odd = true](const auto& /*item*/) mutable { return odd = !odd; });
  series.stride *= 2;
}

template <class Value>
void put_in_order(MessageSeries<Value>& series) {
  auto& items = series.items;
  std::stable_sort(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.recorded < b.recorded; });
  std::size_t advances = 0;
  for (std::size_t i = 1; i < items.size(); ++i) {
    advances += items[i].stamp > items[i - 1].stamp ? 1 : 0;
    series.reversals += items[i].stamp < items[i - 1].stamp ? 1 : 0;
  }
  // Stamps in whole seconds advance too seldom, as do those that were never filled in.
  const double span = items.back().stamp - items.front().stamp;
  series.restamped = items.size() > 1 && 4 * advances < items.size() && static_cast<double>(advances) <= 1.5 * span;
  if (series.restamped) {
    for (auto& item : items) item.stamp = item.recorded;
  }
  std::stable_sort(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.stamp < b.stamp; });
  // Under simulated time, a node stamps 0 until it has heard the clock.
  const auto first = std::find_if(items.begin(), items.end(), [](const auto& item) { return item.stamp > 0; });
  if (first != items.end() && first->stamp > 10) items.erase(items.begin(), first);
}

bool serves(const BagTopic& topic, BagContents::Purpose purpose) {
  using Purpose = BagContents::Purpose;
  const auto named = [&](const char* word) { return lower_case(topic.name).find(word) != std::string::npos; };
  switch (kind_of(topic)) {
    case MessageKind::kOther: return false;
    case MessageKind::kImu: return purpose != Purpose::kLaser;
    case MessageKind::kImage: return purpose == Purpose::kCamera && !named("depth");
    case MessageKind::kCameraInfo: return purpose == Purpose::kCamera;
    case MessageKind::kTransforms: return purpose != Purpose::kImu;
    case MessageKind::kGrid: return purpose == Purpose::kLaser && !named("costmap");
    default: return purpose == Purpose::kLaser;
  }
}

}  // namespace

BagContents::BagContents(const SortedFiles& sorted, Purpose purpose) {
  files_ = one_recording(sorted, warnings);
  name_ = files_[0]->name();
  reader_ = std::make_unique<BagReader>(files_, [purpose](const BagTopic& topic) { return serves(topic, purpose); });
}

void BagContents::take(const BagMessage& message) {
  const BagTopic& topic = reader_->topics()[message.topic];
  const MessageKind kind = kind_of(topic);
  if (kind == MessageKind::kScan) {
    ScanMessage scan = decode_scan(topic, message.bytes);
    bytes_kept_ += add_to_series(scans, topic, scan.header, "", message.recorded, std::move(scan.sweep));
  } else if (kind == MessageKind::kImu) {
    ImuMessage imu = decode_imu(topic, message.bytes);
    const MessageHeader header = std::exchange(imu.header, {});
    bytes_kept_ += add_to_series(imus, topic, header, "", message.recorded, std::move(imu));
  } else if (kind == MessageKind::kImage) {
    const std::size_t number = images_seen_[message.topic]++;
    const ImageMessage image = decode_image(topic, message.bytes);
    add_to_series(images, topic, image.header, "", message.recorded, BagImage{number, image.file.size()});
  } else if (kind == MessageKind::kCameraInfo) {
    camera_infos[topic.name] = decode_camera_info(topic, message.bytes);
  } else if (kind != MessageKind::kGrid) {
    for (const PoseMessage& pose : decode_poses(topic, message.bytes))
      bytes_kept_ += add_to_series(poses, topic, pose.header, pose.child, message.recorded, pose.pose);
  } else if (grids.size() < kMostGrids || grids.contains(topic.name)) {
    models::OccupancyGrid grid = decode_grid(topic, message.bytes);
    GridTopic& known = grids[topic.name];
    known.changed = known.changed || (!known.last.cells.empty() && known.last.cells.pixels != grid.cells.pixels);
    known.last = std::move(grid);
  }
}

void BagContents::keep_within_memory() {
  while (bytes_kept_ > kMostBytesKept) {
    std::size_t largest = 0;
    std::function<std::size_t()> thin;
    const auto consider = [&](auto& all) {
      for (auto& series : all) {
        const std::size_t bytes = series_bytes(series);
        if (bytes <= largest) continue;
        largest = bytes;
        thin = [&series] { return keep_every_second(series), series_bytes(series); };
      }
    };
    consider(scans);
    consider(poses);
    consider(imus);
    bytes_kept_ -= largest - thin();
  }
}

void BagContents::read_more() {
  if (finished_) return;
  for (const BagMessage& message : reader_->read_more()) {
    try {
      take(message);
    } catch (const DamagedData& damage) {
      auto& [count, cause] = unreadable_[message.topic];
      if (count++ == 0) cause = damage.what();
    }
  }
  keep_within_memory();
  if (reader_->finished()) finish();
}

void BagContents::stop() {
  if (finished_) return;
  warnings.push_back(fmt::format("Reading was stopped after {} of {} MB.", reader_->bytes_read() / 1'000'000,
                                 reader_->size() / 1'000'000));
  finish();
}

void BagContents::finish() {
  finished_ = true;
  warnings.insert(warnings.end(), reader_->warnings().begin(), reader_->warnings().end());
  for (const auto& [topic, fault] : unreadable_) {
    warnings.push_back(fmt::format("{}: {} on {} could not be decoded. Of the first, {}.", name_,
                                   counted(fault.first, "message"), reader_->topics()[topic].name, fault.second));
  }
  for (ScanSeries& series : scans) put_in_order(series);
  for (PoseSeries& series : poses) put_in_order(series);
  for (ImuSeries& series : imus) put_in_order(series);
  for (ImageSeries& series : images) put_in_order(series);
}

InputError BagContents::refusal(const std::string& cause, const std::string& remedy) const {
  constexpr std::size_t kMostListed = 40;
  std::vector<std::string> held;
  for (const BagTopic& topic : reader_->topics()) {
    const char* encoding = topic.encoding == BagTopic::Encoding::kOther ? ", not in ROS's encoding" : "";
    if (topic.messages > 0)
      held.push_back(fmt::format("{} ({}, {}{})", topic.name, topic.type, topic.messages, encoding));
  }
  if (held.size() > kMostListed) {
    held[kMostListed - 1] = fmt::format("and {} more topics", held.size() - kMostListed + 1);
    held.resize(kMostListed);
  }
  const std::string faults = warnings.empty() ? "" : joined(warnings, " ") + " ";
  return {name_, fmt::format("{}. {}It holds {}", cause, faults, held.empty() ? "no messages" : joined(held, ", ")),
          remedy};
}

bool has_bag(const SortedFiles& sorted) {
  if (!sorted.all(FileKind::kBag).empty()) return true;
  if (const InputFiles sidecars = sorted.files(FileKind::kBagSidecar); !sidecars.empty())
    throw InputError(sidecars[0]->name(), "it belongs to a ROS 2 bag, but no readable .db3 or .mcap file came with it",
                     "Load the bag's whole folder");
  return false;
}

bool is_named(const std::string& topic, std::string_view typed) {
  const auto bare = [](std::string_view name) { return name.substr(name.starts_with('/') ? 1 : 0); };
  return bare(topic) == bare(trim(typed));
}

}  // namespace driftlab::io
