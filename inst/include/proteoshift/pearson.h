// All pairs of profiles whose Pearson correlation reaches a threshold. Pairs are screened in single
// precision and those that pass are computed in full, so memory follows the result.
#ifndef PROTEOSHIFT_PEARSON_H
#define PROTEOSHIFT_PEARSON_H

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "proteoshift/parallel.h"
#include "proteoshift/pearson_exact.h"
#include "proteoshift/pearson_screen.h"

namespace proteoshift {

struct PairRule {
  double min_r;
  int min_overlap;
  // For each protein, the number of leading fractions that count towards `min_overlap`. A pair
  // takes the smaller.
  Span<const int> window;
  std::size_t max_pairs;
};

struct CorrelatedPartner {
  double r;
  int partner;
  int n;
};

// For each protein, its partners among the later ones, in order.
using PartnerLists = std::vector<std::vector<CorrelatedPartner>>;

class PairSearch {
 public:
  PairSearch(MatrixView<const double> values, const PairRule& rule)
      : rule_(rule), profiles_(values), screen_(profiles_, rule.min_r, rule.min_overlap) {
    require(rule.min_overlap >= 2, "a correlation needs two fractions");
    require(rule.window.size() == values.rows(), "each profile needs a window");
    for (const int window : rule.window) {
      require(window >= 0 && static_cast<std::size_t>(window) <= values.cols(), "bad window");
    }
  }

  PartnerLists run(const Context& context) const {
    PartnerLists lists(profiles_.size());
    std::atomic<std::size_t> found(0);
    parallel_blocks(context, lists.size(), PearsonScreen::kBlock,
                    [&](std::size_t begin, std::size_t end, const Worker& worker) {
#if PROTEOSHIFT_HAS_AVX2
                      if (context.avx2) search_avx2(begin, lists, worker);
#endif
                      if (!context.avx2) search<NarrowLanes>(begin, lists, worker);
                      for (std::size_t a = begin; a < end; ++a) {
                        lists[a].shrink_to_fit();
                        found += lists[a].size();
                      }
                      if (found > rule_.max_pairs) throw std::length_error("too many pairs");
                    });
    return lists;
  }

  PROTEOSHIFT_LANE_INLINE int overlap_in_window(std::size_t a, std::size_t b) const {
    const int window = std::min(rule_.window[a], rule_.window[b]);
    return profiles_.overlap(a, b, static_cast<std::size_t>(window));
  }

 private:
  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void search(std::size_t block, PartnerLists& lists,
                                      const Worker& worker) const {
    std::uint32_t passed[PearsonScreen::kPanel];
    for (std::size_t panel = block; panel < lists.size(); panel += PearsonScreen::kPanel) {
      worker.check_stop();
      screen_.compare<Lanes>(block, panel, passed);
      for (std::size_t b = panel; b < std::min(panel + PearsonScreen::kPanel, lists.size()); ++b) {
        for (std::uint32_t bits = passed[b - panel]; bits != 0; bits &= bits - 1) {
          const std::size_t a = block + static_cast<std::size_t>(__builtin_ctz(bits));
          if (a >= b || overlap_in_window(a, b) < rule_.min_overlap) continue;
          const int n = profiles_.overlap(a, b, profiles_.fractions());
          const double r = profiles_.correlation<Lanes>(a, b, n);
          if (r >= rule_.min_r) lists[a].push_back({r, static_cast<int>(b), n});
        }
      }
    }
  }

#if PROTEOSHIFT_HAS_AVX2
  PROTEOSHIFT_AVX2 void search_avx2(std::size_t block, PartnerLists& lists,
                                    const Worker& worker) const {
    search<WideLanes>(block, lists, worker);
  }
#endif

  PairRule rule_;
  ExactProfiles profiles_;
  PearsonScreen screen_;
};

}  // namespace proteoshift

#endif
