#include "driftlab/io/sonar/sonar_files.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/image/false_colour.hpp"
#include "driftlab/io/image/video_frames.hpp"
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

void check_one_size(const std::map<std::pair<int, int>, std::vector<std::string>>& names_by_size) {
  if (names_by_size.size() == 1) return;
  const auto fewer = [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); };
  const auto [odd, usual] = std::minmax_element(names_by_size.begin(), names_by_size.end(), fewer);
  throw InputError(odd->second[0],
                   fmt::format("the images have mixed sizes: this one is {}×{}, but {} is {}×{}", odd->first.first,
                               odd->first.second, usual->second[0], usual->first.first, usual->first.second),
                   "Load only frames of one size");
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

}  // namespace

SonarFiles sort_sonar_files(InputFiles files) {
  files = in_natural_order(std::move(files));
  const SortedFiles sorted(files, {FileKind::kFrame, FileKind::kXtf, FileKind::kNavigationLog});
  SonarFiles inputs{sorted.files(FileKind::kFrame)};
  if (const SortedFile* xtf = sorted.one(FileKind::kXtf, "XTF file")) inputs.xtf = xtf->file;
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
    } else {
      others.push_back(file.base_name());
    }
  }
  inputs.images = in_natural_order(std::move(inputs.images));
  if (!inputs.xtf && inputs.images.empty()) {
    throw InputError(
        files[0]->name(),
        inputs.navigation ? "there is a reference, but no sonar data" : "it is no image, video or XTF file",
        "Load PNG, JPEG, BMP, PGM or TIFF frames, a video, or an XTF file, with any reference CSV beside them");
  }
  if (order_by_decimals(inputs.images))
    inputs.warnings.emplace_back("The numbers in the names were read as decimals, so 1.25 comes before 1.5.");
  if (!others.empty()) {
    inputs.warnings.push_back(fmt::format(
        "Left out {}: not sonar data, nor a table whose header names a position (x and y, or lat and lon), a speed or "
        "a distance.",
        some_of(others)));
  }
  if (inputs.xtf && !inputs.images.empty()) {
    inputs.warnings.push_back(fmt::format("Left out {} beside the XTF file.", counted(inputs.images.size(), "image")));
  }
  return inputs;
}

FrameSequence image_sequence(const InputFiles& images, double interval) {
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
  check_one_size(names_by_size);
  std::tie(sequence.width, sequence.height) = names_by_size.begin()->first;
  if (std::min(sequence.width, sequence.height) < kShortestSide) {
    throw InputError(images[0]->name(),
                     fmt::format("at {}×{} it is too small to match", sequence.width, sequence.height),
                     fmt::format("Load frames of at least {} pixels a side", kShortestSide));
  }
  if (folders.size() > 1) {
    sequence.warnings.push_back(fmt::format("The images of {} folders were taken as one sequence.", folders.size()));
  }

  const bool timed =
      std::all_of(sequence.entries.begin(), sequence.entries.end(), [](auto& e) { return e.time.has_value(); });
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    FrameSequence::Entry& entry = sequence.entries[i];
    entry.number = i;
    if (!timed) entry.time = interval > 0 ? std::optional(interval * static_cast<double>(i)) : std::nullopt;
  }
  if (const auto warning = video_warning(*images[0])) sequence.warnings.push_back(*warning);
  sequence.source = timed ? "video" : "images";
  sequence.place = images.size() > 1 ? images[0]->name() + " and the rest" : images[0]->name();
  sequence.centre();
  sequence.read = [pages, colouring = colouring_of(pages), size = names_by_size.begin()->first](std::size_t i) {
    Image image = to_intensity(read_image(*pages[i].file, pages[i].index), colouring);
    if (std::pair(image.width, image.height) != size) {
      throw BrokenImage(*pages[i].file,
                        fmt::format("its size, {}×{}, is not that of the rest", image.width, image.height));
    }
    return image;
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
