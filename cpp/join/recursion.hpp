// The Disjoint Sum (the paper's Theorem 1), depth first.
//
// Group the sets X of the paper's inclusion-exclusion by their rarest element e:
//
//     sum(A, B) = total(A) total(B) - (the sum over e of sum(A|e, B|e))
//
// where A|e holds the sets of A with e, cut down to the elements commoner than e. Only one branch of the down-closure
// is in memory at a time, and a branch ends early when a base case is cheaper.
//
// A Join says what the weights are, and so how families are stored and split: numbers in join/disjoint_sum.hpp, vectors
// in join/vector_sum.hpp, and the unknowns of a census in census/census_join.hpp.
#pragma once

#include <deque>

#include "core/integers.hpp"

namespace halves {

enum class Verdict { kBaseCase, kSplit, kSplitIfPairsFall };

// Two for each depth, kept for their memory.
template <class Split>
struct Splits : std::deque<Split> {
  Split& at_depth(size_t depth, bool right) {
    while (this->size() <= 2 * depth + right) this->emplace_back();
    return (*this)[2 * depth + right];
  }
};

// No element is above `universe`. Passing one family twice saves half the splitting.
template <class Join, class Family>
typename Join::Sum disjoint_sum(Join& join, Family& a, Family& b, u32 universe, size_t depth = 0) {
  const Verdict verdict = join.judge(a, b, universe);
  if (verdict == Verdict::kBaseCase) return join.base_case(a, b, universe, depth);

  const bool same = &a == &b;
  auto &left = join.splits.at_depth(depth, false), &right = join.splits.at_depth(depth, !same);
  join.split(left, a, universe);
  if (!same) join.split(right, b, universe);
  // From the rarest element down, each A|e is complete, and passes its sets on to their next element.
  auto for_each_element = [&](bool completing, auto visit) {
    for (u32 e = universe + 1; (e = join.next_element(left, right, e));) {
      if (completing) join.complete(left, e);
      if (completing && !same) join.complete(right, e);
      visit(e);
    }
  };

  // Long sets that overlap widely leave more pairs after a split than before.
  if (verdict == Verdict::kSplitIfPairsFall) {
    double pairs = 0;
    for_each_element(true, [&](u32 e) { pairs += double(left[e].size()) * right[e].size(); });
    if (pairs > double(a.size()) * b.size()) return join.base_case(a, b, universe, depth);
  }

  typename Join::Sum terms = {};
  for_each_element(verdict == Verdict::kSplit, [&](u32 e) {
    auto &&of_a = left[e], &&of_b = right[e];
    terms += disjoint_sum(join, of_a, same ? of_a : of_b, e - 1, depth + 1);
    if constexpr (requires { left.discard(e); }) left.discard(e), right.discard(e);
  });
  return join.product_of_totals(a, b, left, right, depth) - terms;
}

}  // namespace halves
