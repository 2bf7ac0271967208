// One measured envelope as a mix of a natural and a labelled one.
#ifndef PROTEOSHIFT_TURNOVER_ENVELOPE_MIX_H
#define PROTEOSHIFT_TURNOVER_ENVELOPE_MIX_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "proteoshift/core/span.h"

namespace proteoshift {

// With the tallest channel as 1, a channel of height y has the variance
// sd^2 * (proportional * y^2 + 1 - proportional).
struct ChannelNoise {
  double proportional;
  double sd;
};

// The poster's rule for measured against predicted shares of I1 to I5.
struct PublishedRule {
  double min_r, min_slope, max_slope, max_intercept;
};

struct Mixture {
  double natural = 0, labelled = 0;  // amounts of the two whole envelopes
  double nn = 0, nl = 0, ll = 0;     // their weighted cross products
  double squares = 0;                // weighted, of the residuals

  double determinant() const { return nn * ll - nl * nl; }
  double total() const { return natural + labelled; }
  double fraction() const { return labelled / total(); }
  bool determined() const { return determinant() > 1e-12 * nn * ll && total() > 0; }

  // The variance of fraction() for unit noise, by the delta method.
  double unit_variance() const {
    const double f = fraction();
    return (f * f * ll + 2 * f * (1 - f) * nl + (1 - f) * (1 - f) * nn) /
           (determinant() * total() * total());
  }
};

// A channel that was not measured, or was set aside, has height and weight 0.
class MeasuredEnvelope {
 public:
  explicit MeasuredEnvelope(std::size_t channels) : height_(channels), weight_(channels) {}

  void load(const std::vector<Span<const double>>& channels, std::size_t row, double proportional) {
    double tallest = 0, sum = 0;
    std::size_t measured = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double y = channels[k][row] > 0 ? channels[k][row] : 0;
      height_[k] = y;
      measured += y > 0;
      sum += y;
      tallest = std::max(tallest, y);
    }
    const double scale = measured > 0 ? 1 / tallest : 0, even = 1 - proportional;
    for (std::size_t k = 0; k < size(); ++k) {
      const double y = height_[k] *= scale;
      weight_[k] = y > 0 ? 1 / (proportional * y * y + even) : 0;
    }
    tallest_ = tallest;
    sum_ = sum * scale;
    measured_ = measured;
  }

  std::size_t measured() const { return measured_; }
  bool has(std::size_t k) const { return k < size() && weight_[k] > 0; }

