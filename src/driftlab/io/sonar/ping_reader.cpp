#include "driftlab/io/sonar/ping_reader.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {

void PingReader::note_damage(std::size_t bytes) {
  if (damaged_bytes_ == 0) first_damage_ = next_;
  damaged_bytes_ += bytes;
}

void PingReader::stop_indexing() {
  if (indexed_ || pings_.empty()) return;
  ending_ = fmt::format("was read up to {:.0f}% only", 100 * fraction_indexed());
  indexed_ = true;
}

double PingReader::fraction_indexed() const {
  return static_cast<double>(next_) / static_cast<double>(file_->size());
}

std::vector<std::string> PingReader::warnings() const {
  std::vector<std::string> all = notes_;
  const std::string name = file_->base_name();
  if (!ending_.empty()) {
    all.push_back(fmt::format("{} {}. Its first {} were used.", name, ending_, counted(pings_.size(), "whole ping")));
  }
  if (damaged_bytes_ > 0) {
    all.push_back(fmt::format("{} is damaged from byte {}: {} belong to no packet, and were skipped.", name,
                              first_damage_, counted(static_cast<std::size_t>(damaged_bytes_), "byte")));
  }
  if (damaged_pings_ > 0) {
    all.push_back(fmt::format("{}: skipped {} whose channels do not fit the packet.", name,
                              counted(damaged_pings_, "damaged ping")));
  }
  return all;
}

bool PingReader::is_full() {
  if (pings_.size() < kMostPings) return false;
  ending_ = fmt::format("has more than the limit of {} pings", kMostPings);
  return true;
}

std::vector<float> byte_samples(std::string_view bytes) {
  std::vector<float> samples(bytes.size());
  std::transform(bytes.begin(), bytes.end(), samples.begin(),
                 [](char byte) { return static_cast<std::uint8_t>(byte); });
  return samples;
}

}  // namespace driftlab::io
