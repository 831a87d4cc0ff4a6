#include "driftlab/io/camera/camera_files.hpp"

#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/logs/value_table.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::HasSubstr;

TEST(CameraFiles, FourStylesGiveOneCamera) {
  const models::Camera camera{640, 480, {500, 510}, {320.5, 241}, 0, {-0.2, 0.05, 0.001, 0.002, 0}};
  for (const std::string& text :
       {io::to_yaml(camera),
        std::string("cam0:\n  camera_model: pinhole\n  intrinsics: [500, 510, 320.5, 241]\n  distortion_model: radtan\n"
                    "  distortion_coeffs: [-0.2, 0.05, 0.001, 0.002]\n  resolution: [640, 480]\n"),
        std::string("image_width: 640\nimage_height: 480\ncamera_matrix:\n  rows: 3\n  data: [500, 0, 320.5, 0, 510, "
                    "241, 0, 0, 1]\n"
                    "distortion_model: plumb_bob\ndistortion_coefficients:\n  data: [-0.2, 0.05, 0.001, 0.002, 0]\n"),
        std::string("%YAML:1.0\n---\nimage_width: 640\nimage_height: 480\ncamera_matrix: !!opencv-matrix\n   dt: d\n   "
                    "data: [ 500., 0., 320.5, 0.,\n"
                    "     510., 241., 0., 0., 1. ]\ndistortion_coefficients: !!opencv-matrix\n   data: [ -2.0e-01, "
                    "0.05, 0.001, 0.002, 0. ]\n")}) {
    const io::FlatYaml yaml("camera.yaml", text);
    ASSERT_TRUE(io::describes_camera(yaml)) << text;
    EXPECT_EQ(io::to_yaml(io::read_camera(yaml)), io::to_yaml(camera)) << text;
  }
  EXPECT_THAT(refusal([&] {
                io::read_camera({"c.yaml", replaced(io::to_yaml(camera), "radial-tangential", "equidistant")});
              }),
              HasSubstr("c.yaml, line 6: a lens of the model"));
  EXPECT_THAT(refusal([&] {
                io::read_camera({"c.yaml", io::to_yaml(camera) + "fisheye_model: 1\n"});
              }),
              HasSubstr("fisheye"));
  EXPECT_THAT(refusal([] { io::camera_of_numbers("calibration", {0.004, 0.004, 160, 120}); }), HasSubstr("in pixels"));
}

TEST(CameraFiles, KalibrsTransformIsTheInverseOfEurocs) {
  const Pose3 euroc =
      io::read_body_from_sensor({"a", "T_BS:\n  data: [0,-1,0,0.1, 1,0,0,0.2, 0,0,1,0.3, 0,0,0,1]\n"}).value();
  const Pose3 kalibr =
      io::read_body_from_sensor(
          {"b",
           "cam0:\n  T_cam_imu:\n  - [0, 1, 0, -0.2]\n  - [-1, 0, 0, 0.1]\n  - [0, 0, 1, -0.3]\n  - [0, 0, 0, 1]\n"})
          .value();
  const Pose3 open_vins =
      io::read_body_from_sensor({"c", "cam0:\n  T_imu_cam: [0,-1,0,0.1, 1,0,0,0.2, 0,0,1,0.3, 0,0,0,1]\n"}).value();
  for (const Pose3& pose : {euroc, kalibr, open_vins})
    EXPECT_LT((pose * Vector3d(1, 0, 0) - Vector3d(0.1, 1.2, 0.3)).norm(), 1e-12);
  EXPECT_THAT(refusal([] {
                io::read_body_from_sensor({"a", "T_BS:\n  data: [0,1,0,0, -1,0,0,0, 0,0,1,0, 0.1,0.2,0.3,1]\n"});
              }),
              HasSubstr("row by row"));
}

