// Words: numbers each distinct word in order of first appearance.
#pragma once

#include <string_view>
#include <vector>

#include "core/hashing.hpp"
#include "core/prefetch.hpp"

namespace halves::text {

// Words are borrowed, not empty, and hold no zero byte.
class Words {
 public:
  // A word of up to 8 bytes is its own key, so that finding it touches one slot and no text.
  static u64 key_of(std::string_view word);
  void prefetch(u64 key) const { halves::prefetch(&slots_[home_slot(key, bits_)]); }
  i32 code_of(std::string_view word, u64 key);
  const std::vector<std::string_view>& all() const { return words_; }

 private:
  struct Slot {
    u64 key;
    i32 code;
    u32 size;  // 0 if the slot is free
  };
  void grow();

  int bits_ = 8;
  std::vector<Slot> slots_ = std::vector<Slot>(size_t{1} << bits_);
  std::vector<std::string_view> words_;
};

}  // namespace halves::text
