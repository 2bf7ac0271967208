// Independent components of whitened data by Picard-O (Ablin, Cardoso and Gramfort 2018): L-BFGS
// over rotations, which stops at the fixed points of parallel FastICA with the logcosh contrast.
#ifndef PROTEOSHIFT_MPC_ICA_H
#define PROTEOSHIFT_MPC_ICA_H

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/random.h"
#include "proteoshift/mpc/panels.h"

namespace proteoshift::mpc {

using RowMajor = Eigen::Map<Eigen::Matrix<float, -1, -1, Eigen::RowMajor>>;

// Replaces each y by tanh(y) and adds its square to the row's kColumnStep running sums. With p / q
// Lambert's continued fraction for tanh(y / 2), tanh(y) = 2pq / (p^2 + q^2) to within 3e-6.
template <typename Lanes>
PROTEOSHIFT_LANE_INLINE void tanh_rows(float* values, std::size_t rows, float* squares) {
  using Vector = typename Lanes::Floats;
  const Vector limit = Vector{} + 7.29f;  // Where p / q reaches 1.
  for (std::size_t row = 0; row < rows; ++row, squares += kColumnStep) {
    Vector sum;
    load_lanes(sum, squares);
    for (std::size_t i = 0; i < kPanel; i += Lanes::kFloats, values += Lanes::kFloats) {
      Vector y;
      load_lanes(y, values);
      keep_lower(y, limit);
      keep_higher(y, -limit);
      const Vector y2 = y * y;
      const Vector p = y * ((y2 + 420.0f) * y2 + 15120.0f);
      const Vector q = (y2 * 30.0f + 3360.0f) * y2 + 30240.0f;
      const Vector t = (p + p) * q / (p * p + q * q);
      sum += t * t;
      store_lanes(values, t);
    }
    store_lanes(squares, sum);
  }
}

// The whitened data in both layouts that a pass needs.
struct IcaData {
  explicit IcaData(MatrixMap<const double> whitened)
      : panels(whitened),
        stride(round_up(whitened.cols(), kColumnStep)),
        by_feature(panels.count() * kPanel * stride) {
    for (std::size_t i = 0; i < panels.points; ++i) {
      for (std::size_t j = 0; j < panels.dimensions; ++j) {
        by_feature[i * stride + j] = panels.at(i, j);
      }
    }
  }

  Panels panels;
  std::size_t stride;
  Floats by_feature;
};

// What a pass over the data says about the sources y = unmixing * z.
struct IcaPoint {
  Eigen::MatrixXd unmixing;
  Eigen::MatrixXd moments;  // E[tanh(y_i) y_j]
  Eigen::ArrayXd kappa;     // E[tanh'(y_i) - y_i tanh(y_i)]: above 0 for heavy tails
  Eigen::MatrixXd slopes;   // E[tanh'(y_i) y_j^2], if the pass was asked for it

  Eigen::VectorXd signs() const { return 2 * (kappa >= 0).cast<double>() - 1; }

  Eigen::MatrixXd gradient(const Eigen::VectorXd& signs) const {
    const Eigen::MatrixXd oriented = signs.asDiagonal() * moments;
    return oriented - oriented.transpose();
  }

  // The second derivative along the rotation of each pair, were the sources independent.
  Eigen::ArrayXXd curvature(double at_least) const {
    const Eigen::ArrayXXd each = kappa.abs().replicate(1, kappa.size());
    return (each + each.transpose()).max(at_least);
  }

  // The same without that assumption (their approximation H2). A feature that is large in one
  // source tends to be large in the others, so real contrasts are much flatter.
  Eigen::ArrayXXd measured_curvature(double at_least) const {
    const Eigen::MatrixXd each = signs().asDiagonal() * (slopes.colwise() - moments.diagonal());
    return (each + each.transpose()).array().abs().max(at_least);
  }

  // FastICA's stopping measure, 1 - cos of the largest turn that its next step would make.
  double fastica_change() const {
    constexpr double kTiny = 1e-12;
    return (gradient(signs()).array() / curvature(kTiny)).square().rowwise().sum().maxCoeff() / 2;
  }
};

// Sums tanh(y_i)^2 y_j^2 over the panels.
class SquareProducts {
 public:
  SquareProducts(std::size_t k, std::size_t stride)
      : k_(k),
        stride_(stride),
        by_feature_(kPanel * stride),
        sums_(round_up(k, kRowStep) * stride) {}

