#include "labs/boom/operation.hpp"

#include "labs/shared/typed_rectangle.hpp"

namespace driftlab::boom_lab {
namespace {

constexpr std::size_t kParticles = 1500;
constexpr std::size_t kTicksAnOrder = 4;
constexpr std::size_t kTicksAMoment = 20;
constexpr double kTimeLimit = 1500;
constexpr double kCorrectionLasts = 20;  // s
/// The share of the wind's speed at which oil goes.
constexpr double kWindage = 0.03;
const Angle kLaunch(-kPi / 2);

/// As drawn; or a circle with room for what the slick will have spread to by the time that the ring is closed.
Vec2 radii_of(const Parameters& p, const std::optional<Box>& region) {
  if (region) return region->size() * 0.5;
  const double deviation =
      std::sqrt(square(0.35 * p.number("slick_radius")) + 2 * p.number("spreading") * (p.number("launch_at") + 420));
  const double radius = std::max(3.3 * deviation + 3, 1.4 * p.number("boats") + 2);
  return {radius, radius};
}

}  // namespace

std::optional<Box> parse_region(const std::string& text) {
  if (text == "auto") return std::nullopt;
  const Box box = parse_rectangle("region", text, "auto");
  if (std::min(box.size().x, box.size().y) < 12 || box.size().norm() > 1000 || box.centre().norm() > 1000)
    throw InputError("parameter region", fmt::format("it is {:.0f} by {:.0f} m", box.size().x, box.size().y),
                     "Draw it from 12 to 700 m a side, about the slick");
  return box;
}

Operation::Operation(const Setup& setup)
    : parameters_(setup.parameters),
      seed_(setup.seed),
      watched_(setup.watched),
      sea_({parameters_.number("current"), parameters_.number("wind"), parameters_.number("waves")}, seed_),
      latches_(seed_, 70),
      oil_(kParticles, parameters_.number("slick_radius"), seed_),
      region_(parse_region(parameters_.text("region"))),
      launch_at_(parameters_.number("launch_at")),
      station_({parameters_.count("boats"), parameters_.number("boom_length"),
                unit_vector(Angle(parameters_.number("tow_heading") * kDegree)) * parameters_.number("tow_speed")},
               radii_of(parameters_, region_), kLaunch),
      spotter_(seed_, 71),
      end_(launch_at_ + (station_.trouble().empty() ? kTimeLimit : 60)) {
  if (parameters_.count("lost_boat") > parameters_.count("boats"))
    throw InputError("parameter lost_boat", fmt::format("there are only {} boats", parameters_.count("boats")),
                     "Name one of them, or 0 for none");
  command();
  record();
}

void Operation::launch_boats(const Parameters& parameters) {
  constexpr double kApart = 8;
  const control::PilotOptions options{.detector_delay = 1};
  const Vec2 radii = radii_of(parameters, region_);
  const Vec2 centre = ring_centre();
  const std::size_t count = parameters.count("boats");
  for (std::size_t i = 0; i < count; ++i) {
    const Pose pose{
        centre + Vec2{kApart * (static_cast<double>(i) - static_cast<double>(count - 1) / 2), -radii.y - 14},
        kLaunch + kPi};
    const auto stream = static_cast<std::uint32_t>(i);
    Boat& boat = boats_.emplace_back(Boat{{options.model, sea_, pose, time(), seed_, stream},
                                          control::Pilot(options),
                                          {options, parameters.text("vision") == "pixels", seed_}});
    boat.pilot.sense(boat.vessel.step(sea_, {}));
  }
}

void Operation::watch_slick() {
  if (parameters_.is_on("slick_known")) {
    believed_ = oil_.centre();
    believed_drift_ = oil_drift();
    return;
  }
  const double noise = parameters_.number("sighting_noise");
  const double delay = parameters_.number("sighting_delay");
  const auto seen = [&](Vec2 centre) { return centre + Vec2{spotter_.normal(), spotter_.normal()} * noise; };
  // The report that raised the alarm has just come in.
  if (ticks_ == 0) on_the_way_.emplace_back(-delay, seen(oil_.centre() - oil_drift() * delay));
  if (time() >= next_sighting_) {
    on_the_way_.emplace_back(time(), seen(oil_.centre()));
    next_sighting_ += parameters_.number("sighting_every");
  }
  for (; !on_the_way_.empty() && on_the_way_.front().first + delay <= time(); on_the_way_.pop_front()) {
    sighting_ = on_the_way_.front().second;
    tracker_.sight(on_the_way_.front().first, on_the_way_.front().second, std::max(noise, 0.1));
  }
  // Boats with booms cannot jump at each sighting, so the ring glides to the estimate.
  constexpr double kGlide = 15;  // s
  believed_drift_ = tracker_.drift();
  const Vec2 glide = (tracker_.centre(time()) - believed_) * (1 / kGlide);
  believed_ = boats_.empty() ? tracker_.centre(time())
                             : believed_ + (believed_drift_ + glide) * (kTicksAnOrder * models::kBoatTick);
}

Vec2 Operation::ring_centre() const {
  return believed_ + (region_ ? region_->centre() : Vec2{});
}

Vec2 Operation::oil_drift() const {
  return sea_.current(time()) + sea_.wind(time()) * kWindage;
}

void Operation::command() {
  watch_slick();
  if (time() < launch_at_ - 1e-6) return;
  if (boats_.empty()) launch_boats(parameters_);
  const std::size_t lost = parameters_.count("lost_boat");
  if (lost > 0 && time() >= launch_at_ + parameters_.number("lost_at") &&
      station_.orders()[lost - 1].duty != control::Duty::kLost) {
    station_.lose(lost - 1);
    note(fmt::format("Boat {} is lost", lost));
    if (!station_.trouble().empty()) end_ = std::min(end_, time() + 30);
  }
  std::vector<Vec2> reported;
  reported.reserve(boats_.size());
  for (const Boat& boat : boats_)
    reported.push_back(boat.pilot.navigator().pose().position +
                       boat.gps_correction * std::exp((boat.docked_at - time()) / kCorrectionLasts));
  const auto two = station_.pair();
  const bool was_docking = two && station_.orders()[two->first].duty == control::Duty::kDocking;
  station_.step(reported, ring_centre(), believed_drift_, kTicksAnOrder * models::kBoatTick);
  if (was_docking && station_.orders()[two->first].duty == control::Duty::kBackingOff) {
    ++failed_dockings_;
    note(fmt::format("Boat {} tries again", two->first + 1));
  }
  for (Link& link : links_) link.line.lock_reel(!station_.closed() && station_.unreeling() != link.far);
  if (closed_at_ && time() > *closed_at_ + 30) {
    for (Link& link : links_) link.line.lock_reel(true);
  }
}

void Operation::steer(std::size_t index) {
  Boat& boat = boats_[index];
  const control::Order& order = station_.orders()[index];
  const Vec2 partner = boats_[order.partner].pilot.navigator().pose().position;
  if (order.duty == control::Duty::kDocking) {
    boat.pilot.dock(partner);
  } else {
    boat.pilot.end_docking();
    // One that has just docked is bow to bow with the other, and has to come clear before it can turn.
    const bool clearing =
        order.duty == control::Duty::kBackingOff || (time() < boat.bumped_at + 3 && order.duty != control::Duty::kLost);
    if (clearing) {
      boat.pilot.back_off();
    } else if (order.duty == control::Duty::kWaiting || order.duty == control::Duty::kLost ||
               order.duty == control::Duty::kTarget) {
      boat.pilot.idle();
    } else {
      boat.pilot.go(order.velocity);
    }
  }
  const docking_lab::Look* look = boat.lookout.step(boat.pilot, [&] {
    sim::WaterShot shot{boat.vessel.world_from_boat(), {boats_[order.partner].vessel.world_from_boat()}, time(), seed_};
    for (std::size_t other = 0; other < boats_.size(); ++other) {
      if (other != index && other != order.partner) shot.others.push_back(boats_[other].vessel.world_from_boat());
    }
    return shot;
  });
  if (look != nullptr && watched_) looks_.push_back(*look);
}

void Operation::join(std::size_t docker, std::size_t target) {
  links_.push_back({target,
                    docker,
                    {boats_[target].vessel.state().pose.position, boats_[docker].vessel.state().pose.position,
                     parameters_.number("boom_length")}});
  station_.docked();
  note(station_.closed() ? "The ring is closed" : fmt::format("{} docks with {}", docker + 1, target + 1));
  if (!station_.closed()) return;
  closed_at_ = time();
  end_ = std::ceil(time() + models::kBoatTick / 2 + parameters_.number("hold_for"));
}

void Operation::meet(std::size_t a, std::size_t b, double speed) {
  const auto two = station_.pair();
  const bool expected = two && std::minmax(a, b) == std::minmax(two->first, two->second) &&
                        station_.orders()[two->first].duty == control::Duty::kDocking;
  const bool fresh = time() > std::max(boats_[a].bumped_at, boats_[b].bumped_at) + 3;
  if (!fresh) return;
  if (!expected) {
    ++collisions_;
    boats_[a].bumped_at = time();
    note(fmt::format("{} and {} collide", a + 1, b + 1));
    return;
  }
  const auto [docker, target] = *two;
  boats_[docker].bumped_at = boats_[docker].docked_at = time();
  // It knows that the other is at its bow. By plain GPS it might take it to be astern, and dodge right into it.
  const Pose believed = boats_[docker].pilot.navigator().pose();
  boats_[docker].gps_correction =
      boats_[target].pilot.navigator().pose().position - believed * Vec2{2 * models::BoatModel::kRadius, 0};
  if (docking_lab::latches(boats_[docker].vessel.state().pose, boats_[target].vessel.state().pose.position, speed) &&
      latches_.uniform() >= parameters_.number("latch_failure")) {
    join(docker, target);
  } else {
    station_.missed();
  }
}

void Operation::step() {
  std::vector<Vec2> pulls(boats_.size());
  for (const Link& link : links_) {
    pulls[link.near] = pulls[link.near] + link.line.near_pull();
    pulls[link.far] = pulls[link.far] + link.line.far_pull();
  }
  for (std::size_t i = 0; i < boats_.size(); ++i) {
    steer(i);
    boats_[i].pilot.sense(boats_[i].vessel.step(sea_, boats_[i].pilot.thrust(), pulls[i]));
    for (std::size_t other = 0; other < i; ++other) {
      if (const auto speed = sim::Vessel::bump(boats_[i].vessel, boats_[other].vessel)) meet(i, other, *speed);
    }
  }
  const Vec2 water = sea_.current(time());
  for (Link& link : links_)
    link.line.step(boats_[link.near].vessel.state().pose.position, boats_[link.far].vessel.state().pose.position, water,
                   models::kBoatTick);
  if (++ticks_ % kTicksAnOrder == 0) {
    std::vector<const sim::BoomLine*> booms;
    booms.reserve(links_.size());
    for (const Link& link : links_) booms.push_back(&link.line);
    oil_.step(oil_drift(), water, parameters_.number("spreading"), booms, kTicksAnOrder * models::kBoatTick);
    command();
  }
  if (ticks_ % kTicksAMoment == 0) record();
}

void Operation::record() {
  Moment moment{.slick = oil_.centre(),
                .ring = station_.centre(),
                .closed = station_.closed(),
                .troubled = !boats_.empty() && !station_.trouble().empty(),
                .looks = looks_.size(),
                .believed = believed_,
                .sighting = sighting_};
  for (std::size_t i = 0; i < boats_.size(); ++i)
    moment.boats.push_back({boats_[i].vessel.state().pose, station_.orders()[i]});
  std::vector<Vec2> polygon;
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const std::vector<Vec2>& nodes = links_[i].line.nodes();
    moment.boats[links_[i].far].paid_out += links_[i].line.paid_out();
    if (watched_) moment.booms.emplace_back(nodes.begin(), nodes.end());
    // The closing boom runs the other way round.
    if (moment.closed && i + 1 < links_.size()) polygon.insert(polygon.end(), nodes.begin(), nodes.end());
    if (moment.closed && i + 1 == links_.size()) polygon.insert(polygon.end(), nodes.rbegin(), nodes.rend());
  }
  for (int i = 0; i < 32 && !moment.closed; ++i) polygon.push_back(moment.ring + station_.perimeter().at(i / 32.0));
  moment.contained = boats_.empty() ? NAN : oil_.share_inside(polygon);
  if (watched_) moment.oil.assign(oil_.particles().begin(), oil_.particles().end());
  moments_.push_back(std::move(moment));
}

}  // namespace driftlab::boom_lab
