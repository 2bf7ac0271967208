// Each feature's median over its samples.
#ifndef PROTEOSHIFT_MPC_MEDIANS_H
#define PROTEOSHIFT_MPC_MEDIANS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift::mpc {

inline void row_medians(MatrixView<const double> x, Span<double> out, const Context& context) {
  constexpr std::size_t kBlock = 1024;
  require(x.cols() > 0 && out.size() == x.rows(), "medians need samples");
  parallel_blocks(
      context, x.rows(), kBlock, [&](std::size_t begin, std::size_t end, const Worker&) {
        std::vector<double> row(x.cols());
        const auto middle = row.begin() + row.size() / 2;
        for (std::size_t i = begin; i < end; ++i) {
          for (std::size_t j = 0; j < row.size(); ++j) {
            row[j] = x(i, j);
            require(!std::isnan(row[j]), "medians need complete rows");
          }
          std::nth_element(row.begin(), middle, row.end());
          const bool odd = row.size() % 2 == 1;
          out[i] = odd ? *middle : (*middle + *std::max_element(row.begin(), middle)) / 2;
        }
      });
}

}  // namespace proteoshift::mpc

#endif
