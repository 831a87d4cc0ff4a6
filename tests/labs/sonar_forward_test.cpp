#include <fmt/core.h>

#include <Eigen/LU>

#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/sonar/geometry/fan.hpp"
#include "support/ground.hpp"
#include "support/lab_run.hpp"
#include "support/xtf_maker.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

using Reflectivity = std::function<double(Vec2)>;

Reflectivity seabed_of(std::uint32_t seed) {
  return [seabed = sim::Seabed(seed)](Vec2 at) { return seabed.at(at * 0.15).reflectivity; };
}

/// Fresh speckle, under spokes and arcs that stay with the sonar.
float echo_at(const Reflectivity& ground, const Pose& pose, double range, double bearing, Random& random) {
  const double pattern = (1 + 0.4 * std::sin(37 * bearing) * std::sin(90 * bearing)) * (1 + 0.3 * std::sin(range / 3));
  const double echo = ground(pose * (unit_vector(Angle(kPi / 2 + bearing)) * range));
  return static_cast<float>(0.02 + 0.2 * echo * pattern * (0.5 - 0.5 * std::log(random.uniform())));
}

/// Its apex is below the image, and the image's sides cut its corners off.
constexpr double kFanOpening = 80 * kDegree;
const sonar::Fan kTestFan{{110, 205}, 40, 200, kFanOpening};

Image fan_frame(const Reflectivity& ground, const Pose& pose, Random& random, const sonar::Fan& fan = kTestFan) {
  Image image(230, 180);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const Vec2 at{1.0 * x, 1.0 * y};
      if (fan.holds(at)) image.at(x, y) = echo_at(ground, pose, fan.range_of(at), fan.bearing_of(at), random);
    }
  }
  return image;
}

Finished run_fans(const Reflectivity& ground, const std::vector<Pose>& poses, Settings settings = {},
                  Texts files = {}) {
  Random random(poses.size());
  for (std::size_t i = 0; i < poses.size(); ++i)
    files.emplace_back(fmt::format("{}.pgm", i), as_pgm(fan_frame(ground, poses[i], random)));
  return run_lab({"sonar", "", "", std::move(settings), files_of(files)});
}

PoseEstimate step_of(const Finished& run, std::size_t row) {
  const auto cell = [&](const char* title) { return std::stod(run.column("steps.csv", title).at(row)); };
  PoseEstimate step{{{cell("dx"), cell("dy")}, Angle(cell("rotation"))}};
  step.covariance << cell("var_x"), cell("cov_xy"), cell("cov_x_rotation"), cell("cov_xy"), cell("var_y"),
      cell("cov_y_rotation"), cell("cov_x_rotation"), cell("cov_y_rotation"), cell("var_rotation");
  return step;
}

TEST(ForwardSonar, FindsAFanWhicheverWayItPointsAndNoneInARectangle) {
  Random random(1);
  for (const sonar::Fan& fan : {kTestFan, sonar::Fan{{115, -300}, 310, 470, 20 * kDegree, Angle(-kPi / 2)},
                                sonar::Fan{{115, 130}, 0, 105, 170 * kDegree}, sonar::Fan{{115, 90}, 0, 85, kTwoPi}}) {
    const auto found = sonar::find_fan({fan_frame(seabed_of(1), {}, random, fan)});
    ASSERT_TRUE(found) << fan.opening;
    EXPECT_LT((found.value().apex - fan.apex).norm(), 0.02 * fan.far);
    EXPECT_NEAR(found.value().opening, fan.opening, 1.5 * kDegree);
    EXPECT_NEAR(found.value().far, fan.far, 0.02 * fan.far);
  }
  Image beside_panel = Ground(1).view(200, 140, {}, 0.3, random);
  for (int y = 0; y < 140; ++y) std::fill_n(&beside_panel.at(0, y), y < 110 ? 50 : 200, 0);
  EXPECT_FALSE(sonar::find_fan({beside_panel}));
}

TEST(ForwardSonar, ATurnOnTheSpotIsNoTravelEvenFromTwoFrames) {
  const Finished run = run_fans(seabed_of(1), {{}, {{}, Angle(14 * kDegree)}});
  EXPECT_NEAR(run.number("rotation_rad"), 14 * kDegree, 0.2 * kDegree);
  EXPECT_LT(run.number("distance_px"), 1);
}

