// DBSCAN over the components of all ICA starts, at distance 1 - |dot product|. On whitened data
// two unit-length sources have the dot product of their unmixing vectors, so no feature is touched.
#ifndef PROTEOSHIFT_MPC_MERGE_H
#define PROTEOSHIFT_MPC_MERGE_H

#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/mpc/panels.h"

namespace proteoshift::mpc {

// For each row of `vectors`, the rows within `max_distance` of it, itself included.
inline std::vector<std::vector<std::size_t>> close_components(MatrixMap<const double> vectors,
                                                              double max_distance,
                                                              const Context& context) {
  const Panels panels(vectors);
  const std::size_t k = panels.dimensions;
  const float min_product = static_cast<float>(1 - max_distance);
  std::vector<std::vector<std::size_t>> close(panels.points);
  parallel_for(context, panels.count(), [&](std::size_t block, const Worker& worker) {
    const std::size_t first = block * kPanel, rows = panels.points_in(block);
    Floats queries(kPanel * k), products(kPanel * kPanel);
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < k; ++j) queries[i * k + j] = panels.at(first + i, j);
    }
    for (std::size_t panel = 0; panel < panels.count(); ++panel) {
      worker.check_stop();
      panels.project(panel, queries.data(), rows, products.data(), context.avx2);
      const std::size_t columns = panels.points_in(panel);
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t j = 0; j < columns; ++j) {
          if (std::abs(products[i * kPanel + j]) >= min_product) {
            close[first + i].push_back(panel * kPanel + j);
          }
        }
      }
    }
  });
  return close;
}

// Each component's cluster from 1, or 0 for one that did not recur.
inline std::vector<int> merge_components(MatrixMap<const double> vectors, double max_distance,
                                         std::size_t min_members, const Context& context) {
  const auto close = close_components(vectors, max_distance, context);
  std::vector<int> cluster(close.size(), 0);
  int clusters = 0;
  for (std::size_t seed = 0; seed < close.size(); ++seed) {
    if (cluster[seed] != 0 || close[seed].size() < min_members) continue;
    cluster[seed] = ++clusters;
    for (std::vector<std::size_t> cores = {seed}; !cores.empty();) {
      const std::size_t core = cores.back();
      cores.pop_back();
      for (const std::size_t other : close[core]) {
        if (cluster[other] != 0) continue;
        cluster[other] = clusters;
        if (close[other].size() >= min_members) cores.push_back(other);
      }
    }
  }
  return cluster;
}

}  // namespace proteoshift::mpc

#endif
