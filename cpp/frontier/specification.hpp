// What the driver needs to know of a problem: the tables of its leaves, and how a state is joined with an option.
//
// The decomposition is a binary tree. Each inner node joins every state of its heavy child with every state of its
// light child, which are called its options. A sweep is the case in which all light children are small.
#pragma once

#include <memory>

#include "core/rows.hpp"
#include "frontier/table.hpp"

namespace halves::frontier {

// Leaf i concerns the elements `scopes[i]`, in any order, and has the options from `starts[i]` on.
struct Leaves {
  Rows scopes;
  std::span<const i64> starts;
  std::span<const i32> choices, degrees;  // what a choice means is up to the specification
  std::span<const u64> weights;           // each in the same number of limbs
};

// A key has a slot for each element that is open: it occurs both inside and outside the node's subtree.
struct Node {
  i32 heavy = -1, light = -1;
  Buffer<i32> open = {}, touched = {};  // slots; the join changes the use of the touched ones alone
};

// The moves of a join on their way to a hash table, whose slots are fetched for several at once.
class Batch {
 public:
  static constexpr size_t kSize = 256;  // there is always room for so many more

  Batch(size_t words, std::function<void(Batch&)> drain)
      : keys(2 * kSize * words), words_(words), drain_(std::move(drain)) {}

  u64* next_key() { return &keys[size * words_]; }
  Move* next_move() { return &moves[size]; }
  void emit(Move move) { *next_move() = move, emit(1); }
  void emit(size_t written) {
    if ((size += written) >= kSize) flush();
  }
  void flush() { drain_(*this), size = 0; }

  Buffer<u64> keys;
  Move moves[2 * kSize];
  size_t size = 0;

 private:
  const size_t words_;
  const std::function<void(Batch&)> drain_;
};

// One join, made ready for its options. Threads share it.
struct Rule {
  virtual ~Rule() = default;
  // Emits each move from the states `first` to `end` − 1, with the key that it leads to.
  virtual void expand(const Table& states, size_t first, size_t end, Batch& batch) const = 0;
  // Narrows the degrees of each of the result's states to those that the rest of a solution can make up to a wanted
  // one. Returns the effort of its costly bounds.
  virtual u64 clip(const u64* keys, std::span<Range> degrees) const = 0;
};

struct Specification {
  Specification(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children);
  virtual ~Specification() = default;

  // Sets the bits of a key that starts as zero.
  virtual void write_option(size_t leaf, i32 choice, u64* key) const = 0;
  virtual std::unique_ptr<Rule> rule(size_t node, const Table& options) const = 0;
  // How much of each slot is taken, as the digits of a number in base 3: 0 if nothing, and less than `uses`.
  virtual u64 use(const u64* key, std::span<const i32> slots) const = 0;
  u32 use(const u64* key, i32 slot) const { return use(key, {&slot, 1}); }
  virtual bool is_solution(const u64* key) const = 0;

  size_t leaf_count() const { return leaves.starts.size() - 1; }
  size_t root() const { return nodes.size() - 1; }
  Table leaf_table(size_t leaf) const;

  const Leaves leaves;
  Arithmetic arithmetic;
  Buffer<Node> nodes;   // the leaves, and then the joins in the order of their making
  Buffer<i64> outside;  // for each node, the greatest degree that the other leaves can add
  size_t words = 1;     // of a key
  u32 uses = 2;
  bool limited = false;  // a limit on the degree keeps the tables small
  // A slot that a trial kept unused narrows the tables for a while after it closes. This exponent makes up for it.
  double regrowth = 1.3;

 protected:
  // Turns an amount for each leaf or join into its sum over the nodes outside each subtree.
  Buffer<i64> sums_outside(Buffer<i64> amounts) const;

  // Gives each element one slot for all the nodes at which it is open. Throws TooWide past `most_slots`.
  struct Slots {
    size_t count = 0;
    Buffer<i32> of;                   // each element
    Buffer<Buffer<i32>> met, closed;  // for each node: the elements of both children that stay open, and the forgotten
  };
  Slots assign_slots(size_t elements, size_t most_slots);
};

struct TooWide {};

}  // namespace halves::frontier
