// Every reader of files. The first byte of an input chooses one. It may refuse the rest with an InputError, but must
// not fail in any other way, or take long. With DRIFTLAB_SEEDS set, a sound file for each is first written into that
// folder.

#include <cstdlib>
#include <fstream>

#include "driftlab/io/archive/archive.hpp"
#include "driftlab/io/camera/camera_files.hpp"
#include "driftlab/io/camera/camera_recording.hpp"
#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/imu/imu_files.hpp"
#include "driftlab/io/imu/imu_mapping.hpp"
#include "driftlab/io/logs/carmen_log.hpp"
#include "driftlab/io/logs/laser_files.hpp"
#include "driftlab/io/logs/pose_table.hpp"
#include "driftlab/io/logs/range_column.hpp"
#include "driftlab/io/logs/robot_log.hpp"
#include "driftlab/io/logs/value_table.hpp"
#include "driftlab/io/ros/bag/mcap_writer.hpp"
#include "driftlab/io/ros/imu_bag.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/io/sonar/line_navigation.hpp"
#include "driftlab/io/sonar/sonar_files.hpp"
#include "driftlab/io/sonar/waterfall.hpp"
#include "driftlab/io/text/text.hpp"
#include "support/bag_maker.hpp"
#include "support/sonar_makers.hpp"

