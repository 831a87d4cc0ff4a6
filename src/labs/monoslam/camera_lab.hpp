#pragma once

#include "labs/monoslam/live_footage.hpp"

namespace driftlab::monoslam_lab {

/// What tracking and calibrating share: footage from any source, and the sheets to print.
class CameraLab : public Lab {
 public:
  Port* port() override { return live_ && footage_.has_imu ? &*live_ : nullptr; }
  void see(const CameraFrame& frame) override {
    if (live_) live_->see(frame, footage_.times.size() - done());
  }
  [[nodiscard]] Status status() const override { return footage_.status(done()); }
  [[nodiscard]] scene::Scene scene(const scene::View& view) const final;
  [[nodiscard]] std::vector<Output> outputs() const final;
  Settings act(const Action& action) override;

 protected:
  /// Throws InputError.
  CameraLab(const Setup& setup, Footage (*simulate)(const Setup&));

  [[nodiscard]] virtual std::size_t done() const = 0;
  [[nodiscard]] virtual scene::Scene draw_scene(const scene::View& view) const = 0;
  [[nodiscard]] virtual std::vector<Output> own_outputs() const = 0;
  /// The footage has been emptied.
  virtual void start_again() = 0;

  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Footage& footage() const { return footage_; }
  Footage& footage_to_prepare() { return footage_; }

 private:
  Setup setup_;
  Footage footage_;
  std::optional<LiveFootage> live_;
};

std::unique_ptr<Lab> create_tracking(const Setup& setup);
std::unique_ptr<Lab> create_calibration(const Setup& setup);

}  // namespace driftlab::monoslam_lab
