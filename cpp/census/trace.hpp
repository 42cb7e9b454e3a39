// The paper's recurrence for the half paths from one centre, with every step kept so that it can be run backwards.
#pragma once

#include "census/half.hpp"
#include "census/table.hpp"
#include "core/buffer.hpp"

namespace halves::census {

// All the half paths with one end and one set of vertices between the centre and that end.
struct State {
  u64 weight;
  i32 end;
};

struct Step {
  u32 from, to;  // states of the level before and of this one
  u32 arc;
};

struct Level {
  Buffer<State> states;
  Buffer<Step> steps;
  Buffer<Two> onward;  // for each state, the weight of the ways to complete it
};

struct Trace {
  const EdgeArcs& arcs;
  Buffer<Level> levels;  // by length
};

// Given `onward` for the halves of this length, pushes it back to the centre and credits the parts on the way.
void credit_trace(const Question& question, Trace& trace, i32 length, Modulus ring, Table table);

}  // namespace halves::census
