// Random numbers that depend on a seed and a task's number alone. The standard fixes the
// engine's output but not that of its distributions, so the draws are made here.
#ifndef PROTEOSHIFT_CORE_RANDOM_H
#define PROTEOSHIFT_CORE_RANDOM_H

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>

namespace proteoshift {

class Random {
 public:
  // `stage` keeps apart the streams of steps that share a seed and number their tasks alike.
  Random(int seed, std::size_t task, std::uint32_t stage = 0) {
    std::seed_seq sequence{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(task),
                           stage};
    engine_.seed(sequence);
  }

  // In [0, 1).
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

  // In [0, n).
  std::size_t below(std::size_t n) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(n));
  }

  // Standard normal, by the Box-Muller transform.
  double normal() {
    constexpr double kTwoPi = 6.283185307179586;
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(kTwoPi * uniform());
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace proteoshift

#endif
