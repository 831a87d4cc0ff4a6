#include "driftlab/io/sonar/sonar_files.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/files/signature.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/image/false_colour.hpp"
#include "driftlab/io/image/video_frames.hpp"
#include "driftlab/io/sonar/humminbird.hpp"
#include "driftlab/io/sonar/lowrance.hpp"
#include "driftlab/io/sonar/polar_files.hpp"
#include "driftlab/io/sonar/xtf.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr int kShortestSide = 32;

bool has_extension(const InputFile& file, std::initializer_list<std::string_view> extensions) {
  const std::string name = lower_case(file.name());
  return std::any_of(extensions.begin(), extensions.end(), [&](std::string_view end) { return name.ends_with(end); });
}

std::string some_of(const std::vector<std::string>& names) {
  return names.size() == 1 ? names[0] : fmt::format("{} and {}", names[0], counted(names.size() - 1, "other file"));
}

/// Natural order puts 10.5 before 10.25. If each name holds one decimal number, as a program prints a time, that
/// number decides. True if this changes the order.
bool order_by_decimals(InputFiles& images) {
  std::vector<std::pair<double, InputFiles::value_type>> timed;
  for (const auto& file : images) {
    const std::string stem = file->base_name().substr(0, file->base_name().rfind('.'));
    const std::size_t first = std::min(stem.find_first_of("0123456789"), stem.size());
    const std::string number = stem.substr(first, stem.find_last_of("0123456789") + 1 - first);
    const auto value = parse_number(number);
    // 1.10 after 1.9 is a count.
    if (!value || (number.find('.') != std::string::npos && number.ends_with('0') && !number.ends_with(".0")))
      return false;
    if (file->name().compare(0, folder_of(*file).size() + first, images[0]->name(), 0,
                             folder_of(*file).size() + first) != 0)
      return false;
    timed.emplace_back(*value, file);
  }
  const auto sooner = [](const auto& a, const auto& b) { return a.first < b.first; };
  if (std::is_sorted(timed.begin(), timed.end(), sooner)) return false;
  std::stable_sort(timed.begin(), timed.end(), sooner);
  for (std::size_t i = 0; i < timed.size(); ++i) images[i] = timed[i].second;
  return true;
}

struct Page {
  std::shared_ptr<const InputFile> file;
  std::size_t index = 0;
};

/// The size that holds them all. A sonar cuts a few more or fewer ranges off each frame, so one side may vary a little.
std::pair<int, int> common_size(const std::map<std::pair<int, int>, std::vector<std::string>>& names_by_size) {
  const auto [least_width, least_height] = names_by_size.begin()->first;
  const auto [width, height] = names_by_size.rbegin()->first;
  const bool one_height = std::all_of(names_by_size.begin(), names_by_size.end(),
                                      [usual = height](const auto& entry) { return entry.first.second == usual; });
  if ((least_width == width && least_height >= 0.96 * height) || (one_height && least_width >= 0.96 * width))
    return {width, height};
  const auto fewer = [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); };
  const auto [odd, usual] = std::minmax_element(names_by_size.begin(), names_by_size.end(), fewer);
  throw InputError(odd->second[0],
                   fmt::format("the images have mixed sizes: this one is {}×{}, but {} is {}×{}", odd->first.first,
                               odd->first.second, usual->second[0], usual->first.first, usual->first.second),
                   "Load only frames of one size");
}

Image filled_up(const Image& image, int width, int height, bool from_top_right) {
  Image filled(width, height);
  const int left = from_top_right ? 0 : width - image.width;
  const int top = from_top_right ? height - image.height : 0;
  for (int y = 0; y < image.height; ++y) std::copy_n(&image.at(0, y), image.width, &filled.at(left, top + y));
  return filled;
}

/// By a few frames from all over, since one alone may be too dark to tell.
Colouring colouring_of(const std::vector<Page>& pages) {
  for (const std::size_t i : spread_indices(pages.size(), 3)) {
    try {
      const DecodedImage image = read_image(*pages[i].file, pages[i].index);
      if (image.colour.empty()) break;
      if (guess_colouring(image) == Colouring::kRainbow) return Colouring::kRainbow;
    } catch (const BrokenImage&) {
      continue;  // It is reported when its turn comes.
    }
  }
  return Colouring::kBrightness;
}

