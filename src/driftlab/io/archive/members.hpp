#pragma once

// The archive formats. Use them through archive.hpp.

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/archive/archive.hpp"

namespace driftlab::io {

inline constexpr std::size_t kMostMembers = 100'000;

InputFiles zip_members(const std::shared_ptr<const InputFile>& file);
InputFiles tar_members(const std::shared_ptr<const InputFile>& file);

inline InputError bad_archive(const std::string& place, const std::string& cause) {
  return {place, cause, "Unpack it yourself and load the folder, or fetch it again"};
}

}  // namespace driftlab::io
