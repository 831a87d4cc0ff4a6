#pragma once

// The assessment in plain words.

#include "labs/adaptive/assessment.hpp"

namespace driftlab::adaptive_lab {

/// The corrections that are both beyond doubt and large enough to matter, as clauses.
std::vector<std::string> findings_of(const Assessment& assessment);

/// A sentence on each landmark that does not fit.
std::vector<std::string> landmark_faults(const Assessment& assessment, const Recording& recording);

/// Paragraphs on a finished run.
std::vector<std::string> report_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment);

/// "0.66 to 0.68", "cannot show", or nothing for a field that is not estimated.
std::string interval_text(const Assessment& assessment, const std::string& key);

/// The paragraphs, then every learned value with its interval, and then the warnings.
std::string report_text(const Comparison& comparison, const Scores& scores, const Assessment& assessment,
                        const std::vector<std::string>& warnings);

std::string metres(double value);

}  // namespace driftlab::adaptive_lab
