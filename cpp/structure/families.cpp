#include "structure/families.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "core/hash_table.hpp"
#include "core/unions.hpp"

namespace halves::structure {

Buffer<i32> first_equal_rows(Rows rows) {
  Buffer<i32> firsts(rows.size());
  HashIndex seen(rows.size());
  PlanningPacer pacer;
  for (size_t row = 0; row < rows.size(); ++row) {
    pacer.spend(1 + rows[row].size());
    auto equals = [&](u32 earlier) { return std::ranges::equal(rows[earlier], rows[row]); };
    firsts[row] = seen.insert(hash_items(rows[row]), row, equals);
  }
  return firsts;
}

Buffer<i32> component_labels(Rows members, size_t universe) {
  Unions unions(universe);
  PlanningPacer pacer;
  for (size_t member = 0; member < members.size(); ++member) {
    pacer.spend(members[member].size());
    for (i32 element : members[member]) unions.join(members[member][0], element);
  }
  Buffer<i32> labels(members.size());
  for (size_t member = 0; member < members.size(); ++member) labels[member] = unions.least(members[member][0]);
  return labels;
}

Buffer<i32> steps_by_degree(Rows members, size_t universe, bool commonest) {
  Buffer<i64> starts(universe + 2);
  Buffer<i32> items(members.items.size());
  PlanningPacer pacer;
  for (i32 element : members.items) pacer.spend(1), ++starts[element + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (size_t member = 0; member < members.size(); ++member) {
    for (i32 element : members[member]) pacer.spend(1), items[starts[element + 1]++] = member;
  }
  const Rows holders{starts, items};
  Buffer<i32> degrees(universe);
  std::priority_queue<std::pair<i32, i32>, Buffer<std::pair<i32, i32>>> queue;
  auto entry = [&](i32 element) { return std::pair(commonest ? degrees[element] : -degrees[element], -element); };
  for (size_t element = 0; element < universe; ++element) {
    pacer.spend(1);
    degrees[element] = holders[element].size();
    queue.push(entry(element));
  }
  Buffer<i32> steps(members.size(), -1);
  for (i32 step = 0; !queue.empty();) {
    pacer.spend(16);
    auto top = queue.top();
    queue.pop();
    i32 pivot = -top.second;
    if (!degrees[pivot]) continue;
    if (top != entry(pivot)) {
      queue.push(entry(pivot));
      continue;
    }
    for (i32 member : holders[pivot]) {
      if (steps[member] >= 0) continue;
      steps[member] = step, pacer.spend(members[member].size());
      for (i32 element : members[member]) {
        if (--degrees[element] && !commonest) queue.push(entry(element));
      }
    }
    ++step;
  }
  return steps;
}

}  // namespace halves::structure
