#pragma once

#include "lab/lab.hpp"

namespace driftlab::models_lab {

/// The textbook's motion and sensor models, each as a picture that follows its parameters.
LabDefinition definition();

}  // namespace driftlab::models_lab
