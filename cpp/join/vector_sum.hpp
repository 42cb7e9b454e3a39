// The Disjoint Sum with vectors for weights and the dot product for their product. That is many sums at once, one in
// each lane, for the price of splitting the sets once.
#pragma once

#include "core/bits.hpp"
#include "core/prefetch.hpp"
#include "join/disjoint_sum.hpp"
#include "join/vectors.hpp"

namespace halves {

// A Join for `disjoint_sum`, modulo 2^64. It uses up the members, but leaves their weights as they were.
template <class Set>
struct VectorJoin {
  using Sum = u64;

  struct Member {
    Set set;
    Block* weight;
    u32 next = 0;        // in its bucket; 1 + an index, or 0
    bool owned = false;  // the weight is a sum made at this depth, so it may be added to in place
  };
  using Members = Buffer<Member>;

  // Most families are tiny, so their buckets are linked lists, and only the one at hand is copied out.
  struct Split {
    Members* members;
    VectorStack::Top top;
    Buffer<u32> first;     // of each bucket; all zero between uses
    Buffer<u64> occupied;  // a bit for each bucket, likewise
    Members at_hand;
    Buffer<u32> origins;

    Members& operator[](u32) { return at_hand; }
    void pass_on(u32 index) {
      Member& member = (*members)[index];
      const u32 element = member.set.top();
      member.set = member.set.rest(), member.next = std::exchange(first[element], index + 1);
      set_bit(occupied.data(), element);
    }
  };

  JoinSpace& space;
  size_t blocks;
  VectorStack stack{blocks};
  VectorArithmetic arithmetic = VectorArithmetic::of(space.tuning.vector_form);
  Splits<Split> splits = {};

  Verdict judge(const Members& a, const Members& b, u32) const {
    return a.size() * b.size() <= space.tuning.few_pairs ? Verdict::kBaseCase : Verdict::kSplit;
  }

  u64 base_case(const Members& a, const Members& b, auto...) const {
    u64 sum = 0;
    for (size_t i = 0; i < a.size(); i++) {
      for (size_t j = &a == &b ? i : 0; j < b.size(); j++) {
        bool meet = false;
        a[i].set.for_each([&](u32 element) { meet |= b[j].set.contains(element); });
        if (!meet) sum += arithmetic.dot(a[i].weight, b[j].weight, blocks) << (&a == &b && i != j);
      }
    }
    return sum;
  }

  void split(Split& split, Members& members, u32 universe) {
    space.control.poll();
    grow_to(split.first, universe + 2), grow_to(split.occupied, words_for(universe + 2));
    split.members = &members, split.top = stack.top();
    for (u32 i = 0; i < members.size(); i++) split.pass_on(i);
  }

  u32 next_element(const Split& left, const Split& right, u32 element) const {
    for (u32 word = element / 64 + 1; word--;) {
      if (u64 bits = left.occupied[word] | right.occupied[word]) return 64 * word + std::bit_width(bits) - 1;
    }
    return 0;
  }

  // Merges a bucket's equal sets, copies it out, and passes it on.
  void complete(Split& split, u32 element) {
    Members &members = *split.members, &merged = split.at_hand;
    merged.clear(), split.origins.clear(), clear_bit(split.occupied.data(), element);
    RecentSets::View slots = space.recent.sized_for(members.size() / 4 + 16);
    for (u32 link = std::exchange(split.first[element], 0); link; link = members[link - 1].next) {
      const Member& member = members[link - 1];
      prefetch(member.weight);
      u32& slot = slots[member.set.hash()];
      if (slot < merged.size() && merged[slot].set == member.set) {
        Member& home = members[split.origins[slot]];
        Block* sum = home.owned ? home.weight : member.owned ? member.weight : stack.push();
        arithmetic.add(sum, home.weight, member.weight, blocks);
        merged[slot].weight = home.weight = sum, home.owned = true;
      } else {
        slot = merged.size();
        merged.push_back({member.set, member.weight}), split.origins.push_back(link - 1);
      }
    }
    if (!element) return;
    for (u32 index : split.origins) split.pass_on(index);
  }

  // Every set ends up in bucket 0, whose one member therefore weighs the total.
  u64 product_of_totals(Members&, Members&, Split& left, Split& right, size_t) {
    complete(left, 0);
    if (&left != &right) complete(right, 0);
    const u64 product = base_case(left[0], right[0]);
    stack.pop_to(left.top);
    return product;
  }
};

}  // namespace halves
