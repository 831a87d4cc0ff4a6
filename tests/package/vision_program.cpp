// The optional component: SIFT finds the shift between two views of a made-up seabed.

#include <cstdio>
#include <driftlab/core/random.hpp>
#include <driftlab/sonar/registration/sonar_matcher.hpp>

using namespace driftlab;

int main() {
  Random random(1);
  Image seabed(50, 50);
  for (float& strength : seabed.pixels) strength = static_cast<float>(random.uniform(0.1, 1));
  const auto view = [&](int top) {
    Image frame(256, 256);
    for (int y = 0; y < frame.height; ++y) {
      for (int x = 0; x < frame.width; ++x) frame.at(x, y) = seabed.sample({x / 6.0, (y + top) / 6.0});
    }
    return frame;
  };
  const sonar::SonarMatcher matcher({.mask_water_column = false}, {}, ByteImage(256, 256));
  const auto found = matcher.match(matcher.prepare(view(20)), matcher.prepare(view(0)), sonar::MatchMethod::kSift);
  std::printf("shift %.0f\n", found.earlier_from_later ? found.earlier_from_later->mean.position.y : NAN);
}
