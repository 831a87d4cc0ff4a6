#include "driftlab/io/imu/board_stream.hpp"

#include "driftlab/core/angle.hpp"
#include "support/frames.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

namespace protocol = driftlab_protocol;

TEST(Protocol, HasThePublishedCrcAndAFixedLayout) {
  EXPECT_EQ(protocol::crc16(reinterpret_cast<const std::uint8_t*>("123456789"), 9), 0x29B1);
  EXPECT_EQ(sizeof(protocol::Info), 10U);
  EXPECT_EQ(sample_frame(1).size(), 26U);
}

TEST(Protocol, AnyPayloadComesBack) {
  Random random(1);
  protocol::Decoder decoder;
  for (int trial = 0; trial < 500; ++trial) {
    std::array<std::uint8_t, protocol::kLongestPayload> sent{};
    for (std::uint8_t& byte : sent) byte = random.uniform() < 0.3 ? 0 : random.bits();
    const std::string frame = frame_of(trial % 256, sent.data(), sent.size());
    ASSERT_EQ(std::count(frame.begin(), frame.end(), '\0'), 2);
    auto result = protocol::Decoder::kNothing;
    for (const char byte : frame) result = decoder.take(byte);
    decltype(sent) received{};
    ASSERT_TRUE(result == protocol::Decoder::kFrame && decoder.read(received));
    EXPECT_EQ(received, sent);
    EXPECT_EQ(decoder.type(), trial % 256);
  }
}

TEST(BoardStream, ReadsEveryUndamagedFrameAndCountsTheRest) {
  Random random(2);
  std::string wire = "boot noise\xFF" + info_frame() + sample_frame(0);
  std::vector<bool> damaged(20000);
  for (std::size_t tick = 1; tick < damaged.size(); ++tick) {
    for (const char byte : sample_frame(tick)) {
      const bool hit = random.uniform() < 0.01 && tick + 1 < damaged.size();
      damaged[tick] = damaged[tick] || hit;
      if (!hit || random.uniform() < 0.5) wire += static_cast<char>(byte ^ (hit ? 1 + random.index(255) : 0));
    }
  }
  io::BoardStream stream;
  std::vector<bool> read(damaged.size());
  for (std::size_t at = 0, piece = 0; at < wire.size(); at += piece) {
    piece = 1 + random.index(60);
    for (const auto& [measurement, triggers] : stream.take(std::string_view(wire).substr(at, piece))) {
      const auto tick = static_cast<std::size_t>(std::lround(120 * measurement.time));
      read.at(tick) = true;
      ASSERT_NEAR(measurement.gyro.x(), static_cast<double>(tick % 1000) / 16.4 * kDegree, 1e-9);
      ASSERT_EQ(measurement.accel.z(), kStandardGravity);
    }
  }
  for (std::size_t tick = 0; tick < read.size(); ++tick) ASSERT_TRUE(read[tick] || damaged[tick]) << tick;
  EXPECT_EQ(stream.lost(), static_cast<std::size_t>(std::count(read.begin(), read.end(), false)));
  EXPECT_GT(stream.lost(), 4000U);
  EXPECT_GE(stream.damaged(), stream.lost() - 20);
  EXPECT_EQ(stream.restarts(), 0U);
}

TEST(BoardStream, RidesOverEveryCountersWrapping) {
  io::BoardStream stream;
  stream.take(info_frame());
  // The sequence wraps after 9 minutes, the triggers after 36, and the microseconds after 72.
  for (std::uint64_t tick = 0; tick < 1'100'000; tick += 1000) {
    const io::BoardSample sample = stream.take(sample_frame(tick)).at(0);
    ASSERT_NEAR(sample.measurement.time, static_cast<double>(tick) / 120, 2e-6);
    ASSERT_EQ(sample.triggers, tick / 4);
  }
  EXPECT_EQ(stream.restarts(), 0U);
}

TEST(BoardStream, WaitsForTheScaleAndCarriesTimeOnThroughARestart) {
  io::BoardStream stream;
  EXPECT_TRUE(stream.take(sample_frame(1200)).empty());
  EXPECT_EQ(stream.take(frame_of(0x33, "new", 3) + info_frame()).size(), 1U);
  EXPECT_NEAR(stream.take(sample_frame(12)).at(0).measurement.time, 11, 1e-6);
  stream.reopen(5);
  EXPECT_NEAR(stream.take("junk" + info_frame() + sample_frame(500)).at(0).measurement.time, 16, 1e-6);
  EXPECT_EQ(std::tuple(stream.restarts(), stream.lost(), stream.damaged()), std::tuple(1U, 0U, 0U));
}

}  // namespace
}  // namespace driftlab::testing
