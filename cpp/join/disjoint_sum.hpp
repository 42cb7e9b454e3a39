// The Disjoint Sum of two families that are in memory (the paper's Theorem 1, depth first).
//
// Group the sets X of the paper's inclusion-exclusion by their rarest element e:
//
//     sum(A, B) = total(A) total(B) - (the sum over e of sum(A|e, B|e))
//
// where A|e holds the sets of A with e, cut down to the elements commoner than e. Only one branch of the down-closure
// is in memory at a time, and a branch ends early when a base case is cheaper.
#pragma once

#include <deque>

#include "join/family.hpp"

namespace halves {

// The scratch space that sums over all types of sets share.
struct JoinSpace {
  JoinSpace(const Tuning& tuning, Control& control) : tuning(tuning), control(control), base_cases(tuning, control) {}

  void release() { base_cases.release(), recent.release(); }

  const Tuning& tuning;
  Control& control;
  BaseCases base_cases;
  RecentSets recent;
};

// Results are exact if each family's total is below 2^64, and else right modulo 2^64.
template <class Set>
class DisjointSum {
 public:
  explicit DisjointSum(JoinSpace& space) : space_(space) {}

  // No element is above `universe`. Passing one family twice saves half the splitting.
  u128 operator()(const Family<Set>& a, const Family<Set>& b, u32 universe) { return sum(a, b, universe, 0); }

  void release() { splits_.clear(), space_.release(); }

 private:
  u128 sum(const Family<Set>& a, const Family<Set>& b, u32 universe, size_t depth);
  u128 overlap(BaseCases::Way way, const Family<Set>& rows, const Family<Set>& columns, u32 universe);
  Split<Set>& split(const Family<Set>& family, u32 universe, size_t place);

  JoinSpace& space_;
  std::deque<Split<Set>> splits_;  // two for each depth, kept for their memory
};

#define HALVES_DECLARE(Set) extern template class DisjointSum<Set>;
HALVES_FOR_EACH_SET(HALVES_DECLARE)
#undef HALVES_DECLARE

}  // namespace halves
