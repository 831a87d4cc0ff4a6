#include "driftlab/io/imu/imu_titles.hpp"

#include <algorithm>
#include <map>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// In x_g the g is the gyro, and no unit. In gyro[0] the 0 is no unit either.
ColumnTitle without_unit(ColumnTitle title) {
  if (matches(title.unit, {"0", "1", "2", "3"})) title.unit.clear();
  if (!title.unit.empty()) return title;
  ColumnTitle split = with_suffix_as_unit(title, {Dimension::kTurnRate, Dimension::kAcceleration, Dimension::kTime});
  return matches(split.name, {"x", "y", "z"}) ? title : split;
}

std::string letters_of(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0; });
  return plain;
}

/// A title as a vector's name and a part of it: w, x, y or z, a digit, or r, p or h for roll, pitch and yaw.
std::optional<AxisTitle> part_of_vector(const ColumnTitle& title) {
  std::string name = without_unit(title).name;
  if (matches(title.unit, {"0", "1", "2", "3"})) return AxisTitle{letters_of(name), title.unit[0]};
  for (const auto& [word, part] : {std::pair{"roll", 'r'}, {"pitch", 'p'}, {"yaw", 'h'}}) {
    if (const std::size_t at = name.find(word); at != std::string::npos)
      return AxisTitle{letters_of(name.erase(at, std::string_view(word).size())), part};
  }
  std::replace(name.begin(), name.end(), '.', '_');
  std::vector<std::string_view> words = split(name, '_');
  const auto axis = std::find_if(words.rbegin(), words.rend(), [](auto word) {
    return matches(word, {"w", "x", "y", "z"});
  });
  if (axis != words.rend()) {
    const char part = (*axis)[0];
    *axis = "";
    return AxisTitle{letters_of(joined(words, "")), part};
  }
  const std::string plain = letters_of(name);
  const std::size_t digits = plain.find_last_not_of("0123456789") + 1;
  if (matches(plain, {"qw", "*quatw", "*quaternionw", "*orientationw"}))
    return AxisTitle{plain.substr(0, digits - 1), 'w'};
  if (auto part = axis_in(plain.substr(0, digits))) return AxisTitle{part->vector + plain.substr(digits), part->axis};
  return digits > 0 && digits + 1 == plain.size() ? std::optional(AxisTitle{plain.substr(0, digits), plain.back()})
                                                  : std::nullopt;
}

using Parts = std::map<char, std::size_t>;

bool has_parts(const Parts& parts, std::string_view wanted) {
  return std::all_of(wanted.begin(), wanted.end(), [&](char part) { return parts.contains(part); });
}

Triple triple_of(const Parts& parts, std::string_view names) {
  return {parts.at(names[0]), parts.at(names[1]), parts.at(names[2])};
}

Sensed sensed_by_context(const NumberRows& rows, std::size_t column) {
  const std::string file = rows.name.substr(rows.name.find_last_of("/\\") + 1);
  const std::string unit = unit_of(rows, column);
  const Sensed named = sensed_by_name(file.substr(0, file.rfind('.')));
  if (find_unit(Dimension::kTurnRate, unit) != nullptr) return Sensed::kGyro;
  if (matches(unit, {"ut", "µt", "gauss", "nt", "a.u."})) return Sensed::kMagnetic;
  if (named != Sensed::kUnknown && file.find('.') > 2 && file.size() > 2) return named;
  if (matches(lower_case(file), {"*locat*", "*posit*", "*setpoint*", "*veloc*"})) return Sensed::kUnknown;
  const auto noted = [&](const char* word) { return rows.notes.find(word) != std::string::npos; };
  return noted("acc")      ? Sensed::kAccel
         : noted("gyro")   ? Sensed::kGyro
         : noted("magnet") ? Sensed::kMagnetic
                           : Sensed::kAccel;
}

