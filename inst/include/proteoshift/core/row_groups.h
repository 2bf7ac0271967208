// Numbering rows by their keys, and visiting them group by group.
#ifndef PROTEOSHIFT_CORE_ROW_GROUPS_H
#define PROTEOSHIFT_CORE_ROW_GROUPS_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <vector>

#include "proteoshift/core/median.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

// A column whose cells are equal when their 4 or 8 bytes are.
struct KeyColumn {
  const void* cells;
  bool wide;

  std::uint64_t operator[](std::size_t row) const {
    std::uint64_t bits = 0;
    const char* bytes = static_cast<const char*>(cells);
    if (wide) {
      std::memcpy(&bits, bytes + 8 * row, 8);
    } else {
      std::memcpy(&bits, bytes + 4 * row, 4);
    }
    return bits;
  }
};

// Numbers the distinct rows from 1, in order of appearance. Returns each one's first row, from 1.
inline std::vector<int> number_rows(const std::vector<KeyColumn>& keys, Span<int> group) {
  const auto same = [&](std::size_t a, std::size_t b) {
    for (const KeyColumn& key : keys) {
      if (key[a] != key[b]) return false;
    }
    return true;
  };
  std::vector<int> first, slots(1024, 0);
  const auto slot_of = [&](std::size_t row) -> int& {
    std::uint64_t hash = 0;
    for (const KeyColumn& key : keys) {
      hash = (hash ^ key[row] ^ (key[row] >> 32)) * 0x9E3779B97F4A7C15u;
      hash ^= hash >> 32;
    }
    const std::size_t mask = slots.size() - 1;
    while (slots[hash & mask] != 0 && !same(first[slots[hash & mask] - 1] - 1, row)) ++hash;
    return slots[hash & mask];
  };
  for (std::size_t row = 0; row < group.size(); ++row) {
    // Long tables mostly repeat the previous row's group, or go on to the one numbered next.
    const auto previous = static_cast<std::size_t>(row > 0 ? group[row - 1] : 0);
    if (row > 0 && same(row - 1, row)) {
      group[row] = group[row - 1];
    } else if (previous < first.size() && same(first[previous] - 1, row)) {
      group[row] = static_cast<int>(previous + 1);
    } else {
      int& slot = slot_of(row);
      if (slot == 0) {
        first.push_back(static_cast<int>(row + 1));
        slot = static_cast<int>(first.size());
      }
      group[row] = slot;
      if (2 * first.size() > slots.size()) {
        slots.assign(4 * slots.size(), 0);
        for (std::size_t g = 0; g < first.size(); ++g) {
          slot_of(first[g] - 1) = static_cast<int>(g + 1);
        }
      }
    }
  }
  return first;
}

// The rows of each group, in their order. `group` counts from 1; groups and rows here from 0.
// With `shift`, each 2^shift groups in a row are taken as one block.
class RowGroups {
 public:
  RowGroups(Span<const int> group, std::size_t groups, unsigned shift = 0)
      : start_((groups >> shift) + 2), rows_(group.size()) {
    for (const int g : group) {
      require(g >= 1 && static_cast<std::size_t>(g) <= groups, "a row has no group");
      ++start_[((g - 1) >> shift) + 1];
    }
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    std::vector<std::uint32_t> next(start_);
    for (std::uint32_t row = 0; row < group.size(); ++row) {
      rows_[next[(group[row] - 1) >> shift]++] = row;
    }
  }

  Span<const std::uint32_t> operator[](std::size_t g) const {
    return {rows_.data() + start_[g], start_[g + 1] - start_[g]};
  }

 private:
  std::vector<std::uint32_t> start_, rows_;
};

// `rows` in the order of their `key`, and in their own order within it.
inline std::vector<std::uint32_t> sorted_by(Span<const int> key, Span<const std::uint32_t> rows) {
  std::vector<std::uint32_t> sorted(rows.begin(), rows.end());
  std::sort(sorted.begin(), sorted.end(),
            [&](auto a, auto b) { return key[a] != key[b] ? key[a] < key[b] : a < b; });
  return sorted;
}

// Both skip NaN. A group without values keeps what `result` held.
inline void group_sums(Span<const double> x, Span<const int> group, Span<double> result) {
  require(x.size() == group.size(), "values and groups differ in length");
  for (std::size_t row = 0; row < x.size(); ++row) {
    const auto g = static_cast<std::size_t>(group[row]) - 1;
    require(g < result.size(), "a row has no group");
    if (!std::isnan(x[row])) result[g] += x[row];
  }
}

inline void group_medians(Span<const double> x, Span<const int> group, Span<double> result) {
  require(x.size() == group.size(), "values and groups differ in length");
  const RowGroups rows_of(group, result.size());
  std::vector<double> values;
  for (std::size_t g = 0; g < result.size(); ++g) {
    values.clear();
    for (const std::size_t row : rows_of[g]) {
      if (!std::isnan(x[row])) values.push_back(x[row]);
    }
    if (!values.empty()) result[g] = median_in_place(values);
  }
}

}  // namespace proteoshift

#endif