TEST(StampedTables, UnitsAndOrdersAreToldApart) {
  const io::TextTable frames("data.csv",
                             "#timestamp [ns],filename\n1403636584763555584,a.png\n1403636584813555456,data/b.png\n");
  ASSERT_EQ(io::stamped_kind(frames), io::StampedKind::kFrames);
  EXPECT_NEAR(io::read_frame_list(frames)[1].time, 1403636584.813555, 1e-6);
  EXPECT_EQ(io::read_frame_list(frames)[1].name, "b.png");

  for (const char* text :
       {"#t,w_RS_S_x,y,z,a_RS_S_x,y,z\n5000000,1,2,3,0,0,9.8\n10000000,1,2,3,0,0,9.8\n",
        "t,omega_x,omega_y,omega_z,alpha_x,alpha_y,alpha_z\n0.005,1,2,3,0,0,9.8\n0.01,1,2,3,0,0,9.8\n",
        "# axis order\n0.005,1,2,3,0,0,9.8\n0.01,1,2,3,0,0,9.8\n",
        "t;ax;ay;az;gx;gy;gz\n0,005;0;0;9,8;1;2;3\n0,01;0;0;9,8;1;2;3\n"}) {
    const ImuSample sample = io::read_stamped_imu({"imu.csv", text})[1];
    EXPECT_NEAR(sample.time, 0.01, 1e-12);
    EXPECT_EQ(sample.gyro, Vector3d(1, 2, 3));
  }
  EXPECT_THAT(refusal([] {
                io::read_stamped_imu({"imu.csv", "0,1,2,3,0,0,1\n0.01,1,2,3,0,0,1\n"});
              }),
              HasSubstr("m/s²"));

  const std::vector<TimedPose3> poses{{1, {rotation_by({0.3, 0, 0}), {1, 2, 3}}}, {1.1, {}}};
  EXPECT_LT(
      io::read_stamped_poses({"a.tum", io::to_tum(poses)})[0].pose.rotation.angularDistance(poses[0].pose.rotation),
      1e-7);
  EXPECT_EQ(io::read_stamped_poses({"b.csv", "5000000,0,0,0,1,0,0,0\n10000000,0,0,0,1,0,0,0\n"})[0].pose.rotation.w(),
            1);
}

TEST(StampedTables, AListOfFramesMayHaveAnySeparator) {
  for (const char* text :
       {"# color images\n1305031102.25 rgb/1.png\n1305031102.5 rgb/2.png\n",
        "Run 3\nTime;File\n1305031102,25;1.png\n1305031102,5;2.png\n", "1305031102.25\t1.png\n1305031102.5\t2.png\n",
        "1305031102.25, 1.png\n1305031102.5, 2.png\n"}) {
    const io::TextTable table("rgb.txt", text);
    ASSERT_EQ(io::stamped_kind(table), io::StampedKind::kFrames) << text;
    EXPECT_EQ(io::read_frame_list(table).at(1).time, 1305031102.5);
    EXPECT_EQ(io::read_frame_list(table).at(1).name, "2.png");
  }
}

TEST(StampedTables, DamageIsNotTakenForATitleOrForAnotherKind) {
  EXPECT_THAT(refusal([] {
                io::read_frame_list({"data.csv", "NaN,1.png\n0.2,2.png\n0.3,3.png\n"});
              }),
              HasSubstr("line 1"));
  EXPECT_THAT(refusal([] {
                io::read_stamped_imu({"imu.csv", "x,0,0,0,0,0,9.8\n0.1,0,0,0,0,0,9.8\n"});
              }),
              HasSubstr("line 1"));
  const io::TextTable warm("imu.csv", "t,temperature,gx,gy,gz,ax,ay,az\n0,25,0,0,0,9.8,0,0\n0.01,25,0,0,0,9.8,0,0\n");
  ASSERT_EQ(io::stamped_kind(warm), io::StampedKind::kImu);
  EXPECT_THAT(refusal([&] { io::read_stamped_imu(warm); }), HasSubstr("it has 8 columns"));
}

TEST(StampedTables, DisorderIsRefusedAndGapsAreNamed) {
  EXPECT_THAT(refusal([] {
                io::read_frame_list({"data.csv", "0.1,a.png\n0.3,b.png\n0.2,c.png\n"});
              }),
              HasSubstr("data.csv, line 3: the time stamp \"0.2\" is earlier"));
  EXPECT_THAT(refusal([] { io::read_frame_list({"data.csv", "0.1,a.png\n0.1,b.png\n"}); }), HasSubstr("the same as"));
  EXPECT_THAT(io::describe_gaps("x", {5, 5.1, 6.1, 6.2}, 0.25).value(),
              HasSubstr("the longest is 1.00 s, 0.10 s after"));
  EXPECT_FALSE(io::describe_gaps("x", {5, 5.1}, 0.25));
}

TEST(ValueTable, ComesBackExactlyAndWhole) {
  Random random(1);
  Image table(51, 51);
  for (float& value : table.pixels) value = static_cast<float>(100 * random.normal());
  const std::string text = io::to_value_csv(table);
  EXPECT_EQ(io::read_value_table({"q.csv", text}).pixels, table.pixels);
  EXPECT_THAT(refusal([&] {
                io::read_value_table({"q.csv", text.substr(0, text.rfind("200,1.00"))});
              }),
              HasSubstr("2600 of the 2601"));
  EXPECT_THAT(refusal([&] { io::read_value_table({"q.csv", text + "0,0,1\n"}); }), HasSubstr("twice"));
  EXPECT_THAT(refusal([&] { io::read_value_table({"q.csv", text + "3,0,1\n"}); }), HasSubstr("steps of 8"));
}

}  // namespace
}  // namespace driftlab::testing
