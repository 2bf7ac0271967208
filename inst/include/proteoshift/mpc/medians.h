// Each feature's median over its samples.
#ifndef PROTEOSHIFT_MPC_MEDIANS_H
#define PROTEOSHIFT_MPC_MEDIANS_H

#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/median.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift::mpc {

inline void row_medians(MatrixMap<const double> x, Span<double> out, const Context& context) {
  constexpr std::size_t kBlock = 1024;
  require(x.cols() > 0 && out.size() == row_count(x), "medians need samples");
  parallel_blocks(context, row_count(x), kBlock,
                  [&](std::size_t begin, std::size_t end, const Worker&) {
                    std::vector<double> row(column_count(x));
                    for (std::size_t i = begin; i < end; ++i) {
                      for (std::size_t j = 0; j < row.size(); ++j) {
                        row[j] = x(i, j);
                        require(!std::isnan(row[j]), "medians need complete rows");
                      }
                      out[i] = median_in_place(row);
                    }
                  });
}

}  // namespace proteoshift::mpc

#endif
