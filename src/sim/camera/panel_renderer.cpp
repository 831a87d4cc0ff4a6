#include "sim/camera/panel_renderer.hpp"

namespace driftlab::sim {
namespace {

constexpr int kTile = 16;

/// A panel as the camera has it: a ray times `to_place` is its place on the panel, divided by the depth, and then one
/// over the depth.
struct Facing {
  Eigen::Matrix3f to_place;
  float texels_per_metre;
  float distance;  ///< to its plane
  const PanelTexture* texture;

  [[nodiscard]] Eigen::Vector3f hit(const Eigen::Vector2f& ray) const {
    return to_place.col(0) * ray.x() + to_place.col(1) * ray.y() + to_place.col(2);
  }
};

/// A bit for each of the panel's edges that a ray passes outside of.
unsigned edges_missed(const Eigen::Vector3f& hit, float slack) {
  const float spare = slack * std::abs(hit.z());
  return (hit.x() < -spare ? 1U : 0U) | (hit.y() < -spare ? 2U : 0U) | (hit.x() > hit.z() + spare ? 4U : 0U) |
         (hit.y() > hit.z() + spare ? 8U : 0U);
}

float shade(const std::vector<const Facing*>& panels, const Eigen::Vector2f& ray, float pixel_angle) {
  const Facing* nearest = nullptr;
  Eigen::Vector3f place(0, 0, 0);
  for (const Facing* panel : panels) {
    const Eigen::Vector3f hit = panel->hit(ray);
    if (hit.z() <= place.z() || edges_missed(hit, 1e-4F) != 0) continue;
    nearest = panel;
    place = hit;
  }
  if (nearest == nullptr) return -1;
  const float depth = 1 / place.z();
  const float footprint = pixel_angle * depth * std::sqrt(depth / nearest->distance) * nearest->texels_per_metre;
  return nearest->texture->at({place.x() * depth, place.y() * depth}, footprint);
}

}  // namespace

PanelTexture::PanelTexture(Image finest) : levels_{std::move(finest)} {
  while (levels_.back().width % 2 == 0 && levels_.back().height % 2 == 0) {
    const Image& fine = levels_.back();
    Image coarse(fine.width / 2, fine.height / 2);
    for (int y = 0; y < coarse.height; ++y) {
      for (int x = 0; x < coarse.width; ++x) coarse.at(x, y) = fine.sample({2 * x + 0.5, 2 * y + 0.5});
    }
    levels_.push_back(std::move(coarse));
  }
}

float PanelTexture::at(Vec2 place, float footprint) const {
  std::size_t level = 0;
  for (; footprint >= 2 && level + 1 < levels_.size(); footprint /= 2) ++level;
  // Raster::sample, in single precision: this is most of the cost of a picture.
  const auto sample = [across = static_cast<float>(place.x), down = static_cast<float>(place.y)](const Image& image) {
    const float x = std::max(across * static_cast<float>(image.width) - 0.5F, 0.0F);
    const float y = std::max(down * static_cast<float>(image.height) - 0.5F, 0.0F);
    const int left = std::min(static_cast<int>(x), image.width - 1);
    const int top = std::min(static_cast<int>(y), image.height - 1);
    const int right = left + 1 < image.width ? 1 : 0;
    const float* above = &image.at(left, top);
    const float* below = top + 1 < image.height ? above + image.width : above;
    const float share = x - static_cast<float>(left);
    const float upper = above[0] + share * (above[right] - above[0]);
    const float lower = below[0] + share * (below[right] - below[0]);
    return upper + (y - static_cast<float>(top)) * (lower - upper);
  };
  const float fine = sample(levels_[level]);
  if (footprint <= 1 || level + 1 == levels_.size()) return fine;
  return fine + (footprint - 1) * (sample(levels_[level + 1]) - fine);
}

Image dead_leaves(int width, int height, double darkest, double brightest, Random& random) {
  Image image(width, height, static_cast<float>((darkest + brightest) / 2));
  const int count = width * height / 400;
  for (int leaf = 0; leaf < count; ++leaf) {
    // From large to small.
    const double size = 3 + 0.25 * std::sqrt(width * height / (4.0 + leaf)) * random.uniform(0.6, 1.4);
    const Vec2 centre{random.uniform(0, width), random.uniform(0, height)};
    const Vec2 reach{size * random.uniform(0.5, 1), size * random.uniform(0.5, 1)};
    const Vec2 along = unit_vector(Angle(random.uniform() < 0.4 ? 0 : random.uniform(0, kPi)));
    const bool round = random.uniform() < 0.25;
    const double level = random.uniform(darkest, brightest);
    const auto bound = [&](double at, int most) { return std::clamp(static_cast<int>(at), 0, most); };
    for (int y = bound(centre.y - 1.5 * size, height); y < bound(centre.y + 1.5 * size, height); ++y) {
      for (int x = bound(centre.x - 1.5 * size, width); x < bound(centre.x + 1.5 * size, width); ++x) {
        const Vec2 offset = Vec2{1.0 * x, 1.0 * y} - centre;
        const double inside =
            round ? reach.x - offset.norm()
                  : std::min(reach.x - std::abs(offset.dot(along)), reach.y - std::abs(offset.dot(along.left())));
        image.at(x, y) += static_cast<float>(std::clamp(inside, 0.0, 1.0) * (level - image.at(x, y)));
      }
    }
  }
  return image;
}

PanelRenderer::PanelRenderer(const models::Camera& camera)
    : rays_(camera.width, camera.height, Eigen::Vector2f::Zero()),
      pixel_angle_(static_cast<float>(1 / camera.focal.x)) {
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) rays_.at(x, y) = camera.ray({1.0 * x, 1.0 * y}).head<2>().cast<float>();
  }
}

