// The Disjoint Sum of two families that are in memory, with numbers for weights.
#pragma once

#include "join/family.hpp"
#include "join/recursion.hpp"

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
  SumOf<Set> operator()(const Family<Set>& a, const Family<Set>& b, u32 universe);

  void release() { splits_.clear(), space_.release(); }

 private:
  JoinSpace& space_;
  Splits<Split<Set>> splits_;
};

}  // namespace halves
