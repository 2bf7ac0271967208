// The leading right singular vector of each module's rows, from their samples x samples products.
#ifndef PROTEOSHIFT_MPC_EIGENFEATURES_H
#define PROTEOSHIFT_MPC_EIGENFEATURES_H

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift::mpc {

// The leading eigenvector of a symmetric matrix, as long as the root of its eigenvalue. Power
// iteration is several times quicker where it converges, as it mostly does from a module's mean.
inline Eigen::VectorXd leading_direction(const Eigen::MatrixXd& products, Eigen::VectorXd guess) {
  constexpr int kMaxSteps = 100;
  constexpr double kTolerance = 1e-10;
  const Eigen::Index n = products.rows();
  // An irregular nudge, in case the guess is itself a lesser eigenvector.
  guess.normalize();
  for (Eigen::Index i = 0; i < n; ++i) guess[i] += 1e-3 * std::sin(1.0 + i * i);
  Eigen::VectorXd next(n);
  for (int step = 0; step < kMaxSteps; ++step) {
    next.noalias() = products * guess;
    const double value = next.norm();
    if (value == 0) break;
    next /= value;
    if ((next - guess).norm() < kTolerance) return next * std::sqrt(value);
    guess.swap(next);
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(products);
  return solver.eigenvectors().col(n - 1) * std::sqrt(std::max(0.0, solver.eigenvalues()[n - 1]));
}

// `profiles` has a feature in each column. The result points along the members' mean and is as
// long as the singular value.
inline Eigen::VectorXd eigenfeature(MatrixMap<const double> profiles,
                                    const std::vector<std::size_t>& members, const Worker& worker) {
  constexpr std::size_t kBlock = 256;
  const Eigen::Index samples = profiles.rows();
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(samples, samples), block;
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(samples);
  for (std::size_t first = 0; first < members.size(); first += kBlock) {
    worker.check_stop();
    block.resize(samples, std::min(kBlock, members.size() - first));
    for (Eigen::Index i = 0; i < block.cols(); ++i) block.col(i) = profiles.col(members[first + i]);
    products.selfadjointView<Eigen::Lower>().rankUpdate(block);
    sum += block.rowwise().sum();
  }
  const Eigen::VectorXd leading = leading_direction(products.selfadjointView<Eigen::Lower>(), sum);
  return leading * (leading.dot(sum) < 0 ? -1 : 1);
}

// For each column of `labels`, counted from 1, a samples x modules matrix.
inline std::vector<Eigen::MatrixXd> eigenfeatures(MatrixMap<const double> profiles,
                                                  MatrixMap<const int> labels,
                                                  const Context& context) {
  require(profiles.rows() > 0 && labels.rows() == profiles.cols(), "each feature needs a module");
  std::vector<Eigen::MatrixXd> result(labels.cols());
  parallel_for(context, labels.cols(), [&](std::size_t run, const Worker& worker) {
    std::vector<std::vector<std::size_t>> members;
    for (std::size_t i = 0; i < row_count(labels); ++i) {
      const std::size_t module = labels(i, run);
      require(module >= 1 && module <= row_count(labels), "a module's number is out of range");
      if (module > members.size()) members.resize(module);
      members[module - 1].push_back(i);
    }
    result[run].resize(profiles.rows(), members.size());
    for (std::size_t module = 0; module < members.size(); ++module) {
      result[run].col(module) = eigenfeature(profiles, members[module], worker);
    }
  });
  return result;
}

}  // namespace proteoshift::mpc

#endif
