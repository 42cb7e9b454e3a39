// Two searches that never cover the same ground twice: see halves.methods.search.blocks and .acyclic.
#pragma once

#include <vector>

#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"

namespace halves::search {

constexpr i32 kAnywhere = -1;

// Paths of `low` to `high` arcs. An answer has the weight of each length in that range.
struct Wanted {
  i32 source, target;
  i32 low, high;
};

// The blocks pulled apart, as in halves.structure.blocks.
struct BlockTree {
  Rows arcs, members;
  std::span<const i32> tops;
};

// A `low` and `high` of 0 ask for the total over all lengths.
std::vector<u128> count_by_blocks(const BlockTree& tree, Weights weights, Wanted wanted, Modulus modulus,
                                  Control& control);

std::vector<u128> count_acyclic(Rows arcs, Weights weights, Wanted wanted, Modulus modulus, Control& control);

}  // namespace halves::search
