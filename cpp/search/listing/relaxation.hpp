// Exact samples without a count: see halves.questions.rejection.
#pragma once

#include "search/listing/listing.hpp"

namespace halves::search {

// A choice takes a part, or starts at a vertex or passes an element by, as in a listing. The choices after those stop,
// when so many parts have been taken: of a selection, only those that hold no tracked element.
struct Relaxation {
  std::span<const u64> mantissas;  // each choice weighs one of these, below 2^62, times a power of two
  std::span<const i32> exponents;
  std::span<const u64> element_bits, part_bits;  // a bit for each that is tracked; of selections, the first elements
  u64 required_bits;
  std::span<const i32> rough_costs;  // of each part, and then their bound, all below 2^16
  i32 precision;                     // of the chances, in bits; only the share of the tries that are lost depends on it
};

struct Effort {
  size_t wanted, most_moves;
  u64 least_steps;
  double steps_per_move;  // it gives up if it looks like taking more than both of these
  u64 seed;
};

struct Draws {
  std::vector<std::vector<i32>> found;  // the choices of each
  std::vector<u64> collisions;          // the tries that were lost at each element
  u64 too_dear = 0, moves = 0, steps = 0;
  bool fits = false, is_empty = false;  // the table; it shows that there is nothing to draw
};

Draws draw(const Routes& routes, Limits limits, const Relaxation& relaxation, Effort effort);
Draws draw(const Selections& selections, Limits limits, const Relaxation& relaxation, Effort effort);

}  // namespace halves::search
