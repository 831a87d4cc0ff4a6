#pragma once

#include <string>

namespace driftlab {

/// Serves the site on loopback until the program is stopped. Without a folder it takes the one beside the program, and
/// without a port the first free one from 8000. Throws InputError.
void serve_site(const std::string& folder, int port, const std::string& program);

}  // namespace driftlab
