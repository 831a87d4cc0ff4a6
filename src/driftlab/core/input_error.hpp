#pragma once

#include <stdexcept>
#include <string>

namespace driftlab::inline core {

/// A fault in what the user supplied, as opposed to a fault in the program. Its text reads "place: cause. Remedy."
class InputError : public std::runtime_error {
 public:
  InputError(const std::string& place, const std::string& cause, const std::string& remedy)
      : std::runtime_error(place + ": " + cause + ". " + remedy + ".") {}
};

}  // namespace driftlab::inline core
