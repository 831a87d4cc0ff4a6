#pragma once

// Maps as ROS's map_server keeps them: a YAML file that names an image.

#include <optional>

#include "formats/flat_yaml.hpp"
#include "formats/input_file.hpp"
#include "models/occupancy_grid.hpp"

namespace driftlab {

/// Nothing, if the file is not the YAML of a map.
std::optional<FlatYaml> read_map_description(const InputFile& file);

/// The image is sought among `files` by its name. Throws InputError.
OccupancyGrid read_ros_map(const FlatYaml& description, const InputFiles& files);

/// The two files of a map.
std::string to_map_yaml(const OccupancyGrid& grid, const std::string& image_name);
std::string to_map_pgm(const OccupancyGrid& grid);

}  // namespace driftlab
