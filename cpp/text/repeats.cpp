#include "text/repeats.hpp"

#include <algorithm>
#include <bit>

#include "core/hashing.hpp"
#include "core/prefetch.hpp"

namespace halves::text {

std::vector<i32> first_equal_edges(std::span<const i32> tails, std::span<const i32> heads, bool directed) {
  constexpr size_t lookahead = 16;
  auto key_of = [&](size_t edge) {
    u64 tail = tails[edge], head = heads[edge];
    return directed ? tail << 32 | head : std::min(tail, head) << 32 | std::max(tail, head);
  };
  size_t count = tails.size();
  int bits = std::bit_width(count + count / 2 + 1);
  std::vector<i32> slots(size_t{1} << bits, -1), firsts(count);
  for (size_t edge = 0; edge < count; ++edge) {
    if (edge + 2 * lookahead < count) {  // first the slot, and later the edge that is in it
      prefetch(&slots[home_slot(key_of(edge + 2 * lookahead), bits)]);
      i32 rival = std::max(slots[home_slot(key_of(edge + lookahead), bits)], 0);
      prefetch(&tails[rival]);
      prefetch(&heads[rival]);
    }
    u64 key = key_of(edge);
    size_t at = home_slot(key, bits);
    while (slots[at] >= 0 && key_of(slots[at]) != key) at = (at + 1) & (slots.size() - 1);
    if (slots[at] < 0) slots[at] = i32(edge);
    firsts[edge] = slots[at];
  }
  return firsts;
}

}  // namespace halves::text
