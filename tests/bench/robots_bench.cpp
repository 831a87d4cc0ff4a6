// Prints the log of one member of the family of simulated robots. Usage: robots_bench NUMBER

#include "support/robot_family.hpp"

int main(int count, char** arguments) {
  if (count != 2) return 2;
  const auto number = static_cast<int>(std::strtol(arguments[1], nullptr, 10));
  fmt::print("{}", driftlab::testing::StrangeRobot::member(number).log(number));
}
