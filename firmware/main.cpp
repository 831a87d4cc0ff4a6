// What the Arduino core would add to the sketch, so that it can be built with avr-gcc alone.

#include "driftlab_imu/driftlab_imu.ino"

int main() {
  setup();
  for (;;) loop();
}
