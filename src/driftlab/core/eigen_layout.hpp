#pragma once

// Eigen aligns its types to the widest vectors that the compiler's flags allow, so a program built with -mavx2 would
// lay out a struct otherwise than the library did. With these, the library's types are the same under all flags.

#include <Eigen/Core>
#include <cstddef>

namespace driftlab::inline core {

/// The most that Eigen ever aligns a fixed-size type to. A member of such a type is declared with
/// alignas(kAlignmentOf<Type>), unless its size is no multiple of 16 bytes.
template <class Type>
inline constexpr std::size_t kAlignmentOf = sizeof(Type) % 64 == 0   ? 64
                                            : sizeof(Type) % 32 == 0 ? 32
                                            : sizeof(Type) % 16 == 0 ? 16
                                                                     : alignof(Type);

/// A matrix that one side may allocate and the other free. Eigen::MatrixXd's allocator depends on the flags.
using SharedMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign>;
using SharedVector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;

}  // namespace driftlab::inline core
