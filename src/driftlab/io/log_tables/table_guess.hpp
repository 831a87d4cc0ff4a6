#pragma once

// Guesses what a user's table holds, from its titles, its file's name and its numbers.

#include "driftlab/io/log_tables/log_titles.hpp"

namespace driftlab::io {

/// The kinds of row that the titles and the name make plain. One table can hold odometry and fixes side by side.
std::vector<RowKind> plain_kinds(const TitledTable& table);

/// What a table of positions in time can be, if its name does not say: poses of odometry, or else fixes.
std::optional<RowKind> possible_kind(const TitledTable& table);

/// Adds the columns of this kind that `columns` lacks, by their titles. Where no unit is stated, it takes the one that
/// the numbers allow. Throws InputError.
LogColumns completed_columns(const TitledTable& table, RowKind kind, LogColumns columns = {});

}  // namespace driftlab::io
