// One join on one thread. It first finds the keys and lists the moves between them, and then does the arithmetic.
#pragma once

#include "core/hash_table.hpp"
#include "frontier/specification.hpp"

namespace halves::frontier {

struct Effort {
  u64 moves = 0, products = 0, bounded_ends = 0;
};

// A node with its options.
struct Join {
  Join(const Specification& specification, size_t node, Table options)
      : specification(specification),
        node(node),
        options(std::move(options)),
        rule(specification.rule(node, this->options)) {}
  Join(const Join&) = delete;

  Table operator()(const Table& states, Effort& effort) const;

  // Hands all moves from these states to `drain`, a batch at a time.
  void expand(const Table& states, const std::function<void(Batch&)>& drain) const;

  const Specification& specification;
  const size_t node;
  const Table options;
  const std::unique_ptr<Rule> rule;

 private:
  u64 clip(const Buffer<u64>& keys, std::span<Range> degrees) const;
};

// Numbers the keys of a table. Its slots are small and mostly empty, so that a look-up seldom needs a second one, and
// takes no branch on whether the key is new.
class KeyIndex {
 public:
  static constexpr u32 kAbsent = HashIndex::kAbsent;

  KeyIndex(size_t words, size_t expected) : words_(words) { keys.reserve(expected * words), make_room(expected); }

  size_t size() const { return size_; }
  u32 insert(const u64* key);
  u32 find(const u64* key) const;
  // Sets the target of each move.
  void insert(Batch& batch);

  Buffer<u64> keys;

 private:
  template <size_t kWords>
  void insert(const u64* fresh_keys, Move* moves, size_t count);
  void make_room(size_t count);

  const size_t words_;
  size_t size_ = 0;
  int shift_ = 0;      // of a hash, to its slot
  Buffer<u32> slots_;  // one more than the number of a key, or 0
};

}  // namespace halves::frontier
