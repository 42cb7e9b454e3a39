// A cycle pairs each end with an end of another fragment. So if the ends get prices such that no two add up to more
// than their gap, the sum of all prices is a lower bound. What the gaps exceed the prices by must still connect the
// fragments, and that adds a spanning tree, as in Held and Karp's bound for tours.
#include "frontier/tour.hpp"

#include <algorithm>

namespace halves::frontier {
namespace {

constexpr size_t kLanes = 8;
constexpr size_t kMostEnds = 32;  // the bound takes quadratic time

using Price = std::int16_t;  // doubled, so that half a gap is whole
using Prices [[gnu::vector_size(16)]] = Price;

Prices lesser(Prices a, Prices b) { return a < b ? a : b; }

Price least_of(Prices prices) {
  Price least = prices[0];
  for (size_t lane = 1; lane < kLanes; ++lane) least = std::min<Price>(least, prices[lane]);
  return least;
}

// The ends 2i and 2i + 1 are those of fragment i. A row has a lane for each end.
template <size_t kBlocks>
class Tour {
 public:
  Tour(std::span<const u8> ends, const Gap* gaps, size_t span) : ends_(ends.size()) {
    u8 padded[kWidth] = {};
    std::ranges::copy(ends, padded);
    for (size_t end = 0; end < ends_; ++end) {
      const Gap* from = gaps + ends[end] * span;
      for (size_t block = 0; block < kBlocks; ++block) {
        const u8* at = padded + block * kLanes;
        Prices row{from[at[0]], from[at[1]], from[at[2]], from[at[3]],
                   from[at[4]], from[at[5]], from[at[6]], from[at[7]]};
        gaps_[end][block] =
            ((lane_ends(block) >> 1 == Price(end / 2)) | (lane_ends(block) >= Price(ends_))) ? Prices{} + kFar : row;
      }
    }
  }

  i32 bound(i32 room) {
    i32 total = raise_prices();
    return (total + (total > 2 * room ? 0 : spanning_tree()) + 1) / 2;
  }

 private:
  static constexpr size_t kWidth = kBlocks * kLanes;
  using Row = Prices[kBlocks];

  static Prices lane_ends(size_t block) { return Prices{0, 1, 2, 3, 4, 5, 6, 7} + Price(block * kLanes); }

  Prices excess(size_t end, size_t block) const { return 2 * gaps_[end][block] - prices_[block]; }

  // Each price starts at half of the end's least gap, and is then raised as far as the others allow.
  i32 raise_prices() {
    for (size_t block = 0; block < kBlocks; ++block) {
      Prices least = gaps_[0][block];
      for (size_t end = 1; end < ends_; ++end) least = lesser(least, gaps_[end][block]);
      prices_[block] = lane_ends(block) < Price(ends_) ? least : Prices{};
    }
    i32 total = 0;
    for (size_t end = 0; end < ends_; ++end) {
      Prices least = excess(end, 0);
      for (size_t block = 1; block < kBlocks; ++block) least = lesser(least, excess(end, block));
      Price price = price_[end] = least_of(least);
      for (size_t block = 0; block < kBlocks; ++block) {
        prices_[block] = lane_ends(block) == Price(end) ? Prices{} + price : prices_[block];
      }
      total += price;
    }
    return total;
  }

  // The rest of the cycle is connected without the gap at any one end. The dearest end is about equally far from all
  // others, and would make the tree free, so it is left out. Prim's algorithm, with the end in a key's low bits.
  i32 spanning_tree() const {
    size_t end = (std::max_element(price_, price_ + ends_) - price_) ^ 1, mate = end;
    Row nearest, joined = {};
    for (Prices& block : nearest) block = Prices{} + kMostExcess;
    i32 total = 0;
    for (size_t left = ends_ / 2; --left;) {
      Prices least = Prices{} + INT16_MAX;
      for (size_t block = 0; block < kBlocks; ++block) {
        Prices reach = lesser(excess(end, block) - price_[end], excess(mate, block) - price_[mate]);
        joined[block] |= (lane_ends(block) >> 1 == Price(end / 2)) | (lane_ends(block) >= Price(ends_));
        nearest[block] = joined[block] ? Prices{} + Price(kMostExcess + 1) : lesser(nearest[block], reach);
        least = lesser(least, nearest[block] * Price(kMostEnds) | lane_ends(block));
      }
      u16 key = least_of(least);
      total += key / kMostEnds;
      end = key % kMostEnds;
      mate = end ^ 1;
    }
    return total;
  }

  static constexpr Price kMostExcess = 1000;  // leaves room for those bits

  const size_t ends_;
  Row gaps_[kWidth], prices_;
  Price price_[kWidth];
};

}  // namespace

i32 tour_bound(std::span<const u8> ends, const Gap* gaps, size_t span, i32 room) {
  if (ends.empty() || ends.size() > kMostEnds) return 0;
  if (ends.size() == 2) return gaps[ends[0] * span + ends[1]];
  if (ends.size() <= kLanes) return Tour<1>(ends, gaps, span).bound(room);
  return ends.size() <= 2 * kLanes ? Tour<2>(ends, gaps, span).bound(room) : Tour<4>(ends, gaps, span).bound(room);
}

}  // namespace halves::frontier
