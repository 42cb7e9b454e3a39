// Finds the options that suit a state. Each option claims some bits and each state forbids some, and a trie over the
// claims lets a state pass over all options that share a forbidden one. States go down the trie in blocks, as sets of
// bits, so that a test takes a few instructions for all of them.
#pragma once

#include <bit>

#include "core/pacer.hpp"
#include "frontier/specification.hpp"

namespace halves::frontier {

template <class Mask>
class Options {
 public:
  template <class Claims>
  Options(const Table& table, i32 most_degree, Claims claims_of) : most_degree_(most_degree) {
    Pacer<1 << 16> pacer;
    Buffer<Entry> entries;
    for (u32 option = 0; option < table.size(); ++option) {
      Window window = table.values.window(option);
      if (window.size) entries.push_back({claims_of(table.key(option)), window.low, option, 0});
      pacer.spend(16);
    }
    std::ranges::sort(entries, [&](const Entry& one, const Entry& other) {
      pacer.spend(1);
      return std::tie(one.claims, one.degree, one.option) < std::tie(other.claims, other.degree, other.option);
    });
    for (const Entry& entry : entries) {
      claimed_ |= entry.claims;
      degrees_ = {std::min(degrees_.low, entry.degree), std::max(degrees_.high, entry.degree)};
    }
    add(entries, 0, pacer);
  }

  // Calls `visit(option, states)` until it has had each pair that doesn't clash. It skips most of too high a degree.
  template <class Forbids, class Visit>
  void for_each_pair(const Table& states, size_t first, size_t end, Forbids forbids_of, Visit visit) const {
    if (trie_.empty()) return;
    const i32 levels = std::min(degrees_.high - degrees_.low + 1, kLevels), room = most_degree_ - degrees_.low + 1;
    for (Block block; (block.first = first) < end; first += kBlock) {
      const size_t count = std::min(end - first, kBlock);
      for (size_t at = 0; at < count; ++at) {
        const Mask forbids = forbids_of(states.key(first + at));
        for (size_t bit = 0; bit < kBits; bit += 64) block.forbidding[bit + at % 64].words[at / 64] = forbids >> bit;
      }
      for (size_t bit = 0; bit < kBits; bit += 64) {
        if (u64(claimed_ >> bit)) transpose(block.forbidding + bit);
      }
      std::fill_n(block.roomy, levels + 1, Set{});
      if (states.values.windows.empty()) {
        for (size_t at = 0; at < count; at += 64)
          block.roomy[levels].words[at / 64] = ~u64(0) >> (64 - std::min<size_t>(count - at, 64));
      } else {
        for (size_t at = 0; at < count; ++at) {
          const Window window = states.values.windows[first + at];
          block.roomy[std::clamp(room - window.low, 0, levels)].words[at / 64] |= u64(window.size > 0) << at % 64;
        }
      }
      for (i32 level = levels; --level;) {
        for (size_t word = 0; word < kWords; ++word)
          block.roomy[level].words[word] |= block.roomy[level + 1].words[word];
      }
      descend(trie_, block.roomy[1], block, visit);
    }
  }

 private:
  static constexpr size_t kLongestList = 6, kBlock = Batch::kSize, kWords = kBlock / 64, kBits = 8 * sizeof(Mask);
  static constexpr i32 kLevels = 64;

  struct Set {
    u64 words[kWords];
  };

  struct Block {
    size_t first;
    Set forbidding[kBits] = {};  // each bit
    Set roomy[kLevels + 1];      // from 1, for each degree from the least of an option
  };

  // Each of the squares of 64 by 64 bits that lie side by side.
  static void transpose(Set* rows) {
    u64 mask = ~u32(0);
    for (size_t half = 32; half; half /= 2, mask ^= mask << half) {
      for (size_t row = 0; row < 64; row = (row + half + 1) & ~half) {
        Set upper = rows[row], lower = rows[row + half];
        for (size_t word = 0; word < kWords; ++word) {
          const u64 swapped = (upper.words[word] >> half ^ lower.words[word]) & mask;
          upper.words[word] ^= swapped << half, lower.words[word] ^= swapped;
        }
        rows[row] = upper, rows[row + half] = lower;
      }
    }
  }

  // An option, or what the `below` entries after it have in common.
  struct Entry {
    Mask claims;  // beyond those of the entries above it
    i32 degree;
    u32 option, below;
  };

  template <class Visit>
  void descend(std::span<const Entry> entries, Set states, const Block& block, Visit& visit) const {
    for (size_t at = 0; at < entries.size(); at += 1 + entries[at].below) {
      const Entry& entry = entries[at];
      Set left = block.roomy[std::min(entry.degree - degrees_.low + 1, kLevels)];
      for (size_t bit = 0; bit < kBits; bit += 64) {
        for (u64 claims = entry.claims >> bit; claims; claims &= claims - 1) {
          const Set& forbidding = block.forbidding[bit + std::countr_zero(claims)];
          for (size_t word = 0; word < kWords; ++word) left.words[word] &= ~forbidding.words[word];
        }
      }
      u64 any = 0;
      for (size_t word = 0; word < kWords; ++word) any |= left.words[word] &= states.words[word];
      if (!any) continue;
      if (entry.below) {
        descend(entries.subspan(at + 1, entry.below), left, block, visit);
        continue;
      }
      u32 suited[kBlock], *end = suited;
      for (u32 word = 0, first = block.first; word < kWords; ++word, first += 64) {
        for (u64 bits = left.words[word]; bits; bits &= bits - 1) *end++ = first + std::countr_zero(bits);
      }
      visit(entry.option, {suited, end});
    }
  }

  void add(std::span<const Entry> entries, Mask known, Pacer<1 << 16>& pacer) {
    pacer.spend(entries.size());
    const size_t head = trie_.size();
    Entry common{~Mask(0), INT32_MAX, 0, 0};
    for (const Entry& entry : entries)
      common.claims &= entry.claims, common.degree = std::min(common.degree, entry.degree);
    const bool headed = entries.size() > 2 && common.claims != known;
    if (headed) trie_.push_back(common), trie_.back().claims &= ~known, known = common.claims;
    if (entries.size() <= kLongestList || entries.front().claims == entries.back().claims) {
      for (const Entry& entry : entries) trie_.push_back(entry), trie_.back().claims &= ~known;
    } else {
      Mask bit = entries.front().claims ^ entries.back().claims;
      while (bit & (bit - 1)) bit &= bit - 1;
      size_t without = std::ranges::count_if(entries, [&](const Entry& entry) { return !(entry.claims & bit); });
      add(entries.first(without), known, pacer);
      add(entries.subspan(without), known, pacer);
    }
    if (headed) trie_[head].below = trie_.size() - head - 1;
  }

  const i32 most_degree_;
  Range degrees_{INT32_MAX, 0};
  Mask claimed_ = 0;
  Buffer<Entry> trie_;
};

}  // namespace halves::frontier
