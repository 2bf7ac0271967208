// Seeded inputs, and views of them. No two draws may be the arguments of one call or operator,
// because compilers evaluate those in different orders.
#ifndef PROTEOSHIFT_TOOLS_INPUTS_H
#define PROTEOSHIFT_TOOLS_INPUTS_H

#include <cmath>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/random.h"

namespace proteoshift::platforms {

using Matrix = DenseMatrix<double>;
using Integers = DenseMatrix<int>;

template <typename T>
Span<const T> view(const std::vector<T>& x) {
  return {x.data(), x.size()};
}

template <typename T>
Span<T> output(std::vector<T>& x) {
  return {x.data(), x.size()};
}

template <typename T>
MatrixMap<const T> view(const Eigen::Matrix<T, -1, -1>& x) {
  return {x.data(), x.rows(), x.cols()};
}

template <typename T>
MatrixMap<T> output(Eigen::Matrix<T, -1, -1>& x) {
  return {x.data(), x.rows(), x.cols()};
}

// A matrix of cell(i, j), called column by column.
template <typename T = double, typename Cell>
DenseMatrix<T> tabulate(int rows, int columns, const Cell& cell) {
  DenseMatrix<T> x(rows, columns);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows; ++i) x(i, j) = cell(i, j);
  }
  return x;
}

inline Matrix normal_matrix(int rows, int columns, Random& random) {
  return tabulate(rows, columns, [&](int, int) { return random.normal(); });
}

inline Matrix with_gaps(const Matrix& x, double share, Random& random) {
  return tabulate(x.rows(), x.cols(),
                  [&](int i, int j) { return random.uniform() < share ? NAN : x(i, j); });
}

// Each column centred and of unit length.
inline Matrix unit_columns(Matrix x) {
  for (Eigen::Index j = 0; j < x.cols(); ++j) {
    x.col(j).array() -= x.col(j).mean();
    x.col(j).normalize();
  }
  return x;
}

// 1, 2, ..., `groups`, 1, 2, ...
inline std::vector<int> cycle(int size, int groups) {
  std::vector<int> labels;
  for (int i = 0; i < size; ++i) labels.push_back(i % groups + 1);
  return labels;
}

}  // namespace proteoshift::platforms

#endif
