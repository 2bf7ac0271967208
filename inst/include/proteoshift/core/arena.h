// Storage for many lists of unknown length, which are all freed together.
#ifndef PROTEOSHIFT_CORE_ARENA_H
#define PROTEOSHIFT_CORE_ARENA_H

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "proteoshift/core/huge_pages.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

// Threads that each grow their heap by small steps wait for one another in the system, so memory is
// taken in a few large chunks. One thread at a time may use an arena.
template <typename T>
class Arena {
 public:
  Span<const T> keep(const std::vector<T>& items) {
    if (items.size() > static_cast<std::size_t>(end_ - next_)) add_chunk(items.size());
    T* const start = next_;
    next_ = std::copy(items.begin(), items.end(), start);
    return {start, items.size()};
  }

 private:
  static constexpr std::size_t kLargestChunkBytes = std::size_t{64} << 20;

  void add_chunk(std::size_t needed) {
    chunk_bytes_ = std::min(kLargestChunkBytes, 8 * chunk_bytes_);
    const std::size_t size = std::max(needed, chunk_bytes_ / sizeof(T));
    // Not make_unique(), which would touch the memory by zeroing it.
    std::unique_ptr<T[]> chunk(new T[size]);
    chunks_.push_back(std::move(chunk));
    next_ = chunks_.back().get();
    end_ = next_ + size;
    prefer_huge_pages(next_, end_);
  }

  std::vector<std::unique_ptr<T[]>> chunks_;
  std::size_t chunk_bytes_ = std::size_t{16} << 10;
  T *next_ = nullptr, *end_ = nullptr;
};

}  // namespace proteoshift

#endif
