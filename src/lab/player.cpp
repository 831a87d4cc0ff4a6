#include "lab/player.hpp"

#include <algorithm>
#include <cmath>

namespace driftlab {

void Player::open(const Request& request) {
  const bool at_the_front =
      experiment_ && (status().live || (!status().finished && view_.time > status().time - status().tick));
  if (at_the_front && experiment_->retune(request)) {
    request_ = request;
    return;
  }
  Experiment next(*catalogue_, request, /*watched=*/true);
  const bool same_subject = experiment_ && request.lab == request_.lab && request.files == request_.files &&
                            next.setup().preset == experiment_->setup().preset && next.sweep() == experiment_->sweep();
  const bool was_at_the_end = same_subject && view_.time >= status().duration;
  experiment_ = std::move(next);
  request_ = request;
  if (same_subject) {
    seek(was_at_the_end ? status().duration : view_.time);
    playing_ = playing_ || !status().task.empty();
  } else {
    ++subject_;
    view_ = {};
    following_ = true;
    playing_ = true;
  }
}

void Player::restart() {
  // A live run cannot be had again, so it is played from its start.
  if (!status().live) experiment_ = Experiment(*catalogue_, request_, /*watched=*/true);
  following_ = false;
  view_.time = 0;
  playing_ = true;
}

bool Player::behind() const {
  const Status now = status();
  if (now.finished) return false;
  if (now.live) return true;
  if (!now.task.empty()) return playing_;
  return now.time < view_.time || view_.time >= now.duration;
}

Player::State Player::state() const {
  if (busy()) return State::kRunning;
  return view_.time >= status().duration && status().finished && !status().live ? State::kFinished : State::kPaused;
}

bool Player::busy() const {
  return playing_ || behind();
}

bool Player::advance(double elapsed, const std::function<bool()>& out_of_time) {
  return status().live ? advance_live(elapsed, out_of_time) : advance_recorded(elapsed, out_of_time);
}

double Player::cursor_after(double elapsed) const {
  return speed_ > 0 ? view_.time + elapsed * speed_ * status().pace : status().duration;
}

bool Player::catch_up(const std::function<bool()>& out_of_time) {
  while (behind()) {
    experiment_.value().lab().step();
    if (out_of_time()) break;
  }
  return behind();
}

bool Player::advance_live(double elapsed, const std::function<bool()>& out_of_time) {
  if (playing_) seek(following_ ? status().duration : cursor_after(elapsed));
  return catch_up(out_of_time);
}

bool Player::advance_recorded(double elapsed, const std::function<bool()>& out_of_time) {
  // While the lab is catching up with a seek, the cursor waits for it.
  const bool moving = playing_ && !behind();
  if (moving) seek(cursor_after(elapsed));
  // A lab that cannot keep up slows the cursor down.
  const bool late = catch_up(out_of_time);
  if (moving && late) view_.time = std::min(view_.time, status().time);
  if (view_.time >= status().duration && status().finished) playing_ = false;
  return late;
}

scene::Frame Player::frame() const {
  const Status now = status();
  scene::View view = view_;
  view.sought = view.time;
  view.time = std::min(view.time, now.time);
  return {subject_,
          experiment().lab().scene(view),
          {view.time, now.time, now.duration, speed_, playing_, now.task, now.task_fraction, now.unit}};
}

void Player::play() {
  if (state() == State::kFinished) view_.time = 0;
  playing_ = true;
}

void Player::pause() {
  playing_ = false;
  const Status now = status();
  if (now.task.empty() && !now.live) seek(std::ceil(std::min(view_.time, now.time) / now.tick - 1e-9) * now.tick);
}

void Player::seek(double time) {
  view_.time = std::clamp(time, 0.0, status().duration);
  following_ = time >= status().duration - (status().live ? 0.01 * status().duration + status().tick : 0);
}

void Player::step(int ticks) {
  playing_ = false;
  const double tick = status().tick;
  seek((std::round(view_.time / tick) + ticks) * tick);
}

Settings Player::act(const Action& action) {
  Settings changes = experiment_.value().lab().act(action);
  // The page asks about the baud rate by itself, which must not end a pause.
  if (changes.empty() && action.id != "baud" && (!status().finished || status().live)) {
    // It takes effect at the next step to be computed, so playback goes on from there.
    if (view_.time < status().time - status().tick) seek(status().time);
    following_ = true;
    playing_ = true;
  }
  return changes;
}

}  // namespace driftlab
