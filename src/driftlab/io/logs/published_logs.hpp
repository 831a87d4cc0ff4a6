#pragma once

// The Plaza and MRCLAM data sets, as published: a file of bare numbers for each kind of row.

#include <vector>

#include "driftlab/io/logs/log_builder.hpp"

namespace driftlab::io {

/// What a table of numbers holds.
enum class LogPart {
  kUnknown,
  kMotion,        ///< time and two numbers: Plaza's DR, MRCLAM's Odometry
  kRanges,        ///< Plaza's TD
  kBeacons,       ///< Plaza's TL
  kPoses,         ///< ground truth of either
  kObservations,  ///< MRCLAM's Measurement
  kLandmarks,     ///< MRCLAM's Landmark_Groundtruth
  kBarcodes,      ///< MRCLAM's Barcodes
};

/// Tells the part by the number of columns and by which of them hold whole numbers.
LogPart recognise_log_part(const TextTable& table);

struct PartTable {
  LogPart part;
  const TextTable* table;
};

LogSource read_published_log(const std::vector<PartTable>& parts, const std::string& place, LogBuilder& builder);

}  // namespace driftlab::io