  void take_sources(const float* sources) {
    for (std::size_t j = 0; j < k_; ++j) {
      for (std::size_t i = 0; i < kPanel; ++i, ++sources) {
        by_feature_[i * stride_ + j] = *sources * *sources;
      }
    }
  }

  // Overwrites `tanhs` with their squares.
  void add(float* tanhs, bool avx2) {
    Eigen::Map<Eigen::ArrayXf> values(tanhs, k_ * kPanel);
    values *= values;
    multiply(
        {tanhs, by_feature_.data(), sums_.data(), round_up(k_, kRowStep), kPanel, stride_, true},
        avx2);
  }

  // Single precision is enough: the curvature guides the steps, and does not move where they end.
  Eigen::MatrixXd sums() { return RowMajor(sums_.data(), k_, stride_).leftCols(k_).cast<double>(); }

 private:
  std::size_t k_, stride_;
  Floats by_feature_, sums_;
};

// One pass: both products and the tanh for a panel at a time, while it is in the cache.
inline IcaPoint ica_pass(const IcaData& data, Eigen::MatrixXd unmixing, bool with_slopes, bool avx2,
                         const Worker& worker) {
  constexpr std::size_t kPanelsPerSum = 16;  // Longer sums are carried in double precision.
  const std::size_t k = data.panels.dimensions, rows = round_up(k, kRowStep);
  Floats weights(rows * k), sources(rows * kPanel);
  Floats products(rows * data.stride), squares(rows * kColumnStep);
  RowMajor(weights.data(), k, k) = unmixing.cast<float>();
  Eigen::MatrixXd product_sum = Eigen::MatrixXd::Zero(k, k);
  Eigen::ArrayXd square_sum = Eigen::ArrayXd::Zero(k);
  std::optional<SquareProducts> square_products;
  if (with_slopes) square_products.emplace(k, data.stride);
  for (std::size_t panel = 0; panel < data.panels.count(); ++panel) {
    data.panels.project(panel, weights.data(), k, sources.data(), avx2);
    if (with_slopes) square_products->take_sources(sources.data());
    with_lanes(avx2,
               [&](auto lanes) { tanh_rows<decltype(lanes)>(sources.data(), k, squares.data()); });
    const float* features = data.by_feature.data() + panel * kPanel * data.stride;
    multiply({sources.data(), features, products.data(), rows, kPanel, data.stride, true}, avx2);
    if (with_slopes) square_products->add(sources.data(), avx2);
    if ((panel + 1) % kPanelsPerSum != 0 && panel + 1 < data.panels.count()) continue;
    product_sum += RowMajor(products.data(), k, data.stride).leftCols(k).cast<double>();
    square_sum += RowMajor(squares.data(), k, kColumnStep).cast<double>().rowwise().sum().array();
    products.clear();
    squares.clear();
    worker.check_stop();
  }
  const double n = static_cast<double>(data.panels.points);
  Eigen::MatrixXd moments = product_sum * unmixing.transpose() / n;
  Eigen::ArrayXd kappa = 1 - square_sum / n - moments.diagonal().array();
  Eigen::MatrixXd slopes;
  if (with_slopes) slopes = 1 - square_products->sums().array() / n;  // E[y_j^2] is 1.
  return {std::move(unmixing), std::move(moments), std::move(kappa), std::move(slopes)};
}

inline double inner(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.cwiseProduct(b).sum();
}

// The last steps and the changes of gradient that they brought.
class StepMemory {
 public:
  void clear() { steps_.clear(); }

  void add(const Eigen::MatrixXd& step, const Eigen::MatrixXd& change) {
    const double curvature = inner(step, change);
    if (!(curvature > 0)) return;
    if (steps_.size() == kSteps) steps_.pop_back();
    steps_.push_front({step, change, curvature});
  }

  // L-BFGS's two loops around the approximate Hessian.
  Eigen::MatrixXd direction(Eigen::MatrixXd gradient, const Eigen::ArrayXXd& hessian) const {
    double weights[kSteps];
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      weights[i] = inner(steps_[i].step, gradient) / steps_[i].curvature;
      gradient -= weights[i] * steps_[i].change;
    }
    gradient.array() /= hessian;
    for (std::size_t i = steps_.size(); i-- > 0;) {
      const Step& s = steps_[i];
      gradient += (weights[i] - inner(s.change, gradient) / s.curvature) * s.step;
    }
    return -gradient;
  }

 private:
  static constexpr std::size_t kSteps = 10;
  struct Step {
    Eigen::MatrixXd step, change;
    double curvature;
  };
  std::deque<Step> steps_;
};