namespace driftlab {
namespace {

using namespace std::string_literals;

/// A form feed parts one file from the next.
io::InputFiles files_of(const std::string& bytes, const std::vector<const char*>& names) {
  io::InputFiles files;
  for (const std::string_view part : io::split(bytes, '\f')) {
    if (files.size() < names.size())
      files.push_back(std::make_shared<io::MemoryFile>(names[files.size()], std::string(part)));
  }
  return files;
}

io::TextTable table_of(const std::string& bytes) {
  return {"a.csv", io::read_text(io::MemoryFile("a.csv", bytes)).value_or("")};
}

void read_imu(const std::string& bytes) {
  std::vector<std::string> warnings;
  const io::NumberRows rows = io::read_imu_rows(files_of(bytes, {"Accelerometer.csv", "Gyroscope.csv"}), warnings);
  const io::ImuMapping mapping = io::map_imu(rows, {});
  for (std::size_t row = 0; row < rows.size() && mapping.questions.empty(); ++row)
    static_cast<void>(mapping.sample(rows, row));
}

void read_map(const std::string& bytes) {
  const io::InputFiles files = files_of(bytes, {"map.yaml", "map.pgm"});
  const io::SortedFiles sorted(files, {io::FileKind::kRosMap});
  for (const io::SortedFile* map : sorted.all(io::FileKind::kRosMap)) io::read_ros_map(map->yaml.value(), files);
}

void read_calibration(const std::string& bytes) {
  const io::FlatYaml yaml("a.yaml", bytes);
  io::read_body_from_sensor(yaml);
  if (io::describes_imu(yaml)) io::read_imu_densities(yaml);
  static_cast<void>(io::read_camera(yaml).invertible());
}

void read_stamped(const std::string& bytes) {
  const io::TextTable table = table_of(bytes);
  const io::StampedKind kind = io::stamped_kind(table);
  if (kind == io::StampedKind::kFrames) io::read_frame_list(table);
  if (kind == io::StampedKind::kImu) io::read_stamped_imu(table);
  if (kind == io::StampedKind::kPoses) io::read_stamped_poses(table);
}

void read_sonar(const std::string& bytes) {
  const io::SonarFiles files = io::sort_sonar_files({std::make_shared<io::MemoryFile>("a", bytes)});
  if (files.polar) io::polar_file_sequence(files.polar).read(1);
  if (files.lines.empty()) return;
  const auto reader = io::open_line(files.lines[0], 0);
  while (!reader->indexed()) reader->index_more();
  static_cast<void>(reader->warnings());
  io::navigation_of(*reader);
  static_cast<void>(io::Waterfall(*reader).rows(0, reader->pings().size(), {}));
}

/// PNG, JPEG and BMP go straight to stb, which has fuzzers of its own.
void read_own_image(const std::string& bytes) {
  const io::MemoryFile file("a", bytes);
  if (!bytes.starts_with('P') && !bytes.starts_with("II") && !bytes.starts_with("MM")) return;
  const io::ImageSize size = io::read_image_size(file);
  if (size.width * size.height < 100'000) io::read_image(file);
}

std::string small_tiff() {
  std::string bytes = "II*\0\x0c\0\0\0abcd\x08\0"s;
  for (const auto& [tag, value] :
       {std::pair{256, 2}, {257, 2}, {258, 8}, {259, 1}, {262, 1}, {273, 8}, {278, 2}, {279, 4}})
    bytes += std::string{static_cast<char>(tag), 1, 3, 0, 1, 0, 0, 0, static_cast<char>(value), 0, 0, 0};
  return bytes + "\0\0\0\0"s;
}

void read_archive(const std::string& bytes) {
  for (const auto& member : io::unpacked(std::make_shared<io::MemoryFile>("a", bytes))) {
    static_cast<void>(member->read(1, 100'000));
    static_cast<void>(member->read(0, 3));
  }
}

// All three hold a file of the nine digits, whose CRC is the standard's check value.
const std::string kDigitsCrc = "\x26\x39\xF4\xCB";

std::string small_zip() {
  const std::string common = "\x0a"s + std::string(9, '\0') + kDigitsCrc + "\x09\0\0\0\x09\0\0\0\x01\0\0\0"s;
  return "PK\3\4" + common + "a123456789PK\1\2\x0a\0"s + common + std::string(14, '\0') +
         "aPK\5\6\0\0\0\0\1\0\1\0\x2f\0\0\0\x28\0\0\0\0\0"s;
}

std::string small_gzip() {
  return "\x1f\x8b\x08\0\0\0\0\0\0\3\1\x09\0\xf6\xff"s + "123456789" + kDigitsCrc + "\x09\0\0\0"s;
}

std::string small_tar() {
  std::string header(512, '\0');
  header.replace(0, 1, "a").replace(124, 2, "11").replace(148, 4, "1762").replace(257, 5, "ustar");
  return header + "123456789";
}

void read_laser_bag(const std::string& bytes) {
  io::LaserFiles files = io::read_laser_files({std::make_shared<io::MemoryFile>("a.bag", bytes)});
  if (!files.bag) return;
  while (!files.bag->finished()) files.bag->read_more();
  io::take_bag(files);
}

void read_imu_bag(const std::string& bytes) {
  const io::SortedFiles sorted({std::make_shared<io::MemoryFile>("a.bag", bytes)},
                               {io::FileKind::kBag, io::FileKind::kBagSidecar});
  if (io::has_bag(sorted)) io::read_imu_bag(sorted, "auto");
}

void read_camera_bag(const std::string& bytes) {
  const io::CameraRecording recording =
      io::read_camera_recording({std::make_shared<io::MemoryFile>("a.bag", bytes)}, 30);
  io::read_image(*recording.frames.back());
  if (recording.camera) io::read_camera(*recording.camera);
}

std::string small_camera_bag() {
  using testing::counted_bytes, testing::word;
  testing::BagMaker bag;
  const std::string header = testing::BagMaker::header(1, "camera");
  bag.add("/camera_info", "sensor_msgs/CameraInfo", 1,
          header + word(32) + word(32) + counted_bytes("plumb_bob") + word(0) +
              testing::numbers<double>({40, 0, 16, 0, 40, 16, 0, 0, 1}) + std::string(193, '\0'));
  bag.add("/image", "sensor_msgs/Image", 1,
          header + word(32) + word(32) + counted_bytes("bayer_rggb8") + '\0' + word(32) +
              counted_bytes(std::string(1024, 'a')));
  bag.imu(1, 1, 0.1, 9.8);
  return bag.file();
}

std::string small_ros1_bag() {
  testing::BagMaker bag;
  bag.link("/tf_static", 0, "base_link", "laser", {{0.1, 0}});
  bag.grid(1, 2, {0, 100, -1, 0});
  for (const double time : {1, 2}) {
    bag.odometry("/odom", time, {{time, 0}});
    bag.link("/tf", time, "odom", "base_link", {{time, 0}});
    bag.scan("/scan", time);
    bag.imu(time, time, 0.1, 9.8);
  }
  return bag.file();
}

/// Its chunk, which follows the header, is taken apart: few changes would get past that one's checksum.
std::vector<std::string> small_mcaps() {
  const std::string whole =
      io::to_mcap({{"/scan", "sensor_msgs/msg/LaserScan"}}, {{0, 1, testing::cdr_scan(1, {1, 2, 3})}});
  std::size_t chunk = 8;
  while (whole[chunk] != 6) chunk += 9 + io::little_endian<std::uint32_t>(whole, chunk + 1);
  const std::string bare = whole.substr(0, chunk) + whole.substr(chunk + 49);
  // In a frame of LZ4 and in one of zstd, each with one block that is stored as it is.
  return {whole, bare,
          "\x04\x22\x4D\x18\x60\x40\x82" + testing::word(bare.size() | 0x80000000U) + bare + testing::word(0),
          "\x28\xB5\x2F\xFD\0\x58"s + testing::word(8 * bare.size() + 1).substr(0, 3) + bare};
}

struct Reader {
  void (*read)(const std::string&);
  std::vector<std::string> samples;
};

const std::vector<Reader>& readers() {
  static const std::vector<Reader> kReaders{
      {[](const std::string& bytes) { io::read_robot_log(files_of(bytes, {"log.csv"})); },
       {"type,t,id,x,y,theta,v,omega,range,bearing\nlandmark,,7,10,0\nvelocity,100,,,,,2,0.5\nsighting,100.5,7,,,,,,9."
        "1,0.1\nvelocity,102,,,,,0,0\ntruth,100,,0,0,0.1\n"}},
      {[](const std::string& bytes) {
         io::read_robot_log(files_of(bytes, {"a", "b", "c", "d"}));
       },
       {"10.1 0.2 0.01\n10.2 0.3 0.02\n10.3 0.3 0.02\n\f10.15 2 5 4.5\n10.25 2 0 "
        "7.5\n\f5,1.5,2.5\n0,-3.5,4.5\n\f10,0.1,0.1,0.05\n10.3,0.9,0.1,0.1\n"}},
      {[](const std::string& bytes) {
         io::read_robot_log(files_of(
             bytes, {"Barcodes.dat", "Landmark_Groundtruth.dat", "Robot1_Odometry.dat", "Robot1_Measurement.dat"}));
       },
       {"1 5\n6 63\n\f6 0.5 -4.2 0.001 0.001\n\f1.5 0.1 0.2\n2.5 0.1 0.2\n\f2.1 63 1.5 0.1\n"}},
      {[](const std::string& bytes) {
         io::read_robot_log(files_of(bytes, {"odo.csv", "seen.csv", "gps.csv", "truth.csv"}),
                            {.map = io::LogOptions::Map::kAuto, .wheel_base = 1, .metres_per_tick = 0.01});
       },
       {"time_ms,left_ticks,right_ticks\n0,1,2\n900,50,60\n2000,99,130\n\ft,tag,range (mm),azimuth\n1,door,900,0.2\n\f"
        "t,lat,lon\n1,45,7\n\ft,lat,lon\n0,45,7\n2,45.0001,7\n"}},
      {[](const std::string& bytes) { io::read_robot_log(files_of(bytes, {"a.pyfg"})); },
       {"VERTEX_SE2 1 A0 0 0 0\nVERTEX_SE2 3 A1 2 0 0\nVERTEX_XY L0 5 2\nEDGE_SE2 0 A0 A1 2 0 0 1 0 0 1 0 1\n"
        "EDGE_RANGE 0 A1 L0 5 0.1\n"}},
      {[](const std::string& bytes) { io::read_navigation_log(table_of(bytes)); },
       {"time,lat,lon,heading [deg],speed\n2020-01-02 03:04:05,50.1,-4.2,90,1\n2020-01-02 "
        "03:04:06,50.10001,-4.2,91,1\n",
        "frame;x;y;distance\n0;0,5;1;0\n1;1,5;1;1\n"}},
      {read_imu,
       {"t,ax,ay,az,gx,gy,gz\n0,0,0,9.8,0,0.01,0\n0.01,0,0.1,9.8,0,0.01,0\n0.02,0,0,9.8,0,0,0\n",
        "time,x,y,z\n0,0,0,9.8\n0.1,0,0,9.8\n\ftime,x,y,z\n0,0,0,0\n0.1,0,0,0\n",
        "12:00:01.250 -> ax: 0.1 ay: 0 az: 1\n12:00:01.350 -> ax: 0.1 ay: 0 az: 1\n"}},
      {[](const std::string& bytes) {
         if (io::is_carmen_log(table_of(bytes))) io::read_carmen_log(table_of(bytes));
       },
       {"PARAM robot_frontlaser_offset 0.1 0 host 0\nFLASER 3 1 2 3 0 0 0 0 0 0 1 host 1\nTRUEPOS 0 0 0 0 0 0 1 host "
        "1\nFLASER 3 1 2 3 1 0 0 1 0 0 2 host 2\n",
        "ROBOTLASER1 0 -1.57 3.14 1.57 80 0.01 0 3 1 2 3 0 0 0 0 0 0 0 0 0 0 0 0 1 host 1\n"}},
      {read_map,
       {"image: map.pgm\nresolution: 0.05\norigin: [1, 2, 0.3]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: "
        "0.2\n\fP2 2 2 255 0 254 205 254\n"}},
      {read_calibration,
       {"T_BS:\n  data: [1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1]\n" + io::to_yaml({640, 480, {500, 500}, {320, 240}}),
        "gyroscope_noise_density: 1e-4\naccelerometer_noise_density: 1e-3\ngyroscope_random_walk: "
        "1e-5\naccelerometer_random_walk: 1e-3\n"
        "camera_matrix:\n  data: [500,0,320,0,500,240,0,0,1]\nimage_width: 640\nimage_height: 480\ndistortion_model: "
        "none\n"}},
      {read_stamped,
       {"#t,name\n1000000,a.png\n2000000,b.png\n", "0,0,0,0,0,0,9.8\n0.01,0,0,0,0,0,9.8\n",
        "# t x y z qx qy qz qw\n1 0 0 0 0 0 0 1\n1.1 0 0 0 0 0 0 1\n"}},
      {[](const std::string& bytes) {
         if (io::is_pose_table(table_of(bytes))) io::read_pose_table(table_of(bytes));
       },
       {"t,x,y,theta [deg]\n0,1,2,3\n1,1,2,3\n",
        "\xFF\xFE"
        "0\0 \0001\0 \0002\0 \0003\0\n\0"s}},
      {[](const std::string& bytes) { io::read_range_column(table_of(bytes)); },
       {"range [cm],expected\n300,3\n301,3\n299,3\ninf,3\n", "1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n"}},
      {[](const std::string& bytes) { io::read_value_table(table_of(bytes)); },
       {"pixel_error,action,value\n-200,-1.00,5\n0,0.04,3\n"}},
      {read_archive, {small_zip(), small_gzip(), small_tar()}},
      {read_own_image, {"P5\n# c\n2 2\n255\nabcd", "P3 1 1 65535 1 2 3\n", small_tiff()}},
      {read_sonar, {testing::XtfMaker{.pings = 3, .sample_bytes = 1}.file()}},
      {read_sonar,
       {testing::lowrance_file(2, 3, {0, 5}), testing::lowrance_file(3, 3, {3, 4}), testing::humminbird_file(2, 4)}},
      {read_sonar,
       {testing::sound_metrics_file(3, 2), testing::sound_metrics_file(5, 2),
        testing::oculus_ping(1) + testing::oculus_ping(2)}},
      {read_laser_bag, {small_ros1_bag()}},
      {read_laser_bag, small_mcaps()},
      {read_laser_bag, {testing::sqlite_bag("/scan", "sensor_msgs/msg/LaserScan", {testing::cdr_scan(1, {1, 2, 3})})}},
      {read_imu_bag, {small_ros1_bag()}},
      {read_camera_bag, {small_camera_bag()}},
  };
  return kReaders;
}

}  // namespace
}  // namespace driftlab

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* folder = std::getenv("DRIFTLAB_SEEDS");
  for (std::size_t i = 0; folder != nullptr && i < driftlab::readers().size(); ++i) {
    int number = 0;
    for (const std::string& sample : driftlab::readers()[i].samples)
      std::ofstream(std::string(folder) + "/" + std::to_string(100 * i + number++), std::ios::binary)
          << static_cast<char>(i) << sample;
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  try {
    driftlab::readers()[data[0] % driftlab::readers().size()].read({reinterpret_cast<const char*>(data) + 1, size - 1});
  } catch (const driftlab::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
