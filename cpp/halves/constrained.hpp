// Structures under constraints, in halves: see halves.methods.halves.constrained.
#pragma once

#include "search/listing/listing.hpp"

namespace halves {

// A half is a node with so many parts, of a tree of routes or of selections.
struct HalfTree {
  search::Tree& tree;
  i32 parts;
  Share share = {};
};

struct Halving {
  const search::Routes* routes;  // or else the members
  Rows members;
  search::Limits limits;
  std::span<const i32> roots;                      // where both halves of a route begin
  std::span<const i32> element_marks, part_marks;  // 1 for those that are required, and 0 for the others
  i32 marks;                                       // that a structure holds
  size_t keys;
};

// For each key, the weight of the pairs of halves that share only their root, and for cycles their end, and together
// keep within the budget and hold all the marks. Passing one tree twice saves half the work. Unless this is a census, a
// prime must be below 2^31.
std::vector<u128> join_constrained(HalfTree back, HalfTree forth, const Halving& halving, Weights weights,
                                   Modulus modulus, Control& control);

}  // namespace halves
