#pragma once

// Maps as ROS's map_server keeps them: a YAML file that names an image.

#include <optional>

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/text/flat_yaml.hpp"
#include "driftlab/models/range/occupancy_grid.hpp"

namespace driftlab::io {

bool describes_map(const FlatYaml& yaml);

/// The image is sought among `files` by its name. Throws InputError.
models::OccupancyGrid read_ros_map(const FlatYaml& description, const InputFiles& files);

/// The two files of a map.
std::string to_map_yaml(const models::OccupancyGrid& grid, const std::string& image_name);
std::string to_map_pgm(const models::OccupancyGrid& grid);

}  // namespace driftlab::io
