#include "labs/sonar/map_files.hpp"

#include "driftlab/io/image/geotiff.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/sonar/geodesy.hpp"

namespace driftlab::sonar_lab {
namespace {

io::GeoPlacement in_metres(const sonar::Mosaic::Picture& picture, Vec2 origin, int epsg = 0) {
  const double cell = picture.area.size().x / picture.levels->width;
  return {origin + Vec2{picture.area.low.x, picture.area.high.y}, {cell, cell}, epsg};
}

io::GeoPlacement on_the_earth(const sonar::Mosaic::Picture& picture, const io::LineNavigation& navigation,
                              int utm_zone) {
  if (!navigation.in_degrees)
    return in_metres(picture, navigation.origin,
                     utm_zone == 0 ? 0 : (utm_zone > 0 ? 32600 : 32700) + std::abs(utm_zone));
  const io::GeoPlacement local = in_metres(picture, {});
  const io::LocalMap map(navigation.origin);
  const Vec2 metres_a_degree = map.to_metres(navigation.origin + Vec2{1, 1});
  return {map.to_place(local.top_left), {local.pixel.x / metres_a_degree.x, local.pixel.y / metres_a_degree.y}, 4326};
}

}  // namespace

std::vector<Output> mosaic_files(const sonar::Mosaic& mosaic, const io::LineNavigation* navigation, int utm_zone) {
  const Vec2 origin = navigation != nullptr && !navigation->in_degrees ? navigation->origin : Vec2{};
  std::vector<Output> files{
      {"mosaic.png", [&] { return io::to_png(*mosaic.whole().levels); }},
      {"mosaic.pgw", [&, origin] { return io::to_world_file(in_metres(mosaic.whole(), origin)); }}};
  if (navigation == nullptr || navigation->dead_reckoned) return files;
  files.push_back({"mosaic.tif", [&mosaic, navigation, utm_zone] {
                     const sonar::Mosaic::Picture picture = mosaic.whole();
                     return io::to_geotiff(*picture.levels, on_the_earth(picture, *navigation, utm_zone));
                   }});
  return files;
}

std::optional<std::string> projection_warning(const io::LineNavigation& navigation, int utm_zone) {
  if (navigation.in_degrees || navigation.dead_reckoned || utm_zone != 0) return std::nullopt;
  return "The file's positions are projected metres, and the GeoJSON and the GeoTIFF keep them. Set utm_zone to name "
         "their system, as most programs expect.";
}

}  // namespace driftlab::sonar_lab
