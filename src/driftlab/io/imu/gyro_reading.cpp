#include "driftlab/io/imu/gyro_reading.hpp"

#include <fmt/core.h>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/statistics.hpp"
#include "driftlab/io/imu/imu_notes.hpp"

namespace driftlab::io {
namespace {

using GyroUnit = ImuMapping::Unit;

std::optional<GyroUnit> gyro_unit_named(const std::string& name, const char* source) {
  const auto factor = gyro_factor(name);
  return factor ? std::optional(GyroUnit{*factor, name, source}) : std::nullopt;
}

std::optional<GyroUnit> stated_gyro_unit(const NumberRows& rows, const ImuHints& hints, std::size_t column) {
  for (const auto& unit :
       {gyro_unit_named(hints.gyro_unit, "parameter"), gyro_unit_named(unit_of(rows, column), "header"),
        gyro_unit_named(noted_gyro_unit(rows).value_or(""), "header"),
        gyro_unit_named(names_mean_radians(rows, column) ? "rad/s" : "", "header")}) {
    if (unit) return unit;
  }
  return std::nullopt;
}

bool has_whole_numbers(const NumberRows& rows, std::size_t column) {
  const std::vector<std::size_t> some = spread_indices(rows.size(), 50);
  return std::none_of(some.begin(), some.end(),
                      [&](std::size_t row) { return std::abs(std::remainder(rows.at(row, column), 1)) > 0; });
}

/// With the motion's help, where there is any.
class GyroReader {
 public:
  GyroReader(const NumberRows& rows, ImuMapping& mapping)
      : rows_(&rows),
        mapping_(&mapping),
        whole_(has_whole_numbers(rows, mapping.columns.gyro.value()[0])),
        windows_(windows()) {
    for (const char* name :
         whole_ ? std::vector{"deg/s", "131", "65.5", "32.8", "16.4"} : std::vector{"rad/s", "deg/s"})
      units_.push_back(gyro_unit_named(name, "motion").value());
  }

  /// Only where the gyro as it stands explains little of a real motion.
  void mend_axes(const std::optional<GyroUnit>& stated) {
    const std::vector<GyroUnit> units = stated ? std::vector{*stated} : units_;
    double as_it_stands = windows_.misfit(0.0);
    if (as_it_stands < square(3 * kDegree)) return;
    const double unexplained = as_it_stands;
    for (const GyroUnit& unit : units) as_it_stands = std::min(as_it_stands, windows_.misfit(unit.factor));
    if (as_it_stands < 0.15 * unexplained) return;
    std::optional<Eigen::Matrix3d> best;
    double least = 0.4 * as_it_stands;
    for (const Eigen::Matrix3d& axes : other_axes()) {
      for (const GyroUnit& unit : units) {
        const double misfit = windows_.misfit(unit.factor * axes);
        if (misfit >= (best ? 0.9 : 1) * least) continue;
        least = misfit;
        best = axes;
      }
    }
    if (best) take_axes(*best);
  }

  void check(const GyroUnit& stated) {
    const auto [best, other] = ranked();
    mapping_->gyro = stated;
    if (stated.source != "parameter" &&
        windows_.misfit(best.factor) < 0.35 * std::min(windows_.misfit(stated.factor), windows_.misfit(0.0))) {
      mapping_->gyro = best;
      mapping_->doubts.push_back(fmt::format(
          "The log says that the gyro is in {}, but the motion shows {}, which was used.", stated.name, best.name));
    }
  }

  void guess() {
    const auto [best, other] = ranked();
    const Lengths lengths = lengths_of(*rows_, mapping_->columns.gyro.value());
    const bool steady = lengths_of(*rows_, mapping_->columns.accel.value(), mapping_->columns.gravity).variation < 0.02;
    const double free_factor = windows_.best_factor(1e-6, 2);
    // No gyro reads 40 rad/s, or drifts by 0.3; and one at rest is never as noisy as 0.03 rad/s.
    if (windows_.misfit(free_factor) < 0.5 * std::min(windows_.misfit(best.factor), windows_.misfit(0.0)) &&
        mapping_->time.source == "header") {
      mapping_->gyro = {free_factor, fmt::format("{:.3g}", kDegree / free_factor), "motion"};
      mapping_->doubts.push_back(fmt::format(
          "The gyro is in no usual unit. The motion shows about {} counts to 1°/s; set gyro_unit if you know better.",
          mapping_->gyro.name));
    } else if (windows_.misfit(best.factor) < 0.8 * windows_.misfit(other.factor)) {
      mapping_->gyro = best;
    } else if (!whole_ && lengths.largest > 40) {
      mapping_->gyro = {kDegree, "deg/s", "magnitudes"};
    } else if (!whole_ && steady &&
               ((lengths.variation < 0.5 && lengths.median > 0.3) ||
                (windows_.scatter() > 0.03 && lengths.largest < 0.5))) {
      leave_open({kDegree, "deg/s", "magnitudes"});
    } else if (!whole_ && lengths.smallest < 0.05) {
      leave_open({1, "rad/s", "magnitudes"});
    } else {
      mapping_->questions.push_back(
          {"gyro_unit",
           "The motion does not show the gyro's unit. Is it rad/s, deg/s, or how many counts to "
           "1°/s (an MPU-6050 starts with 131)?"});
    }
  }

