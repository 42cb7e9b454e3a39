// How a family of sets hangs together.
#pragma once

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "core/rows.hpp"

namespace halves::structure {

// For each row, the first row that equals it.
Buffer<i32> first_equal_rows(Rows rows);

// For each member, the least element that a chain of members joins it to. No member is empty.
Buffer<i32> component_labels(Rows members, size_t universe);

// Given an order of the elements, a member's pivot is the first of its own. This gives the ranks of their pivots, when
// the next pivot is the element held by the fewest, or the most, members that have no pivot yet.
Buffer<i32> steps_by_degree(Rows members, size_t universe, bool commonest);

}  // namespace halves::structure
