// Points in single precision, laid out for multiply(): panels of kPanel points, each stored one
// coordinate after another. The last panel is filled up with zeros.
#ifndef PROTEOSHIFT_MPC_PANELS_H
#define PROTEOSHIFT_MPC_PANELS_H

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "proteoshift/core/matrix.h"
#include "proteoshift/core/span.h"
#include "proteoshift/mpc/product.h"

namespace proteoshift::mpc {

// Zeroed floats that start on a cache line, so that no vector load straddles two.
class Floats {
 public:
  explicit Floats(std::size_t size) : storage_(size + kLine / sizeof(float)), size_(size) {
    void* start = storage_.data();
    std::size_t space = storage_.size() * sizeof(float);
    data_ = static_cast<float*>(std::align(kLine, size * sizeof(float), start, space));
  }
  Floats(const Floats&) = delete;
  Floats& operator=(const Floats&) = delete;

  float* data() { return data_; }
  const float* data() const { return data_; }
  float& operator[](std::size_t i) { return data_[i]; }
  float operator[](std::size_t i) const { return data_[i]; }
  void clear() { std::fill_n(data_, size_, 0.0f); }

 private:
  static constexpr std::size_t kLine = 64;
  std::vector<float> storage_;
  std::size_t size_;
  float* data_;
};

class Panels {
 public:
  Panels(std::size_t points, std::size_t dimensions)
      : points(points), dimensions(dimensions), values_(round_up(points, kPanel) * dimensions) {}

  // One point for each row of `x`.
  explicit Panels(MatrixMap<const double> x) : Panels(row_count(x), column_count(x)) {
    for (std::size_t j = 0; j < dimensions; ++j) {
      for (std::size_t i = 0; i < points; ++i) at(i, j) = static_cast<float>(x(i, j));
    }
  }

  std::size_t count() const { return round_up(points, kPanel) / kPanel; }
  std::size_t points_in(std::size_t panel) const {
    return std::min(kPanel, points - panel * kPanel);
  }
  float& at(std::size_t point, std::size_t j) { return values_[offset(point, j)]; }
  float at(std::size_t point, std::size_t j) const { return values_[offset(point, j)]; }
  // A point's coordinates lie kPanel apart.
  const float* point(std::size_t i) const { return values_.data() + offset(i, 0); }

  const float* panel(std::size_t number) const { return point(number * kPanel); }

  // out (rows x kPanel): the dot products of `rows` vectors with the panel's points.
  void project(std::size_t number, const float* vectors, std::size_t rows, float* out,
               bool avx2) const {
    multiply({vectors, panel(number), out, round_up(rows, kRowStep), dimensions, kPanel}, avx2);
  }

  const std::size_t points, dimensions;

 private:
  std::size_t offset(std::size_t point, std::size_t j) const {
    return (point / kPanel * dimensions + j) * kPanel + point % kPanel;
  }

  Floats values_;
};

}  // namespace proteoshift::mpc

#endif
