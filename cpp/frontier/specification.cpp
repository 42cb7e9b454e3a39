#include "frontier/specification.hpp"

#include "core/pacer.hpp"

namespace halves::frontier {

Specification::Specification(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children)
    : leaves(leaves), arithmetic(arithmetic), nodes(leaf_count()) {
  for (size_t at = 0; at < children.size(); at += 2) nodes.push_back({children[at], children[at + 1]});
  Buffer<i64> most(nodes.size());
  for (size_t leaf = 0; leaf < leaf_count(); ++leaf) {
    for (i64 at = leaves.starts[leaf]; at < leaves.starts[leaf + 1]; ++at) {
      most[leaf] = std::max<i64>(most[leaf], leaves.degrees[at]);
    }
  }
  outside = sums_outside(std::move(most));
}

Buffer<i64> Specification::sums_outside(Buffer<i64> amounts) const {
  for (size_t at = leaf_count(); at < nodes.size(); ++at)
    amounts[at] += amounts[nodes[at].heavy] + amounts[nodes[at].light];
  for (i64 total = amounts.back(); i64& amount : amounts) amount = total - amount;
  return amounts;
}

Table Specification::leaf_table(size_t leaf) const {
  const size_t first = leaves.starts[leaf], count = leaves.starts[leaf + 1] - first;
  const size_t limbs = leaves.weights.size() / leaves.choices.size();
  auto weights = leaves.weights.subspan(first * limbs, count * limbs);
  Table table{words, Buffer<u64>(count * words), {{}, {weights.begin(), weights.end()}, limbs}};
  for (u32 option = 0; option < count; ++option) {
    write_option(leaf, leaves.choices[first + option], &table.keys[option * words]);
    if (arithmetic.graded) table.values.windows.push_back({leaves.degrees[first + option], 1, option});
  }
  table.values.measure();
  return table;
}

Specification::Slots Specification::assign_slots(size_t elements, size_t most_slots) {
  Pacer<1 << 16> pacer;
  Slots slots{0, Buffer<i32>(elements), Buffer<Buffer<i32>>(nodes.size()), Buffer<Buffer<i32>>(nodes.size())};
  // An element is in `holders` subtrees of those made so far. `open` holds elements until they have slots.
  Buffer<i32> holders(elements), bag;
  for (i32 element : leaves.scopes.items) ++holders[element];
  for (size_t at = 0; at < nodes.size(); ++at) {
    Node& node = nodes[at];
    if (at < leaf_count()) {
      node.open.assign(leaves.scopes[at].begin(), leaves.scopes[at].end());
      std::ranges::sort(node.open);
      continue;
    }
    bag.clear();
    std::ranges::merge(nodes[node.heavy].open, nodes[node.light].open, std::back_inserter(bag));
    node.touched = nodes[node.light].open;
    node.open.reserve(bag.size());
    for (size_t place = 0; place < bag.size(); ++place) {
      i32 element = bag[place];
      bool both = place + 1 < bag.size() && bag[place + 1] == element;
      place += both;
      if ((holders[element] -= both) == 1) {
        slots.closed[at].push_back(element), node.touched.push_back(element);
      } else {
        node.open.push_back(element);
        if (both) slots.met[at].push_back(element);
      }
    }
    slots.count = std::max(slots.count, node.open.size() + slots.closed[at].size());
    if (slots.count > most_slots) throw TooWide{};
    pacer.spend(bag.size() + 32);
  }
  Buffer<size_t> taken_at(slots.count, nodes.size());
  for (size_t at = nodes.size(); at--;) {
    for (i32& element : nodes[at].open) taken_at[element = slots.of[element]] = at;
    i32 slot = 0;
    for (i32 element : slots.closed[at]) {
      while (taken_at[slot] == at) ++slot;
      slots.of[element] = slot++;
    }
    for (i32& element : nodes[at].touched) element = slots.of[element];
    pacer.spend(nodes[at].open.size() + 1);
  }
  return slots;
}

}  // namespace halves::frontier
