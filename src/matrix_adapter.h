// R's matrices as Eigen maps. Apart from adapter.h, because Eigen is slow to compile.
#ifndef PROTEOSHIFT_MATRIX_ADAPTER_H
#define PROTEOSHIFT_MATRIX_ADAPTER_H

#include "adapter.h"
#include "proteoshift/core/matrix.h"

namespace proteoshift {

template <int Type>
MatrixMap<const Element<Type>> view(const Rcpp::Matrix<Type>& x) {
  return {x.begin(), x.nrow(), x.ncol()};
}

// For results that an adapter has just allocated, never for its arguments.
template <int Type>
MatrixMap<Element<Type>> output(Rcpp::Matrix<Type>& x) {
  return {x.begin(), x.nrow(), x.ncol()};
}

}  // namespace proteoshift

#endif
