// Counting in halves. Results and weights are reduced by the modulus, whose limits join/listed_sum.hpp gives.
#pragma once

#include "halves/side.hpp"
#include "join/listed_sum.hpp"

namespace halves {

template <class Ring>
using SideJoin = std::vector<typename Ring::Sum>(const Side& a, const Side& b, std::span<const i32> starts, Share share,
                                                 Ring modulus, const Tuning& tuning, Control& control);

// For each middle vertex, the weight of the pairs of a half path of `a` and one of `b` that share no other vertex.
// Passing one side twice saves about half the work.
template <class Ring>
SideJoin<Ring> join_paths;

// The same times the order of the sides' group, which is at most 64. Both sides are thinned by it at every middle.
SideJoin<Words> join_symmetric_paths;

// As `join_paths`, with one more step at each far end, which may be to the same vertex. The sides have from 1 to 8
// steps, no goal, and no weights but small ones on the first arcs of `a`.
SideJoin<Words> join_stems;

// For each root, the same for pairs that share their far end and nothing else.
template <class Ring>
SideJoin<Ring> join_cycles;

// Order a packing's members by their highest elements, falling. These are the packings of `early` + `late` members in
// which the first late member's highest element is in [low, high), and that member's index is in the share.
struct PackingSlice {
  u32 early, late, low, high;
  Share share;
};

// The members come in the order of their highest elements, rising.
u128 join_packings(Rows members, Weights weights, PackingSlice slice, Modulus modulus, const Tuning& tuning,
                   Control& control);

// The same in arrays, for up to 63 elements, of which there are more than `early`. It takes no share.
template <class Ring>
typename Ring::Sum join_ranked_packings(Rows members, Weights weights, PackingSlice slice, Ring modulus,
                                        Control& control);

// The Disjoint Sum of two families as they are given, whose commonest elements have the lowest numbers.
u128 join_families(Rows left, Weights left_weights, Rows right, Weights right_weights, Terms terms, Modulus modulus,
                   const Tuning& tuning, Control& control);

}  // namespace halves