void PanelRenderer::add_rows(const std::vector<Panel>& panels, const Pose3& world_from_camera, int top, int rows,
                             float share, float empty, Image& image) const {
  const Pose3 camera_from_world = world_from_camera.inverse();
  std::vector<Facing> facing;
  for (const Panel& panel : panels) {
    Matrix3d axes;
    axes << camera_from_world.rotation * panel.across, camera_from_world.rotation * panel.down,
        camera_from_world * panel.corner;
    const double distance = axes.determinant() / panel.across.cross(panel.down).norm();
    if (distance > 1e-6)
      facing.push_back({axes.inverse().cast<float>(), static_cast<float>(panel.texture->width() / panel.across.norm()),
                        static_cast<float>(distance), panel.texture.get()});
  }

  std::vector<const Facing*> near_tile;
  const int end = std::min(top + rows, image.height);
  for (; top < end; top += kTile) {
    for (int left = 0; left < image.width; left += kTile) {
      const int right = std::min(left + kTile, image.width) - 1;
      const int bottom = std::min(top + kTile, end) - 1;
      near_tile.clear();
      for (const Facing& panel : facing) {
        const auto missed = [&](int x, int y) { return edges_missed(panel.hit(rays_.at(x, y)), 0.02F); };
        if ((missed(left, top) & missed(right, top) & missed(left, bottom) & missed(right, bottom)) == 0)
          near_tile.push_back(&panel);
      }
      for (int y = top; y <= bottom; ++y) {
        for (int x = left; x <= right; ++x) {
          const float level = shade(near_tile, rays_.at(x, y), pixel_angle_);
          image.at(x, y) += share * (level < 0 ? empty : level);
        }
      }
    }
  }
}

Image PanelRenderer::shades(const std::vector<Panel>& panels, const Pose3& world_from_camera) const {
  Image image(rays_.width, rays_.height);
  add_rows(panels, world_from_camera, 0, image.height, 1, -1, image);
  return image;
}

ByteImage PanelRenderer::render(const std::vector<Panel>& panels, const Pose3& world_from_camera, double noise,
                                Random random) const {
  return render(
      panels, [&](double /*later*/) { return world_from_camera; }, {}, noise, random);
}

ByteImage PanelRenderer::render(const std::vector<Panel>& panels, const std::function<Pose3(double)>& pose,
                                const Shutter& shutter, double noise, Random random) const {
  // As many moments and bands of rows as keep the steps between them small.
  const auto swept = [&](double time) {
    return pose(-time / 2).rotation.angularDistance(pose(time / 2).rotation) / pixel_angle_;
  };
  const int moments = std::clamp(static_cast<int>(std::ceil(swept(shutter.exposure) / 1.5)), 1, 12);
  Image levels(rays_.width, rays_.height);
  const int rows = std::max(static_cast<int>(levels.height / std::max(5 * swept(shutter.readout), 1.0)), 2);
  for (int top = 0; top < levels.height; top += rows) {
    const double delay = shutter.readout * ((top + std::min(top + rows, levels.height)) / (2.0 * levels.height) - 0.5);
    for (int moment = 0; moment < moments; ++moment)
      add_rows(panels, pose(delay + shutter.exposure * ((moment + 0.5) / moments - 0.5)), top, rows,
               1.0F / static_cast<float>(moments), 128, levels);
  }
  ByteImage image(levels.width, levels.height);
  // The sum of four random bytes is near enough to normal. It has a mean of 510 and a deviation of 147.8.
  const auto per_count = static_cast<float>(noise / 147.8);
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    const std::uint32_t bits = random.bits();
    const auto counts = static_cast<float>((bits & 255U) + (bits >> 8U & 255U) + (bits >> 16U & 255U) + (bits >> 24U));
    const float level = levels.pixels[i] + (counts - 510) * per_count;
    image.pixels[i] = static_cast<std::uint8_t>(std::clamp(level + 0.5F, 0.0F, 255.0F));
  }
  return image;
}

}  // namespace driftlab::sim
