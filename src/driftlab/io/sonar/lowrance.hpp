#pragma once

// Lowrance's .sl2 and .sl3 logs. The maker does not describe them; the layout is what its users have found, as
// collected in the opensounder project.

#include "driftlab/io/sonar/ping_reader.hpp"

namespace driftlab::io {

class LowranceReader : public PingReader {
 public:
  explicit LowranceReader(const std::shared_ptr<const InputFile>& file);

  void index_more() override;
  [[nodiscard]] std::vector<Echoes> read_echoes(std::size_t first, std::size_t count) const override;

 private:
  struct Record {
    std::size_t length = 0;
    int channel = 0;
    std::size_t samples = 0;
    double first = 0;  ///< m, negative to port
    double last = 0;
    SonarPing ping;
  };

  /// Its length is 0 if these bytes start no record.
  [[nodiscard]] Record record_at(std::string_view bytes) const;
  void note_record(const Record& record);
  void finish();

  bool third_version_;
  int lone_channel_ = 0;  ///< of the latest ping, while it has one side only
};

}  // namespace driftlab::io
