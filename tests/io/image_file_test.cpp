#include "driftlab/io/files/signature.hpp"
#include "driftlab/io/image/false_colour.hpp"
#include "driftlab/io/text/text.hpp"
#include "support/helpers.hpp"
#include "support/xtf_maker.hpp"

namespace driftlab::testing {
namespace {

using namespace std::string_literals;
using ::testing::ElementsAre;
using ::testing::FloatNear;
using ::testing::HasSubstr;

std::vector<float> intensities(const std::string& bytes, std::size_t page = 0) {
  return io::to_intensity(io::read_image(io::MemoryFile("f", bytes), page), io::Colouring::kBrightness).pixels;
}

auto near(float value) {
  return FloatNear(value, 1e-6F);
}

/// One plain grey page of two by one pixels for each string of samples.
std::string tiff(int bits, int format, const std::vector<std::string>& pages) {
  std::string bytes = "II*\0\x08\0\0\0"s;
  for (const std::string& samples : pages) {
    constexpr std::size_t kDirectory = 2 + 8 * 12 + 4;
    const int data = static_cast<int>(bytes.size() + kDirectory);
    const int length = static_cast<int>(samples.size());
    std::string directory(kDirectory, '\0');
    directory[0] = 8;
    std::size_t at = 2;
    for (const auto& [tag, value] :
         {std::pair(256, 2), {257, 1}, {258, bits}, {259, 1}, {262, 1}, {273, data}, {279, length}, {339, format}}) {
      put<std::array<std::uint32_t, 3>>(directory, at, {tag | 3U << 16U, 1, static_cast<std::uint32_t>(value)});
      at += 12;
    }
    put<std::uint32_t>(directory, at, &samples == &pages.back() ? 0 : data + length);
    bytes += directory + samples;
  }
  return bytes;
}

std::string bmp() {
  std::string bytes = "BM" + std::string(52, '\0') + "\0\0\0\xFF\xFF\xFF\0\0"s;
  put<std::array<std::uint32_t, 5>>(bytes, 10, {54, 40, 2, 1, 1U | 24U << 16U});
  return bytes;
}

TEST(ImageFile, KeepsAllSixteenBits) {
  EXPECT_THAT(intensities("P5 2 1 65535\n\x00\x01\x01\x00"s), ElementsAre(near(1 / 65535.0F), near(256 / 65535.0F)));
  EXPECT_THAT(intensities(tiff(16, 1, {"\x01\x00\x00\x01"s})), ElementsAre(near(1 / 65535.0F), near(256 / 65535.0F)));
}

TEST(ImageFile, ReadsEachLayout) {
  EXPECT_THAT(intensities("P2\r\n# a comment\r\n2 1\r\n10\r\n2 10\r\n"), ElementsAre(near(0.2F), near(1)));
  EXPECT_THAT(intensities("P5\r\n2 1\r\n255\r\n\x33\xFF"), ElementsAre(near(0.2F), near(1)));
  EXPECT_THAT(intensities("P6 1 1 255\n\xFF\0\0"s), ElementsAre(near(0.299F)));
  EXPECT_THAT(intensities(bmp()), ElementsAre(near(0), near(1)));
  EXPECT_THAT(intensities(tiff(32, 3, {"\0\0\x20\x40\0\0\xC0\x7F"s})), ElementsAre(near(2.5F), near(0)));  // and a NaN
  EXPECT_THAT(intensities(tiff(32, 3, {"\0\0\xA0\xC1\0\0\x20\xC2"s})),
              ElementsAre(near(0.1F), near(0.01F)));  // -20 and -40 dB
  const std::string stack = tiff(8, 1, {"\x00\x33"s, "\xFF\x00"s});
  EXPECT_EQ(io::read_image_size(io::MemoryFile("f", stack)).pages, 2U);
  EXPECT_THAT(intensities(stack, 1), ElementsAre(near(1), near(0)));
}

TEST(ImageFile, NeverMakesUpWhatIsCutOffOrDamaged) {
  const std::string png = io::to_png(ByteImage(9, 7, 51));
  EXPECT_THAT(intensities(png), ::testing::Each(near(0.2F)));
  for (const std::string& whole : {png, bmp(), "P5 2 1 255\nab"s, tiff(16, 1, {"abcd"})}) {
    for (std::size_t kept = 0; kept < whole.size(); ++kept) {
      EXPECT_THROW(intensities(whole.substr(0, kept)), io::BrokenImage) << whole.substr(0, 2) << kept;
    }
  }
  std::string flipped = png;
  flipped[45] ^= 1;
  EXPECT_THAT(refusal([&] { intensities(flipped); }), HasSubstr("checksum"));
}

TEST(ImageFile, RefusesAHugeImageByItsHeader) {
  std::string png = io::to_png(ByteImage(1, 1));
  png.replace(16, 8, "\0\0\x4E\x20\0\0\x4E\x20"s);
  for (const std::string& bytes :
       {png, "P5 20000 20000 255\n"s, "\xFF\xD8\xFF\xC0\0\x0B\x08\x4E\x20\x4E\x20\x01\0\0\0"s}) {
    EXPECT_THAT(refusal([&] { io::read_image_size(io::MemoryFile("f", bytes)); }),
                HasSubstr("20000×20000 it is too large"));
  }
}

TEST(FalseColour, UndoesJetAndLeavesBronze) {
  io::DecodedImage jet{{}, {101, 1}};
  io::DecodedImage bronze = jet;
  for (int i = 0; i <= 100; ++i) {
    const auto ramp = [&](double peak) {
      return static_cast<std::uint8_t>(255 * std::clamp(1.5 - std::abs(0.04 * i - peak), 0.0, 1.0));
    };
    jet.colour.at(i, 0) = {ramp(3), ramp(2), ramp(1)};
    bronze.colour.at(i, 0) = {static_cast<std::uint8_t>(2.5 * i), static_cast<std::uint8_t>(1.2 * i), 0};
  }
  EXPECT_EQ(io::guess_colouring(bronze), io::Colouring::kBrightness);
  ASSERT_EQ(io::guess_colouring(jet), io::Colouring::kRainbow);
  const Image undone = io::to_intensity(jet, io::Colouring::kRainbow);
  for (int i = 0; i <= 100; ++i) EXPECT_NEAR(undone.at(i, 0), i / 100.0, 0.01);
}

TEST(Signature, DoesNotTakeTextForData) {
  for (const char* text : {"{\"a\": 1}", "BMW drives, a list of them", "P5,P6\n1,2", ""})
    EXPECT_EQ(io::signature_of(text), io::Signature::kUnknown);
  EXPECT_EQ(io::signature_of(XtfMaker().header()), io::Signature::kXtf);
}

TEST(NaturalOrder, CountsDigitsAsNumbers) {
  const std::vector<std::string> names{"a/9.png", "a/10.png", "frame1",   "frame02",
                                       "Frame3",  "frame10",  "frame10b", "frame100000000000000000000"};
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t k = 0; k < names.size(); ++k) EXPECT_EQ(io::naturally_before(names[i], names[k]), i < k) << i << k;
  }
}

}  // namespace
}  // namespace driftlab::testing
