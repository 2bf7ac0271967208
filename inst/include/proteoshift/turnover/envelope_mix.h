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

// With less than this share of an envelope in view, its amount would be scaled up from noise or
// from another ion by more than ten times.
constexpr double kLeastSeen = 0.1;

struct Mixture {
  double natural = 0, labelled = 0;  // amounts of the two whole envelopes
  double nn = 0, nl = 0, ll = 0;     // their weighted cross products
  double squares = 0;                // weighted, of the residuals
  double ny = 0, ly = 0;             // weighted products with the heights
  double missed = 0;                 // squares of what is predicted in empty channels, unweighted
  bool censored = false;             // one of the two lies below the detection limit

  void add(double weight, double n, double l, double y) {
    nn += weight * n * n;
    nl += weight * n * l;
    ll += weight * l * l;
    ny += weight * n * y;
    ly += weight * l * y;
  }

  void solve() {
    const double inverse = determinant() > 0 ? 1 / determinant() : 0;
    natural = (ll * ny - nl * ly) * inverse;
    labelled = (nn * ly - nl * ny) * inverse;
  }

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

// Only a channel with a peak has a height and a weight. One that was looked for and is empty (0)
// lies below the detection limit, which is at most the lowest peak that was found.
class MeasuredEnvelope {
 public:
  explicit MeasuredEnvelope(std::size_t channels) : height_(channels), weight_(channels) {}

  // Channels from `end` on are left out.
  void load(const std::vector<Span<const double>>& channels, std::size_t row, ChannelNoise noise,
            std::size_t end) {
    double tallest = 0, lowest = HUGE_VAL, sum = 0;
    measured_ = 0;
    empty_.clear();
    for (std::size_t k = 0; k < size(); ++k) {
      const double given = k < end ? channels[k][row] : NAN, y = given > 0 ? given : 0;
      if (given == 0) empty_.push_back(k);
      height_[k] = y;
      measured_ += y > 0;
      sum += y;
      tallest = std::max(tallest, y);
      lowest = std::min(lowest, y > 0 ? y : HUGE_VAL);
    }
    const double scale = measured_ > 0 ? 1 / tallest : 0;
    noise_ = noise;
    for (std::size_t k = 0; k < size(); ++k) {
      const double y = height_[k] *= scale;
      weight_[k] = y > 0 ? weight_at(y) : 0;
    }
    tallest_ = tallest;
    sum_ = sum * scale;
    limit_ = measured_ > 0 ? lowest * scale : 0;
  }

  // For the poster's method, which knows only the channels that have a peak.
  void forget_empty() { empty_.clear(); }

  std::size_t measured() const { return measured_; }
  bool has(std::size_t k) const { return k < size() && weight_[k] > 0; }

  // Whether enough of an envelope lies in the channels that were looked for.
  bool shows(const double* envelope) const {
    double seen = measured_sum(envelope);
    for (const std::size_t k : empty_) seen += envelope[k];
    return seen >= kLeastSeen;
  }

  Mixture fit(const double* natural, const double* labelled) const {
    Mixture mix;
    for (std::size_t k = 0; k < size(); ++k) {
      mix.add(weight_[k], natural[k], labelled[k], height_[k]);
    }
    mix.solve();
    if (!empty_.empty()) heed_empty(mix, natural, labelled);
    for (std::size_t k = 0; k < size(); ++k) {
      const double r = residual(k, mix, natural, labelled);
      mix.squares += weight_[k] * r * r;
    }
    return mix;
  }

  // The squares that an unlabelled envelope leaves, if its most raised channel is another ion's.
  double squares_without_label(const double* natural) const {
    double nn = 0, ny = 0, yy = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      nn += weight_[k] * natural[k] * natural[k];
      ny += weight_[k] * natural[k] * height_[k];
      yy += weight_[k] * height_[k] * height_[k];
    }
    double least = nn > 0 ? yy - ny * ny / nn : yy;
    for (std::size_t k = 0; k < size(); ++k) {
      const double w = weight_[k], n = natural[k], y = height_[k];
      const double rest = nn - w * n * n, product = ny - w * n * y;
      if (rest > 1e-9 * nn && y * rest > product * n) {
        least = std::min(least, yy - w * y * y - product * product / rest);
      }
    }
    return std::max(0.0, least);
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
      if (!(weight_[k] > 0)) continue;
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
    double rr = mix.missed, yy = 0, unexplained = 0;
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

  double weight_at(double y) const {
    return 1 / (noise_.proportional * y * y + 1 - noise_.proportional);
  }

  // Empty channels count in two ways. Where the peaks found say nothing of one envelope, they fix
  // its amount at 0, as closely as the limit allows. And where the fit would put more than the
  // limit into them, they count as measured at the limit.
  void heed_empty(Mixture& mix, const double* natural, const double* labelled) const {
    // The limit is known only from above, and a peak near it is found or lost by chance.
    constexpr double kSlack = 2, kLeastNoise = 0.001;
    if (std::min(measured_sum(natural), measured_sum(labelled)) < kLeastSeen) {
      const double ratio = std::max(noise_.sd, kLeastNoise) / limit_;
      const double weight = std::min(weight_at(0), ratio * ratio);
      for (const std::size_t k : empty_) mix.add(weight, natural[k], labelled[k], 0);
      mix.solve();
      mix.censored = true;
    }
    const auto predicted = [&](std::size_t k) {
      return mix.natural * natural[k] + mix.labelled * labelled[k];
    };
    const auto exceeds = [&](std::size_t k) { return predicted(k) > kSlack * limit_; };
    // One lost peak beside three that were found is the extractor's slip, like one overlap.
    if (std::count_if(empty_.begin(), empty_.end(), exceeds) <= (measured_ >= 3 ? 1 : 0)) return;
    for (const std::size_t k : empty_) {
      if (exceeds(k)) mix.add(weight_at(limit_), natural[k], labelled[k], limit_);
    }
    mix.solve();
    for (const std::size_t k : empty_) {
      mix.missed += std::pow(std::max(0.0, predicted(k) - limit_), 2);
    }
    mix.squares += weight_at(limit_) * mix.missed;
  }

  double residual(std::size_t k, const Mixture& mix, const double* natural,
                  const double* labelled) const {
    return height_[k] - mix.natural * natural[k] - mix.labelled * labelled[k];
  }

  std::vector<double> height_, weight_;
  std::vector<std::size_t> empty_;
  ChannelNoise noise_{};
  double tallest_ = 0, sum_ = 0, limit_ = 0;
  std::size_t measured_ = 0;
};

}  // namespace proteoshift

#endif
