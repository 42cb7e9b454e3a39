// Only the supports that occur are kept, each as the sorted list of its elements.
#include "core/hash_table.hpp"
#include "core/pacer.hpp"
#include "subsets/programmes.hpp"

namespace halves::subsets {
namespace {

constexpr u64 kStepsPerPoll = 16384;

// The sum for each key, in the order of their arrival.
template <class Ring>
class Level {
 public:
  using Value = typename Ring::Value;
  using Key = std::span<const i32>;

  explicit Level(Ring ring) : ring_(ring) {}

  size_t size() const { return values_.size(); }
  Key key(size_t entry) const { return Rows{starts_, items_}[entry]; }
  Value value(size_t entry) const { return values_[entry]; }

  void add(Key wanted, Value value) {
    u32 entry = index_.insert(hash_items(wanted), size(), [&](u32 at) { return std::ranges::equal(key(at), wanted); });
    if (entry < size()) return void(values_[entry] = ring_.add(values_[entry], value));
    items_.insert(items_.end(), wanted.begin(), wanted.end());
    starts_.push_back(items_.size()), values_.push_back(value);
  }

  void clear(size_t expected = 0) { index_.clear(expected), starts_.resize(1), items_.clear(), values_.clear(); }

 private:
  Ring ring_;
  HashIndex index_;
  Buffer<i64> starts_ = {0};
  Buffer<i32> items_;
  Buffer<Value> values_;
};

// Takes the level of size 1 through the sizes up to `high`. `extend(key, value, next)` adds the successors of an entry
// to `next`, unless that is null, and returns what they add to the count.
template <class Ring, class Extend>
void sweep(Ring ring, Level<Ring>& level, Level<Ring>& next, i32 high, std::vector<u128>& counts, Extend extend) {
  for (i32 size = 2; size <= high && level.size(); size++, std::swap(level, next)) {
    next.clear(size < high ? 4 * level.size() : 0);
    for (size_t entry = 0; entry < level.size(); entry++) {
      counts[size] =
          ring.add(counts[size], extend(level.key(entry), level.value(entry), size < high ? &next : nullptr));
    }
  }
  level.clear();
}

// Tells which elements are in a support, and polls as the work goes on.
class Marks {
 public:
  Marks(size_t universe, Control& control) : pacer_(control), stamps_(universe) {}

  void mark_only(std::span<const i32> elements, u64 steps_to_come) {
    stamp_++;
    for (i32 element : elements) stamps_[element] = stamp_;
    pacer_.spend(elements.size() + steps_to_come);
  }
  bool operator()(i32 element) const { return stamps_[element] == stamp_; }

 private:
  Pacer<kStepsPerPoll> pacer_;
  Buffer<u64> stamps_;
  u64 stamp_ = 0;
};

// A key is the last vertex, and then the others after the start, in rising order.
template <class Ring>
void count_paths(Ring ring, Arcs arcs, Range seeds, i32 target, i32 high, std::vector<u128>& counts, Control& control) {
  using Value = typename Ring::Value;
  const Rows& heads = arcs.neighbours;
  Level<Ring> level(ring), next(ring);
  Marks on_path(heads.size(), control);
  Buffer<i32> longer;
  i32 start = std::upper_bound(heads.starts.begin(), heads.starts.end(), seeds.first) - heads.starts.begin() - 1;

  auto step = [&](i64 arc, Value value, Level<Ring>* into) -> Value {
    i32 head = heads.items[arc], end = target == kBackToStart ? start : target;
    if (head == start || head == target || (target == kBackToStart && head > start)) return 0;
    value = ring.mul(value, arcs.weights[arc]);
    longer[0] = head;
    if (into) into->add(longer, value);
    return end == kNowhere ? value : ring.mul(value, arcs.between(head, end));
  };
  auto extend = [&](std::span<const i32> key, Value value, Level<Ring>* into) {
    on_path.mark_only(key, heads[key[0]].size());
    if (into) {
      longer.assign(key.begin(), key.end());
      longer.insert(std::upper_bound(longer.begin() + 1, longer.end(), key[0]), key[0]);
    }
    Value sum = 0;
    for (i64 arc = heads.starts[key[0]]; arc < heads.starts[key[0] + 1]; arc++) {
      if (!on_path(heads.items[arc])) sum = ring.add(sum, step(arc, value, into));
    }
    return sum;
  };

  for (i64 arc = seeds.first; arc < seeds.end; start++) {
    control.poll();
    control.progress = double(arc - seeds.first) / (seeds.end - seeds.first);
    longer.resize(1);
    for (; arc < std::min(seeds.end, heads.starts[start + 1]); arc++) {
      if (heads.items[arc] == target) counts[0] = arcs.weights[arc];
      if (high) counts[1] = ring.add(counts[1], step(arc, 1, &level));
    }
    sweep(ring, level, next, high, counts, extend);
  }
}

template <class Ring>
void count_packings(Ring ring, Rows members, Weights weights, Range seeds, i32 high, std::vector<u128>& counts,
                    Control& control) {
  using Value = typename Ring::Value;
  auto top = [&](size_t member) { return members[member].back(); };
  Level<Ring> level(ring), next(ring);
  Marks used(top(members.size() - 1) + 1, control);
  Buffer<size_t> first_above;  // for each element, the first member whose top is higher
  for (size_t member = 0; member < members.size(); member++) first_above.resize(top(member), member);
  first_above.push_back(members.size());
  Buffer<i32> larger;

  auto extend = [&](std::span<const i32> support, Value value, Level<Ring>* into) {
    size_t first = first_above[support.back()];
    used.mark_only(support, members.items.size() - members.starts[first]);
    Value sum = 0;
    for (size_t member = first; member < members.size(); member++) {
      bool meets = false;
      for (i32 element : members[member]) meets |= used(element);
      sum = ring.add(sum, meets ? 0 : weights[member]);
      if (!into || meets) continue;
      larger.resize(support.size() + members[member].size());
      std::ranges::merge(support, members[member], larger.begin());
      into->add(larger, ring.mul(value, weights[member]));
    }
    return ring.mul(value, sum);
  };

  for (i64 member = seeds.first; member < seeds.end;) {
    control.poll();
    control.progress = double(member - seeds.first) / (seeds.end - seeds.first);
    for (i64 end = std::min<i64>(seeds.end, first_above[top(member)]); member < end; member++) {
      level.add(members[member], weights[member]);
      counts[1] = ring.add(counts[1], weights[member]);
    }
    sweep(ring, level, next, high, counts, extend);
  }
}

}  // namespace

std::vector<u128> sparse_paths(Arcs arcs, Range seeds, i32 target, i32 high, Modulus modulus, Control& control) {
  std::vector<u128> counts(high + 1);
  with_ring(modulus, [&](auto ring) { count_paths(ring, arcs, seeds, target, high, counts, control); });
  return counts;
}

std::vector<u128> sparse_packings(Rows members, Weights weights, Range seeds, i32 high, Modulus modulus,
                                  Control& control) {
  std::vector<u128> counts(high + 1);
  with_ring(modulus, [&](auto ring) { count_packings(ring, members, weights, seeds, high, counts, control); });
  return counts;
}

}  // namespace halves::subsets
