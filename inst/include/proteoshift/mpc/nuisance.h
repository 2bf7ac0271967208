// Least squares of each feature on the groups' means and on nuisance covariates (batches, donors,
// drift), over the samples in which it was measured. The means are absorbed by centring within the
// groups (Frisch and Waugh 1933), so the system is only as large as the covariates are many.
#ifndef PROTEOSHIFT_MPC_NUISANCE_H
#define PROTEOSHIFT_MPC_NUISANCE_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift::mpc {

struct NuisanceModel {
  MatrixMap<const double> covariates;  // A row for each sample.
  Span<const int> group;               // Of each sample, from 1.
  // A group is compared with the mean of the other groups whose `pool` is its `against`. Both are
  // counted from 1. A group in pool 0 is nobody's reference, and one against 0 is compared with 0.
  Span<const int> pool, against;
};

// All that depends on which samples have a value, and not on the values.
class PatternFit {
 public:
  explicit PatternFit(const NuisanceModel& model)
      : model_(model), q_(column_count(model.covariates)), spread_(model.pool.size()) {}

  void set_pattern(const std::vector<std::size_t>& seen) {
    if (ready_ && seen == seen_) return;
    seen_ = seen;
    centre_covariates();
    factorise();
    measure_spread();
    ready_ = true;
  }

  void solve(MatrixMap<const double> x, std::size_t row, std::vector<double>& beta) const {
    beta.assign(q_, 0);
    for (std::size_t s = 0; s < seen_.size(); ++s) {
      const double value = x(row, seen_[s]);
      for (std::size_t k = 0; k < q_; ++k) beta[k] += centred_[s * q_ + k] * value;
    }
    forward(beta);
    for (std::size_t k = q_; k-- > 0;) {
      beta[k] /= factor_[k * q_ + k];
      for (std::size_t l = 0; l < k; ++l) beta[l] -= factor_[k * q_ + l] * beta[k];
    }
  }

  int rank() const { return rank_; }
  const std::vector<double>& spread() const { return spread_; }

 private:
  // The ridge gives 0 to coefficients that the pattern leaves open, and a huge variance to the
  // comparisons that need them. Their pivots stay near it, and those of all others are near 1.
  static constexpr double kRidge = 1e-8, kLeastPivot = 1e-5;

  void centre_covariates() {
    means_.assign(spread_.size() * q_, 0);
    sizes_.assign(spread_.size(), 0);
    for (const std::size_t j : seen_) ++sizes_[model_.group[j] - 1];
    for (const std::size_t j : seen_) {
      const std::size_t g = model_.group[j] - 1;
      for (std::size_t k = 0; k < q_; ++k)
        means_[g * q_ + k] += model_.covariates(j, k) / sizes_[g];
    }
    centred_.clear();
    for (const std::size_t j : seen_) {
      const double* mean = means_.data() + (model_.group[j] - 1) * q_;
      for (std::size_t k = 0; k < q_; ++k) centred_.push_back(model_.covariates(j, k) - mean[k]);
    }
  }

  // Cholesky's lower factor of the centred covariates' products, row by row.
  void factorise() {
    factor_.assign(q_ * q_, 0);
    for (std::size_t s = 0; s < seen_.size(); ++s) {
      const double* x = centred_.data() + s * q_;
      for (std::size_t k = 0; k < q_; ++k) {
        if (x[k] == 0) continue;
        for (std::size_t l = 0; l <= k; ++l) factor_[k * q_ + l] += x[k] * x[l];
      }
    }
    rank_ = 0;
    for (std::size_t k = 0; k < q_; ++k) {
      double* row = &factor_[k * q_];
      for (std::size_t l = 0; l <= k; ++l) {
        for (std::size_t m = 0; m < l; ++m) row[l] -= row[m] * factor_[l * q_ + m];
        if (l < k) row[l] /= factor_[l * q_ + l];
      }
      rank_ += row[k] > kLeastPivot;
      row[k] = std::sqrt(std::max(row[k], 0.0) + kRidge);
    }
  }

