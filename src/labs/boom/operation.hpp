#pragma once

// The spill, the boats and their booms, as they really are.

#include <deque>

#include "driftlab/control/boats/slick_tracker.hpp"
#include "driftlab/control/boats/station.hpp"
#include "lab/lab.hpp"
#include "labs/docking/lookout.hpp"
#include "sim/boats/oil_slick.hpp"
#include "sim/boats/vessel.hpp"

namespace driftlab::boom_lab {

class Operation {
 public:
  static constexpr double kMomentEvery = 0.5;  ///< s

  struct BoatMoment {
    Pose pose;
    control::Order order;
    double paid_out = 0;
  };
  struct Moment {
    std::vector<BoatMoment> boats;
    std::vector<std::vector<scene::Point>> booms;
    std::vector<scene::Point> oil;  ///< only if it is watched
    Vec2 slick;
    Vec2 ring;
    double contained = 0;  ///< within the booms if they are closed, and else within the ring that is planned
    bool closed = false;
    bool troubled = false;
    std::size_t looks = 0;
    Vec2 believed;                 ///< the slick's centre, as the station has it
    std::optional<Vec2> sighting;  ///< the latest that has reached it
  };

  /// Throws InputError.
  explicit Operation(const Setup& setup);

  /// One tick.
  void step();

  [[nodiscard]] double time() const { return static_cast<double>(ticks_) * models::kBoatTick; }
  /// When it will be over, as far as is known.
  [[nodiscard]] double end() const { return end_; }
  [[nodiscard]] bool over() const { return time() >= end_; }
  [[nodiscard]] const control::Station& station() const { return station_; }
  [[nodiscard]] double launch_time() const { return launch_at_; }
  [[nodiscard]] const sim::Sea& sea() const { return sea_; }
  [[nodiscard]] const std::vector<Moment>& moments() const { return moments_; }
  [[nodiscard]] const std::vector<docking_lab::Look>& looks() const { return looks_; }
  [[nodiscard]] const std::vector<scene::Event>& events() const { return events_; }
  [[nodiscard]] std::optional<double> closed_at() const { return closed_at_; }
  [[nodiscard]] std::size_t failed_dockings() const { return failed_dockings_; }
  [[nodiscard]] std::size_t collisions() const { return collisions_; }

 private:
  struct Boat {
    sim::Vessel vessel;
    control::Pilot pilot;
    docking_lab::Lookout lookout;
    double bumped_at = -HUGE_VAL;
    double docked_at = -HUGE_VAL;
    Vec2 gps_correction;  ///< as it was found then, against the boat that it docked with
  };
  struct Link {
    std::size_t near;
    std::size_t far;  ///< it has the reel
    sim::BoomLine line;
  };

  void launch_boats(const Parameters& parameters);
  void command();
  void steer(std::size_t index);
  void meet(std::size_t a, std::size_t b, double speed);
  void join(std::size_t docker, std::size_t target);
  void watch_slick();
  [[nodiscard]] Vec2 ring_centre() const;
  [[nodiscard]] Vec2 oil_drift() const;
  void record();
  void note(const std::string& what) { events_.push_back({static_cast<float>(time()), what}); }

  Parameters parameters_;
  std::uint32_t seed_;
  bool watched_;
  sim::Sea sea_;
  Random latches_;
  sim::OilSlick oil_;
  std::optional<Box> region_;
  double launch_at_;
  control::Station station_;
  Random spotter_;
  control::SlickTracker tracker_;
  std::deque<std::pair<double, Vec2>> on_the_way_;  ///< sightings, and when they were taken
  double next_sighting_ = 0;
  std::optional<Vec2> sighting_;
  Vec2 believed_;
  Vec2 believed_drift_;
  std::vector<Boat> boats_;
  std::vector<Link> links_;
  std::size_t ticks_ = 0;
  double end_;
  std::optional<double> closed_at_;
  std::size_t failed_dockings_ = 0;
  std::size_t collisions_ = 0;
  std::vector<Moment> moments_;
  std::vector<docking_lab::Look> looks_;
  std::vector<scene::Event> events_;
};

/// The parameter `region`: nothing for auto. Throws InputError.
std::optional<Box> parse_region(const std::string& text);

}  // namespace driftlab::boom_lab
