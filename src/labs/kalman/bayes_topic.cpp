#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/bayes/histogram_filter.hpp"
#include "driftlab/core/input_error.hpp"
#include "driftlab/core/random.hpp"
#include "driftlab/io/text/table.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/kalman/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::kalman_lab {
namespace {

using scene::Role;

constexpr std::size_t kCells = 200;
constexpr double kCell = kCorridor / kCells;
constexpr double kDoorWidth = 1;

double middle_of(std::size_t cell) {
  return (static_cast<double>(cell) + 0.5) * kCell;
}

double apart(double a, double b) {
  return std::abs(std::remainder(a - b, kCorridor));
}

/// Each stride is shared between the two nearest whole numbers of cells, so the mean is right however small the noise.
std::vector<double> moves_of(double stride, double noise) {
  std::vector<double> moves(kCells);
  for (int i = -500; i <= 500; ++i) {
    const double cells = (stride + noise * i / 100 + 10 * kCorridor) / kCell;
    const double chance = std::exp(-square(i / 100.0) / 2);
    const auto below = static_cast<std::size_t>(cells);
    moves[below % kCells] += chance * (1 - (cells - std::floor(cells)));
    moves[(below + 1) % kCells] += chance * (cells - std::floor(cells));
  }
  return bayes::corrected(moves, bayes::Belief(kCells, 1));
}

class BayesTopic : public CountingLab {
 public:
  explicit BayesTopic(const Setup& setup)
      : doors_(doors_of(setup.parameters.text("doors"))), reliability_(setup.parameters.number("reliability")) {
    const double stride = setup.parameters.number("stride");
    const double noise = setup.parameters.number("stride_noise");
    moves_ = moves_of(stride, noise);

    Random random(setup.seed);
    halves_.push_back({bayes::Belief(kCells, 1.0 / kCells), 2.5});
    for (std::size_t step = 0; step < setup.parameters.count("steps"); ++step) {
      const double place = halves_.back().place;
      const bool says_door = at_door(place) == (random.uniform() < reliability_);
      halves_.push_back({bayes::corrected(halves_.back().belief, likelihood(says_door)), place, says_door});
      halves_.push_back({bayes::predicted(halves_.back().belief, moves_),
                         std::fmod(place + stride + noise * random.normal() + 10 * kCorridor, kCorridor)});
    }
  }

  [[nodiscard]] Status status() const override {
    return counted_to(halves_.size() - 1, std::min(static_cast<double>(halves_.size()), 60.0), "half steps");
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto index = std::min(static_cast<std::size_t>(std::lround(view.time)), halves_.size() - 1);
    const Half& now = halves_[index];
    const bool sensed = index % 2 == 1;
    const std::string what = index == 0 ? "It could be anywhere"
                             : sensed   ? fmt::format("Correct: it sees {}", now.says_door ? "a door" : "a wall")
                                        : "Predict: it moves on";
    scene::Scene scene{
        fmt::format("{}, and {:.0f}% of its belief is within a metre of the truth", what, 100 * near_truth(now)),
        sensed ? "The belief is multiplied by the likelihood of that measurement, and scaled to sum to one."
               : "A move shifts the belief, and blurs it by the uncertainty of the stride."};
    scene.stage = belief_plot(index);
    scene::Plot factor = sensed ? plain_plot("Likelihood of the measurement", "", "place (m)", 0, kCorridor)
                                : plain_plot("The stride", "1/m", "distance (m)", 0, 8);
    factor.from_zero = true;
    const std::vector<double> values = sensed ? likelihood(now.says_door) : moves_;
    factor.series = {series_of(sensed ? "p(z | x)" : "p(move)", Role::kBaseline, kCells, [&](std::size_t i) {
      return sensed ? Vec2{middle_of(i), values[i]} : Vec2{static_cast<double>(i) * kCell, values[i] / kCell};
    })};
    scene::Plot entropy = timed_plot("Entropy", "bits", status().duration, "half steps");
    entropy.series = {series_of("Belief", Role::kEstimate, index + 1, [&](std::size_t i) {
      return Vec2{static_cast<double>(i), bayes::entropy_bits(halves_[i].belief)};
    })};
    scene.plots = {factor, entropy};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    return {{"finished", true},
            {"entropy_bits", bayes::entropy_bits(halves_.back().belief)},
            {"belief_near_truth", near_truth(halves_.back())}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"belief.csv", [&] {
               io::Table table{{"half_step", "x", "probability"}, {}};
               for (std::size_t i = 0; i < halves_.size(); ++i) {
                 for (std::size_t cell = 0; cell < kCells; ++cell)
                   table.rows.push_back({static_cast<double>(i), middle_of(cell), halves_[i].belief[cell]});
               }
               return to_csv(table);
             }}};
  }

