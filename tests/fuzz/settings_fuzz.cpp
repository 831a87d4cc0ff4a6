// What a link or --set can hold: typed values, a seed, a sweep and moves. Each line of an input is a KEY=VALUE. It may
// be refused with an InputError, but must not fail in any other way. DRIFTLAB_SEEDS is as for files_fuzz.cpp.

#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>

#include "lab/experiment.hpp"
#include "labs/shared/counting_lab.hpp"
#include "labs/shared/typed_rectangle.hpp"

namespace driftlab {
namespace {

class EchoLab : public CountingLab {
 public:
  explicit EchoLab(const Setup& setup) : results_(to_json(setup.parameters, false)) {}

  [[nodiscard]] Status status() const override { return counted_to(10, 1, "steps"); }
  [[nodiscard]] scene::Scene scene(const scene::View& /*view*/) const override { return {}; }
  [[nodiscard]] Json results() const override { return results_; }
  [[nodiscard]] std::vector<Output> outputs() const override { return {}; }

 private:
  Json results_;
};

const Catalogue& echo_catalogue() {
  static const Catalogue kCatalogue{
      {.id = "echo",
       .parameters = {Parameter::number({"gain"}, 1, {0.01, 100, true}), Parameter::number({"shift"}, 0, {-5, 5}),
                      Parameter::integer({"count"}, 3, {0, 1e6}), Parameter::on_off({"noisy"}, true),
                      Parameter::choice({"kind"}, {"one", "other"}), pose_parameter({"start"}, "0,0,0"),
                      Parameter::text({"box"}, "0,0,1,1",
                                      [](const std::string& text) { parse_rectangle("box", text, ""); })},
       .presets = {{"plain"}},
       .create = [](const Setup& setup) { return std::make_unique<EchoLab>(setup); }}};
  return kCatalogue;
}

void run(std::string_view lines) {
  Request request{"echo"};
  for (const std::string_view line : io::split(lines, '\n')) {
    const std::string key(line.substr(0, line.find('=')));
    const std::string value(line.substr(std::min(key.size() + 1, line.size())));
    if (key == "seed") {
      request.seed = value;
    } else {
      request.settings.emplace_back(key, value);
    }
  }
  Experiment experiment(echo_catalogue(), request, true);
  for (int step = 0; step < 12; ++step) experiment.lab().step();
  to_text(experiment.report());
  static_cast<void>(experiment.moves());
  static_cast<void>(experiment.lab().scene({}));
  for (const Output& output : experiment.lab().outputs()) output.bytes();
}

}  // namespace
}  // namespace driftlab

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* folder = std::getenv("DRIFTLAB_SEEDS");
  if (folder == nullptr) return 0;
  int number = 0;
  for (const char* sample : {"seed=7\ngain=2.5e1\ncount=12\nnoisy=off\nkind=other\nstart=1,2,0.5\nbox=0,0,3,4",
                             "sweep=gain=0.1:10:3\nseeds=2\nresult=gain", "sweep=shift=-1,0,1\nresult=shift",
                             "sweep=start=1,2,3|4,5,6", R"(moves=[[-1,"gain","2"],[3,"steer",1,0],[40,"count","5"]])"})
    std::ofstream(std::string(folder) + "/" + std::to_string(number++)) << sample;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    driftlab::run({reinterpret_cast<const char*>(data), size});
  } catch (const driftlab::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
