#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "driftlab/core/input_error.hpp"
#include "driftlab/core/random.hpp"
#include "driftlab/io/files/sorted_files.hpp"

namespace driftlab::testing {

/// Running mean and variance.
class Moments {
 public:
  void add(double value, double weight = 1) {
    weight_ += weight;
    sum_ += weight * value;
    squares_ += weight * value * value;
  }
  [[nodiscard]] double mean() const { return sum_ / weight_; }
  [[nodiscard]] double mean_square() const { return squares_ / weight_; }
  [[nodiscard]] double variance() const { return mean_square() - mean() * mean(); }

 private:
  double weight_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

using Texts = std::vector<std::pair<std::string, std::string>>;

inline io::InputFiles files_of(const Texts& texts) {
  io::InputFiles files;
  for (const auto& [name, text] : texts) files.push_back(std::make_shared<io::MemoryFile>(name, text));
  return files;
}

inline std::optional<io::FlatYaml> map_description(const std::shared_ptr<const io::InputFile>& file) {
  const io::SortedFiles sorted({file}, {io::FileKind::kRosMap});
  const io::SortedFile* map = sorted.one(io::FileKind::kRosMap, "map");
  return map != nullptr ? map->yaml : std::nullopt;
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace driftlab::testing