  /// Whatever the unit came from, it has to explain the motion.
  void verify() {
    const double factor = mapping_->gyro.factor;
    const double misfit = windows_.misfit(factor);
    const double unexplained = windows_.misfit(0.0);
    mapping_->confirmed = misfit < 0.5 * unexplained;
    if (misfit < 0.1 * unexplained || misfit < square(2.5 * kDegree)) return;
    const double better = windows_.best_factor(factor / 100, factor * 100);
    if (windows_.misfit(better) < 0.5 * std::min(misfit, unexplained) && std::abs(std::log(better / factor)) > 0.2) {
      mapping_->doubts.push_back(
          fmt::format("Gravity turns {:.2g} times as fast as the gyro says, so the tilt is wrong. Check gyro_unit, "
                      "time_unit and rate.",
                      better / factor));
    } else if (misfit > 1.3 * unexplained && misfit > square(5 * kDegree)) {
      mapping_->doubts.emplace_back(
          "The gyro does not foretell how gravity turns, so the tilt may be wrong. Check columns and the units.");
    }
  }

 private:
  /// Of the gyro as it is written. There are none while the time or the acceleration is in question.
  [[nodiscard]] TurnWindows windows() const {
    ImuMapping written = *mapping_;
    // Counts of any size have to pass for a sound sample.
    written.gyro.factor = 1e-6;
    return {mapping_->questions.empty() ? rows_->size() : 0, [&](std::size_t row) {
              auto sample = written.sample(*rows_, row);
              if (sample) sample->gyro *= 1e6;
              return sample;
            }};
  }

  /// The two usual units that fit best.
  [[nodiscard]] std::pair<GyroUnit, GyroUnit> ranked() const {
    std::vector<std::pair<double, std::size_t>> fits(units_.size());
    for (std::size_t i = 0; i < units_.size(); ++i) fits[i] = {windows_.misfit(units_[i].factor), i};
    std::sort(fits.begin(), fits.end());
    return {units_[fits[0].second], units_[fits[1].second]};
  }

  void leave_open(const GyroUnit& unit) {
    mapping_->gyro = unit;
    mapping_->doubts.push_back(fmt::format(
        "The motion does not show the gyro's unit. It was taken for {}; set gyro_unit if that is wrong.", unit.name));
  }

  void take_axes(const Eigen::Matrix3d& axes) {
    ImuColumns& columns = mapping_->columns;
    const Triple written = columns.gyro.value();
    for (int row = 0; row < 3; ++row) {
      Eigen::Index from = 0;
      axes.row(row).cwiseAbs().maxCoeff(&from);
      columns.gyro.value().at(row) = written.at(from);
      if (axes(row, from) < 0) columns.negated.insert(written.at(from));
    }
    windows_ = windows();
    mapping_->doubts.push_back(
        fmt::format("The gyro's axes are not the accelerometer's. They agree if the columns are {}, which was used.",
                    to_text(columns)));
  }

  const NumberRows* rows_;
  ImuMapping* mapping_;
  bool whole_;
  TurnWindows windows_;
  std::vector<GyroUnit> units_;
};

}  // namespace

void find_gyro(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  const auto stated = stated_gyro_unit(rows, hints, mapping.columns.gyro.value()[0]);
  GyroReader reader(rows, mapping);
  if (hints.columns == "auto") reader.mend_axes(stated);
  if (stated) {
    reader.check(*stated);
  } else {
    reader.guess();
  }
  if (mapping.questions.empty()) reader.verify();
}

}  // namespace driftlab::io
