// The hash table: open addressing with linear probing, over entries that are stored apart, in the order of arrival.
//
// Only the top 32 bits of a hash are used, so lower ones are free to choose among several tables.
#pragma once

#include <algorithm>
#include <bit>

#include "core/buffer.hpp"
#include "core/hashing.hpp"
#include "core/prefetch.hpp"

namespace halves {

// Finds entries that the caller stores and numbers. A slot keeps the top of the hash beside the number, so that a
// look-up seldom touches a wrong entry, and growing touches none.
class HashIndex {
 public:
  static constexpr u32 kAbsent = ~u32(0);

  explicit HashIndex(size_t expected = 0) { clear(expected); }

  void clear(size_t expected = 0);
  size_t size() const { return size_; }
  size_t bytes() const { return slots_.capacity() * sizeof(u64); }
  void prefetch(u64 hash) const { halves::prefetch(&slots_[home(hash)]); }

  // The number of the entry with this hash for which `matches(number)`, or kAbsent.
  template <class Matches>
  u32 find(u64 hash, Matches matches) const {
    return u32(slots_[probe(hash, matches)]) - 1;
  }

  // The same, but an absent entry is given the number `fresh`, which must be below kAbsent.
  template <class Matches>
  u32 insert(u64 hash, u32 fresh, Matches matches) {
    if (size_ == room_) [[unlikely]] {
      grow();
    }
    u64& slot = slots_[probe(hash, matches)];
    if (!slot) slot = hash >> 32 << 32 | (fresh + 1), ++size_;
    return u32(slot) - 1;
  }

 private:
  size_t home(u64 hash) const { return hash >> shift_; }

  template <class Matches>
  size_t probe(u64 hash, Matches matches) const {
    for (size_t at = home(hash);; at = (at + 1) & mask_) {
      const u64 slot = slots_[at];
      if (!slot || ((slot ^ hash) >> 32 == 0 && matches(u32(slot) - 1))) return at;
    }
  }

  void grow();

  Buffer<u64> slots_;
  size_t size_ = 0, room_ = 0, mask_ = 0;
  int shift_ = 0;
};

// Records of `key_words` and then `value_words` words, which never move. Hashes are those of `hash_words`, or as good.
// Where a method takes `kWords`, that is the length of a key if the caller knows it when compiling, and else 0.
class HashTable {
 public:
  explicit HashTable(size_t key_words = 1, size_t value_words = 0) { reset(key_words, value_words); }

  // Empties the table, and keeps its memory for the new records.
  void reset(size_t key_words, size_t value_words, size_t expected = 0);

  size_t size() const { return size_; }
  size_t bytes() const { return index_.bytes() + pages_.size() * page_words_ * sizeof(u64); }
  u64* record(size_t at) { return &pages_[at >> page_bits_][(at & ((size_t(1) << page_bits_) - 1)) * stride_]; }
  void prefetch(u64 hash) const { index_.prefetch(hash); }

  // The value of a key, or null.
  template <size_t kWords = 0>
  u64* find(const u64* key, u64 hash) {
    u32 at = index_.find(hash, has_key<kWords>(key));
    return at == HashIndex::kAbsent ? nullptr : record(at) + key_words_;
  }

  // The value of a key, which starts as zero. If this throws, the table must be reset before another look-up.
  template <size_t kWords = 0>
  u64* value_of(const u64* key, u64 hash) {
    u32 at = index_.insert(hash, size_, has_key<kWords>(key));
    return at == size_ ? append<kWords>(key) : record(at) + key_words_;
  }

  // Adds a record with a value of zero, which look-ups won't find.
  template <size_t kWords = 0>
  u64* append(const u64* key) {
    if (size_ >> page_bits_ == pages_.size()) add_page();
    const size_t words = kWords ? kWords : key_words_, value_words = stride_ - words;
    u64* value = record(size_++);
    for (size_t word = 0; word < words; ++word) *value++ = key[word];
    if (value_words == 1) return *value = 0, value;  // the usual case, spared a call
    return std::fill_n(value, value_words, 0), value;
  }

  // Frees the index, once the records are only to be read in order. The table must be reset before another look-up.
  void drop_index() { index_ = HashIndex(); }

 private:
  template <size_t kWords>
  auto has_key(const u64* key) {
    return [this, key](u32 at) {
      const u64* found = record(at);
      u64 difference = 0;
      for (size_t word = 0; word < (kWords ? kWords : key_words_); ++word) difference |= found[word] ^ key[word];
      return !difference;
    };
  }

  void add_page();

  HashIndex index_;
  std::vector<Buffer<u64>> pages_;
  size_t key_words_ = 0, stride_ = 0, size_ = 0, page_words_ = 0, page_bits_ = 0;
};

}  // namespace halves
