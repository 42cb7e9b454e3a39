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
};

// Numbers the keys of a table.
class KeyIndex {
 public:
  KeyIndex(size_t words, size_t expected) : words_(words), index_(std::min(3 * expected, expected + kCached)) {
    keys.reserve(expected * words);
  }

  size_t size() const { return index_.size(); }
  u32 insert(const u64* key);
  u32 find(const u64* key) const { return index_.find(hash_words(key, words_), matches<0>(key)); }
  // Sets the target of each move.
  void insert(Batch& batch);

  Buffer<u64> keys;

 private:
  static constexpr size_t kCached = 1 << 14;  // while an index is this small, empty slots cost less than collisions

  template <size_t kWords>
  void insert(Batch& batch);

  template <size_t kWords>
  struct Matches {
    const u64 *keys, *key;
    size_t words;
    bool operator()(u32 at) const {
      u64 difference = 0;
      for (size_t word = 0, size = kWords ? kWords : words; word < size; ++word)
        difference |= keys[at * size + word] ^ key[word];
      return !difference;
    }
  };
  template <size_t kWords>
  Matches<kWords> matches(const u64* key) const {
    return {keys.data(), key, words_};
  }

  const size_t words_;
  HashIndex index_;
};

}  // namespace halves::frontier
