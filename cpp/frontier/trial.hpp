// Predicts the work of a decomposition from a run whose tables are kept small.
#pragma once

#include "frontier/specification.hpp"

namespace halves::frontier {

struct Forecast {
  double states = 0, bytes = 0;                   // of a node's table
  double moves = 0, limbs = 0, bounded_ends = 0;  // to make it
};

struct Trial {
  Buffer<Forecast> nodes;  // it ends early once the moves add up to more than `most_moves`
  Forecast spent;          // on the trial itself
  bool exact = true;       // no table was cut down
  double guessed = 0;      // of the moves, after the states that were kept had died out
};

// It turns off the specification's arithmetic.
Trial trial(Specification& specification, size_t most_states, double most_moves);

// Triples of a first node, a last node and a slot, whose use is the same in all the tables from the one to the other.
Buffer<i32> stretches(const Specification& specification);

}  // namespace halves::frontier
