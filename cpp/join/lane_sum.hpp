// The Disjoint Sum of join/disjoint_sum.hpp with vectors for weights and the dot product for their product. That is
// many sums at once, one in each lane, for the price of splitting the sets once.
#pragma once

#include <deque>

#include "join/disjoint_sum.hpp"
#include "join/lanes.hpp"

namespace halves {

template <class Set>
class LaneSum {
 public:
  struct Member {
    Set set;
    LaneBlock* weight;
    u32 next = 0;        // in its bucket; 1 + an index, or 0
    bool owned = false;  // the weight is a sum made at this depth, so it may be added to in place
  };
  using Members = Buffer<Member>;

  LaneSum(JoinSpace& space, size_t blocks)
      : stack(blocks), arithmetic(LaneArithmetic::of(space.tuning.vector_form)), space_(space), blocks_(blocks) {}

  // Modulo 2^64. No element is above `universe`. Uses up the members, but leaves their weights as they were.
  u64 operator()(Members& a, Members& b, u32 universe, size_t depth = 0) {
    if (a.size() * b.size() <= space_.tuning.few_pairs) return by_pairs(a, b);
    space_.control.poll();
    if (frames_.size() == depth) frames_.emplace_back();
    Frame& frame = frames_[depth];
    bool same = &a == &b;
    Half &left = frame.halves[0], &right = frame.halves[!same];
    frame.occupied.assign(universe / 64 + 1, 0);
    start(left, a, universe, frame);
    if (!same) start(right, b, universe, frame);

    LaneStack::Top top = stack.top();
    u64 sum = 0;
    for (u32 word = frame.occupied.size(); word--;) {
      while (frame.occupied[word]) {
        u32 element = 64 * word + std::bit_width(frame.occupied[word]) - 1;
        take_bucket(left, a, element, frame);
        if (!same) take_bucket(right, b, element, frame);
        frame.occupied[word] &= ~(u64(1) << element % 64);
        // Every set ends up in bucket 0, whose one member therefore weighs the total.
        sum += element ? -(*this)(left.with, right.with, element - 1, depth + 1) : by_pairs(left.with, right.with);
      }
    }
    stack.pop_to(top);
    return sum;
  }

  LaneStack stack;
  const LaneArithmetic arithmetic;

 private:
  struct Half {
    Buffer<u32> first;  // of each bucket; all zero between calls
    Members with;       // the family cut down to the bucket at hand
    Buffer<u32> origins;
  };
  struct Frame {
    Half halves[2];
    Buffer<u64> occupied;  // a bit for each bucket
  };

  u64 by_pairs(const Members& a, const Members& b) const {
    u64 sum = 0;
    for (size_t i = 0; i < a.size(); i++) {
      for (size_t j = &a == &b ? i : 0; j < b.size(); j++) {
        bool meet = false;
        a[i].set.for_each([&](u32 element) { meet |= b[j].set.contains(element); });
        if (!meet) sum += arithmetic.dot(a[i].weight, b[j].weight, blocks_) << (&a == &b && i != j);
      }
    }
    return sum;
  }

  static void start(Half& half, Members& members, u32 universe, Frame& frame) {
    if (half.first.size() <= universe) half.first.resize(universe + 1);
    for (u32 i = 0; i < members.size(); i++) pass_on(half, members[i], i, frame);
  }

  static void pass_on(Half& half, Member& member, u32 index, Frame& frame) {
    u32 element = member.set.top();
    member.set = member.set.rest();
    member.next = std::exchange(half.first[element], index + 1);
    frame.occupied[element / 64] |= u64(1) << element % 64;
  }

  // Merges a bucket's equal sets, copies it to `half.with`, and passes it on.
  void take_bucket(Half& half, Members& members, u32 element, Frame& frame) {
    half.with.clear(), half.origins.clear();
    RecentSets::View slots = space_.recent.sized_for(members.size() / 4 + 16);
    for (u32 link = std::exchange(half.first[element], 0); link; link = members[link - 1].next) {
      const Member& member = members[link - 1];
      __builtin_prefetch(member.weight);
      u32& slot = slots[member.set.hash()];
      if (slot < half.with.size() && half.with[slot].set == member.set) {
        Member& home = members[half.origins[slot]];
        LaneBlock* sum = home.owned ? home.weight : member.owned ? member.weight : stack.push();
        arithmetic.add(sum, home.weight, member.weight, blocks_);
        half.with[slot].weight = home.weight = sum, home.owned = true;
      } else {
        slot = half.with.size();
        half.with.push_back({member.set, member.weight}), half.origins.push_back(link - 1);
      }
    }
    if (!element) return;
    for (u32 index : half.origins) pass_on(half, members[index], index, frame);
  }

  JoinSpace& space_;
  size_t blocks_;
  std::deque<Frame> frames_;
};

}  // namespace halves
