// Each protein's closest co-eluting neighbours, and what they say about a pair.
#ifndef PROTEOSHIFT_SEC_COELUTION_NEIGHBOURS_H
#define PROTEOSHIFT_SEC_COELUTION_NEIGHBOURS_H

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <mutex>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/sec/coelution.h"

namespace proteoshift {

class CoelutionNeighbours {
 public:
  struct Neighbour {
    double value;
    std::size_t protein;
  };

  // `Pairs` is Coelution, or anything with its size() and between().
  template <typename Pairs>
  CoelutionNeighbours(const Pairs& coelution, const Context& context)
      : closest_(coelution.size()), circles_(coelution.size()), members_(coelution.size()) {
    find_closest(coelution, context);
    for (std::size_t a = 0; a < closest_.size(); ++a) {
      std::sort_heap(closest_[a].begin(), closest_[a].end(), closer);
      add_circle(a);
    }
  }

  // Closest first, with their co-elution. No other protein's exceeds crowding(a).
  const std::vector<Neighbour>& closest(std::size_t a) const { return closest_[a]; }

  // The co-elution that a protein reaches with so many others that few of them can be partners.
  double crowding(std::size_t a) const { return value_at(a, kCrowd - 1); }

  // Adds to shared[b] the cosine between the circles of a and b, for each b.
  void add_shared(std::size_t a, std::vector<double>& shared) const {
    for (const Neighbour& own : circles_[a]) {
      for (const Neighbour& other : members_[own.protein]) {
        shared[other.protein] += own.value * other.value;
      }
    }
  }

 private:
  static constexpr std::size_t kCrowd = 100, kCircle = 20, kBlock = 32;

  static bool closer(const Neighbour& x, const Neighbour& y) {
    return x.value != y.value ? x.value > y.value : x.protein < y.protein;
  }

  double value_at(std::size_t a, std::size_t rank) const {
    return rank < closest_[a].size() ? closest_[a][rank].value : 0;
  }

  // Each pair is computed once and offered to both proteins. What a heap ends up with does not
  // depend on the order of the offers.
  template <typename Pairs>
  void find_closest(const Pairs& coelution, const Context& context) {
    const std::size_t n = closest_.size();
    std::vector<std::mutex> locks(n);
    std::vector<std::atomic<double>> needed(n);
    for (std::atomic<double>& value : needed) value = 0;
    const auto offer = [&](std::size_t a, const Neighbour& neighbour) {
      if (neighbour.value < needed[a].load(std::memory_order_relaxed)) return;
      const std::lock_guard<std::mutex> lock(locks[a]);
      std::vector<Neighbour>& heap = closest_[a];
      heap.push_back(neighbour);
      std::push_heap(heap.begin(), heap.end(), closer);
      if (heap.size() <= kCrowd) return;
      std::pop_heap(heap.begin(), heap.end(), closer);
      heap.pop_back();
      needed[a].store(heap.front().value, std::memory_order_relaxed);
    };
    parallel_blocks(context, n, kBlock,
                    [&](std::size_t begin, std::size_t end, const Worker& worker) {
                      for (std::size_t b = begin + 1; b < n; ++b) {
                        worker.check_stop();
                        for (std::size_t a = begin; a < std::min(end, b); ++a) {
                          const double value = coelution.between(a, b, context.avx2);
                          if (value == 0) continue;
                          offer(a, {value, b});
                          offer(b, {value, a});
                        }
                      }
                    });
  }

  // A circle is a protein and its closest neighbours, weighted by their lead over the first one
  // left out. Weights, unlike ranks, do not jump when two neighbours swap places.
  void add_circle(std::size_t a) {
    constexpr double kOwnLead = 0.01;
    const double outside = value_at(a, kCircle);
    std::vector<Neighbour>& circle = circles_[a];
    circle.push_back({value_at(a, 0) - outside + kOwnLead, a});
    for (std::size_t rank = 0; value_at(a, rank) > outside; ++rank) {
      circle.push_back({value_at(a, rank) - outside, closest_[a][rank].protein});
    }
    double squares = 0;
    for (const Neighbour& member : circle) squares += member.value * member.value;
    for (Neighbour& member : circle) {
      member.value /= std::sqrt(squares);
      members_[member.protein].push_back({member.value, a});
    }
  }

  // members_[p] lists the circles that hold p.
  std::vector<std::vector<Neighbour>> closest_, circles_, members_;
};

}  // namespace proteoshift

#endif
