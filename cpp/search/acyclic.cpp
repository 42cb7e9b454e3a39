#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "search/memoised.hpp"

namespace halves::search {

std::vector<u128> count_acyclic(Rows arcs, Weights weights, Wanted wanted, Modulus modulus, Control& control) {
  return with_ring(modulus, [&]<class Ring>(Ring ring) {
    using Value = typename Ring::Value;
    Buffer<std::pair<i32, Value>> ends, next;  // the weight of the paths of one length that end at each vertex
    Buffer<size_t> places(arcs.size());
    for (i32 vertex = 0; vertex < i32(arcs.size()); vertex++) {
      if (wanted.source == kAnywhere || wanted.source == vertex) ends.emplace_back(vertex, 1);
    }
    std::vector<u128> counts(wanted.high - wanted.low + 1);
    Pacer<1 << 17> pacer(control);
    for (i32 length = 1; length <= wanted.high && !ends.empty(); length++) {
      control.progress = double(length) / wanted.high;
      Value total = 0;
      for (auto [vertex, weight] : ends) {
        pacer.spend(1 + arcs[vertex].size());
        for (i64 arc = arcs.starts[vertex]; arc < arcs.starts[vertex + 1]; arc++) {
          i32 head = arcs.items[arc];
          size_t& place = places[head];
          if (place >= next.size() || next[place].first != head) place = next.size(), next.emplace_back(head, 0);
          Value longer = ring.mul(weight, weights[arc]);
          next[place].second = ring.add(next[place].second, longer);
          if (wanted.target == kAnywhere || wanted.target == head) total = ring.add(total, longer);
        }
      }
      if (length >= wanted.low) counts[length - wanted.low] = total;
      ends.swap(next);
      next.clear();
    }
    return counts;
  });
}

}  // namespace halves::search
