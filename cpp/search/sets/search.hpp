// Backtracking over packings and covers. See halves.methods.search.packings and .covers for the ideas.
#pragma once

#include <span>
#include <vector>

#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"
#include "core/share.hpp"
#include "search/sampler.hpp"

namespace halves::sets {

// Packings of `low` to `high` members, in rising order. None that starts at member i has more than `reach[i]`.
struct InOrder {
  Rows members;
  size_t universe;
  std::span<const i32> reach;
  size_t low, high;
};

// The counts of the sizes `low` to `high`.
std::vector<u128> count_in_order(const InOrder& task, Weights weights, Modulus modulus, Subtrees share,
                                 Control& control);
// `weighted` is the share of the members whose weight isn't 1.
search::Levels probe_in_order(const InOrder& task, double weighted, double effort);

// Packings of `size` members or, if that is 0, those that hold all the elements below `primary`.
struct Tightest {
  Rows members;
  size_t universe, primary, size;
  size_t least_memo_members;  // a node with fewer live members is not worth looking up
};

u128 count_tightest(const Tightest& task, Weights weights, Modulus modulus, Subtrees share, Control& control);
search::Levels probe_tightest(const Tightest& task, double effort);

}  // namespace halves::sets
