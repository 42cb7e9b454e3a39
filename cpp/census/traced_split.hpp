// The split of a family by rarest element, as in join/family.hpp, in which each set remembers where it went.
#pragma once

#include "census/half.hpp"
#include "join/family.hpp"

namespace halves::census {

template <class Set>
class TracedSplit {
 public:
  // From the rarest element down, each bucket is complete, and passes its sets on to their next element.
  void split(Halves<Set> family, u32 universe, Modulus ring, RecentSets& recent, Control& control) {
    if (buckets_.size() <= universe) buckets_.resize(universe + 1);
    for (u32 element = 0; element <= universe; ++element) buckets_[element].count = 0;
    RecentSets::View slots = recent.sized_for(family.size());
    passed_ = 0, universe_ = universe;
    pass_on(family, ring, slots, control);
    for (u32 element = universe; element > 0; --element) pass_on((*this)[element], ring, slots, control);
    for (Half<Set>& nowhere : (*this)[0]) nowhere.weight = {};
  }

  // A|e: the sets that hold e, cut down to the elements below e.
  Halves<Set> operator[](u32 element) { return {buckets_[element].halves.data(), buckets_[element].count}; }

  // The split run backwards, for the buckets in rising order and then the family: each half gains its home's result.
  void hand_back(Halves<Set> family, Modulus ring, Control& control) {
    HalfPacer pacer(control);
    for (u32 element = 1; element <= universe_ + 1; ++element) {
      Halves<Set> halves = element > universe_ ? family : (*this)[element];
      const u32* home = homes_.data() + (passed_ -= halves.size());
      for (Half<Set>& half : halves)
        pacer.spend(1), add_to(ring, half.weight, buckets_[half.set.top()].halves[*home++].weight);
    }
  }

 private:
  static constexpr size_t kHalvesPerPoll = 1 << 14;

  struct Bucket {
    Buffer<Half<Set>> halves;
    u32 count = 0, room = 0;
  };

  // Merges nearly all equal sets, with no branch to mispredict.
  void pass_on(Halves<Set> halves, Modulus ring, RecentSets::View slots, Control& control) {
    if (homes_.size() < passed_ + halves.size()) homes_.resize(passed_ + halves.size());
    u32* homes = homes_.data() + std::exchange(passed_, passed_ + halves.size());
    for (size_t i = 0; i < halves.size(); ++i) {
      if (i % kHalvesPerPoll == 0) control.poll();
      const Half<Set>& half = halves[i];
      Bucket& bucket = buckets_[half.set.top()];
      if (bucket.count == bucket.room) grow(bucket);
      Half<Set>* merged = bucket.halves.data();
      const Set rest = half.set.rest();
      u32 end = half.end, fresh = bucket.count, &slot = slots[(half.set.hash() + end) * kSpread];
      merged[fresh] = {{}, rest, end};
      u32 earlier = std::min(slot, fresh);
      u32 home = fresh ^ ((fresh ^ earlier) & -u32((merged[earlier].set == rest) & (merged[earlier].end == end)));
      add_to(ring, merged[home].weight, half.weight);
      slot = homes[i] = home;
      bucket.count = fresh + (home == fresh);
    }
  }

  [[gnu::noinline]] static void grow(Bucket& bucket) {
    bucket.halves.resize(std::max<size_t>(2 * bucket.halves.size(), 4));
    bucket.room = bucket.halves.size();
  }

  Buffer<Bucket> buckets_;
  Buffer<u32> homes_;  // a stack: for each half that was passed on, its place in the bucket of its rarest element
  size_t passed_ = 0;
  u32 universe_ = 0;
};

}  // namespace halves::census
