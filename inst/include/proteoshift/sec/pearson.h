// All pairs of profiles whose Pearson correlation reaches a threshold. Pairs are screened in single
// precision and those that pass are computed in full, so memory follows the result.
#ifndef PROTEOSHIFT_SEC_PEARSON_H
#define PROTEOSHIFT_SEC_PEARSON_H

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "proteoshift/core/arena.h"
#include "proteoshift/core/matrix.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/sec/pearson_exact.h"
#include "proteoshift/sec/pearson_screen.h"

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

// For each protein, its partners among the later ones, in order. They lie in `arenas`.
struct PartnerLists {
  std::vector<Span<const CorrelatedPartner>> of_protein;
  std::vector<Arena<CorrelatedPartner>> arenas;
};

class PairSearch {
 public:
  PairSearch(MatrixMap<const double> values, const PairRule& rule)
      : rule_(rule), profiles_(values), screen_(profiles_, rule.min_r, rule.min_overlap) {
    require(rule.min_overlap >= 2, "a correlation needs two fractions");
    require(rule.window.size() == row_count(values), "each profile needs a window");
    for (const int window : rule.window) {
      require(window >= 0 && static_cast<std::size_t>(window) <= column_count(values),
              "bad window");
    }
  }

  PartnerLists run(const Context& context) const {
    const std::size_t workers = context.workers_for(profiles_.size());
    PartnerLists lists;
    lists.of_protein.resize(profiles_.size());
    lists.arenas.resize(workers);
    std::vector<BlockPartners> scratch(workers);
    std::atomic<std::size_t> found(0);
    const auto search_block = [&](std::size_t begin, std::size_t end, const Worker& worker) {
      BlockPartners& partners = scratch[worker.index];
      with_lanes(context.avx2,
                 [&](auto lanes) { search<decltype(lanes)>(begin, partners, worker); });
      for (std::size_t a = begin; a < end; ++a) {
        lists.of_protein[a] = lists.arenas[worker.index].keep(partners[a - begin]);
        found += partners[a - begin].size();
        partners[a - begin].clear();
      }
      if (found > rule_.max_pairs) throw std::length_error("too many pairs");
    };
    parallel_blocks(context, profiles_.size(), PearsonScreen::kBlock, search_block);
    return lists;
  }

  template <typename Lanes = NarrowLanes>
  PROTEOSHIFT_LANE_INLINE int overlap_in_window(std::size_t a, std::size_t b) const {
    const int window = std::min(rule_.window[a], rule_.window[b]);
    return profiles_.overlap<Lanes>(a, b, static_cast<std::size_t>(window));
  }

 private:
  using BlockPartners = std::array<std::vector<CorrelatedPartner>, PearsonScreen::kBlock>;

  template <typename Lanes>
  PROTEOSHIFT_LANE_INLINE void search(std::size_t block, BlockPartners& partners,
                                      const Worker& worker) const {
    std::uint32_t passed[PearsonScreen::kPanel];
    for (std::size_t panel = block; panel < profiles_.size(); panel += PearsonScreen::kPanel) {
      worker.check_stop();
      screen_.compare<Lanes>(block, panel, passed);
      for (std::size_t b = panel; b < std::min(panel + PearsonScreen::kPanel, profiles_.size());
           ++b) {
        for (std::uint32_t bits = passed[b - panel]; bits != 0; bits &= bits - 1) {
          const std::size_t a = block + static_cast<std::size_t>(__builtin_ctz(bits));
          if (a >= b || overlap_in_window<Lanes>(a, b) < rule_.min_overlap) continue;
          const int n = profiles_.overlap<Lanes>(a, b, profiles_.fractions());
          const double r = profiles_.correlation<Lanes>(a, b, n);
          if (r >= rule_.min_r) partners[a - block].push_back({r, static_cast<int>(b), n});
        }
      }
    }
  }

  PairRule rule_;
  ExactProfiles profiles_;
  PearsonScreen screen_;
};

}  // namespace proteoshift

#endif
