#include "driftlab/io/imu/imu_files.hpp"

#include <fmt/core.h>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/imu/imu_mapping.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostImuFiles = 500;
/// Of each of many files, only so much is read to see whether it is of use.
constexpr std::size_t kGlanceBytes = 40'000;

/// A file by its first rows.
struct Glance {
  std::shared_ptr<const InputFile> file;
  NumberRows rows;
  std::vector<TitledVector> vectors;

  [[nodiscard]] const TitledVector* best(Sensed kind) const {
    const auto found =
        std::find_if(vectors.begin(), vectors.end(), [&](const TitledVector& v) { return v.kind == kind; });
    return found != vectors.end() ? &*found : nullptr;
  }
  /// As the log whose times are used: both sensors are best, then a gyro, then acceleration, then unnamed numbers.
  [[nodiscard]] int worth() const {
    const TitledVector* gyro = best(Sensed::kGyro);
    const TitledVector* accel = best(Sensed::kAccel);
    if (gyro != nullptr && accel != nullptr) return 6;
    if (gyro != nullptr) return gyro->second_best ? 4 : 5;
    if (accel != nullptr) return accel->second_best ? 2 : 3;
    return vectors.empty() && rows.size() >= 2 ? 1 : 0;
  }
};

std::string stem_of(const InputFile& file) {
  const std::string name = lower_case(file.base_name());
  return name.substr(0, name.rfind('.'));
}

NumberRows whole_rows(const InputFile& file) {
  return read_number_rows(file.name(), read_text(file).value_or(""));
}

Glance glance_at(const std::shared_ptr<const InputFile>& file) {
  std::string text = read_text(MemoryFile(file->name(), file->read(0, kGlanceBytes))).value_or("");
  if (file->size() > kGlanceBytes) text.resize(std::min(text.find_last_of("\r\n"), text.size()));
  Glance glance{file, read_number_rows(file->name(), text)};
  if (matches(stem_of(*file), {"*setpoint*", "*estimator*", "*_status*"})) glance.rows = {};
  if (glance.rows.size() >= 2) glance.vectors = titled_vectors(glance.rows);
  if (glance.vectors.empty() && glance.rows.titles.empty() && glance.rows.width >= 3 && glance.rows.width <= 4) {
    // Three or four bare numbers are what the file's name says.
    const Sensed named = sensed_by_name(stem_of(*file));
    const std::size_t x = glance.rows.width - 3;
    if (named == Sensed::kAccel || named == Sensed::kGyro) glance.vectors.push_back({named, "", {x, x + 1, x + 2}});
  }
  return glance;
}

/// Bare axes get their file's name, so that they still say what they are beside those of other files.
void name_axes(const Glance& glance, NumberRows& rows) {
  if (rows.titles.empty() && rows.width == 4) rows.titles = {{"t"}};
  rows.titles.resize(rows.width);
  for (const TitledVector& vector : glance.vectors) {
    if (!vector.name.empty() || vector.kind == Sensed::kAngles) continue;
    const std::string stem = stem_of(*glance.file);
    const char* word = std::array{"", "acceleration", "gravity", "gyro", "magnetic", "quaternion"}.at(
        static_cast<std::size_t>(vector.kind));
    const std::string name = sensed_by_name(stem) == vector.kind && stem.size() > 2 ? stem : word;
    for (std::size_t axis = 0; axis < 3; ++axis)
      rows.titles.at(vector.axes.at(axis)) = {name + '_' + "xyz"[axis], unit_of(rows, vector.axes.at(axis))};
    if (vector.w) rows.titles.at(*vector.w) = {name + "_w"};
  }
}

/// Adds columns of another file to `rows`, each with its latest value at the row's time.
void join_columns(NumberRows& rows, const NumberRows& other, const std::vector<std::size_t>& columns) {
  const auto own_time = titled_time(rows);
  const auto their_time = titled_time(other);
  if (!own_time || !their_time)
    throw InputError((own_time ? other : rows).name, "it has no time, by which to join it to the other sensor",
                     "Add a time column");
  // Where both state their units, those may differ.
  const Unit* own_unit = find_unit(Dimension::kTime, unit_of(rows, *own_time));
  const Unit* their_unit = find_unit(Dimension::kTime, unit_of(other, *their_time));
  const double factor = own_unit != nullptr && their_unit != nullptr ? their_unit->factor / own_unit->factor : 1;
  const auto time = [&](std::size_t row) { return factor * other.at(row, *their_time); };
  const double slack = 10 * (time(other.size() - 1) - time(0)) / static_cast<double>(other.size());
  std::deque<double> values;
  std::size_t latest = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double now = rows.at(row, *own_time);
    while (latest + 1 < other.size() && !(time(latest + 1) > now)) ++latest;
    for (std::size_t column = 0; column < rows.width; ++column) values.push_back(rows.at(row, column));
    for (const std::size_t column : columns)
      values.push_back(std::abs(now - time(latest)) <= slack ? other.at(latest, column) : NAN);
  }
  for (const std::size_t column : columns) rows.titles.push_back(other.titles.at(column));
  rows.width = rows.titles.size();
  rows.values = std::move(values);
}

/// One log, and what other files add to it.
class LogJoiner {
 public:
  explicit LogJoiner(const Glance& main) : main_(&main), rows_(whole_rows(*main.file)), used_{main.file->base_name()} {
    if (rows_.width == main.rows.width && !main.vectors.empty()) name_axes(main, rows_);
  }

