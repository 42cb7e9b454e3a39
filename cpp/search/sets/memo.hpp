// Remembers the values of subproblems. It grows while that pays and there is memory to spare, and else starts afresh.
#pragma once

#include <cstring>
#include <optional>

#include "core/control.hpp"
#include "core/hash_table.hpp"

namespace halves::sets {

template <class Value>
class Memo {
 public:
  Memo(size_t words, Control& control) : words_(words), control_(control), table_(words, kValueWords) {}

  std::optional<Value> find(const u64* key) {
    const u64* found = table_.find(key, hash_words(key, words_));
    if (!found) return {};
    Value value;
    std::memcpy(&value, found, sizeof value);
    ++hits_;
    return value;
  }

  void store(const u64* key, Value value) {
    if (table_.size() == room_) make_room();
    std::memcpy(table_.value_of(key, hash_words(key, words_)), &value, sizeof value);
  }

 private:
  static constexpr size_t kValueWords = sizeof(Value) / sizeof(u64), kStoresPerHit = 64, kFreeBytes = 1 << 19;

  // A table that is seldom hit stays small enough for the cache.
  [[gnu::noinline]] void make_room() {
    const bool pays = table_.bytes() <= kFreeBytes || std::exchange(hits_, 0) * kStoresPerHit >= room_;
    if (pays && 3 * table_.bytes() < control_.spare() && room_ < HashIndex::kAbsent / 8) return void(room_ *= 2);
    table_.reset(words_, kValueWords, room_);
  }

  size_t words_, room_ = 40, hits_ = 0;
  Control& control_;
  HashTable table_;
};

}  // namespace halves::sets
