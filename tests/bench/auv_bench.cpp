// Prints, as JSON, how well the vehicle model keeps to what is known in closed form.

#include <fmt/core.h>

#include "support/auv_checks.hpp"

int main() try {
  using namespace driftlab::testing;
  double drift = 0;
  for (int seed = 1; seed <= 20; ++seed) drift = std::max(drift, energy_drift(seed));
  fmt::print("{{\"drift\": {}, \"simulated\": {}, \"closed\": {}}}\n", drift, simulated_terminal_speed(17.5),
             closed_form_terminal_speed(17.5));
} catch (...) {
  return 1;
}
