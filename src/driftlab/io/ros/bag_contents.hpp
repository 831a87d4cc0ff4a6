#pragma once

// What the labs need of a bag, gathered in one pass and within a fixed amount of memory.

#include <deque>
#include <map>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/ros/messages.hpp"

namespace driftlab::io {

/// The messages of one topic that are in one frame. Of /tf, they are those of one link.
template <class Value>
struct MessageSeries {
  struct Item {
    double stamp = 0;
    double recorded = 0;
    Value value;
  };

  std::string topic;
  MessageKind kind = MessageKind::kOther;
  std::string frame;
  std::string child;
  std::deque<Item> items;  ///< in order of their stamps, once the bag has been read
  std::size_t seen = 0;
  std::size_t stride = 1;     ///< one message in so many was kept
  bool restamped = false;     ///< the stamps stood still, and the recorder's clock has taken their place
  std::size_t reversals = 0;  ///< how often the stamps ran backwards
};

using ScanSeries = MessageSeries<models::LaserSweep>;
using PoseSeries = MessageSeries<Pose3>;
using ImuSeries = MessageSeries<ImuMessage>;

/// Where an image is to be found again: a camera's are too many to keep.
struct BagImage {
  std::size_t number = 0;  ///< among its topic's messages, in the files' order
  std::size_t bytes = 0;
};
using ImageSeries = MessageSeries<BagImage>;

struct GridTopic {
  models::OccupancyGrid last;
  bool changed = false;
};

class BagContents {
 public:
  enum class Purpose { kLaser, kImu, kCamera };

  /// `sorted` has to have asked for kBag and kBagSidecar. Of bags in several folders, it reads those of one.
  BagContents(const SortedFiles& sorted, Purpose purpose);

  /// Throws InputError.
  void read_more();
  /// Leaves the rest unread, with a warning.
  void stop();
  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] const BagReader& reader() const { return *reader_; }
  [[nodiscard]] const InputFiles& files() const { return files_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// With the list of what the bag holds.
  [[nodiscard]] InputError refusal(const std::string& cause, const std::string& remedy) const;

  std::vector<ScanSeries> scans;
  std::vector<PoseSeries> poses;
  std::vector<ImuSeries> imus;
  std::map<std::string, GridTopic> grids;
  std::vector<std::string> warnings;
  std::vector<ImageSeries> images;
  std::map<std::string, CameraInfoMessage> camera_infos;  ///< the last of each topic

 private:
  void take(const BagMessage& message);
  void keep_within_memory();
  void finish();

  InputFiles files_;
  std::string name_;
  std::map<std::size_t, std::size_t> images_seen_;  ///< by topic
  std::unique_ptr<BagReader> reader_;
  std::map<std::size_t, std::pair<std::size_t, std::string>> unreadable_;  ///< by topic: how many, and why
  std::size_t bytes_kept_ = 0;
  bool finished_ = false;
};

/// Throws InputError if there is a bag's metadata.yaml or journal, but no bag.
bool has_bag(const SortedFiles& sorted);

/// Whether a topic is the one that a user has typed, with or without its leading slash.
bool is_named(const std::string& topic, std::string_view typed);

}  // namespace driftlab::io
