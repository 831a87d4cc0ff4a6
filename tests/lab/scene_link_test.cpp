#include "lab/scene_link.hpp"

#include <gtest/gtest.h>

namespace driftlab::testing {
namespace {

TEST(SceneLink, SendsAPictureOnlyWhileItIsNew) {
  const auto frame_with = [](const std::shared_ptr<const ByteImage>& levels) {
    return scene::Frame{.scene = {.stage = scene::Space{.pictures = {{levels}, {levels}}}}};
  };
  const auto image = std::make_shared<const ByteImage>(100, 100, 7);
  const auto other = std::make_shared<const ByteImage>(100, 100, 9);
  scene::Link sender;
  scene::Link receiver;
  for (const auto& [levels, sent] : {std::pair(image, 1U), {image, 0}, {other, 1}, {image, 1}}) {
    const std::string bytes = sender.encode(frame_with(levels));
    EXPECT_EQ(bytes.size() / 10000, sent);
    EXPECT_EQ(std::get<scene::Space>(receiver.decode(bytes).scene.stage).pictures[1].levels->pixels, levels->pixels);
  }
}

}  // namespace
}  // namespace driftlab::testing
