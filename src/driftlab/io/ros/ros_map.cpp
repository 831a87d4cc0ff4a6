#include "driftlab/io/ros/ros_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

struct Shading {
  bool negate = false;
  bool raw = false;
  double occupied = 0.65;
  double free = 0.196;

  /// `shade` runs from 0 for black to 1 for white.
  [[nodiscard]] models::Cell cell(double shade) const {
    const double occupancy = raw ? std::round(255 * shade) / 100 : negate ? shade : 1 - shade;
    // ROS saves the unknown as this grey, and Nav2 Humble then writes a free_thresh by which it would be free.
    const bool saved_unknown = !raw && !negate && std::lround(255 * shade) == 205;
    if (occupancy > 1 || saved_unknown) return models::Cell::kUnknown;
    return occupancy > occupied ? models::Cell::kOccupied
           : occupancy < free   ? models::Cell::kFree
                                : models::Cell::kUnknown;
  }
};

Shading read_shading(const FlatYaml& yaml) {
  Shading shading;
  const std::string negate = yaml.has("negate") ? lower_case(yaml.text("negate")) : "0";
  shading.negate = negate == "1" || negate == "true";
  if (!shading.negate && negate != "0" && negate != "false")
    throw yaml.error("negate", "negate is " + in_quotes(negate), "Use 0 or 1");
  const std::string mode = yaml.has("mode") ? lower_case(yaml.text("mode")) : "trinary";
  shading.raw = mode == "raw";
  if (!shading.raw && mode != "trinary" && mode != "scale")
    throw yaml.error("mode", "the mode is " + in_quotes(mode), "Use trinary, scale or raw");
  shading.occupied = yaml.number("occupied_thresh");
  shading.free = yaml.number("free_thresh");
  if (shading.free < 0 || shading.free > shading.occupied || shading.occupied > 1) {
    throw yaml.error("occupied_thresh", "the thresholds are out of order",
                     "Keep both from 0 to 1, with free_thresh the lower, such as 0.196 and 0.65");
  }
  return shading;
}

const InputFile& find_image(const FlatYaml& yaml, const InputFiles& files) {
  const std::string path = yaml.text("image");
  const std::string name = path.substr(path.find_last_of("/\\") + 1);
  const std::string beside = yaml.name().substr(0, yaml.name().find_last_of("/\\") + 1) + name;
  const InputFile* found = nullptr;
  for (const auto& file : files) {
    if (file->name() == beside) return *file;
    if (lower_case(file->base_name()) == lower_case(name)) found = file.get();
  }
  if (found != nullptr) return *found;
  throw yaml.error("image", fmt::format("the map's image, {}, is missing", in_quotes(path)),
                   "Keep it beside this file, and load the two together");
}

}  // namespace

bool describes_map(const FlatYaml& yaml) {
  return yaml.has("image") || (yaml.has("resolution") && yaml.has("origin")) || yaml.has("occupied_thresh");
}

models::OccupancyGrid read_ros_map(const FlatYaml& description, const InputFiles& files) {
  models::OccupancyGrid grid;
  grid.resolution = description.number("resolution");
  if (grid.resolution < 0.001 || grid.resolution > 10) {
    throw description.error("resolution", fmt::format("the resolution is {}", grid.resolution),
                            "Give the width of a pixel in metres, from 0.001 to 10");
  }
  const std::vector<double> origin = description.numbers("origin", 3);
  grid.world_from_map = {{origin[0], origin[1]}, Angle(origin[2])};
  if (!(grid.world_from_map.position.norm() < 1e8))
    throw description.error("origin", "the origin is over 100,000 km away", "Give it in metres");
  const Shading shading = read_shading(description);

  const InputFile& file = find_image(description, files);
  const DecodedImage image = read_image(file);
  const bool grey = image.colour.empty();
  const int width = grey ? image.grey.width : image.colour.width;
  const int height = grey ? image.grey.height : image.colour.height;
  grid.cells = Raster<models::Cell>(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const Rgb colour = grey ? Rgb{} : image.colour.at(x, y);
      grid.cells.at(x, height - 1 - y) =
          shading.cell(grey ? image.grey.at(x, y) : (colour[0] + colour[1] + colour[2]) / 765.0);
    }
  }
  if (std::count(grid.cells.pixels.begin(), grid.cells.pixels.end(), models::Cell::kFree) == 0) {
    throw InputError(file.name(), "the map has no free space",
                     "Check negate and the thresholds in " + description.name());
  }
  return grid;
}

std::string to_map_yaml(const models::OccupancyGrid& grid, const std::string& image_name) {
  const Pose& origin = grid.world_from_map;
  return fmt::format(
      "image: {}\nresolution: {:.9g}\norigin: [{:.6f}, {:.6f}, {:.6f}]\nnegate: 0\noccupied_thresh: 0.65\n"
      "free_thresh: 0.196\n",
      image_name, grid.resolution, origin.position.x, origin.position.y, origin.heading.radians());
}

std::string to_map_pgm(const models::OccupancyGrid& grid) {
  std::string bytes = fmt::format("P5\n{} {}\n255\n", grid.cells.width, grid.cells.height);
  for (int y = grid.cells.height - 1; y >= 0; --y) {
    for (const models::Cell cell : grid.cells.row(y))
      bytes += static_cast<char>(cell == models::Cell::kOccupied ? 0 : cell == models::Cell::kFree ? 254 : 205);
  }
  return bytes;
}

}  // namespace driftlab::io
