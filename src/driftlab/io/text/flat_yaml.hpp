#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "driftlab/core/input_error.hpp"

namespace driftlab::io {

/// The part of YAML in which maps and calibrations are written: keys with a value or a list of values, in brackets or
/// a line each. An indented key is named after its parent, as in "T_BS.data". Names are matched in any case.
class FlatYaml {
 public:
  /// Lines that it cannot make out are passed over: whatever is then missing is reported when it is asked for.
  FlatYaml(std::string name, std::string_view text);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool has(const std::string& key) const;

  /// All three throw InputError if the key is missing, comes twice, or holds something else.
  [[nodiscard]] std::string text(const std::string& key) const;
  [[nodiscard]] double number(const std::string& key) const;
  /// `count` of 0 takes any number of them.
  [[nodiscard]] std::vector<double> numbers(const std::string& key, std::size_t count = 0) const;

  [[nodiscard]] InputError error(const std::string& key, const std::string& cause, const std::string& remedy) const;

 private:
  struct Entry {
    std::size_t line = 0;
    std::string value;
    bool repeated = false;
  };

  [[nodiscard]] const Entry& entry(const std::string& key) const;

  std::string name_;
  std::map<std::string, Entry> entries_;
};

}  // namespace driftlab::io
