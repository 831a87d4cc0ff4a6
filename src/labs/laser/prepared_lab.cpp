#include "labs/laser/prepared_lab.hpp"

#include <nlohmann/json.hpp>

#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {
namespace {

class PreparedLab : public Lab {
 public:
  explicit PreparedLab(Preparation preparation) : preparation_(std::move(preparation)) {}

  void step() override {
    if (lab_) return lab_->step();
    // The work cannot be taken up again after a refusal, so that is repeated.
    if (refusal_) std::rethrow_exception(refusal_);
    try {
      fraction_ = preparation_.work();
      if (fraction_ >= 1) lab_ = std::exchange(preparation_, {}).then();
    } catch (...) {
      refusal_ = std::current_exception();
      throw;
    }
  }

  [[nodiscard]] Status status() const override {
    return lab_ ? lab_->status()
                : Status{.duration = 1, .task = preparation_.task, .task_fraction = fraction_, .unit = "scans"};
  }
  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    if (lab_) return lab_->scene(view);
    return {preparation_.task, "Nothing that you load leaves this machine.", world_of("waiting", {{-5, -5}, {5, 5}})};
  }
  [[nodiscard]] Json results() const override { return lab_ ? lab_->results() : Json{{"finished", false}}; }
  [[nodiscard]] std::vector<Output> outputs() const override { return lab_ ? lab_->outputs() : std::vector<Output>{}; }
  [[nodiscard]] std::vector<std::string> warnings() const override {
    return lab_ ? lab_->warnings() : std::vector<std::string>{};
  }
  Settings act(const Action& action) override {
    if (lab_) return lab_->act(action);
    if (action.id == "cancel" && preparation_.cancel) preparation_.cancel();
    return {};
  }

 private:
  Preparation preparation_;
  double fraction_ = 0;
  std::exception_ptr refusal_;
  std::unique_ptr<Lab> lab_;
};

}  // namespace

std::unique_ptr<Lab> create_prepared_lab(Preparation preparation) {
  return std::make_unique<PreparedLab>(std::move(preparation));
}

}  // namespace driftlab::laser_lab
