#pragma once

#include "core/prefetch.hpp"
#include "halves/packings/sparse_level.hpp"

namespace halves {

// Adds up the weights of sets that fill much of their space, with one word for each set of up to `length` of the
// elements. Its place is its rank: the empty set first, then by the highest element, then by the rank of the rest.
template <class Set>
class DenseLevel {
 public:
  DenseLevel(u32 universe, size_t length, Modulus modulus)
      : universe_(universe), length_(length), modulus_(modulus), before_((universe + 2) * (length + 1)) {
    for (size_t room = 0; room <= length; room++) {
      before(1, room) = 1;
      for (u32 e = 1; e <= universe; e++) before(e + 1, room) = before(e, room) + (room ? before(e, room - 1) : 0);
    }
  }

  static double cells(u32 universe, size_t length) {
    double all = 1, of_size = 1;
    for (size_t size = 0; size < std::min<size_t>(length, universe); size++) {
      all += of_size *= double(universe - size) / (size + 1);
    }
    return all;
  }

  // Calls `take(set, weight)` once for each set that `list(add)` adds, listing again for every `room` ranks.
  template <class List, class Take>
  void pass_on(List list, size_t room, Control& control, Take take) {
    const size_t all = before(universe_ + 1, length_), passes = (all + room - 1) / room;
    room = (all + passes - 1) / passes;
    for (first_ = 0; first_ < all; first_ += room) {
      weights_.assign(room + 1, 0);  // the last stands for every rank outside this pass
      list([&](Batch<Set> batch) { add(batch); });
      weights_.pop_back();
      take_from(0, {}, universe_, length_, control, take);
    }
  }

 private:
  // How many sets of up to `room` elements have only lower ones than this. None, for 0.
  size_t& before(u32 element, size_t room) { return before_[room * (universe_ + 2) + element]; }

  size_t rank(const Set& set) {
    size_t rank = 0, room = length_;
    set.for_each([&](u32 element) { rank += before(element, room--); });
    return rank;
  }

  void add(Batch<Set> batch) {
    size_t cells[kLargestBatch];
    for (size_t i = 0; i < batch.size(); i++) {
      prefetch(&weights_[cells[i] = std::min(rank(batch[i].set) - first_, weights_.size() - 1)]);
    }
    for (size_t i = 0; i < batch.size(); i++) weights_[cells[i]] = modulus_.add(weights_[cells[i]], batch[i].weight);
  }

  // Takes `set`, which has this rank, and what it becomes with up to `room` more elements, none above `highest`.
  template <class Take>
  void take_from(size_t rank, const Set& set, u32 highest, size_t room, Control& control, Take& take) {
    if (rank >= first_ + weights_.size() || rank + before(highest + 1, room) <= first_) return;
    if (u64 weight = weight_at(rank)) take(set, weight);
    if (room > 1) control.poll();
    for (u32 e = 1; room && e <= highest; e++) {
      const size_t longer = rank + before(e, room);
      if (room > 1 || weight_at(longer)) take_from(longer, set.with(e), e - 1, room - 1, control, take);
    }
  }

  u64 weight_at(size_t rank) const { return rank - first_ < weights_.size() ? weights_[rank - first_] : 0; }

  u32 universe_;
  size_t length_;
  Modulus modulus_;
  Buffer<size_t> before_;
  size_t first_ = 0;
  Buffer<u64> weights_;
};

}  // namespace halves
