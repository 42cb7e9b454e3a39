// A level has a column for each last vertex v, with an entry for each set of the other vertices on the path, in the
// order of their bit masks. Going through the sets in that order reads and writes every column from front to back.
#include "core/buffer.hpp"
#include "subsets/batch.hpp"
#include "subsets/parallel_sum.hpp"

namespace halves::subsets {
namespace {

constexpr u64 kSetsPerTask = 4096;
constexpr i32 kLargestNarrowSet = 21;  // 20! unweighted paths through a set to one of its vertices fit in a word

constexpr auto kChoose = [] {
  std::array<std::array<u64, kMostDenseVertices + 1>, kMostDenseVertices + 1> choose{};
  for (i32 n = 0; n <= kMostDenseVertices; n++) {
    choose[n][0] = 1;
    for (i32 k = 1; k <= n; k++) choose[n][k] = choose[n - 1][k - 1] + choose[n - 1][k];
  }
  return choose;
}();

// The set of this size and rank, and for each vertex how many sets of lower rank hold it.
std::pair<u64, PerVertex<u64>> unrank(i32 order, i32 size, u64 rank) {
  u64 set = 0;
  PerVertex<u64> holding{};
  for (i32 top = order - 1; size; top--) {
    if (rank < kChoose[top][size]) continue;
    // Skip the sets that agree above `top` and have the rest below it.
    for (i32 vertex = 0; vertex < order; vertex++) {
      holding[vertex] += vertex < top ? kChoose[top - 1][size - 1] : (set >> vertex & 1) * kChoose[top][size];
    }
    rank -= kChoose[top][size--];
    set |= u64(1) << top;
  }
  return {set, holding};
}

class PathProgramme {
 public:
  PathProgramme(Arcs arcs, std::span<const i32> inner, i32 source, i32 target, Sizes sizes, Control& control)
      : order_(inner.size()), sizes_(sizes), plain_(arcs.weights.all_one()), control_(control) {
    for (i32 head : inner) {
      Inflow& inflow = inflows_.emplace_back();
      inflow.entry = source == kNowhere ? 1 : arcs.between(source, head);
      inflow.exit = target == kNowhere ? 1 : arcs.between(head, target);
      auto has_arc = [&](i32 tail) { return arcs.between(tail, head) != 0; };
      inflow.lacking = plain_ && 2 * std::count_if(inner.begin(), inner.end(), has_arc) > order_;
      for (i32 tail = 0; tail < order_; tail++) {
        if (inner[tail] == head || has_arc(inner[tail]) == inflow.lacking) continue;
        inflow.tails |= u64(1) << tail;
        inflow.weights[tail] = arcs.between(inner[tail], head);
      }
    }
    for (i32 size = 1; size < std::min(sizes.high, order_); size++) all_sets_ += kChoose[order_][size];
  }

  template <class Ring>
  void run(Ring ring, std::vector<u128>& counts) {
    Buffer<u64> first;
    for (const Inflow& inflow : inflows_) {
      first.push_back(inflow.entry);
      counts[1] = ring.add(counts[1], ring.mul(inflow.entry, inflow.exit));
    }
    first.push_back(0);
    i32 high = std::min(sizes_.high, order_), narrow = plain_ ? std::min(high, kLargestNarrowSet) : 1;
    first = sweep(Wrapping<u64>{}, ring, std::move(first), 1, narrow, counts);
    if (narrow >= high) return;
    Buffer<typename Ring::Value> widened(first.size());
    std::transform(first.begin(), first.end(), widened.begin(), [&](u64 value) { return ring.from(value); });
    first = Buffer<u64>();
    sweep(ring, ring, std::move(widened), narrow, high, counts);
  }

 private:
  // The entries of a level, and one more for a batch to read past them. The last level is only summed, and has none.
  size_t entries(i32 size) const {
    u128 count = size < sizes_.high ? u128(order_) * kChoose[order_ - 1][size - 1] + 1 : 0;
    if (count > control_.memory / sizeof(u64)) throw std::bad_alloc();
    return count;
  }

