#include "driftlab/io/sonar/navigation_log.hpp"

#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::HasSubstr;

std::vector<io::NavigationRow> rows_of(const std::string& text) {
  return io::read_navigation_log(io::TextTable("nav.csv", text)).value().rows;
}

TEST(NavigationLog, ReadsUnitsFromTheHeader) {
  const auto rows = rows_of("Dive 7\nTime (ms);Speed_knots;Heading;remark\n500;2,0;90;ok\n1500;NaN;0\n2500;-32768;0\n");
  EXPECT_EQ(rows[0].time, 0.5);
  EXPECT_NEAR(rows[0].velocity.value().x, 1.02889, 1e-5);
  EXPECT_NEAR(rows[1].heading.value().radians(), kPi / 2, 1e-12);
  EXPECT_FALSE(rows[1].velocity || rows[2].velocity);
}

TEST(NavigationLog, ReadsDatesAndEpochsInAnyUnit) {
  for (const std::string time :
       {"2024-02-29T12:00:01.5Z", "2024-02-29 14:30:01.5+02:30", "1709208001500", "1709208001500000000"}) {
    const std::string row = time + ",1\n";
    EXPECT_NEAR(rows_of(("time,speed\n" + row).append(row))[0].time.value(), 1709208001.5, 1e-3) << time;
  }
  EXPECT_EQ(rows_of("time,speed\n23:59:59,1\n00:00:02,1\n")[1].time, 86402);
}

TEST(NavigationLog, TellsSpeedFromSway) {
  EXPECT_EQ(rows_of("t,v\n0,2\n1,2\n")[0].velocity, (Vec2{2, 0}));
  EXPECT_EQ(rows_of("t,u,v\n0,2,1\n1,2,1\n")[0].velocity, (Vec2{2, -1}));
}

TEST(NavigationLog, PutsDegreesInMetresAndCrossesMidnight) {
  const auto rows = rows_of("time_of_day_s,lat,lon\n86398,0,0\n86399,45,7\n1,45.001,7\n");
  EXPECT_FALSE(rows[0].position);
  EXPECT_NEAR(rows[2].position.value().y, 111.13, 0.01);
  EXPECT_EQ(rows[2].time, 86401);
}

TEST(NavigationLog, NamesTheLineAndTheCause) {
  EXPECT_FALSE(io::read_navigation_log(io::TextTable("notes.csv", "frame,gain\n1,2\n2,2\n")));
  EXPECT_THAT(refusal([] { rows_of("t,x,y\n0,0,0\n1,one,0\n"); }), HasSubstr("nav.csv, line 3: x"));
  EXPECT_THAT(refusal([] { rows_of("t,x,y\n5,0,0\n1,1,0\n"); }), HasSubstr("line 3: time goes back"));
  EXPECT_THAT(refusal([] { rows_of("t,speed (mph)\n0,1\n1,1\n"); }), HasSubstr("mph"));
  EXPECT_THAT(refusal([] { rows_of("t,lat,lon\n0,4826.7,6849.6\n1,0,0\n"); }), HasSubstr("decimal degrees"));
}

}  // namespace
}  // namespace driftlab::testing