Signature signature_of_file(const InputFile& file) {
  return signature_of(file.read(0, kFileHeadBytes));
}

void sort_recordings(const InputFiles& recordings, SonarFiles& inputs) {
  std::map<std::string, InputFiles> beams_by_folder;
  for (const auto& file : recordings) {
    const Signature kind = signature_of_file(*file);
    if (kind == Signature::kJsf) {
      throw InputError(file->name(), "it is an EdgeTech .jsf file, which is not read",
                       "Convert it to XTF, as EdgeTech's Discover does when it plays the file back with XTF recording "
                       "on, and load that");
    }
    if (kind == Signature::kXtf || kind == Signature::kLowrance) inputs.lines.push_back({file});
    if (kind == Signature::kHumminbird) beams_by_folder[folder_of(*file)].push_back(file);
    if (kind != Signature::kSoundMetrics && kind != Signature::kOculus) continue;
    if (inputs.polar)
      throw InputError(file->name(), "it is a second forward-looking recording, beside " + inputs.polar->name(),
                       "Load one at a time");
    inputs.polar = file;
  }
  for (const auto& [folder, beams] : beams_by_folder) inputs.lines.push_back(beams);
  if (inputs.polar && !inputs.lines.empty()) {
    throw InputError(inputs.polar->name(),
                     "it is a forward-looking recording, beside the side-scan " + inputs.lines[0][0]->name(),
                     "Load one kind at a time");
  }
  if (!recordings.empty() && !inputs.polar && inputs.lines.empty()) {
    throw InputError(recordings[0]->name(), "this Humminbird .DAT file only describes a recording",
                     "Load the folder of the same name too, which holds its .SON files");
  }
}

}  // namespace

std::unique_ptr<PingReader> open_line(const InputFiles& line, std::size_t pair) {
  const Signature kind = signature_of_file(*line.at(0));
  if (kind == Signature::kHumminbird) return std::make_unique<HumminbirdReader>(line);
  if (kind == Signature::kLowrance) return std::make_unique<LowranceReader>(line[0]);
  return std::make_unique<XtfReader>(line[0], pair);
}

FrameSequence polar_file_sequence(const std::shared_ptr<const InputFile>& file) {
  return signature_of_file(*file) == Signature::kOculus ? read_oculus(file) : read_sound_metrics(file);
}

SonarFiles sort_sonar_files(InputFiles files) {
  files = in_natural_order(std::move(files));
  const SortedFiles sorted(files, {FileKind::kFrame, FileKind::kSonarRecording, FileKind::kNavigationLog});
  SonarFiles inputs{sorted.files(FileKind::kFrame)};
  sort_recordings(sorted.files(FileKind::kSonarRecording), inputs);
  const bool recorded = inputs.polar || !inputs.lines.empty();
  if (const SortedFile* log = sorted.one(FileKind::kNavigationLog, "navigation table"))
    inputs.navigation = read_navigation_log(log->table.value());

  std::vector<std::string> others;
  for (const StrayFile& stray : sorted.strays()) {
    const InputFile& file = *stray.file;
    if (has_extension(file, {".xtf"}))
      throw InputError(file.name(), file.size() == 0 ? "the file is empty" : "it does not start with an XTF header",
                       "Copy or export it again");
    // A broken frame keeps its place in the sequence.
    if (has_extension(file, {".png", ".jpg", ".jpeg", ".bmp", ".pgm", ".ppm", ".tif", ".tiff"})) {
      inputs.images.push_back(stray.file);
    } else if (!recorded || !has_extension(file, {".idx"})) {
      others.push_back(file.base_name());
    }
  }
  inputs.images = in_natural_order(std::move(inputs.images));
  if (!recorded && inputs.images.empty()) {
    throw InputError(
        files[0]->name(),
        inputs.navigation ? "there is a reference, but no sonar data" : "it is no image, video or sonar recording",
        "Load PNG, JPEG, BMP, PGM or TIFF frames, a video, or an XTF, ARIS, DIDSON, Oculus, Lowrance or Humminbird "
        "file, with any reference CSV beside them");
  }
  if (order_by_decimals(inputs.images))
    inputs.warnings.emplace_back("The numbers in the names were read as decimals, so 1.25 comes before 1.5.");
  if (!others.empty()) {
    inputs.warnings.push_back(fmt::format(
        "Left out {}: not sonar data, nor a table whose header names a position (x and y, or lat and lon), a speed or "
        "a distance.",
        some_of(others)));
  }
  if (recorded && !inputs.images.empty()) {
    inputs.warnings.push_back(
        fmt::format("Left out {} beside the sonar's own file.", counted(inputs.images.size(), "image")));
  }
  return inputs;
}

