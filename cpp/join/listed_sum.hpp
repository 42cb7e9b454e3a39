// The Disjoint Sum of two families that are listed on demand, within the memory allowance.
//
// If the families don't fit, they are listed again for each range of elements e, keeping only A|e. If one A|e doesn't
// fit, the same is done within it. That trades time for space smoothly, down to the paper's polynomial space.
//
// The recursion itself only knows words. So primes must be below 2^31, and then the reduced weights of any family in
// memory add up to less than 2^64. The modulus 2^128 needs each family's total to be below 2^64 anyway.
#pragma once

#include <functional>

#include "join/disjoint_sum.hpp"

namespace halves {

// The same as `merge_equal`, with the weights reduced.
template <class Set>
void merge_equal(Entries<Set>& family, RecentSets& recent, typename Set::Ring modulus) {
  merge_equal(family, recent);
  if (!modulus.prime) return;
  for (Entry<Set>& entry : family) entry.weight = modulus.from(entry.weight);
}

// A full bucket is merged before it may grow. Sets that have been cut down repeat often, so this saves most in passes.
template <class Set>
inline void make_room(Entries<Set>& bucket, size_t more, JoinSpace& space, typename Set::Ring modulus) {
  if (bucket.size() + more <= bucket.capacity() || bucket.size() < space.tuning.crowded_bucket) [[likely]]
    return;
  merge_equal(bucket, space.recent, modulus);
  if (bucket.size() > bucket.capacity() / 2) bucket.reserve(bucket.size() * 2);
}

// A part of a sum: the terms e from `first` to `last`, where term 0 is the product of the totals.
struct Terms {
  u32 first, last;
};

// Calls `whole(low, high)` at least once, on ranges that cover `low` to `last` and are as large as fit in memory. After
// each that doesn't fit it calls `release()`, and if that was a single number, `single(number)` in its place.
template <class Whole, class Release, class Single>
void in_passes(u32 low, u32 last, Whole whole, Release release, Single single) {
  u32 step = last + 1 - low, passes_in_a_row = 0;
  do {
    u32 high = std::min(low + step - 1, last);
    try {
      whole(low, high);
      if (++passes_in_a_row % 3 == 0) step = std::min(2 * step, last);
      low = high + 1;
    } catch (const std::bad_alloc&) {
      if (high < low) throw;
      release();
      passes_in_a_row = 0, step = (high - low + 2) / 2;
      if (high == low) single(low++);
    }
  } while (low <= last);
}

// One more element for a set: for half paths, the last vertex of those that have the same vertices before it.
template <class Weight>
struct End {
  i32 vertex;
  u32 element;
  Weight weight;
};
template <class Set>
using Ends = std::span<const End<WeightOf<Set>>>;

// Takes in one listing of a family, and keeps what one pass needs of it.
template <class Set>
class Collector {
 public:
  void add(Set set, WeightOf<Set> weight) {
    loose_.entries.push_back({std::move(set), weight});
    if (loose_.entries.size() >= batch_) spill();
  }

  // Adds `base` with each of the ends in turn.
  void add_extensions(const Set& base, Ends<Set> ends);

 private:
  template <class>
  friend class ListedSum;

  Collector(JoinSpace& space, Set::Ring modulus) : space_(&space), modulus_(modulus) {}
  void begin(const Set& required, u32 low, u32 high, size_t batch);
  void make_room(Entries<Set>& bucket, size_t more) { halves::make_room(bucket, more, *space_, modulus_); }
  void trim();
  void spill();

  JoinSpace* space_;
  Set::Ring modulus_;
  Set required_;  // only sets with all of these are kept
  u32 low_ = 1, high_ = 0;
  size_t batch_ = 0;
  bool spilled_ = false;
  Set::Ring::Total total_ = 0;
  Family<Set> loose_;
  Split<Set> split_;
};

template <class Set>
class ListedSum {
 public:
  using Listing = std::function<void(Collector<Set>&)>;

  struct Question {
    const Listing &a, &b;  // one listing twice is listed once
    Terms terms;           // the whole sum ends at the last element that is in both families
    size_t length;         // no set is longer
  };

  ListedSum(JoinSpace& space, Set::Ring modulus)
      : space_(space), modulus_(modulus), kernel_(space), left_(space, modulus), right_(space, modulus) {}

  // Reduced by the modulus, as the listed weights must be.
  SumOf<Set> operator()(const Question& question) { return sum(question, {}); }

  struct Pass {
    SumOf<Set> all_pairs, terms;
  };
  using Term = std::function<SumOf<Set>(const Family<Set>& a, const Family<Set>& b, u32 element)>;

  // Lists the families once, for the product of their totals and the terms from `high` down to `low`. A term is the sum
  // of A|e and B|e, unless the caller has its own.
  Pass pass(const Question& question, const Set& required, u32 low, u32 high, const Term& term = {});

  DisjointSum<Set>& kernel() { return kernel_; }
  void release() {
    kernel_.release(), left_ = Collector<Set>(space_, modulus_), right_ = Collector<Set>(space_, modulus_);
  }

 private:
  SumOf<Set> sum(const Question& question, const Set& required);

  JoinSpace& space_;
  Set::Ring modulus_;
  DisjointSum<Set> kernel_;
  Collector<Set> left_, right_;
};

#define HALVES_DECLARE(Set)             \
  extern template class Collector<Set>; \
  extern template class ListedSum<Set>;
HALVES_FOR_EACH_SET(HALVES_DECLARE)
#undef HALVES_DECLARE

}  // namespace halves