TEST(ForwardSonar, PolarFramesTurnInEitherOrientationAndAreSuggested) {
  Random random(3);
  std::array<Texts, 2> files;
  for (int i = 0; i < 3; ++i) {
    // The sideways ones lose a few more near ranges each time.
    Image upright(96, 170);
    Image sideways(170 - 2 * i, 96);
    for (int row = 0; row < 170; ++row) {
      for (int beam = 0; beam < 96; ++beam) {
        const double bearing = kFanOpening * (0.5 - (beam + 0.5) / 96);
        const double lit = std::cos(1.8 * bearing) * (1 - row / 250.0);
        upright.at(beam, 169 - row) =
            static_cast<float>(lit) *
            echo_at(seabed_of(2), {{0, 4.0 * i}, Angle(6 * kDegree * i)}, 30.5 + row, bearing, random);
        if (row >= 2 * i) sideways.at(row - 2 * i, beam) = upright.at(beam, 169 - row);
      }
    }
    files[0].emplace_back(fmt::format("{}.pgm", i), as_pgm(upright));
    files[1].emplace_back(fmt::format("{}.pgm", i), as_pgm(sideways));
  }
  for (const Texts& frames : files) {
    const Finished run = run_lab(
        {"sonar", "", "", {{"geometry", "polar"}, {"field_of_view", "80"}, {"near_range", "30"}}, files_of(frames)});
    EXPECT_NEAR(run.number("rotation_rad"), 12 * kDegree, 0.3 * kDegree);
    EXPECT_NEAR(run.number("distance_px"), 8, 0.6);
  }
  EXPECT_THAT(run_lab({"sonar", "", "", {}, files_of(files[0])}).warnings, Contains(HasSubstr("look polar")));
  EXPECT_THAT(refusal([&] {
                run_lab({"sonar", "", "", {{"geometry", "polar"}}, files_of(files[0])});
              }),
              HasSubstr("field_of_view"));
}

TEST(ForwardSonar, NeitherEmptyWaterNorOtherGroundIsMeasured) {
  std::vector<Pose> far_apart(6);
  for (std::size_t i = 0; i < far_apart.size(); ++i) far_apart[i].position.x = 1000.0 * static_cast<double>(i);
  for (const Reflectivity& ground : {seabed_of(4), Reflectivity([](Vec2) { return 1.0; })})
    EXPECT_THAT(refusal([&] { run_fans(ground, far_apart); }), HasSubstr("could be matched"));
}

TEST(ForwardSonar, AlongAStraightQuayTheCovarianceIsLongAndThin) {
  const auto quay = [](Vec2 at) { return 0.1 + 4 * std::exp(-square((at.y - 130 - 0.7 * at.x) / 5)); };
  const Pose moved{{8, 2}, {}};
  const Finished run = run_fans(quay, {{}, moved});
  const auto [mean, c] = step_of(run, 0);
  const Covariance2 along = Covariance2{c(0, 0), c(0, 1), c(1, 1)}.turned(Angle(-std::atan(0.7)));
  EXPECT_GT(along.xx, 100 * along.yy);
  EXPECT_LT((Covariance2{c(0, 0), c(0, 1), c(1, 1)}.squared_distance(mean.position - moved.position)),
            square(kEllipse95));
  EXPECT_THAT(run.warnings, Contains(HasSubstr("straight edge")));
}

TEST(ForwardSonar, TheTruthLiesInThe95PercentEllipseAboutThatOften) {
  Random random(5);
  std::vector<Pose> poses{{}};
  for (int i = 0; i < 60; ++i)
    poses.push_back(poses.back() * Pose{{0.7 * random.normal(), 1 + random.normal()}, Angle(0.03 * random.normal())});
  const Finished run = run_fans(seabed_of(5), poses, {{"tracking", "on"}, {"close_loops", "off"}});
  ASSERT_EQ(run.number("measured_steps"), 60);
  EXPECT_GT(run.number("tracked_steps"), 50);
  int inside = 0;
  double mean_square = 0;
  for (std::size_t i = 0; i < 60; ++i) {
    const auto [mean, covariance] = step_of(run, i);
    const Pose truth = poses[i].inverse() * poses[i + 1];
    const Eigen::Vector3d error(mean.position.x - truth.position.x, mean.position.y - truth.position.y,
                                mean.heading - truth.heading);
    inside += error.dot(covariance.inverse() * error) < 7.81 ? 1 : 0;
    mean_square += error.dot(covariance.inverse() * error) / 60;
  }
  EXPECT_GE(inside, 54);
  EXPECT_GT(mean_square, 1);  // 3 if it were exact
}

