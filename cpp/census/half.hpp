// A half path as the census's joins see it.
//
// A path of 2h edges is two halves of h, and one of 2h - 1 is a half of h and a half of h - 1. One join serves both
// lengths, so every weight comes in two: `even` sums over the long halves, and `odd` over the short.
#pragma once

#include <algorithm>
#include <span>

#include "core/pacer.hpp"
#include "core/ring.hpp"

namespace halves::census {

struct Two {
  u64 even = 0, odd = 0;
};

using HalfPacer = Pacer<1 << 16>;

// The modulus, applied to both at once.
inline void add_to(const Modulus& ring, u64& sum, u64 term) { sum = ring.add(sum, term); }
inline void add_to(const Modulus& ring, Two& sum, Two term) {
  sum = ring.prime ? Two{ring.add(sum.even, term.even), ring.add(sum.odd, term.odd)}
                   : Two{sum.even + term.even, sum.odd + term.odd};
}
inline Two negated(const Modulus& ring, Two a, bool really = true) {
  return really ? Two{ring.sub(0, a.even), ring.sub(0, a.odd)} : a;
}

template <class Set>
struct Half {
  Two weight;  // a join replaces it by the weight of the other side's halves that are disjoint from this one
  Set set;
  u32 end;  // in a census of pairs, and 0 in any other: halves with different ends are not merged
};

template <class Set>
using Halves = std::span<Half<Set>>;

template <class Set>
size_t longest_set(Halves<Set> halves) {
  Set longest;
  for (const Half<Set>& half : halves) longest.stretch_to(half.set);
  return longest.size();
}

}  // namespace halves::census