  void forward(std::vector<double>& x) const {
    for (std::size_t k = 0; k < q_; ++k) {
      for (std::size_t l = 0; l < k; ++l) x[k] -= factor_[k * q_ + l] * x[l];
      x[k] /= factor_[k * q_ + k];
    }
  }

  // d' (X'X)^-1 d, where d is how far a group's covariates lie from those of its reference.
  void measure_spread() {
    const std::size_t groups = spread_.size();
    std::vector<double> sums((groups + 1) * q_, 0), members(groups + 1, 0), gap(q_);
    for (std::size_t g = 0; g < groups; ++g) {
      if (sizes_[g] == 0 || model_.pool[g] == 0) continue;
      ++members[model_.pool[g]];
      for (std::size_t k = 0; k < q_; ++k) sums[model_.pool[g] * q_ + k] += means_[g * q_ + k];
    }
    for (std::size_t g = 0; g < groups; ++g) {
      const std::size_t against = model_.against[g];
      const double inside = against > 0 && model_.pool[g] == model_.against[g];
      const double others = members[against] - inside;
      spread_[g] = 0;
      if (sizes_[g] == 0 || (against > 0 && others == 0)) continue;
      for (std::size_t k = 0; k < q_; ++k) {
        const double own = means_[g * q_ + k];
        gap[k] = against == 0 ? own : own - (sums[against * q_ + k] - inside * own) / others;
      }
      forward(gap);
      for (const double part : gap) spread_[g] += part * part;
    }
  }

  const NuisanceModel& model_;
  std::size_t q_;
  std::vector<std::size_t> seen_;
  std::vector<double> means_, sizes_, centred_, factor_, spread_;
  int rank_ = 0;
  bool ready_ = false;
};

struct NuisanceFits {
  MatrixMap<double> coefficients;  // Features x covariates.
  MatrixMap<double> spread;  // Features x groups: the variance that the fit adds to a comparison.
  Span<int> rank;            // The degrees of freedom that each feature spent.
};

inline void fit_nuisance(MatrixMap<const double> x, const NuisanceModel& model, NuisanceFits out,
                         const Context& context) {
  constexpr std::size_t kBlock = 256;
  const int groups = static_cast<int>(model.pool.size());
  require(model.covariates.rows() == x.cols() && model.group.size() == column_count(x),
          "each sample needs covariates and a group");
  require(model.against.size() == model.pool.size(), "each group needs a reference");
  require(out.coefficients.rows() == x.rows() && out.spread.rows() == x.rows() &&
              out.rank.size() == row_count(x) && out.spread.cols() == groups &&
              out.coefficients.cols() == model.covariates.cols(),
          "the result must match the input");
  for (const int g : model.group) require(g >= 1 && g <= groups, "a group is out of range");
  for (int g = 0; g < groups; ++g) {
    require(std::min(model.pool[g], model.against[g]) >= 0 &&
                std::max(model.pool[g], model.against[g]) <= groups,
            "a reference is out of range");
  }
  const auto fit_block = [&](std::size_t begin, std::size_t end, const Worker& worker) {
    PatternFit complete(model), gappy(model);
    std::vector<std::size_t> seen;
    std::vector<double> beta;
    for (std::size_t row = begin; row < end; ++row) {
      worker.check_stop();
      seen.clear();
      for (std::size_t j = 0; j < column_count(x); ++j) {
        if (!std::isnan(x(row, j))) seen.push_back(j);
      }
      PatternFit& fit = seen.size() == column_count(x) ? complete : gappy;
      fit.set_pattern(seen);
      fit.solve(x, row, beta);
      for (std::size_t k = 0; k < beta.size(); ++k) out.coefficients(row, k) = beta[k];
      for (int g = 0; g < groups; ++g) out.spread(row, g) = fit.spread()[g];
      out.rank[row] = fit.rank();
    }
  };
  parallel_blocks(context, row_count(x), kBlock, fit_block);
}

}  // namespace proteoshift::mpc

#endif
