#include "sim/sonar/sonar_display.hpp"

#include <array>

namespace driftlab::sim {
namespace {

/// Five rows of three dots, a row to an octal digit.
constexpr std::string_view kLetters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ.:-";
constexpr std::array<unsigned, kLetters.size()> kGlyphs{
    075557, 026227, 071747, 071717, 055711, 074717, 074757, 071122, 075757, 075717, 025755, 065656, 034443,
    065556, 074647, 074644, 034553, 055755, 072227, 011152, 055655, 044447, 057755, 065555, 025552, 065644,
    025573, 065655, 034216, 072222, 055557, 055552, 055775, 055255, 055222, 071247, 000002, 002020, 000700};

void fill(Image& image, int left, int top, int width, int height, float value) {
  for (int y = std::max(top, 0); y < std::min(top + height, image.height); ++y) {
    for (int x = std::max(left, 0); x < std::min(left + width, image.width); ++x) image.at(x, y) = value;
  }
}

}  // namespace

Image displayed(Image power, const SonarNoise& noise, Random& random) {
  constexpr double kWhite = 7;  // times the power of plain sand
  for (int y = 0; y < power.height; ++y) {
    const double gain = std::exp(noise.stripes * random.normal());
    const double hum = random.uniform() < 0.05 ? 3 * noise.stripes : 0;
    for (float& pixel : power.row(y)) {
      if (pixel == 0) continue;
      const double speckle = 1 - noise.speckle * (1 + std::log(random.uniform()));
      pixel = static_cast<float>(std::min(std::sqrt((gain * pixel + hum) * speckle / kWhite), 1.0));
    }
  }
  return power;
}

void burn_text(Image& image, int x, int y, std::string_view text, int scale) {
  for (const char letter : text) {
    const std::size_t index = kLetters.find(letter);
    const unsigned glyph = index < kGlyphs.size() ? kGlyphs.at(index) : 0;
    fill(image, x - scale, y - scale, 5 * scale, 7 * scale, 0.05F);
    for (int dot = 0; dot < 15; ++dot) {
      if ((glyph >> (14 - dot) & 1U) != 0) fill(image, x + dot % 3 * scale, y + dot / 3 * scale, scale, scale, 1);
    }
    x += 4 * scale;
  }
}

void burn_grid(Image& image) {
  for (const int sixth : {1, 5}) {
    for (int y = 0; y < image.height; y += 16) fill(image, image.width * sixth / 6, y, 2, 8, 1);
  }
  for (int y = 20; y < image.height; y += 40) {
    fill(image, 0, y, 12, 2, 1);
    fill(image, image.width - 12, y, 12, 2, 1);
  }
}

}  // namespace driftlab::sim
