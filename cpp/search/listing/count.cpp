#include "core/hashing.hpp"
#include "search/listing/listing.hpp"

namespace halves::search {

std::vector<u64> count_by_listing(Tree& tree, Weights weights, size_t depth, Share share, Layout layout,
                                  Modulus modulus) {
  Buffer<u64> table(layout.rows * layout.keys);
  std::vector<i64> keys;
  walk(tree, u64(1), [&](u64 weight, std::span<const i32> choices, auto descend) {
    bool is_dealing = tree.taken.size() + 1 == depth;
    if ((tree.taken.size() >= depth || !share.index) && tree.is_complete()) {
      u64* row = table.data() + (layout.rows > 1 ? tree.size - layout.low : 0) * layout.keys;
      keys.clear();
      tree.list_keys(keys);
      for (i64 key : keys) row[key] = modulus.add(row[key], weight);
    }
    u64 hash = is_dealing ? hash_items(tree.taken) : 0;
    for (i32 choice : choices) {
      if (!is_dealing || share.has(scrambled(hash + choice))) descend(choice, modulus.mul(weight, weights[choice]));
    }
    return true;
  });
  return {table.begin(), table.end()};
}

}  // namespace halves::search
