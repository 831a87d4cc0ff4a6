#pragma once

// The one place that names a file's kind, which it does by content. A reader only says which kinds it takes.

#include <deque>
#include <initializer_list>

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/text/flat_yaml.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// A table can be of several kinds: t, x, y, theta is a list of poses, a navigation log and a result.
enum class FileKind {
  kImage,
  kFrame,           ///< an image of a sequence; a video that has not been decoded into frames is then an error
  kSonarRecording,  ///< in XTF or a maker's own format
  kBag,
  kBagSidecar,  ///< the metadata.yaml of a ROS 2 bag, or the journal of its database
  kBoardCapture,
  kText,  ///< any, left unread
  kRosMap,
  kCameraCalibration,
  kImuCalibration,
  kDriftlabLog,
  kGraphLog,
  kCarmenLog,
  kResultTable,    ///< one that the landmark filters write, by its header or its name
  kSavedEstimate,  ///< a path that a lab has written, by its name
  kPoseTable,
  kNavigationLog,
  kFrameList,
  kStampedImu,
  kStampedPoses,
  kValueTable,
  kTable,  ///< any text, cut into cells
};

struct SortedFile {
  std::shared_ptr<const InputFile> file;
  FileKind kind = FileKind::kText;
  std::optional<TextTable> table;  ///< if that is what its kind is
  std::optional<FlatYaml> yaml;    ///< likewise
};

/// A file of no kind that was asked for.
struct StrayFile {
  std::shared_ptr<const InputFile> file;
  std::string reason;  ///< such as "it is empty"; none for a text that is merely something else
  bool has_numbers = false;
};

class SortedFiles {
 public:
  /// Gives each file the first of the `wanted` kinds that it is. Throws InputError if there is too much text.
  SortedFiles(const InputFiles& files, std::initializer_list<FileKind> wanted);

  /// In the order in which they were given.
  [[nodiscard]] std::vector<const SortedFile*> all(FileKind kind) const;
  [[nodiscard]] InputFiles files(FileKind kind) const;
  /// Null if there is none. Throws InputError if there is a second, which it calls a second `what`.
  [[nodiscard]] const SortedFile* one(FileKind kind, std::string_view what) const;
  [[nodiscard]] const std::vector<StrayFile>& strays() const { return strays_; }

 private:
  std::deque<SortedFile> sorted_;
  std::vector<StrayFile> strays_;
};

/// By their names, with frame2 before Frame10.
InputFiles in_natural_order(InputFiles files);

}  // namespace driftlab::io
