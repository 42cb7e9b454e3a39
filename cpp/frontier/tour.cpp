// A cycle pairs each end with an end of another fragment. So if the ends get prices such that no two add up to more
// than their gap, the sum of all prices is a lower bound. What the gaps exceed the prices by must still connect the
// fragments, and that adds a spanning tree, as in Held and Karp's bound for tours.
#include "frontier/tour.hpp"

#include <algorithm>

namespace halves::frontier {
namespace {

constexpr size_t kLanes = Tours::kLanes, kMostFragments = Tours::kMostFragments;

using Prices [[gnu::vector_size(2 * kLanes)]] = std::int16_t;  // doubled, so that half a gap is whole
using Totals [[gnu::vector_size(4 * kLanes)]] = i32;

constexpr Prices kEndless = Prices{} + 2 * kFar;

Prices lesser(Prices a, Prices b) { return a < b ? a : b; }
Prices greater(Prices a, Prices b) { return a > b ? a : b; }

// The ends 2i and 2i + 1 are those of fragment i.
class Relaxation {
 public:
  Relaxation(const Tours& tours, size_t fragments, const Gap* gaps, size_t span) : ends_(2 * fragments) {
    for (size_t end = 0; end < ends_; ++end) {
      const Gap* rows[kLanes];
      for (size_t lane = 0; lane < kLanes; ++lane) rows[lane] = gaps + tours.ends[lane][end] * span;
      Prices least = kEndless;
      for (size_t other = 0; other < (end & ~1); ++other) {
        auto gap = [&](size_t lane) { return rows[lane][tours.ends[lane][other]]; };
        const Prices gaps{gap(0), gap(1), gap(2), gap(3), gap(4), gap(5), gap(6), gap(7)};
        gaps_[end][other] = gaps_[other][end] = 2 * gaps;
        least = lesser(least, gaps), prices_[other] = lesser(prices_[other], gaps);
      }
      prices_[end] = least;
      gaps_[end][end] = gaps_[end][end ^ 1] = 2 * kEndless;
    }
  }

  // Each price starts at half of the end's least gap, and is then raised as far as the others allow.
  void raise_prices(Totals& totals) {
    for (size_t end = 0; end < ends_; ++end) {
      Prices even = kEndless, odd = kEndless;
      for (size_t other = 0; other < ends_; other += 2) {
        even = lesser(even, gaps_[end][other] - prices_[other]);
        odd = lesser(odd, gaps_[end][other + 1] - prices_[other + 1]);
      }
      totals += __builtin_convertvector(prices_[end] = lesser(even, odd), Totals);
    }
  }

  // The rest of the cycle is connected without the gap at any one end. The dearest end is about equally far from all
  // others, and would make the tree free, so it is left out. The fragments are then eliminated in turn: each adds
  // its least excess to the tree, and leaves between any two others the greater of its excesses to them.
  void add_spanning_tree(Totals& totals) {
    Prices dearest = {}, found = {};
    for (size_t end = 0; end < ends_; ++end) dearest = greater(dearest, prices_[end]);
    for (size_t end = 0; end < ends_; ++end) {
      const Prices here = (prices_[end] == dearest) & ~found;
      prices_[end] = here ? Prices{} - kFar : prices_[end], found |= here;
    }
    Prices excess[kMostFragments][kMostFragments];
    for (size_t one = 1; one < ends_ / 2; ++one) {
      for (size_t other = 0; other < one; ++other) {
        auto from = [&](size_t end) {
          const Prices* gaps = gaps_[end] + 2 * other;
          return lesser(gaps[0] - prices_[2 * other], gaps[1] - prices_[2 * other + 1]) - prices_[end];
        };
        excess[one][other] = lesser(from(2 * one), from(2 * one + 1));
      }
    }
    for (size_t last = ends_ / 2; --last;) {
      Prices least = excess[last][0];
      for (size_t one = 1; one < last; ++one) {
        least = lesser(least, excess[last][one]);
        for (size_t other = 0; other < one; ++other)
          excess[one][other] = lesser(excess[one][other], greater(excess[last][one], excess[last][other]));
      }
      totals += __builtin_convertvector(least, Totals);
    }
  }

 private:
  const size_t ends_;
  Prices gaps_[2 * kMostFragments][2 * kMostFragments], prices_[2 * kMostFragments];
};

}  // namespace

void Tours::bound(size_t fragments, const Gap* gaps, size_t span) {
  if (fragments == 1) {
    for (size_t lane = 0; lane < kLanes; ++lane) bounds[lane] = gaps[ends[lane][0] * span + ends[lane][1]];
    return;
  }
  Relaxation relaxation(*this, fragments, gaps, span);
  Totals totals = {};
  relaxation.raise_prices(totals), relaxation.add_spanning_tree(totals);
  for (size_t lane = 0; lane < kLanes; ++lane) bounds[lane] = (totals[lane] + 1) / 2;
}

}  // namespace halves::frontier
