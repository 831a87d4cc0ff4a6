// The one file in which Eigen uses vector instructions, natively: its code for them does not compile to WebAssembly.
// The namespace is renamed, so that the linker cannot mix this Eigen with the scalar one.

#include "driftlab/monoslam/ekf/vectorised/dense_products.hpp"

#ifndef __EMSCRIPTEN__
#undef EIGEN_DONT_VECTORIZE
#define Eigen driftlab_vectorised_eigen
#endif

#include <Eigen/Core>

namespace driftlab::monoslam {

void subtract_symmetric(double* matrix, const double* a, const double* b, std::ptrdiff_t rows, std::ptrdiff_t columns) {
  using Factor = Eigen::Map<const Eigen::MatrixXd>;
  Eigen::Map<Eigen::MatrixXd> result(matrix, rows, rows);
  result.triangularView<Eigen::Lower>() -= Factor(a, rows, columns) * Factor(b, rows, columns).transpose();
  for (Eigen::Index column = 1; column < rows; ++column)
    result.col(column).head(column) = result.row(column).head(column).transpose();
}

void divide_by_transposed_root(double* matrix, const double* root, std::ptrdiff_t rows, std::ptrdiff_t columns) {
  Eigen::Map<Eigen::MatrixXd> result(matrix, rows, columns);
  const Eigen::Map<const Eigen::MatrixXd> lower(root, columns, columns);
  lower.transpose().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(result);
}

}  // namespace driftlab::monoslam
