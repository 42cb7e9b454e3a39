// Makes the joins of a decomposition, from the leaves to the root.
//
// A join changes the use of only a few slots, so states that differ in their use of the others can't meet. A large
// table is dealt by that use into buckets, and each bucket goes through a phase of several joins in one thread's cache.
#pragma once

#include <deque>
#include <map>
#include <optional>

#include "frontier/join.hpp"

namespace halves::frontier {

// A slice keeps only the states of a node that have one use of a slot.
struct Condition {
  i32 node, slot, use;
};

struct Phase {
  std::deque<Join> joins;
  Buffer<i32> still;  // the slots that decide the bucket
  size_t buckets = 1;
  Pieces inputs;  // of each bucket, if they are kept
};

class Driver {
 public:
  // If it `keeps` its phases, they can be run backwards, and no key is in two buckets.
  Driver(const Specification& specification, std::span<const Condition> conditions, size_t bucket_bytes, bool keeps);

  bool done() const { return next == specification.nodes.size(); }
  void run_phase();
  // Once it is done: the states that are solutions.
  Table solutions() const;
  // And their total for each wanted degree, in `most_limbs` limbs.
  Buffer<u64> totals() const;

  // For each bucket, its pieces.
  std::vector<Pieces> deal(Pieces pieces, const Phase& phase) const;
  // A join, and the conditions on its result.
  Table advance(const Join& join, const Table& states) const;

  const Specification& specification;
  size_t next;                      // the node to be made
  std::map<size_t, Pieces> tables;  // of the nodes that are made and not yet joined
  std::deque<Phase> phases;         // that are kept

 private:
  Pieces take(size_t node);
  void plan(Phase& phase, const Pieces& input);

  Control& control_ = *Control::current();
  const std::span<const Condition> conditions_;
  const size_t bucket_bytes_;
  const bool keeps_;
  Buffer<double> shares_;  // a guess at the work before each node
};

// For each option of each leaf and each wanted degree, the total of the solutions that take it, without its own weight.
// It has `most_limbs` limbs. Options whose key is empty get nothing, nor do joins of them.
Buffer<u64> census(Driver& driver);

// Draws solutions in proportion to their weights, which must be positive. Gives pairs of a draw and an option that it
// takes, other than those of the choice 0; or nothing if there is no solution.
std::optional<Buffer<i32>> draw(Driver& driver, size_t size, u64 seed);

}  // namespace halves::frontier
