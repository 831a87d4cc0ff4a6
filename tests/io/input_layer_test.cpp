#include "driftlab/io/columns/header.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

const std::vector<io::Quantity> kWanted{{"speed", {"v", "speed"}, io::Dimension::kSpeed, {"m/s", "knots"}},
                                        {"heading", {"*heading*"}, io::Dimension::kAngle, {"deg", "rad"}}};

/// The speed and the heading in a row of 2 and 3.
std::string read_under(const std::string& titles) {
  const io::TextTable table("a.csv", "A title\n" + titles + "\n2,3,4\n");
  const auto header = io::Header::find(table, kWanted, &io::Header::has_all);
  if (!header) return "no header";
  std::string read;
  const std::string fault = refusal([&] {
    header->check_units();
    header->check_unique();
    read = std::to_string(header->number(table.row(0), "speed")) + " " +
           std::to_string(header->number(table.row(0), "heading"));
  });
  return read.empty() ? fault : read;
}

TEST(Header, ConvertsUnitsHoweverTheyAreWritten) {
  EXPECT_EQ(read_under("Speed,Heading,x"), "2.000000 3.000000");
  EXPECT_EQ(read_under("Speed [Metres/Second],True heading (°),x"), "2.000000 3.000000");
  EXPECT_EQ(read_under("speed_kts,heading_radians,x"), "1.028889 171.887339");
  EXPECT_EQ(read_under("heading,speed_m_s,x"), "3.000000 2.000000");
}

TEST(Header, PrefersTheFirstNameAndThePlainTitle) {
  EXPECT_EQ(read_under("speed,heading,v"), "4.000000 3.000000");
  EXPECT_EQ(read_under("speed_knots,heading,speed"), "4.000000 3.000000");
}

TEST(Header, NeverGuessesAUnitOrAColumn) {
  EXPECT_EQ(read_under("speed (mph),heading,x"),
            "a.csv, line 2: the column speed is in \"mph\". Give it in one of m/s, knots.");
  EXPECT_THAT(read_under("speed (km/h),heading,x"), ::testing::HasSubstr("is in \"km/h\""));
  EXPECT_THAT(read_under("speed,heading,speed"), ::testing::HasSubstr("the column speed comes twice"));
  EXPECT_EQ(read_under("speed,heading (grad),x"), "no header");
}

TEST(Units, EachSpellingNamesOneUnitOfItsDimension) {
  for (const io::Unit& unit : io::all_units()) {
    for (const std::string_view spelling : unit.spellings)
      EXPECT_EQ(io::find_unit(unit.dimension, spelling), &unit) << spelling;
  }
  EXPECT_DOUBLE_EQ(io::find_unit(io::Dimension::kAcceleration, "M/S^2")->factor, 1);
  EXPECT_EQ(io::find_unit(io::Dimension::kLength, "s"), nullptr);
}

TEST(SortedFiles, NamesKindsByContentInTheOrderAskedFor) {
  using Kind = io::FileKind;
  const io::InputFiles files = files_of({{"a", "t,x,y,theta\n0,1,2,3\n1,1,2,3\n"},
                                         {"b.csv", "P5\n1 1\n255\nx"},
                                         {"c.png", "image: b.csv\n"},
                                         {"d", ""},
                                         {"e", std::string(9, '\0')},
                                         {"f", "Some notes\n"}});
  const io::SortedFiles sorted(files, {Kind::kImage, Kind::kRosMap, Kind::kPoseTable, Kind::kNavigationLog});
  EXPECT_EQ(sorted.files(Kind::kPoseTable), io::InputFiles{files[0]});
  EXPECT_EQ(sorted.files(Kind::kImage), io::InputFiles{files[1]});
  EXPECT_EQ(sorted.files(Kind::kRosMap), io::InputFiles{files[2]});
  EXPECT_EQ(sorted.one(Kind::kNavigationLog, "log"), nullptr);
  std::vector<std::string> reasons;
  reasons.reserve(3);
  for (const io::StrayFile& stray : sorted.strays()) reasons.push_back(stray.reason);
  EXPECT_THAT(reasons, ::testing::ElementsAre("it is empty", "it is not a text file", ""));

  const io::SortedFiles twice({files[0], files[0]}, {Kind::kNavigationLog, Kind::kPoseTable});
  EXPECT_EQ(refusal([&] { static_cast<void>(twice.one(Kind::kNavigationLog, "log")); }),
            "a: it is a second log, beside a. Load one at a time.");
}

TEST(BufferedFile, GivesTheSameBytesAsItsFile) {
  Random random(1);
  std::string bytes(200000, ' ');
  for (char& byte : bytes) byte = static_cast<char>(random.bits());
  const auto file = std::make_shared<io::MemoryFile>("a", bytes);
  const io::BufferedFile buffered(file);
  for (int i = 0; i < 2000; ++i) {
    const std::size_t offset = random.index(bytes.size() + 100);
    const std::size_t count = random.index(i % 10 == 0 ? 100000 : 100);
    ASSERT_EQ(buffered.read(offset, count), file->read(offset, count));
  }
}

}  // namespace
}  // namespace driftlab::testing