  // From the level of sets of size `from` to that of size `to`, with entries in one ring and counts in another.
  template <class Ring, class Outer, class Value>
  Buffer<Value> sweep(Ring ring, Outer outer, Buffer<Value> level, i32 from, i32 to, std::vector<u128>& counts) {
    size_t widest[2] = {};
    for (i32 size = from + 1; size <= to; size++)
      widest[(size - from) % 2] = std::max(widest[(size - from) % 2], entries(size));
    Buffer<Value> next;
    level.reserve(widest[0]);
    next.reserve(widest[1]);
    for (i32 size = from; size < to; size++, level.swap(next)) {
      grow(next, entries(size + 1));
      u64 sets = kChoose[order_][size], tasks = (sets + kSetsPerTask - 1) / kSetsPerTask;
      counts[size + 1] = sum_in_parallel<Buffer<Value>>(outer, tasks, control_, [&](u64 task, Buffer<Value>& scratch) {
        if (next.empty()) scratch.resize(order_ * kSetsPerTask);
        u64 first = task * kSetsPerTask, count = std::min(kSetsPerTask, sets - first);
        control_.progress = (sets_done_ + first) / all_sets_;
        return extend(ring, outer, level.data(), next.empty() ? scratch.data() : next.data(), size, first, count);
      });
      sets_done_ += sets;
    }
    return level;
  }

  // Clearing gigabytes takes long enough to need polls.
  template <class Value>
  void grow(Buffer<Value>& level, size_t size) {
    while (level.size() != size) {
      control_.poll();
      level.resize(std::min(size, level.size() + (size_t(1) << 20)));
    }
  }

  // Adds a vertex, in every way, to `count` sets from the rank `first` on. Returns the weight of the longer paths.
  template <class Ring, class Outer, class Value>
  typename Outer::Value extend(Ring ring, Outer outer, const Value* level, Value* next, i32 size, u64 first,
                               u64 count) {
    auto [set, holding] = unrank(order_, size, first);
    PerVertex<const Value*> read;
    PerVertex<Value*> write{};
    for (i32 v = 0; v < order_; v++) {
      read[v] = level + v * kChoose[order_ - 1][size - 1] + holding[v];
      write[v] =
          next + (size + 1 < sizes_.high ? v * kChoose[order_ - 1][size] + first - holding[v] : v * kSetsPerTask);
    }
    PerVertex<Value*> written = write;
    Batch batch(ring, plain_, std::ranges::any_of(inflows_, &Inflow::lacking));
    for (u64 done = 0; done < count; done += batch.kSets) {
      set = batch.load(set, std::min<u64>(batch.kSets, count - done), read);
      for (i32 v = 0; v < order_; v++) write[v] = batch.extend(v, inflows_[v], write[v]);
    }
    typename Outer::Value sum = 0;
    for (i32 v = 0; v < order_ && size + 1 >= sizes_.low; v++) {
      typename Outer::Value column = 0;
      for (Value* at = written[v]; at != write[v]; at++) column = outer.add(column, outer.from(*at));
      sum = outer.add(sum, outer.mul(column, inflows_[v].exit));
    }
    return sum;
  }

  i32 order_;
  Sizes sizes_;
  bool plain_;
  Control& control_;
  std::vector<Inflow> inflows_;
  double all_sets_ = 0, sets_done_ = 0;
};

}  // namespace

std::vector<u128> dense_paths(Arcs arcs, std::span<const i32> inner, i32 source, i32 target, Sizes sizes,
                              Modulus modulus, Control& control) {
  std::vector<u128> counts(sizes.high + 1);
  if (source != kNowhere && target != kNowhere) counts[0] = arcs.between(source, target);
  PathProgramme programme(arcs, inner, source, target, sizes, control);
  if (sizes.high && !inner.empty()) with_ring(modulus, [&](auto ring) { programme.run(ring, counts); });
  return counts;
}

}  // namespace halves::subsets
