// How much of a protein still lacks the label, when the pool of precursors is slow to take it up.
//
// The pool's label rises as u(t) = 1 - share * exp(-t / delay). With a share of 1 this is the model
// of Guan et al. (2012). A smaller share is for amino acids that arrive at once but are diluted by
// those of degraded protein. A protein of amount A(t) is made at the rate A' + kd A, so by parts
//   unlabelled(t) = 1 - u(t) + (u(0) exp(-kd t) + integral of A(s) u'(s) exp(-kd (t - s))) / A(t).
// Between the times at which A is known, log A is taken as a line, bent as its neighbours suggest.
#ifndef PROTEOSHIFT_TURNOVER_PRECURSOR_H
#define PROTEOSHIFT_TURNOVER_PRECURSOR_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace proteoshift {

struct Precursor {
  double delay;  // 1 / its rate; 0 if the label arrives at once
  double share;  // of the pool that is subject to the delay
};

// The logarithm of a protein's amount, against time 0, at one of the rising times after that.
struct Amount {
  double time, log_fcp;
};

struct Unlabelled {
  double fcp, surviving;  // all protein, and that of time 0, against the amount at time 0
  double total;           // the share of all protein that has no label
};

// (exp(x) - exp(y)) / (x - y), which neither overflows nor cancels.
inline double mean_exponential(double x, double y) {
  const double gap = std::abs(x - y);
  return std::exp(std::max(x, y)) * (gap > 0 ? -std::expm1(-gap) / gap : 1);
}

// The mean of s (1 - s) from 0 to 1, under the weight exp(gap * s).
inline double mean_parabola(double gap) {
  return std::abs(gap) < 1e-2 ? 1.0 / 6 : (gap / std::tanh(gap / 2) - 2) / (gap * gap);
}

// Half the second derivative of log A before time `i`: the mean of the divided differences that
// take in the time before and the time after.
inline double bend_before(const std::vector<Amount>& amounts, std::size_t i) {
  const auto node = [&](std::size_t j) { return j == 0 ? Amount{0, 0} : amounts[j - 1]; };
  double sum = 0, count = 0;
  for (std::size_t j = std::max<std::size_t>(i, 1); j <= i + 1 && j < amounts.size(); ++j) {
    const Amount a = node(j - 1), b = node(j), c = node(j + 1);
    if (!(a.time < b.time && b.time < c.time)) continue;
    sum += ((c.log_fcp - b.log_fcp) / (c.time - b.time) -
            (b.log_fcp - a.log_fcp) / (b.time - a.time)) /
           (c.time - a.time);
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

inline void unlabelled_shares(double kd, Precursor pool, const std::vector<Amount>& amounts,
                              std::vector<Unlabelled>& shares) {
  shares.resize(amounts.size());
  Amount last{0, 0};
  double integral = 0;
  for (std::size_t i = 0; i < amounts.size(); last = amounts[i++]) {
    const Amount& now = amounts[i];
    const double surviving = std::exp(-kd * now.time), fcp = std::exp(now.log_fcp);
    if (!(pool.delay > 0)) {
      shares[i] = {fcp, surviving, surviving / fcp};
      continue;
    }
    const double step = now.time - last.time, rate = 1 / pool.delay;
    const double from = last.log_fcp - rate * last.time - kd * step,
                 to = now.log_fcp - rate * now.time;
    // A long step after two short ones must not be bent by more than its own rise.
    const double rise = std::abs(now.log_fcp - last.log_fcp);
    const double bulge = std::clamp(-bend_before(amounts, i) * step * step, -rise, rise);
    integral = integral * std::exp(-kd * step) +
               rate * step * mean_exponential(from, to) * (1 + bulge * mean_parabola(to - from));
    const double lagging = std::exp(-rate * now.time) + integral / fcp;
    shares[i] = {fcp, surviving, pool.share * lagging + (1 - pool.share) * surviving / fcp};
  }
}

}  // namespace proteoshift

#endif
