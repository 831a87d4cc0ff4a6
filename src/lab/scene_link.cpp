#include "lab/scene_link.hpp"

#include <cereal/archives/binary.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>
#include <utility>

namespace driftlab::scene {

// Points are most of a scene, so they travel as one block.
void save(cereal::BinaryOutputArchive& archive, const std::vector<Point>& points) {
  archive(static_cast<std::uint64_t>(points.size()), cereal::binary_data(points.data(), points.size() * sizeof(Point)));
}

void load(cereal::BinaryInputArchive& archive, std::vector<Point>& points) {
  std::uint64_t size = 0;
  archive(size);
  points.resize(static_cast<std::size_t>(size));
  archive(cereal::binary_data(points.data(), points.size() * sizeof(Point)));
}

namespace {

std::vector<Picture*> pictures_in(Scene& scene) {
  std::vector<Picture*> found;
  const auto take = [&](std::vector<Picture>& pictures) {
    for (Picture& picture : pictures) found.push_back(&picture);
  };
  const auto search = [&](Stage& stage) {
    if (auto* space = std::get_if<Space>(&stage)) take(space->pictures);
    if (auto* plot = std::get_if<Plot>(&stage)) take(plot->pictures);
    if (auto* world = std::get_if<World>(&stage)) {
      for (Layer& layer : world->layers) take(layer.pictures);
    }
  };
  search(scene.stage);
  for (Stage& stage : scene.side_views) search(stage);
  for (Plot& plot : scene.plots) take(plot.pictures);
  return found;
}

}  // namespace

std::string Link::encode(Frame frame) {
  // An address can be the key, since holding on to the image keeps it from being used again.
  const std::vector<Picture*> pictures = pictures_in(frame.scene);
  for (Picture* picture : pictures) picture->key = reinterpret_cast<std::uintptr_t>(picture->levels.get());
  std::ostringstream bytes;
  cereal::BinaryOutputArchive archive(bytes);
  archive(frame);
  const auto before = std::exchange(images_, {});
  for (const Picture* picture : pictures) {
    if (images_.emplace(picture->key, picture->levels).second && !before.contains(picture->key)) {
      archive(picture->levels->width, picture->levels->height, picture->levels->pixels);
    }
  }
  return bytes.str();
}

Frame Link::decode(const std::string& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Frame frame;
  archive(frame);
  const auto before = std::exchange(images_, {});
  for (Picture* picture : pictures_in(frame.scene)) {
    auto& levels = images_[picture->key];
    if (!levels && before.contains(picture->key)) levels = before.at(picture->key);
    if (!levels) {
      ByteImage image;
      archive(image.width, image.height, image.pixels);
      levels = std::make_shared<const ByteImage>(std::move(image));
    }
    picture->levels = levels;
  }
  return frame;
}

}  // namespace driftlab::scene