void add_vectors(const NumberRows& rows, const std::string& name, const Parts& parts,
                 std::vector<TitledVector>& vectors) {
  const bool bare = matches(name, {"", "axis", "element", "value", "xyz"});
  const Sensed named = sensed_by_name(name);
  const bool second_best = matches(name + (bare ? lower_case(rows.name) : ""), {"*uncal*", "*highg*"});
  for (const std::string_view four : {"wxyz", "0123", "1234"}) {
    if (!has_parts(parts, four) || !(bare || named == Sensed::kQuaternion || named == Sensed::kAngles)) continue;
    vectors.push_back({Sensed::kQuaternion, name, triple_of(parts, four.substr(1)), parts.at(four[0])});
    return;
  }
  if (has_parts(parts, "rph") && matches(name, {"speed", "rate", "*gyr*"})) {
    vectors.push_back({Sensed::kGyro, name, triple_of(parts, "rph"), {}, true});
  } else if (has_parts(parts, "rp") && (bare || named == Sensed::kQuaternion || named == Sensed::kAngles)) {
    vectors.push_back({Sensed::kAngles, name, triple_of(parts, parts.contains('h') ? "rph" : "rpp")});
  }
  for (const std::string_view three : {"xyz", "012", "123"}) {
    if (!has_parts(parts, three)) continue;
    const Triple axes = triple_of(parts, three);
    const Sensed kind = bare ? sensed_by_context(rows, axes[0]) : named;
    if (kind != Sensed::kUnknown && kind != Sensed::kQuaternion)
      vectors.push_back({kind, bare ? "" : name, axes, {}, second_best});
    return;
  }
}

bool moves_on(const NumberRows& rows, std::size_t column) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  const std::vector<std::size_t> some = spread_indices(rows.size(), 200);
  for (std::size_t i = 1; i < some.size(); ++i) {
    rises += rows.at(some[i], column) > rows.at(some[i - 1], column) ? 1 : 0;
    falls += rows.at(some[i], column) < rows.at(some[i - 1], column) ? 1 : 0;
  }
  return rises > 4 * falls;
}

}  // namespace

Sensed sensed_by_name(std::string_view name) {
  std::string plain = letters_of(name);
  // One of several sensors has a number.
  if (plain.size() <= 4) plain.erase(plain.find_last_not_of("0123456789") + 1);
  const auto is = [&](std::initializer_list<std::string_view> patterns) { return matches(plain, patterns); };
  if (is({"*setpoint*", "*cov*", "*bias*", "*integ*", "*delta*", "*offset*", "*std*", "*error*", "*clip*",
          "*angularacc*", "*inc", "*angle*acc*", "*acc*angle*", "*gyro*angle*", "*accuracy*"}))
    return Sensed::kUnknown;
  if (is({"q", "*quat*", "*orientation*", "*attitude*", "*rotationvector*"})) return Sensed::kQuaternion;
  if (is({"*angle*", "*euler*", "deg", "rad"})) return Sensed::kAngles;
  if (is({"m", "h", "b", "*mag*", "*compass*"})) return Sensed::kMagnetic;
  if (is({"*grav*"}) && !is({"*acc*"})) return Sensed::kGravity;
  if (is({"g", "gy", "w", "as", "wrss", "*gyr*", "*giro*", "*omega*", "*angularvel*", "*angularrate*", "*angvel*",
          "*rotation*"}))
    return Sensed::kGyro;
  return is({"a", "ac", "gf", "arss", "*acc*", "*acel*", "*gforce*"}) ? Sensed::kAccel : Sensed::kUnknown;
}

std::vector<TitledVector> titled_vectors(const NumberRows& rows) {
  std::map<std::string, Parts> parts_by_name;
  for (std::size_t column = 0; column < rows.titles.size(); ++column) {
    if (const auto part = part_of_vector(rows.titles[column])) parts_by_name[part->vector].emplace(part->axis, column);
  }
  std::vector<TitledVector> vectors;
  for (const auto& [name, parts] : parts_by_name) add_vectors(rows, name, parts, vectors);
  std::sort(vectors.begin(), vectors.end(), [](const TitledVector& a, const TitledVector& b) {
    return std::pair(a.second_best, a.axes[0]) < std::pair(b.second_best, b.axes[0]);
  });
  return vectors;
}

std::optional<std::size_t> titled_time(const NumberRows& rows) {
  // The sensor's own clock is better than the time at which a computer heard of the sample.
  for (const std::string_view pattern :
       {"secondselapsed", "*headerstamp", "sampletimefine", "chiptime*", "t", "time", "timestamp", "millis", "micros",
        "ms", "us", "seconds", "tempo", "zeit", "*time*", "*stamp*", "*elapsed*"}) {
    for (std::size_t column = 0; column < rows.titles.size(); ++column) {
      if (matches(letters_of(without_unit(rows.titles[column]).name), {pattern}) && moves_on(rows, column))
        return column;
    }
  }
  return std::nullopt;
}

std::string unit_of(const NumberRows& rows, std::size_t column) {
  if (column >= rows.titles.size()) return "";
  const auto [name, unit] = without_unit(rows.titles[column]);
  if (!unit.empty()) return unit;
  if (name.starts_with("seconds")) return "s";
  return matches(name, {"millis", "ms", "*timems"}) ? "ms" : matches(name, {"micros", "us", "*timeus"}) ? "us" : "";
}

}  // namespace driftlab::io
