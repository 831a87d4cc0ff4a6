#pragma once

#include <nlohmann/json_fwd.hpp>

namespace driftlab {

/// Keeps keys in the order written. Include <nlohmann/json.hpp> to use one.
using Json = nlohmann::ordered_json;

}  // namespace driftlab