  Settings act(const Action& action) override {
    std::vector<double> doors = doors_;
    for (std::size_t i = 0; i < doors.size(); ++i) {
      if (action.id == fmt::format("door-{}", i))
        doors[i] = std::round(10 * std::clamp(action.position.x, 0.0, kCorridor)) / 10;
    }
    return {{"doors", io::joined_numbers(doors, ",")}};
  }

 private:
  struct Half {
    bayes::Belief belief;
    double place = 0;
    bool says_door = false;
  };

  [[nodiscard]] bool at_door(double place) const {
    return std::any_of(doors_.begin(), doors_.end(), [&](double door) { return apart(place, door) < kDoorWidth / 2; });
  }

  [[nodiscard]] std::vector<double> likelihood(bool says_door) const {
    std::vector<double> chances(kCells);
    for (std::size_t i = 0; i < kCells; ++i)
      chances[i] = at_door(middle_of(i)) == says_door ? reliability_ : 1 - reliability_;
    return chances;
  }

  static double near_truth(const Half& half) {
    double sum = 0;
    for (std::size_t i = 0; i < kCells; ++i) sum += apart(middle_of(i), half.place) < 1 ? half.belief[i] : 0;
    return sum;
  }

  [[nodiscard]] scene::Plot belief_plot(std::size_t index) const {
    scene::Plot plot = plain_plot("Belief", "1/m", "place round the corridor (m)", 0, kCorridor);
    double top = 0;
    for (std::size_t i = 0; i <= std::min(index + 1, halves_.size() - 1); ++i)
      top = std::max(top, 1.15 * *std::max_element(halves_[i].belief.begin(), halves_[i].belief.end()) / kCell);
    plot.y_high = static_cast<float>(top);
    const auto density = [&](const char* name, Role role, const Half& half, scene::Stroke stroke) {
      return series_of(
          name, role, kCells,
          [&](std::size_t i) {
            return Vec2{middle_of(i), half.belief[i] / kCell};
          },
          stroke);
    };
    const double place = halves_[index].place;
    plot.series = {density("Now", Role::kEstimate, halves_[index], {}),
                   density("Before", Role::kBaseline, halves_[index - (index > 0 ? 1 : 0)], kDashed),
                   {"Robot", Role::kTruth, {{{place, 0}, {place + 1e-3, top}}}}};
    plot.series[0].style = scene::Series::Style::kBars;
    for (const double door : doors_) {
      plot.pictures.push_back(heat_picture(Image(1, 1, 0.12F),
                                           {{door - kDoorWidth / 2, 0}, {door + kDoorWidth / 2, top}}, 0, 1,
                                           scene::Picture::Colours::kShade));
      plot.handles.push_back(
          {fmt::format("door-{}", plot.handles.size()), {door, 0.95 * top}, "Drag to move this door", true});
    }
    return plot;
  }

  std::vector<double> doors_;
  double reliability_;
  std::vector<double> moves_;
  std::vector<Half> halves_;
};

}  // namespace

std::vector<double> doors_of(const std::string& text) {
  std::vector<double> doors = parse_numbers(text, kCorridor);
  if (doors.empty() || doors.size() > 12 || *std::min_element(doors.begin(), doors.end()) < 0)
    throw InputError("doors " + io::in_quotes(text), "it is not a list of 1 to 12 places from 0 to 20",
                     "Write it like 2.5,5.5,13.5");
  return doors;
}

std::unique_ptr<Lab> create_bayes_topic(const Setup& setup) {
  return std::make_unique<BayesTopic>(setup);
}

}  // namespace driftlab::kalman_lab