/// True if their names gave every entry a time.
bool number_entries(FrameSequence& sequence, double interval) {
  const bool timed =
      std::all_of(sequence.entries.begin(), sequence.entries.end(), [](auto& e) { return e.time.has_value(); });
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    FrameSequence::Entry& entry = sequence.entries[i];
    entry.number = i;
    if (!timed) entry.time = interval > 0 ? std::optional(interval * static_cast<double>(i)) : std::nullopt;
  }
  return timed;
}

FrameSequence image_sequence(const InputFiles& images, double interval, bool near_top_right) {
  FrameSequence sequence;
  std::vector<Page> pages;
  std::map<std::pair<int, int>, std::vector<std::string>> names_by_size;
  std::set<std::string> folders;
  for (const auto& file : images) {
    std::size_t count = 1;
    try {
      const ImageSize size = read_image_size(*file);
      names_by_size[{size.width, size.height}].push_back(file->name());
      count = size.pages;
    } catch (const BrokenImage&) {
      // It keeps its place in the sequence, and is bridged.
      if (names_by_size.empty() && file == images.back()) throw;
    }
    for (std::size_t page = 0; page < count; ++page) {
      pages.push_back({file, page});
      sequence.entries.push_back(
          {file->base_name() + (count > 1 ? fmt::format(", page {}", page + 1) : ""), time_in_name(file->name())});
    }
    folders.insert(folder_of(*file));
  }
  if (pages.size() < 2) {
    throw InputError(images[0]->name(), "a single image shows no motion",
                     "Load two or more consecutive frames that overlap");
  }
  std::tie(sequence.width, sequence.height) = common_size(names_by_size);
  sequence.uneven_widths = names_by_size.begin()->first.first != sequence.width;
  sequence.uneven_heights = names_by_size.begin()->first.second != sequence.height;
  if (names_by_size.size() > 1) {
    sequence.warnings.emplace_back(
        "The frames' sizes differ by a few pixels. The near range was taken to be cut off, and their far edges were "
        "lined up.");
  }
  if (std::min(sequence.width, sequence.height) < kShortestSide) {
    throw InputError(images[0]->name(),
                     fmt::format("at {}×{} it is too small to match", sequence.width, sequence.height),
                     fmt::format("Load frames of at least {} pixels a side", kShortestSide));
  }
  if (folders.size() > 1) {
    sequence.warnings.push_back(fmt::format("The images of {} folders were taken as one sequence.", folders.size()));
  }

  const bool timed = number_entries(sequence, interval);
  if (const auto warning = video_warning(*images[0])) sequence.warnings.push_back(*warning);
  sequence.source = timed ? "video" : "images";
  sequence.place = images.size() > 1 ? images[0]->name() + " and the rest" : images[0]->name();
  sequence.centre();
  sequence.read = [pages, colouring = colouring_of(pages), size = std::pair(sequence.width, sequence.height),
                   near_top_right](std::size_t i) {
    Image image = to_intensity(read_image(*pages[i].file, pages[i].index), colouring);
    if (std::pair(image.width, image.height) == size) return image;
    const auto fits = [](int side, int full) { return side <= full && side >= 0.96 * full; };
    if (!fits(image.width, size.first) || !fits(image.height, size.second)) {
      throw BrokenImage(*pages[i].file,
                        fmt::format("its size, {}×{}, is not that of the rest", image.width, image.height));
    }
    return filled_up(image, size.first, size.second, near_top_right);
  };
  return sequence;
}

FrameSequence thinned(FrameSequence sequence, std::size_t every) {
  const std::size_t last = sequence.size() - 1;
  const auto original = [=](std::size_t i) { return std::min(i * every, last); };
  const std::size_t count = (last + every - 1) / every + 1;
  for (std::size_t i = 1; i < count && every > 1; ++i) sequence.entries[i] = sequence.entries[original(i)];
  sequence.entries.resize(count);
  sequence.read = [read = sequence.read, original](std::size_t i) { return read(original(i)); };
  return sequence;
}

}  // namespace driftlab::io
