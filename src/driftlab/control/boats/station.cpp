#include "driftlab/control/boats/station.hpp"

#include <numeric>

namespace driftlab::control {
namespace {

/// m between the first and the last boat until they dock: so that no boom has to span two stretches to close the ring.
constexpr double kLastGap = 9;
/// A boom is laid in no straight line.
constexpr double kSlack = 1.15;
/// m by GPS. Two boats' errors can add up to most of it.
constexpr double kKeepClear = 7;
constexpr double kDockFrom = 9;
constexpr double kThere = 3;
constexpr double kLongestAttempt = 45;  // s
constexpr double kBackOffFor = 5;

std::string metres(double length) {
  return std::to_string(std::lrint(length)) + " m";
}

}  // namespace

Station::Station(const Options& options, Vec2 radii, Angle launch)
    : options_(options),
      perimeter_(radii, launch + kPi),
      progress_(options.boats, 0.5),
      places_(options.boats),
      lost_(options.boats),
      arrived_(options.boats),
      queue_(options.boats),
      orders_(options.boats) {
  std::iota(queue_.begin(), queue_.end(), 0);
  divide();
}

void Station::divide() {
  const double gap = kLastGap / perimeter_.length();
  const std::size_t stretches = queue_.size() - (chain_.empty() ? 1 : 0);
  const double from = chain_.empty() ? gap / 2 : places_[chain_.back()];
  const double left = (chain_.empty() ? gap / 2 : places_[chain_[0]]) + 1 - gap - from;
  for (std::size_t i = 0; i < queue_.size(); ++i)
    places_[queue_[i]] = from + left * static_cast<double>(chain_.empty() ? i : i + 1) /
                                    static_cast<double>(std::max<std::size_t>(stretches, 1));

  // The last boom has to reach across the gap too. With nobody left to come, it is the one that is out already.
  const double out = queue_.empty() && chain_.size() > 1 ? from - places_[chain_[chain_.size() - 2]] : 0;
  const double stretch = out + left / static_cast<double>(std::max<std::size_t>(stretches, 1));
  const double needed = kSlack * (stretch * perimeter_.length() + kLastGap);
  const bool spaced = !chain_.empty() || left * perimeter_.length() >= kKeepClear * static_cast<double>(stretches);
  if (chain_.size() + queue_.size() < 3 || (queue_.empty() && lost_[chain_.back()])) {
    trouble_ = "Too few boats are left to close the ring. Run it again with more";
  } else if (!spaced) {
    trouble_ = "The ring of " + metres(perimeter_.length()) + " is too small for " + std::to_string(queue_.size()) +
               " boats to keep clear of each other by GPS. Draw it larger, or use fewer";
  } else if (needed > options_.boom_length) {
    trouble_ = "Too little boom: for a ring of " + metres(perimeter_.length()) + " each boat needs " +
               metres(std::ceil(needed)) + ", and has " + metres(options_.boom_length) +
               ". Add boats or boom, or draw a smaller ring";
  }
}

std::optional<std::pair<std::size_t, std::size_t>> Station::pair() const {
  if (closed_ || chain_.empty() || !trouble_.empty()) return std::nullopt;
  return queue_.empty() ? std::pair(chain_.back(), chain_[0]) : std::pair(queue_[0], chain_.back());
}

std::optional<std::size_t> Station::unreeling() const {
  if (chain_.size() < 2) return std::nullopt;
  return queue_.empty() || !arrived_[chain_.back()] ? std::optional(chain_.back()) : std::nullopt;
}

void Station::docked() {
  turn_ = Duty::kHolding;
  closed_ = queue_.empty();
  if (closed_) {
    // Now the boats can share the whole perimeter evenly.
    for (std::size_t i = 0; i < chain_.size(); ++i)
      places_[chain_[i]] = places_[chain_[0]] + static_cast<double>(i) / static_cast<double>(chain_.size());
    return;
  }
  chain_.push_back(queue_[0]);
  queue_.erase(queue_.begin());
  arrived_[chain_.back()] = false;
}

void Station::missed() {
  turn_ = Duty::kBackingOff;
  turn_time_ = 0;
}

void Station::lose(std::size_t boat) {
  if (const auto two = pair(); two && two->first == boat) turn_ = Duty::kHolding;
  lost_[boat] = true;
  // One that is in the chain still joins its two booms, wherever it is.
  if (!chain_.empty() && boat == chain_.back()) places_[boat] = progress_[boat];
  std::erase(queue_, boat);
  if (!closed_) divide();
}

double Station::from_waypoint(std::size_t boat) const {
  return (centre_ + perimeter_.at(places_[boat]) - reported_[boat]).norm();
}

Vec2 Station::velocity_to(std::size_t boat, double place, double lane, double speed) const {
  constexpr double kLead = 5;  // m
  const double way = (place - progress_[boat]) * perimeter_.length();
  const double outside = std::clamp(std::abs(way) - kLead, 0.0, lane);
  const Vec2 aim =
      centre_ +
      perimeter_.at(std::abs(way) < kLead ? place : progress_[boat] + std::copysign(kLead, way) / perimeter_.length(),
                    outside);
  return capped((aim - reported_[boat]) * 0.25, speed);
}

Vec2 Station::avoiding(std::size_t boat, Vec2 velocity) const {
  const double speed = velocity.norm();
  const auto two = pair();
  for (std::size_t other = 0; other < reported_.size(); ++other) {
    const Vec2 away = reported_[boat] - reported_[other];
    if (other == boat || away.norm() > kKeepClear || (two && two->first == boat && two->second == other)) continue;
    // What would close the distance is turned aside, and the nearer they are the more it is pushed off.
    const Vec2 out = unit_vector(away.direction());
    const double closing = std::max(-velocity.dot(out), 0.0);
    const Vec2 aside = out.left() * (velocity.dot(out.left()) >= 0 ? 1 : -1);
    velocity = velocity + (out + aside * 0.7) * closing + out * (0.25 * std::max(kKeepClear - 1.5 - away.norm(), 0.0));
  }
  return capped(velocity, std::max(speed, 0.6));
}

void Station::plan_chain() {
  if (chain_.empty() && arrived_[queue_[0]]) {
    chain_.push_back(queue_[0]);
    queue_.erase(queue_.begin());
  }
  const auto two = pair();
  if (!two) return;
  const auto [docker, target] = *two;
  const double distance = (reported_[docker] - reported_[target]).norm();
  const Duty before = turn_;
  if (turn_ == Duty::kHolding && arrived_[docker] && (arrived_[target] || lost_[target])) turn_ = Duty::kApproaching;
  if (turn_ == Duty::kApproaching && distance < kDockFrom) turn_ = Duty::kDocking;
  if (turn_ == Duty::kDocking && before == turn_ && turn_time_ > kLongestAttempt) turn_ = Duty::kBackingOff;
  if (turn_ == Duty::kBackingOff && before == turn_ && turn_time_ > kBackOffFor) turn_ = Duty::kApproaching;
  if (turn_ != before) turn_time_ = 0;
  if (turn_ == Duty::kHolding) return;

  const double place = progress_[target] + (queue_.empty() ? 1 : 0);
  const bool abreast = std::abs(place - progress_[docker]) * perimeter_.length() < kDockFrom;
  const Vec2 velocity =
      abreast ? capped(reported_[target] - reported_[docker], 0.8) : velocity_to(docker, place, 0, 1.2);
  orders_[docker] = {turn_, orders_[docker].waypoint, drift_ + avoiding(docker, velocity), target};
  if (turn_ != Duty::kApproaching && !lost_[target])
    orders_[target] = {Duty::kTarget, orders_[target].waypoint, drift_, docker};
}

void Station::hold_ring(double duration) {
  // The boats spread out while the ring still drifts, and then it is brought to its new velocity slowly.
  closed_for_ += duration;
  if (closed_for_ > 20) drift_ = drift_ + capped(options_.tow - drift_, 0.01 * duration);
  centre_ = centre_ + drift_ * duration;
}

void Station::step(const std::vector<Vec2>& reported, Vec2 centre, Vec2 drift, double duration) {
  reported_ = reported;
  turn_time_ += duration;
  if (closed_) {
    hold_ring(duration);
  } else {
    centre_ = centre;
    drift_ = drift;
  }
  for (std::size_t boat = 0; boat < orders_.size(); ++boat) {
    progress_[boat] += std::remainder(perimeter_.place_nearest(reported[boat] - centre_) - progress_[boat], 1);
    arrived_[boat] = arrived_[boat] || from_waypoint(boat) < kThere;
    const bool joined = std::count(chain_.begin(), chain_.end(), boat) > 0;
    Order& order = orders_[boat] = {Duty::kHolding, centre_ + perimeter_.at(places_[boat])};
    if (!arrived_[boat]) order.duty = joined ? Duty::kUnreeling : Duty::kTravelling;
    if (closed_ && options_.tow.norm() > 0) order.duty = Duty::kTowing;
    if (!trouble_.empty() && !joined) order.duty = Duty::kWaiting;
    if (lost_[boat]) order.duty = Duty::kLost;
    // A boat with a boom goes slowly, and gives way to none: its neighbours are a boom's length off.
    const Vec2 velocity = velocity_to(boat, places_[boat], joined ? 0 : kKeepClear + 1,
                                      closed_  ? 0.4
                                      : joined ? 0.9
                                               : 1.2);
    order.velocity = drift_ + (joined && arrived_[boat] ? velocity : avoiding(boat, velocity));
  }
  if (trouble_.empty() && !closed_) plan_chain();
}

}  // namespace driftlab::control