  /// Those of a kind in other files: all, or the best one.
  void add(const std::vector<Glance>& glances, Sensed kind, bool all) {
    for (const bool second_best : {false, true}) {
      for (const Glance& glance : glances) {
        const TitledVector* vector = glance.best(kind);
        if (&glance == main_ || vector == nullptr || vector->second_best != second_best) continue;
        if (join(glance, *vector, /*needed=*/all) && !all) return;
      }
    }
  }

  NumberRows& rows() { return rows_; }
  /// The files that gave the columns in use.
  [[nodiscard]] std::vector<std::string> used(const ImuColumns& columns) const {
    const std::string text = to_text(columns);
    const std::vector<std::string_view> roles = split(text, ',');
    std::vector<std::string> names{used_[0]};
    for (std::size_t i = 0; i < first_columns_.size(); ++i) {
      if (first_columns_[i] < roles.size() && roles[first_columns_[i]] != "-") names.push_back(used_[i + 1]);
    }
    return names;
  }

 private:
  bool join(const Glance& glance, const TitledVector& vector, bool needed) {
    NumberRows other = whole_rows(*glance.file);
    if (other.width != glance.rows.width || other.size() < 2) return false;
    name_axes(glance, other);
    if (!needed && (!titled_time(other) || !titled_time(rows_))) return false;
    std::vector<std::size_t> columns(vector.axes.begin(), vector.axes.end());
    if (vector.w) columns.insert(columns.begin(), *vector.w);
    const auto same = [&](const ColumnTitle& title) { return title.name == other.titles[columns[0]].name; };
    if (std::any_of(rows_.titles.begin(), rows_.titles.end(), same)) return false;
    first_columns_.push_back(rows_.width);
    used_.push_back(glance.file->base_name());
    join_columns(rows_, other, columns);
    return true;
  }

  const Glance* main_;
  NumberRows rows_;
  std::vector<std::string> used_;
  std::vector<std::size_t> first_columns_;  ///< of each file after the first
};

const Glance& main_glance(const std::vector<Glance>& glances) {
  const Glance& main = *std::max_element(glances.begin(), glances.end(),
                                         [](const Glance& a, const Glance& b) { return a.worth() < b.worth(); });
  const auto alike = [](const ColumnTitle& a, const ColumnTitle& b) { return a.name == b.name; };
  for (const Glance& other : glances) {
    const bool twin = other.worth() == main.worth() && other.rows.width == main.rows.width &&
                      std::equal(other.rows.titles.begin(), other.rows.titles.end(), main.rows.titles.begin(),
                                 main.rows.titles.end(), alike);
    // A phone has several accelerations under the same titles.
    if (&other != &main && twin && main.worth() > 0 &&
        (main.worth() > 3 || main.worth() == 1 || stem_of(*other.file) == stem_of(*main.file)))
      throw InputError(other.file->name(), main.file->name() + " holds the same sensor",
                       "Load one recording at a time");
  }
  return main;
}

}  // namespace

std::optional<std::string> read_board_capture(const InputFiles& files) {
  if (files.size() != 1 || SortedFiles(files, {FileKind::kBoardCapture}).all(FileKind::kBoardCapture).empty())
    return std::nullopt;
  const InputFile& file = *files[0];
  if (file.size() > kLargestTextFile) {
    throw InputError(file.name(), fmt::format("it is over the limit of {} MB", kLargestTextFile / 1000000), "Split it");
  }
  return file.read(0, static_cast<std::size_t>(file.size()));
}

NumberRows read_imu_rows(const InputFiles& files, std::vector<std::string>& warnings) {
  const auto no_rows = [&] {
    return InputError(files[0]->name(), "it has no rows of an IMU's numbers",
                      "Load a log with three columns of acceleration, and of rotation if there is a gyro");
  };
  if (files.size() > kMostImuFiles)
    throw InputError(files[0]->name(), "it comes with too many other files", "Load one recording");
  const InputFiles texts = SortedFiles(files, {FileKind::kText}).files(FileKind::kText);
  if (texts.empty()) throw no_rows();
  if (files.size() == 1) {
    NumberRows rows = whole_rows(*texts[0]);
    if (rows.size() < 2) throw no_rows();
    return rows;
  }
  std::vector<Glance> glances(texts.size());
  std::transform(texts.begin(), texts.end(), glances.begin(), glance_at);
  const Glance& main = main_glance(glances);
  if (main.worth() == 0) throw no_rows();

  LogJoiner log(main);
  const ImuColumns own = find_imu_columns(log.rows());
  if (main.worth() > 1 && (!own.accel || !feels_gravity(log.rows(), *own.accel, own.gravity))) {
    log.add(glances, Sensed::kAccel, /*all=*/true);
    log.add(glances, Sensed::kGravity, /*all=*/true);
  }
  if (main.worth() > 1 && !own.magnetic) log.add(glances, Sensed::kMagnetic, /*all=*/false);
  if (main.worth() > 1 && !own.truth && !own.angles) log.add(glances, Sensed::kQuaternion, /*all=*/false);
  for (const auto& file : texts) {
    if (stem_of(*file) == "metadata") log.rows().notes += lower_case(file->read(0, 2000));
  }
  const std::vector<std::string> used = log.used(find_imu_columns(log.rows()));
  if (files.size() > used.size())
    warnings.push_back(fmt::format("Read {}, and left out {}.", joined(used, " and "),
                                   counted(files.size() - used.size(), "other file")));
  return std::move(log.rows());
}

}  // namespace driftlab::io