// Cayley's transform turns a skew-symmetric step into an exact rotation.
inline Eigen::MatrixXd rotate(const Eigen::MatrixXd& unmixing, const Eigen::MatrixXd& step) {
  Eigen::MatrixXd half = -step / 2;
  half.diagonal().array() += 1;
  const Eigen::MatrixXd solved = half.partialPivLu().solve(unmixing);
  return 2 * solved - unmixing;
}

// Gram-Schmidt on normal draws gives a uniformly random rotation.
inline Eigen::MatrixXd random_rotation(Eigen::Index k, Random& random) {
  Eigen::MatrixXd rotation(k, k);
  for (Eigen::Index j = 0; j < k; ++j) {
    for (Eigen::Index i = 0; i < k; ++i) rotation(i, j) = random.normal();
    for (Eigen::Index before = 0; before < j; ++before) {
      rotation.col(j) -= rotation.col(before).dot(rotation.col(j)) * rotation.col(before);
    }
    rotation.col(j).normalize();
  }
  return rotation;
}

struct IcaOptions {
  double tolerance;
  int max_passes;
  int seed;
  // Steers by the measured curvature. Starts then stop by the same rule in about half the passes,
  // but each may end at another of the contrast's optima.
  bool measure_curvature = false;
};

struct IcaStart {
  Eigen::MatrixXd unmixing;  // One component in each row.
  int passes = 0;
  bool converged = false;
};

inline IcaStart ica_start(const IcaData& data, std::size_t number, const IcaOptions& options,
                          bool avx2, const Worker& worker) {
  constexpr unsigned kStage = 1;
  constexpr double kMaxTurn = 0.35;  // Radians. The contrast repeats every quarter turn.
  // Below its sampling error, a curvature says nothing. One that holds y^2 has the larger error.
  const double min_curvature =
      (options.measure_curvature ? 2.0 : 0.5) / std::sqrt(static_cast<double>(data.panels.points));
  // Measuring costs half a pass more. Of 3, 5 and 8 steps, 5 was quickest on two real screens.
  constexpr int kStepsPerMeasure = 5;
  Random random(options.seed, number, kStage);
  IcaPoint point = ica_pass(data, random_rotation(data.panels.dimensions, random),
                            options.measure_curvature, avx2, worker);
  Eigen::ArrayXXd curvature;
  StepMemory memory;
  int passes = 1;
  for (int steps = 1; point.fastica_change() >= options.tolerance && passes < options.max_passes;
       ++steps) {
    if (!options.measure_curvature) curvature = point.curvature(min_curvature);
    if (point.slopes.size() > 0) curvature = point.measured_curvature(min_curvature);
    const bool measure = options.measure_curvature && steps % kStepsPerMeasure == 0;
    const Eigen::VectorXd signs = point.signs();
    const Eigen::MatrixXd gradient = point.gradient(signs);
    Eigen::MatrixXd step = memory.direction(gradient, curvature);
    step *= std::min(1.0, kMaxTurn / step.colwise().norm().maxCoeff());
    while (passes < options.max_passes) {
      IcaPoint next = ica_pass(data, rotate(point.unmixing, step), measure, avx2, worker);
      ++passes;
      // The slopes at both ends tell whether the contrast fell. They stay exact in single
      // precision long after differences of the contrast itself are lost in rounding.
      const Eigen::MatrixXd next_gradient = next.gradient(signs);
      const double before = inner(gradient, step), after = inner(next_gradient, step);
      if (before + after > 0 && before < 0) {
        step *= std::max(0.1, before / (before - after));
        continue;
      }
      memory.add(step, next_gradient - gradient);
      if (next.signs() != signs) memory.clear();
      point = std::move(next);
      break;
    }
  }
  return {point.unmixing, passes, point.fastica_change() < options.tolerance};
}

// `numbers` name the starts: each gives the same result wherever and with whichever it runs.
inline std::vector<IcaStart> ica_starts(MatrixMap<const double> whitened, Span<const int> numbers,
                                        const IcaOptions& options, const Context& context) {
  require(whitened.rows() > 0 && whitened.cols() > 0, "ICA needs features and components");
  const IcaData data(whitened);
  std::vector<IcaStart> starts(numbers.size());
  parallel_for(context, starts.size(), [&](std::size_t i, const Worker& worker) {
    starts[i] = ica_start(data, numbers[i], options, context.avx2, worker);
  });
  return starts;
}

}  // namespace proteoshift::mpc

#endif
