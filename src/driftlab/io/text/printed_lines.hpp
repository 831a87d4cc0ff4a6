#pragma once

// What a sketch prints. A sample may take one line or several, which then come round in a cycle.

#include <optional>

#include "driftlab/io/text/number_rows.hpp"

namespace driftlab::io {

/// The numbers in a line such as "12:00:01.250 -> ax: 0.12, ay=-3 m/s^2". Digits that are part of a word are not
/// numbers.
struct PrintedLine {
  std::optional<double> stamp;  ///< s, from a serial monitor
  std::vector<double> numbers;
  std::vector<std::string> labels;  ///< the text before each, and then the text after the last
  std::string shape;                ///< the line without its spaces, and with # for each number
  std::size_t number = 0;           ///< from 1
};
PrintedLine parse_printed_line(std::string_view line, std::size_t number = 0);

class PrintedLayout {
 public:
  /// The first cycle of lines that comes round several times, and has three numbers or more.
  static std::optional<PrintedLayout> of_cycle(const std::vector<PrintedLine>& lines);
  /// One line a sample, with as many numbers as most have, whatever their words.
  static std::optional<PrintedLayout> of_width(const std::vector<PrintedLine>& lines);

  /// With titles from the labels, and notes from the greeting before them.
  [[nodiscard]] NumberRows no_rows(std::string name) const;
  [[nodiscard]] bool has_several_lines() const { return cycle_.size() > 1; }

  /// Adds a row if this line ends a whole sample, and says whether it did.
  bool take(const PrintedLine& line, NumberRows& rows);

 private:
  PrintedLayout(std::vector<PrintedLine> cycle, const std::vector<PrintedLine>& lines);

  std::vector<PrintedLine> cycle_;
  std::string greeting_;
  std::size_t next_ = 0;  ///< of the cycle
  std::vector<double> held_;
};

}  // namespace driftlab::io
