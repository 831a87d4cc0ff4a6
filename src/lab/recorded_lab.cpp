#include "lab/recorded_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/input_error.hpp"

namespace driftlab {
namespace {

constexpr std::size_t kLongestMoves = 1'000'000;

/// As Parameter::parse takes it.
std::string typed_value(const ParameterValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace

std::deque<RecordedLab::Move> RecordedLab::parse(const std::string& moves) {
  std::deque<Move> parsed;
  if (moves.empty()) return parsed;
  const auto is_place = [](const Json& number) { return number.is_number() && std::abs(number.get<double>()) < 1e9; };
  const auto shallow = [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) { return depth <= 2; };
  const Json list = moves.size() <= kLongestMoves ? Json::parse(moves, shallow, /*allow_exceptions=*/false) : Json();
  bool sound = list.is_array();
  for (std::size_t i = 0; sound && i < list.size(); ++i) {
    const Json& move = list[i];
    sound = move.is_array() && move.size() >= 3 && move[0].is_number() && move[1].is_string() &&
            (move.size() == 3 ? move[2].is_string() : is_place(move[2]) && is_place(move[3]));
    if (sound && move.size() == 3) parsed.push_back({move[0], move[1], {}, move[2].get<std::string>()});
    if (sound && move.size() > 3) parsed.push_back({move[0], move[1], {move[2], move[3]}});
  }
  if (!sound)
    throw InputError("moves", "the list is damaged or cut short",
                     "Copy the whole link again, or delete this part of it");
  return parsed;
}

RecordedLab::RecordedLab(const LabDefinition& definition, Setup setup, const std::string& moves)
    : parameters_(setup.parameters), due_(parse(moves)) {
  // A bad value is refused now, and not in mid-run.
  Parameters tried = parameters_;
  for (const Move& move : due_) {
    if (move.value) tried.apply({{move.name, *move.value}});
  }
  for (; !due_.empty() && due_[0].time < 0; due_.pop_front()) {
    if (const auto& value = made_.emplace_back(due_[0]).value) parameters_.apply({{due_[0].name, *value}});
  }
  setup.parameters = parameters_;
  lab_ = definition.create(setup);
  catch_up();
}

std::string RecordedLab::moves() const {
  Json list = Json::array();
  const auto add = [&](const Move& move) {
    list.push_back(move.value ? Json::array({move.time, move.name, *move.value})
                              : Json::array({move.time, move.name, move.position.x, move.position.y}));
  };
  std::for_each(made_.begin(), made_.end(), add);
  std::for_each(due_.begin(), due_.end(), add);
  return list.empty() ? "" : list.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json RecordedLab::results() const {
  return lab_->results();
}

void RecordedLab::catch_up() {
  for (; !due_.empty() && due_[0].time <= lab_->status().time + 1e-9; due_.pop_front()) {
    const Move& move = made_.emplace_back(due_[0]);
    if (move.value) {
      parameters_.apply({{move.name, *move.value}});
      lab_->retune(parameters_);
    } else {
      lab_->act({move.name, move.position});
    }
  }
}

void RecordedLab::step() {
  lab_->step();
  catch_up();
}

bool RecordedLab::retune(const Parameters& parameters) {
  const Status before = lab_->status();
  if (!lab_->retune(parameters)) return false;
  // From here on the run is the user's.
  due_.clear();
  for (const Parameter* changed : before.live ? std::vector<const Parameter*>{} : parameters.differences(parameters_)) {
    const std::string& key = changed->name.key;
    if (std::none_of(made_.begin(), made_.end(), [&](const Move& move) { return move.value && move.name == key; }))
      made_.insert(made_.begin(), {-1, key, {}, typed_value(parameters_.value(key))});
    if (made_.back().name == key && made_.back().time == before.time) made_.pop_back();
    made_.push_back({before.time, key, {}, typed_value(parameters.value(key))});
  }
  parameters_ = parameters;
  return true;
}

Settings RecordedLab::act(const Action& action) {
  const Status before = lab_->status();
  Settings changes = lab_->act(action);
  const bool repeated = action.id == "steer" && !made_.empty() && made_.back().name == action.id &&
                        made_.back().position == action.position;
  if (!changes.empty() || before.live || lab_->status().finished || action.id == "cancel" || repeated) return changes;
  due_.clear();
  made_.push_back({before.time, action.id, action.position});
  return changes;
}

}  // namespace driftlab
