// Matrices reach a kernel as Eigen maps of memory that the caller owns, column-major as in R.
#ifndef PROTEOSHIFT_CORE_MATRIX_H
#define PROTEOSHIFT_CORE_MATRIX_H

#include <Eigen/Core>
#include <cstddef>
#include <type_traits>

#include "proteoshift/core/span.h"

namespace proteoshift {

template <typename T>
using DenseMatrix = Eigen::Matrix<std::remove_const_t<T>, Eigen::Dynamic, Eigen::Dynamic>;

// MatrixMap<const double> is read, and MatrixMap<double> written. Pass both by value. Assigning to
// a map overwrites its cells; it never points the map elsewhere.
template <typename T>
using MatrixMap =
    Eigen::Map<std::conditional_t<std::is_const_v<T>, const DenseMatrix<T>, DenseMatrix<T>>>;

// Eigen's sizes are signed. These compare with the sizes of spans and vectors.
template <typename Matrix>
std::size_t row_count(const Matrix& x) {
  return static_cast<std::size_t>(x.rows());
}

template <typename Matrix>
std::size_t column_count(const Matrix& x) {
  return static_cast<std::size_t>(x.cols());
}

template <typename Matrix>
auto column_span(Eigen::Map<Matrix> x, std::size_t j) {
  return Span(x.data() + j * row_count(x), row_count(x));
}

}  // namespace proteoshift

#endif
