#include "driftlab/io/text/text_table.hpp"

#include "driftlab/io/text/table.hpp"
#include "driftlab/io/text/text.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::HasSubstr;

const std::string kClean = "t,a,b\n0.5,-1.25,3\n1.5,2e-3,4\n";

std::vector<double> numbers_in(const std::string& bytes) {
  const io::TextTable table("f.csv", io::read_text(io::MemoryFile("f.csv", bytes)).value());
  std::vector<double> numbers;
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t column = 0; column < 3; ++column) numbers.push_back(table.number(table.row(i), column, "it"));
  }
  return numbers;
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

}  // namespace

TEST(TextTable, ReadsFilesAsPeopleSaveThemLikeTheCleanOne) {
  const std::vector<std::string> variants{
      kClean,
      "\xEF\xBB\xBF" + kClean,
      "\xFF\xFE" + utf16(kClean, false),
      "\xFE\xFF" + utf16(kClean, true),
      utf16(kClean, false),
      replaced(kClean, "\n", "\r\n"),
      replaced(kClean, "\n", "\r"),
      replaced(kClean, "\n", ",,\n\n,,,\n"),
      replaced(kClean, ",", " , "),
      replaced(kClean, ",", "\t"),
      replaced(kClean, ",", "   "),
      replaced(replaced(kClean, ",", ";"), ".", ","),
      replaced(replaced(kClean, ",", "\t"), ".", ","),
      replaced(replaced(kClean, ",", " "), ".", ","),
      replaced(kClean, "-1.25",
               "\"\xE2\x88\x92"
               "1.25\""),
      "Run 3 of 5, in the caf\xE9\n\n# a comment\n" + kClean,
  };
  for (const std::string& variant : variants) {
    EXPECT_EQ(numbers_in(variant), (std::vector<double>{0.5, -1.25, 3, 1.5, 0.002, 4})) << variant;
  }
}

TEST(TextTable, NamesTheLineColumnAndValueOfAFault) {
  for (const char* cell : {"abc", "nan", "inf", "1e999", "1.2.3", "4 m", "\"1,234\""}) {
    const std::string message = refusal([&] { numbers_in(kClean + "\r\n2," + cell + ",5\n"); });
    EXPECT_THAT(message, HasSubstr("f.csv, line 5: it (column 2) is \"" + replaced(cell, "\"", "") + "\""));
  }
  EXPECT_THAT(refusal([&] { numbers_in(kClean + "#DIV/0!,2,5"); }), HasSubstr("line 4: it (column 1) is \"#DIV/0!\""));
  EXPECT_THAT(refusal([&] { numbers_in(kClean + "2,5"); }), HasSubstr("line 4: it (column 3) is missing"));
}

TEST(Text, RefusesAHugeFileWithoutReadingIt) {
  struct Huge : io::InputFile {
    Huge() : io::InputFile("huge.csv", 5'000'000'000) {}
    [[nodiscard]] std::string read(std::uint64_t /*offset*/, std::size_t count) const override {
      EXPECT_LE(count, 4096);
      return "1,2,3\n";
    }
  };
  EXPECT_THAT(refusal([] { io::read_text(Huge()); }), HasSubstr("huge.csv: it has 5000 MB"));
}

TEST(Text, QuotesUsersTextSafely) {
  EXPECT_EQ(io::in_quotes("a\x1b[2J\xFF\xC3\xA9"), "\"a?[2J?\xC3\xA9\"");
  EXPECT_LT(io::in_quotes(std::string(10000, 'x')).size(), 50);
}

TEST(Csv, KeepsTextAsTextAndClockTimesWhole) {
  const io::Table table{{"a", "b"}, {{"=1+1", "say \"x\", y"}, {1248444187.156, -0.000123456789}, {NAN, 5e6 + 0.25}}};
  EXPECT_EQ(io::to_csv(table), "a,b\n'=1+1,\"say \"\"x\"\", y\"\n1248444187.156,-0.000123456789\n,5000000.25\n");
}

}  // namespace driftlab::testing