  Mixture fit(const double* natural, const double* labelled) const {
    Mixture mix;
    double ny = 0, ly = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double n = weight_[k] * natural[k], l = weight_[k] * labelled[k];
      mix.nn += n * natural[k];
      mix.nl += n * labelled[k];
      mix.ll += l * labelled[k];
      ny += n * height_[k];
      ly += l * height_[k];
    }
    if (mix.determinant() > 0) {
      const double inverse = 1 / mix.determinant();
      mix.natural = (mix.ll * ny - mix.nl * ly) * inverse;
      mix.labelled = (mix.nn * ly - mix.nl * ny) * inverse;
    }
    for (std::size_t k = 0; k < size(); ++k) {
      const double r = residual(k, mix, natural, labelled);
      mix.squares += weight_[k] * r * r;
    }
    return mix;
  }

  // The best scale for a given labelled fraction.
  Mixture fit_at(double fraction, const double* natural, const double* labelled) const {
    double mm = 0, my = 0, yy = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double m = natural[k] + fraction * (labelled[k] - natural[k]);
      mm += weight_[k] * m * m;
      my += weight_[k] * m * height_[k];
      yy += weight_[k] * height_[k] * height_[k];
    }
    const double scale = mm > 0 ? my / mm : 0;
    return {scale * (1 - fraction), scale * fraction, 0, 0, 0, std::max(0.0, yy - scale * my)};
  }

  // Sets aside the one channel that the others contradict, if there is one, and refits. Returns
  // it, or -1. Three channels must remain, so that the new fit can still be tested.
  int drop_overlap(Mixture& mix, const double* natural, const double* labelled, double sd) {
    constexpr double kCutoff = 4 * 4, kSlack = 0.15;
    if (measured_ < 4 || !(mix.determinant() > 0)) return -1;
    if (mix.squares <= kCutoff * moderated_variance(0, measured_ - 3, sd)) return -1;
    int worst = -1;
    double best = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double n = natural[k], l = labelled[k], r = residual(k, mix, natural, labelled);
      const double on_natural = weight_[k] * (n * mix.ll - l * mix.nl) / mix.determinant();
      const double on_labelled = weight_[k] * (l * mix.nn - n * mix.nl) / mix.determinant();
      const double leverage = n * on_natural + l * on_labelled;
      if (leverage > 1 - 1e-6) continue;
      // The other channels must not agree with each other only at an impossible fraction.
      const double labelled_rest = mix.labelled - on_labelled * r / (1 - leverage);
      const double total_rest = mix.total() - (on_natural + on_labelled) * r / (1 - leverage);
      if (!(std::abs(labelled_rest - total_rest / 2) < (0.5 + kSlack) * total_rest)) continue;
      const double saved = weight_[k] * r * r / (1 - leverage);
      // Another ion can only add signal, so a channel that is too low needs more evidence.
      const double score =
          (r > 0 ? 1 : 0.25) * saved / moderated_variance(mix.squares - saved, measured_ - 3, sd);
      if (score > best) {
        best = score;
        worst = static_cast<int>(k);
      }
    }
    if (best <= kCutoff) return -1;
    sum_ -= height_[worst];
    height_[worst] = weight_[worst] = 0;
    --measured_;
    mix = fit(natural, labelled);
    return worst;
  }

  // An envelope has few degrees of freedom, so its own variance is drawn to the typical one.
  static double moderated_variance(double squares, std::size_t freedom, double sd) {
    constexpr double kPriorFreedom = 3;
    return (std::max(0.0, squares) + kPriorFreedom * sd * sd) / (freedom + kPriorFreedom);
  }

  struct Agreement {
    double residual;   // the length of the residuals over that of the measured channels
    double intensity;  // the sum of all channels, with the fit standing in for the missing ones
  };

  Agreement agreement(const Mixture& mix, const double* natural, const double* labelled) const {
    double rr = 0, yy = 0, unexplained = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double r = weight_[k] > 0 ? residual(k, mix, natural, labelled) : 0;
      rr += r * r;
      yy += height_[k] * height_[k];
      unexplained += r;
    }
    return {std::sqrt(rr / yy), tallest_ * std::max(sum_, mix.total() + unexplained)};
  }

  // Twice the negative restricted log likelihood, with this envelope's own noise level.
  double deviance(const Mixture& mix) const {
    double sum = (measured_ - 2.0) * std::log(mix.squares + 1e-20) + std::log(mix.determinant());
    for (const double weight : weight_) sum -= weight > 0 ? std::log(weight) : 0;
    return sum;
  }

  double summed() const { return tallest_ * sum_; }

  // The poster's estimate: where the share of I1 lies between its natural and its labelled value.
  double fraction_from_i1(const double* natural, const double* labelled) const {
    const double low = natural[1] / measured_sum(natural);
    const double high = labelled[1] / measured_sum(labelled);
    return (height_[1] / sum_ - low) / (high - low);
  }

  // Whether the shares agree with `n * natural + l * labelled`, rescaled to the measured channels.
  bool passes(const PublishedRule& rule, double n, const double* natural, double l,
              const double* labelled) const {
    double count = 0, sx = 0, sy = 0, xx = 0, xy = 0, yy = 0, all_x = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      if (!(weight_[k] > 0)) continue;
      const double x = n * natural[k] + l * labelled[k], y = height_[k];
      all_x += x;
      if (k < 1 || k > 5) continue;
      count += 1;
      sx += x;
      sy += y;
      xx += x * x;
      xy += x * y;
      yy += y * y;
    }
    xx = count * xx - sx * sx;
    xy = count * xy - sx * sy;
    yy = count * yy - sy * sy;
    if (count < 2 || !(xy > 0) || !(xy * xy > rule.min_r * rule.min_r * xx * yy)) return false;
    const double ratio = xy / xx, scale = 1 / sum_;
    const double slope = ratio * all_x * scale, intercept = (sy - ratio * sx) * scale / count;
    return slope >= rule.min_slope && slope <= rule.max_slope &&
           std::abs(intercept) <= rule.max_intercept;
  }

  double measured_sum(const double* values) const {
    double sum = 0;
    for (std::size_t k = 0; k < size(); ++k) sum += weight_[k] > 0 ? values[k] : 0;
    return sum;
  }

 private:
  std::size_t size() const { return height_.size(); }

  double residual(std::size_t k, const Mixture& mix, const double* natural,
                  const double* labelled) const {
    return height_[k] - mix.natural * natural[k] - mix.labelled * labelled[k];
  }

  std::vector<double> height_, weight_;
  double tallest_ = 0, sum_ = 0;
  std::size_t measured_ = 0;
};

}  // namespace proteoshift

#endif
