#include "lab/reference.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab {
namespace {

std::string values_of(const Parameter& parameter) {
  switch (parameter.kind) {
    case Parameter::Kind::kChoice: return fmt::format("`{}`", io::joined(parameter.choices, "`, `"));
    case Parameter::Kind::kSwitch: return "`true`, `false`";
    case Parameter::Kind::kText: return "text";
    default:
      return fmt::format("{} to {}{}{}", parameter.range.low, parameter.range.high, parameter.unit.empty() ? "" : " ",
                         parameter.unit);
  }
}

}  // namespace

std::string reference_page(const LabDefinition& lab) {
  std::string page = fmt::format("# `{0}`: presets and parameters\n\n{1} `driftlab describe {0}` prints this page.\n\n",
                                 lab.id, lab.summary);
  page += "## Presets\n\n| preset | what happens | sets |\n|---|---|---|\n";
  for (const Preset& preset : lab.presets) {
    std::vector<std::string> settings;
    for (const auto& [key, value] : preset.settings) settings.push_back(fmt::format("`{}={}`", key, value));
    page += fmt::format("| `{}` | {} | {} |\n", preset.name, preset.summary, io::joined(settings, " "));
  }
  std::string group;
  for (const Parameter& parameter : lab.parameters) {
    if (parameter.group != group) {
      group = parameter.group;
      page += fmt::format("\n## {}\n\n| key | default | values | meaning |\n|---|---|---|---|\n", group);
    }
    page += fmt::format("| `{}` | `{}` | {} | {} |\n", parameter.name.key,
                        std::visit([](const auto& value) { return fmt::format("{}", value); }, parameter.initial),
                        values_of(parameter), parameter.name.help);
  }
  return page;
}

}  // namespace driftlab
