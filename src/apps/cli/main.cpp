// The command line: driftlab list | describe | run | sweep | serve.

#include <fmt/core.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <chrono>
#include <nlohmann/json.hpp>

#include "apps/cli/disk.hpp"
#include "apps/cli/serve.hpp"
#include "driftlab/core/input_error.hpp"
#include "driftlab/io/disk/open_paths.hpp"
#include "driftlab/io/text/text.hpp"
#include "lab/experiment.hpp"
#include "lab/reference.hpp"
#include "labs/catalogue.hpp"

namespace driftlab {
namespace {

constexpr int kBadInput = 2;

struct RunArguments {
  Request request;
  std::vector<std::string> paths;
  std::vector<std::string> assignments;
  std::string out;
};

void list_labs() {
  for (const LabDefinition& lab : all_labs()) {
    std::vector<std::string> presets;
    for (const Preset& preset : lab.presets) presets.push_back(preset.name);
    fmt::print("{:<10}{}\n{:<10}presets: {}\n", lab.id, lab.summary, "", io::joined(presets, ", "));
  }
}

/// On a terminal the progress line rewrites itself; in a log it gets a line every few seconds.
void run_to_the_end(Lab& lab) {
  using Clock = std::chrono::steady_clock;
  const bool terminal = isatty(STDERR_FILENO) != 0;
  const auto interval = std::chrono::milliseconds(terminal ? 200 : 2000);
  auto next_word = Clock::now() + interval;
  for (Status status = lab.status(); !status.finished; status = lab.status()) {
    if (Clock::now() >= next_word) {
      const std::string line =
          status.task.empty() ? fmt::format("Running, {:.0f}%", 100 * status.time / status.duration) : status.task;
      fmt::print(stderr, "{}{}", line, terminal ? "\x1b[K\r" : "\n");
      next_word = Clock::now() + interval;
    }
    lab.step();
  }
  if (terminal) fmt::print(stderr, "\x1b[K");
}

void run(RunArguments arguments) {
  Request& request = arguments.request;
  for (const std::string& assignment : arguments.assignments) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) {
      throw InputError("--set " + io::in_quotes(assignment), "it has no value", "Write --set KEY=VALUE");
    }
    request.settings.emplace_back(assignment.substr(0, equals), assignment.substr(equals + 1));
  }
  request.files = io::open_paths(arguments.paths);
  Experiment experiment(all_labs(), request, /*watched=*/false);
  if (!arguments.out.empty()) prepare_folder(arguments.out);
  run_to_the_end(experiment.lab());
  if (!arguments.out.empty()) write_outputs(arguments.out, experiment.lab().outputs(), arguments.paths);
  fmt::print("{}\n", to_text(experiment.report(), 2));
}

void add_run_options(CLI::App& command, RunArguments& arguments) {
  command.add_option("LAB", arguments.request.lab, "The lab")->required();
  command.add_option("FILE", arguments.paths, "Files or folders to run on");
  command.add_option("--preset", arguments.request.preset, "The preset")->type_name("NAME");
  command.add_option("--set", arguments.assignments, "Set a parameter")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command.add_option("--seed", arguments.request.seed, "The seed of all random numbers (default 1)")->type_name("N");
  command.add_option("--out", arguments.out, "Write the lab's tables here as CSV")->type_name("FOLDER");
}

int dispatch(int argc, char** argv) {
  CLI::App app("Driftlab, a robot-estimation lab.", "driftlab");
  app.require_subcommand(1);
  RunArguments arguments;
  Request& request = arguments.request;

  const CLI::App* const list = app.add_subcommand("list", "List the labs and their presets");
  CLI::App* const describe = app.add_subcommand("describe", "Print a lab's presets and parameters");
  describe->add_option("LAB", request.lab, "The lab")->required();
  CLI::App* const runner = app.add_subcommand("run", "Run an experiment, and print its results as JSON");
  add_run_options(*runner, arguments);
  CLI::App* const sweep = app.add_subcommand("sweep", "Run it for many values of a parameter and many seeds");
  add_run_options(*sweep, arguments);
  const auto setting = [&](const char* flag, const char* key, const char* help) {
    return sweep->add_option_function<std::string>(
        flag, [&request, key](const std::string& value) { request.settings.emplace_back(key, value); }, help);
  };
  setting("--vary", "sweep", "The parameter and its values: KEY=A,B,C or KEY=LOW:HIGH:COUNT")
      ->type_name("KEY=VALUES")
      ->required();
  setting("--seeds", "seeds", "How many seeds, from --seed on (default 10)")->type_name("N");
  setting("--result", "result", "The result that sweep.svg shows")->type_name("KEY");
  std::string site;
  int port = 0;
  CLI::App* const serve = app.add_subcommand("serve", "Serve the site on loopback");
  serve->add_option("FOLDER", site, "The site (default: the one that came with this program)");
  serve->add_option("--port", port, "The port (default: the first free one from 8000)")->check(CLI::Range(1, 65535));

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const CLI::ParseError& error) {
    throw InputError("command line", error.what(), "See driftlab --help");
  }
  if (list->parsed()) list_labs();
  if (describe->parsed()) fmt::print("{}", reference_page(find_lab(all_labs(), request.lab)));
  if (serve->parsed()) serve_site(site, port, argv[0]);
  if (runner->parsed() || sweep->parsed()) run(std::move(arguments));
  return 0;
}

}  // namespace
}  // namespace driftlab

int main(int argc, char** argv) {
  try {
    return driftlab::dispatch(argc, argv);
  } catch (const driftlab::InputError& error) {
    std::fprintf(stderr, "driftlab: %s\n", error.what());
    return driftlab::kBadInput;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "driftlab: internal error: %s\n", error.what());
    return 1;
  }
}
