// The paper's formula word for word, for sets of up to three elements: a table over their down-closure.
//
// Single elements, and pairs of the commonest, have cells of their own. The other subsets are hashed.
#pragma once

#include "census/half.hpp"
#include "core/hash_table.hpp"
#include "join/family.hpp"

namespace halves::census {

class SubsetTable {
 public:
  static constexpr size_t kLongest = 3;
  static constexpr int kElementBits = 21;

  // Gives each subset X the weight of the halves that hold it, times (-1)^|X|, and times -1 if `negative`.
  template <class Set>
  void fill(Halves<Set> halves, u32 universe, bool negative, Modulus ring) {
    first_hashed_ = kFirstSingle + universe + 1;
    grow_to(cells_, first_hashed_ + 4 * halves.size());
    grow_to(keys_, 4 * halves.size());
    index_.clear(halves.size() * (universe < kCommon ? 2 : 4));
    places_.resize(halves.size());

    Two total, *cells = cells_.data();
    for (size_t i = 0; i < halves.size(); ++i) {
      const Places& places = places_[i] = places_of</*kClaim=*/true>(halves[i].set);
      Two plus = negated(ring, halves[i].weight, negative), minus = negated(ring, plus);
      add_to(ring, total, plus);
      for (int subset = 0; subset < kSubsets; ++subset) add_to(ring, cells[places[subset]], subset < 3 ? plus : minus);
    }
    total_ = total;
    longest_ = longest_set(halves);
    filled_from_ = halves.data();
    std::fill_n(cells, kSpare, Two{});
  }

  // Replaces each weight by the sum over the half's subsets.
  template <class Set>
  void look_up(Halves<Set> halves, Modulus ring) {
    for (size_t i = 0; i < halves.size(); ++i) {
      Two sum = total_;
      for (u32 place : halves.data() == filled_from_ ? places_[i] : places_of</*kClaim=*/false>(halves[i].set)) {
        add_to(ring, sum, cells_[place]);
      }
      halves[i].weight = sum;
    }
  }

  void clear() {
    for (const Places& places : places_) {
      for (u32 place : places) cells_[place] = {};
    }
  }

 private:
  static constexpr int kSubsets = 7;
  using Places = std::array<u32, kSubsets>;  // of three pairs, then the triple and three singles

  // Subsets that a short set lacks go to spare cells, one for each so that their sums don't wait for each other.
  static constexpr u32 kSpare = kSubsets, kCommon = 128, kFirstSingle = kSpare + kCommon * (kCommon + 1) / 2;

  template <bool kClaim, class Set>
  Places places_of(const Set& set) {
    const Set &rest = set.rest(), &last = rest.rest();
    u32 x = set.top(), y = rest.top(), z = last.top();
    auto pair = [&](u32 high, u32 low, u32 spare) {
      if (high >= kCommon)
        return low && (kClaim || longest_ >= 2) ? hashed<kClaim>(u64(high) << kElementBits | low) : spare;
      return low ? kSpare + high * (high - 1) / 2 + low : spare;
    };
    auto single = [](u32 element, u32 spare) { return element ? kFirstSingle + element : spare; };
    u32 triple = z && (kClaim || longest_ == 3) ? hashed<kClaim>((u64(x) << kElementBits | y) << kElementBits | z) : 3;
    return {pair(x, y, 0), pair(x, z, 1), pair(y, z, 2), triple, single(x, 4), single(y, 5), single(z, 6)};
  }

  // The key's cell, or a spare one.
  template <bool kClaim>
  u32 hashed(u64 key) {
    auto matches = [&](u32 at) { return keys_[at] == key; };
    const u32 at = kClaim ? index_.insert(key * kSpread, index_.size(), matches) : index_.find(key * kSpread, matches);
    if (kClaim) keys_[at] = key;
    return at == HashIndex::kAbsent ? 0 : first_hashed_ + at;
  }

  Buffer<Two> cells_;  // all zero when cleared
  Buffer<u64> keys_;
  HashIndex index_;
  Buffer<Places> places_;
  const void* filled_from_ = nullptr;
  Two total_;
  u32 first_hashed_ = 0;
  size_t longest_ = 0;
};

}  // namespace halves::census