TEST(ForwardSonar, ComingBackClosesALoopAndJoinsWhatAGapParted) {
  const Finished round = run_lab({"sonar", "loop", "1", {{"frames", "30"}}});
  EXPECT_GT(round.number("loops"), 0);
  EXPECT_NE(round.files.at("track_open.csv"), round.files.at("track.csv"));

  // The fourth frame is too far from the third, and the fifth is back near the first.
  const std::vector<Pose> poses{{}, {{0, 50}, {}}, {{0, 100}, {}}, {{0, -70}, {}}, {{10, -30}, {}}};
  const Finished run = run_fans(seabed_of(6), poses);
  EXPECT_EQ(run.column("steps.csv", "status")[2], "bridged");
  EXPECT_EQ(run.number("stretches"), 1);
  EXPECT_NEAR(std::stod(run.column("track.csv", "y").back()), -30, 1);
}

TEST(ForwardSonar, ItsStepsTeachTheMotionModel) {
  // The vehicle makes 80% of its speed, and turns by 0.02 rad/s more than it is told to.
  std::vector<Pose> poses{{}};
  std::string commands = "t,v,omega\n";
  for (int i = 0; i <= 16; ++i) {
    const double speed = 2.4 + 0.8 * std::sin(i);
    const double turn = 0.1 * std::sin(0.6 * i);
    commands += fmt::format("{},{},{}\n", i, speed, turn);
    if (i < 16)
      poses.push_back(poses.back() * Pose{rotated({0, 8 * speed}, Angle(turn / 2 + 0.01)), Angle(turn + 0.02)});
  }
  const Json model = run_fans(seabed_of(7), poses, {{"metres_per_pixel", "0.1"}, {"frame_interval", "1"}},
                              {{"commands.csv", commands}})
                         .results.at("motion_model");
  EXPECT_NEAR(model["speed_scale"].get<double>() * 2.4 + model["speed_offset"].get<double>(), 0.8 * 2.4, 0.06);
  EXPECT_NEAR(model["turn_offset"].get<double>() + 2.4 * model["veer"].get<double>(), 0.02, 0.004);
  EXPECT_LT(model["model_drift_m"].get<double>(), 0.1 * model["log_drift_m"].get<double>());
}

TEST(ForwardSonar, AKnobOnTheFanSetsItsParameter) {
  Experiment experiment(all_labs(), {"sonar", "turning", "", {{"frames", "5"}}}, true);
  const scene::Handle apex = std::get<scene::World>(experiment.lab().scene({.tab = "Geometry"}).stage).handles.at(0);
  const double before = experiment.lab().results()["fan"]["apex_px"][0];
  Settings settings = experiment.lab().act({apex.id, apex.position.vec() + Vec2{1.2, 0}});
  settings.emplace_back("frames", "5");
  EXPECT_NEAR(run_lab({"sonar", "turning", "", settings}).results["fan"]["apex_px"][0].get<double>(), before + 10, 0.1);
}

TEST(SideScanLines, RegistrationTakesOutAnErrorOfNavigation) {
  // The second line runs 25 m north of the first, and its fixes put it 3 m too far east and 2 m too far south.
  Texts files;
  for (const int line : {0, 1}) {
    const auto echo = [&, ground = seabed_of(8)](int ping, double across) {
      return std::min(80 * ground(Vec2{0.2 * ping, 25.0 * line - across} * 6), 250.0);
    };
    files.emplace_back(fmt::format("{}.xtf", line),
                       XtfMaker{.pings = 400, .offset = Vec2{3, 23} * line, .echo = echo}.file());
  }
  const Finished run = run_lab({"sonar", "", "", {{"utm_zone", "10"}}, files_of(files)});
  const auto apart = [&](const char* title) {
    return std::stod(run.column("lines.csv", title)[1]) - std::stod(run.column("lines.csv", title)[0]);
  };
  EXPECT_NEAR(apart("shift_east"), -3, 0.2);
  EXPECT_NEAR(apart("shift_north"), 2, 0.2);
  EXPECT_EQ(run.number("pings"), 800);
  EXPECT_TRUE(run.files.contains("mosaic.tif"));
}

}  // namespace
}  // namespace driftlab::testing
