#pragma once

// The products on which an EKF update with many landmarks spends nearly all its time. Matrices are stored column by
// column.

#include <cstddef>

namespace driftlab::monoslam {

/// to += factor × from.
void add_multiple(double* to, const double* from, double factor, std::ptrdiff_t count);

/// Takes a bᵀ, which has to be symmetric, from the square `matrix`. a and b are `rows` by `columns`.
void subtract_symmetric(double* matrix, const double* a, const double* b, std::ptrdiff_t rows, std::ptrdiff_t columns);

/// Replaces `matrix`, which is `rows` by `columns`, with matrix L⁻ᵀ. L is the lower triangle of `root`.
void divide_by_transposed_root(double* matrix, const double* root, std::ptrdiff_t rows, std::ptrdiff_t columns);

}  // namespace driftlab::monoslam
