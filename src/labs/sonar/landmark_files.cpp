#include "labs/sonar/landmark_files.hpp"

#include <nlohmann/json.hpp>

#include "driftlab/io/sonar/geodesy.hpp"
#include "driftlab/io/text/table.hpp"
#include "lab/json.hpp"

namespace driftlab::sonar_lab {
namespace {

constexpr Vec2 kNowhere{NAN, NAN};

/// Projected coordinates as the file has them, or metres from the first fix.
Vec2 metres_of(const sonar::SurveyLine& line, const sonar::Landmark& landmark) {
  if (!line.placed()) return kNowhere;
  return landmark.position + (line.navigation().in_degrees ? Vec2{} : line.navigation().origin);
}

Vec2 place_of(const sonar::SurveyLine& line, const sonar::Landmark& landmark, int utm_zone) {
  if (!line.placed() || line.navigation().dead_reckoned) return kNowhere;
  if (line.navigation().in_degrees) return io::LocalMap(line.navigation().origin).to_place(landmark.position);
  return utm_zone != 0 ? io::place_of_utm(metres_of(line, landmark), utm_zone) : kNowhere;
}

}  // namespace

std::string landmarks_csv(const sonar::SurveyLine& line, int utm_zone) {
  io::Table table{{"id", "t", "ping", "x", "y", "latitude", "longitude", "across", "size", "strength"}, {}};
  for (const sonar::Landmark& landmark : line.landmarks()) {
    const Vec2 metres = metres_of(line, landmark);
    const Vec2 place = place_of(line, landmark, utm_zone);
    table.rows.push_back({static_cast<double>(table.rows.size() + 1), line.reader().pings()[landmark.ping].time,
                          static_cast<double>(landmark.ping), metres.x, metres.y, place.y, place.x, landmark.across,
                          landmark.size, landmark.strength});
  }
  return io::to_csv(table);
}

std::string landmarks_geojson(const sonar::SurveyLine& line, int utm_zone) {
  Json features = Json::array();
  for (const sonar::Landmark& landmark : line.landmarks()) {
    Vec2 at = place_of(line, landmark, utm_zone);
    if (std::isnan(at.x)) at = metres_of(line, landmark);
    features.push_back({{"type", "Feature"},
                        {"geometry", {{"type", "Point"}, {"coordinates", Json::array({at.x, at.y})}}},
                        {"properties",
                         {{"id", features.size() + 1},
                          {"ping", landmark.ping},
                          {"across_m", landmark.across},
                          {"size_m", landmark.size},
                          {"strength", landmark.strength}}}});
  }
  return Json{{"type", "FeatureCollection"}, {"features", features}}.dump() + "\n";
}

}  // namespace driftlab::sonar_lab
