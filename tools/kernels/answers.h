// The kernels' answers, as named lists of numbers that can be saved and compared.
#ifndef PROTEOSHIFT_TOOLS_ANSWERS_H
#define PROTEOSHIFT_TOOLS_ANSWERS_H

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <map>
#include <string>
#include <vector>

#include "proteoshift/core/matrix.h"

namespace proteoshift::platforms {

// How far an answer may lie from the native one, as a share of its size or of the mean size of the
// answers under its name, whichever is larger.
constexpr double kExact = 0;  // Counts, labels, choices and decoded bytes.
// Direct sums in double precision. FMA and each system's exp() and log() round differently.
constexpr double kDouble = 1e-10;
// Sums in single precision, and searches that stop at a tolerance of their own.
constexpr double kSingle = 1e-5;
// ICA stops once its next step would turn no component by more than 1.4e-4.
constexpr double kIca = 1e-3;

class Answers {
 public:
  template <typename... Numbers>
  void add(const std::string& name, double tolerance, Numbers... numbers) {
    Answer& answer = answers_[name];
    answer.tolerance = tolerance;
    (answer.values.push_back(static_cast<double>(numbers)), ...);
  }

  template <typename Range>
  void add_all(const std::string& name, double tolerance, const Range& numbers) {
    add(name, tolerance);
    for (const auto number : numbers) add(name, tolerance, number);
  }

  template <typename Matrix>
  void add_matrix(const std::string& name, double tolerance, const Matrix& x) {
    add_all(name, tolerance, Span(x.data(), row_count(x) * column_count(x)));
  }

  void add_text(const std::string& name, std::string_view text) {
    for (const unsigned char letter : text) add(name, kExact, letter);
    add(name, kExact, 0);
  }

  // A line for each name. Numbers are written as their bits, which every library reads alike.
  void save(const std::string& path) const {
    std::ofstream file(path);
    for (const auto& [name, answer] : answers_) {
      file << name << ' ' << answer.values.size();
      for (const double value : answer.values) file << ' ' << same_bits<std::uint64_t>(value);
      file << '\n';
    }
    require(file.flush().good(), "the answers cannot be written");
  }

  // Prints each name that differs from the saved answers, and a summary.
  bool agree_with(const std::string& path) const {
    const std::map<std::string, std::vector<double>> saved = load(path);
    bool agree = saved.size() == answers_.size();
    if (!agree) std::printf("  %zu names were saved, not %zu\n", saved.size(), answers_.size());
    std::size_t count = 0;
    std::map<double, double> worst;
    for (const auto& [name, answer] : answers_) {
      const auto native = saved.find(name);
      const double off = native == saved.end() ? INFINITY : gap(answer.values, native->second);
      count += answer.values.size();
      worst[answer.tolerance] = std::max(worst[answer.tolerance], off);
      if (off <= answer.tolerance) continue;
      std::printf("  %s is off by %.2g, above %g\n", name.c_str(), off, answer.tolerance);
      agree = false;
    }
    std::printf("  %zu numbers; the largest differences (and those allowed):", count);
    for (const auto& [tolerance, off] : worst) std::printf(" %.1g (%g)", off, tolerance);
    std::printf("\n");
    return agree;
  }

  // A kernel that found nothing, or gave only zeros and NaN, would agree on any platform.
  bool informative() const {
    bool all = true;
    for (const auto& [name, answer] : answers_) {
      if (mean_size(answer.values) > 0) continue;
      std::printf("  %s has no answer to compare\n", name.c_str());
      all = false;
    }
    return all;
  }

 private:
  struct Answer {
    double tolerance = 0;
    std::vector<double> values;
  };

  template <typename To, typename From>
  static To same_bits(From from) {
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
  }

  static std::map<std::string, std::vector<double>> load(const std::string& path) {
    std::ifstream file(path);
    std::map<std::string, std::vector<double>> saved;
    std::string name;
    for (std::size_t size; file >> name >> size;) {
      for (std::uint64_t bits; size-- > 0 && file >> bits;) {
        saved[name].push_back(same_bits<double>(bits));
      }
    }
    return saved;
  }

  static double mean_size(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += std::isfinite(value) ? std::abs(value) : 0;
    return values.empty() ? 0 : sum / static_cast<double>(values.size());
  }

  static double gap(const std::vector<double>& ours, const std::vector<double>& native) {
    if (ours.size() != native.size()) return INFINITY;
    const double usual = mean_size(native);
    double largest = 0;
    for (std::size_t i = 0; i < ours.size(); ++i) {
      if (ours[i] == native[i] || (std::isnan(ours[i]) && std::isnan(native[i]))) continue;
      if (!std::isfinite(ours[i]) || !std::isfinite(native[i])) return INFINITY;
      const double size = std::max(usual, std::abs(native[i]));
      largest = std::max(largest, std::abs(ours[i] - native[i]) / size);
    }
    return largest;
  }

  std::map<std::string, Answer> answers_;
};

}  // namespace proteoshift::platforms

#endif
