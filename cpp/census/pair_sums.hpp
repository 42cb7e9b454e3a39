// Where a census of pairs adds up its joins: each term of the Disjoint Sum is an outer product over the halves' ends.
#pragma once

#include "census/half.hpp"
#include "census/table.hpp"
#include "core/buffer.hpp"
#include "core/control.hpp"

namespace halves::census {

class PairSums {
 public:
  PairSums(size_t order, Modulus ring, Control& control) : order_(order), ring_(ring), control_(control) {}

  // The rows of the table for the two lengths; `even` is null if that one is not wanted.
  void aim_at(u64* even, u64* odd) { even_ = even, odd_ = odd; }

  // The half that leads back to the start is always a long one.
  void add(u32 start, u64 weight, u32 end, Two weights) {
    size_t key = start * order_ + end;
    if (even_) add_to(ring_, even_[key], ring_.mul(weight, weights.even));
    add_to(ring_, odd_[key], ring_.mul(weight, weights.odd));
  }

  template <class Set>
  void add_all(Halves<Set> backward, Halves<Set> forward, bool negative) {
    gather(backward, starts_, nullptr);
    gather(forward, long_ends_, &short_ends_);
    if (even_) add_product(even_, long_ends_, negative);
    add_product(odd_, short_ends_, negative);
  }

 private:
  struct Term {
    u32 vertex;
    u64 weight;
  };
  using Sparse = Buffer<Term>;

  template <class Set>
  void gather(Halves<Set> halves, Sparse& evens, Sparse* odds) {
    by_end_.resize(order_);
    for (const Half<Set>& half : halves) add_to(ring_, by_end_[half.end], half.weight);
    evens.clear();
    if (odds) odds->clear();
    for (const Half<Set>& half : halves) {
      Two sum = std::exchange(by_end_[half.end], {});
      if (sum.even) evens.push_back({half.end, sum.even});
      if (sum.odd && odds) odds->push_back({half.end, sum.odd});
    }
  }

  void add_product(u64* cells, const Sparse& ends, bool negative) {
    ring_.with_word_ring([&](auto ring) {
      for (auto [start, weight] : starts_) {
        u64 *row = cells + start * order_, factor = negative ? ring.sub(0, weight) : weight;
        for (auto [end, other] : ends) row[end] = ring.add(row[end], ring.mul(factor, other));
        if (ends.size() > kEndsPerPoll) control_.poll();
      }
    });
  }

  static constexpr size_t kEndsPerPoll = 512;

  const size_t order_;
  const Modulus ring_;
  Control& control_;
  u64 *even_ = nullptr, *odd_ = nullptr;
  Buffer<Two> by_end_;  // all zero between calls
  Sparse starts_, long_ends_, short_ends_;
};

}  // namespace halves::census
