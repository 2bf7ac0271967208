// Fresh memory arrives one 4 kB page fault at a time, which for a large result takes several times
// as long as computing it. So Linux is asked for huge pages; it is free to refuse.
#ifndef PROTEOSHIFT_CORE_HUGE_PAGES_H
#define PROTEOSHIFT_CORE_HUGE_PAGES_H

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace proteoshift {

constexpr std::uintptr_t kHugePageBytes = std::uintptr_t{1} << 21;

inline std::uintptr_t next_huge_page(std::uintptr_t address) {
  return (address + kHugePageBytes - 1) & ~(kHugePageBytes - 1);
}

// For one block of memory that has not been touched yet.
inline void prefer_huge_pages([[maybe_unused]] const void* begin,
                              [[maybe_unused]] const void* end) {
#ifdef MADV_HUGEPAGE
  const std::uintptr_t first = next_huge_page(reinterpret_cast<std::uintptr_t>(begin));
  const std::uintptr_t last = reinterpret_cast<std::uintptr_t>(end) & ~(kHugePageBytes - 1);
  if (first < last) madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
}

// The starts of the huge pages that adjacent columns cover, but for the allocator's small gaps.
inline std::vector<std::uintptr_t> covered_huge_pages(const std::vector<Span<double>>& columns) {
  constexpr std::uintptr_t kMaxGapBytes = 8192;
  std::vector<std::pair<std::uintptr_t, std::uintptr_t>> extents;
  for (const Span<double> column : columns) {
    extents.emplace_back(reinterpret_cast<std::uintptr_t>(column.begin()),
                         reinterpret_cast<std::uintptr_t>(column.end()));
  }
  std::sort(extents.begin(), extents.end());
  std::vector<std::uintptr_t> pages;
  std::uintptr_t page = 0, reached = 0;
  for (const auto& [begin, end] : extents) {
    if (begin > reached + kMaxGapBytes) page = next_huge_page(begin);
    for (; page + kHugePageBytes <= end; page += kHugePageBytes) pages.push_back(page);
    reached = end;
  }
  return pages;
}

// A request that changes no contents, and that any system but Linux from 6.1 declines. Each
// column's header has touched a small page already, so those pages must be collapsed.
inline void back_with_huge_pages([[maybe_unused]] const std::vector<Span<double>>& columns,
                                 [[maybe_unused]] const Context& context) {
#if defined(__linux__) && defined(__x86_64__)
  constexpr int kCollapse = 25;  // MADV_COLLAPSE, which older C libraries do not name
  const std::vector<std::uintptr_t> pages = covered_huge_pages(columns);
  parallel_for(context, pages.size(), [&](std::size_t i, const Worker&) {
    madvise(reinterpret_cast<void*>(pages[i]), kHugePageBytes, kCollapse);
  });
#endif
}

}  // namespace proteoshift

#endif
