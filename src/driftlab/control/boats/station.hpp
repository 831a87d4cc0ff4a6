#pragma once

// The monitoring station. It is told where the slick is thought to be, and knows of the boats only what they report; it
// tells each what to do.

#include <array>
#include <optional>
#include <string>

#include "driftlab/control/paths/perimeter.hpp"

namespace driftlab::control {

enum class Duty : std::uint8_t {
  kWaiting,
  kTravelling,
  kHolding,
  kApproaching,
  kDocking,
  kBackingOff,
  kTarget,
  kUnreeling,
  kTowing,
  kLost
};
inline constexpr std::array kDutyNames{"waiting",     "travelling",        "holding",   "approaching", "docking",
                                       "backing off", "being docked with", "unreeling", "towing",      "lost"};

struct Order {
  Duty duty = Duty::kWaiting;
  Vec2 waypoint;
  Vec2 velocity;            ///< over the ground
  std::size_t partner = 0;  ///< when docking or being docked with
};

class Station {
 public:
  struct Options {
    std::size_t boats = 6;
    double boom_length = 0;  ///< m on each boat
    Vec2 tow;                ///< the ring's velocity once it is closed
  };

  /// The boats come from the direction `launch`, and lie anticlockwise in the order of their numbers.
  Station(const Options& options, Vec2 radii, Angle launch);

  /// The ring follows `centre` until it is closed.
  void step(const std::vector<Vec2>& reported, Vec2 centre, Vec2 drift, double duration);

  // What the boats tell it.
  void docked();
  void missed();
  void lose(std::size_t boat);

  [[nodiscard]] const std::vector<Order>& orders() const { return orders_; }
  [[nodiscard]] const Perimeter& perimeter() const { return perimeter_; }
  [[nodiscard]] Vec2 centre() const { return centre_; }
  /// The boats that are joined, in order.
  [[nodiscard]] const std::vector<std::size_t>& chain() const { return chain_; }
  /// The boat whose turn it is to dock, and the one that it docks with.
  [[nodiscard]] std::optional<std::pair<std::size_t, std::size_t>> pair() const;
  [[nodiscard]] bool closed() const { return closed_; }
  /// The boat whose reel has to run free, if any.
  [[nodiscard]] std::optional<std::size_t> unreeling() const;
  /// Why the ring cannot be closed, if it cannot.
  [[nodiscard]] const std::string& trouble() const { return trouble_; }

 private:
  void divide();
  void plan_chain();
  void hold_ring(double duration);
  /// Along the perimeter, `lane` metres outside it while there is far to go.
  [[nodiscard]] Vec2 velocity_to(std::size_t boat, double place, double lane, double speed) const;
  [[nodiscard]] Vec2 avoiding(std::size_t boat, Vec2 velocity) const;
  [[nodiscard]] double from_waypoint(std::size_t boat) const;

  Options options_;
  Perimeter perimeter_;
  Vec2 centre_;
  Vec2 drift_;
  std::vector<Vec2> reported_;
  std::vector<double> progress_;  ///< where each boat is on the perimeter, not wrapped
  std::vector<double> places_;    ///< where it is to be
  std::vector<bool> lost_;
  std::vector<bool> arrived_;
  std::vector<std::size_t> chain_;
  std::vector<std::size_t> queue_;  ///< the rest that are afloat, in order
  std::vector<Order> orders_;
  Duty turn_ = Duty::kHolding;  ///< of the boat that docks next
  double turn_time_ = 0;
  bool closed_ = false;
  double closed_for_ = 0;
  std::string trouble_;
};

}  // namespace driftlab::control
