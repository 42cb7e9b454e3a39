// Finds the options that suit a state. Each option claims some bits and each state forbids some, and a trie over the
// claims lets a state pass over all options that share a forbidden one. States go down the trie in blocks, so that
// each test is a loop without branches.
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
    add(entries, 0, pacer);
  }

  // Calls `visit(option, states)` until it has had each pair that neither clashes nor has too high a degree.
  template <class Forbids, class Visit>
  void for_each_pair(const Table& states, size_t first, size_t end, Forbids forbids_of, Visit visit) const {
    Block block;
    u32 all[kBlock];
    for (size_t start = first; start < end; start += kBlock) {
      size_t count = 0;
      for (size_t state = start; state < std::min(end, start + kBlock); ++state) {
        const Window window = states.values.window(state);
        block.forbids[state % kBlock] = forbids_of(states.key(state));
        block.room[state % kBlock] = most_degree_ - window.low;
        all[count] = state, count += window.size > 0;
      }
      descend(trie_, {all, count}, block, visit);
    }
  }

 private:
  static constexpr size_t kLongestList = 6, kBlock = Batch::kSize;

  struct Block {
    Mask forbids[kBlock];
    i32 room[kBlock];
  };

  // An option, or what the `below` entries after it have in common.
  struct Entry {
    Mask claims;
    i32 degree;
    u32 option, below;
  };

  template <class Visit>
  static void descend(std::span<const Entry> entries, std::span<const u32> states, const Block& block, Visit& visit) {
    u32 suited[kBlock];
    for (size_t at = 0; at < entries.size(); at += 1 + entries[at].below) {
      const Entry entry = entries[at];
      size_t count = 0;
      for (size_t first = 0; first < states.size(); first += 64) {
        u64 bits = 0;
        for (size_t place = std::min(first + 64, states.size()); place-- > first;) {
          const u32 state = states[place] % kBlock;
          bits = 2 * bits + (!(entry.claims & block.forbids[state]) & (entry.degree <= block.room[state]));
        }
        for (; bits; bits &= bits - 1) suited[count++] = states[first + std::countr_zero(bits)];
      }
      if (!count) continue;
      entry.below ? descend(entries.subspan(at + 1, entry.below), {suited, count}, block, visit)
                  : visit(entry.option, {suited, count});
    }
  }

  void add(std::span<const Entry> entries, Mask known, Pacer<1 << 16>& pacer) {
    pacer.spend(entries.size());
    const size_t head = trie_.size();
    Entry common{~Mask(0), INT32_MAX, 0, 0};
    for (const Entry& entry : entries)
      common.claims &= entry.claims, common.degree = std::min(common.degree, entry.degree);
    const bool headed = entries.size() > 2 && common.claims != known;
    if (headed) trie_.push_back(common);
    if (entries.size() <= kLongestList || entries.front().claims == entries.back().claims) {
      trie_.insert(trie_.end(), entries.begin(), entries.end());
    } else {
      Mask bit = entries.front().claims ^ entries.back().claims;
      while (bit & (bit - 1)) bit &= bit - 1;
      size_t without = std::ranges::count_if(entries, [&](const Entry& entry) { return !(entry.claims & bit); });
      add(entries.first(without), common.claims, pacer);
      add(entries.subspan(without), common.claims, pacer);
    }
    if (headed) trie_[head].below = trie_.size() - head - 1;
  }

  const i32 most_degree_;
  Buffer<Entry> trie_;
};

}  // namespace halves::frontier
