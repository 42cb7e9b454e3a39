// Lower bounds on what it takes to join the fragments of a state into one cycle.
#pragma once

#include <span>

#include "core/buffer.hpp"
#include "core/pacer.hpp"

namespace halves::frontier {

using Gap = std::int16_t;
constexpr Gap kFar = 8000;  // distances are cut down to this, which leaves them lower bounds

// States with equally many fragments, which are bounded at once, each in a lane of a vector.
struct Tours {
  static constexpr size_t kLanes = 8;
  static constexpr size_t kMostFragments = 16;  // the bound takes cubic time

  // The two ends of each fragment in turn, as indices into a symmetric matrix of distances.
  u8 ends[kLanes][2 * kMostFragments];
  i32 bounds[kLanes];

  void bound(size_t fragments, const Gap* gaps, size_t span);
};

// Calls `list_ends(state, ends)` and then `take(state, ends, bound)` for each state that has some fragments but not too
// many, as `fragments_of(state)` says. Returns the number of their ends.
template <class Count, class List, class Take>
u64 bound_tours(size_t states, const Gap* gaps, size_t span, Count fragments_of, List list_ends, Take take) {
  Pacer<1 << 15> pacer;
  Tours tours = {};
  u32 waiting[Tours::kMostFragments + 1][Tours::kLanes], sizes[Tours::kMostFragments + 1] = {};
  u64 ends = 0;
  auto flush = [&](size_t fragments) {
    const size_t size = std::exchange(sizes[fragments], 0);
    if (!fragments || !size) return;
    for (size_t lane = 0; lane < size; ++lane) list_ends(waiting[fragments][lane], tours.ends[lane]);
    tours.bound(fragments, gaps, span);
    for (size_t lane = 0; lane < size; ++lane) take(waiting[fragments][lane], tours.ends[lane], tours.bounds[lane]);
    ends += 2 * fragments * size;
  };
  for (u32 state = 0; state < states; ++state, pacer.spend(1)) {
    size_t fragments = fragments_of(state);
    fragments *= fragments <= Tours::kMostFragments;
    waiting[fragments][sizes[fragments]] = state;
    if (++sizes[fragments] == Tours::kLanes) flush(fragments);
  }
  for (size_t fragments = 1; fragments <= Tours::kMostFragments; ++fragments) flush(fragments);
  return ends;
}

}  // namespace halves::frontier
