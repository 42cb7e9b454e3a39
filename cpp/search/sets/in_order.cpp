#include "core/hashing.hpp"
#include "core/pacer.hpp"
#include "search/sets/member_bits.hpp"
#include "search/sets/search.hpp"

namespace halves::sets {
namespace {

constexpr size_t kWorkPerPoll = 1 << 16;

// The end of the members that can begin a packing of `size`.
size_t end_of_starts(const InOrder& task, i64 size) {
  return std::ranges::partition_point(task.reach, [&](i32 reach) { return reach >= size; }) - task.reach.begin();
}

template <class Ring>
class Lister {
  using Value = Ring::Value;

  struct Level {
    size_t word, end;  // where the next member is looked for, and where the useful ones end
    Value product;
  };

 public:
  Lister(const InOrder& task, Weights weights, Ring ring, Subtrees share, Control& control)
      : task_(task),
        bits_(task.members, task.universe, weights),
        ring_(ring),
        share_(share),
        pacer_(control),
        live_(task.high * bits_.words),
        levels_(task.high),
        counts_(task.high + 1) {
    for (size_t depth = 0; depth < task.high; ++depth) levels_[depth].end = end_of_starts(task, task.low - depth);
  }

  // A node at depth d has chosen d members, and counts the packings of d + 1 all at once.
  std::vector<u128> run() {
    bits_.fill(live(0));
    enter(0, 0, ring_.from(1));
    for (size_t depth = 0; task_.high > 1;) {
      size_t member = take_next(depth);
      if (member >= levels_[depth].end) {
        if (depth-- == 0) break;
      } else if (share_.takes(depth + 1) && extend(depth, member)) {
        ++depth;
      }
    }
    return {counts_.begin() + task_.low, counts_.end()};
  }

 private:
  u64* live(size_t depth) { return &live_[depth * bits_.words]; }

  size_t take_next(size_t depth) {
    u64* set = live(depth);
    for (size_t& word = levels_[depth].word; word < bits_.words; ++word) {
      if (u64 bits = set[word]) {
        set[word] &= bits - 1;
        return word * 64 + std::countr_zero(bits);
      }
    }
    return task_.members.size();
  }

  // Returns whether the new node has children to visit.
  bool extend(size_t depth, size_t member) {
    const u64 *set = live(depth), *apart = bits_.apart_from(member);
    size_t first = member / 64;
    Value product = weighted(levels_[depth].product, member);
    spend(1);
    if (depth + 2 == task_.high) {
      credit(depth + 1, product, bits_.weigh(ring_, first, [&](size_t word) { return set[word] & apart[word]; }));
      return false;
    }
    u64* child = live(depth + 1);
    for (size_t word = first; word < bits_.words; ++word) child[word] = set[word] & apart[word];
    enter(depth + 1, first, product);
    if (depth + 3 < task_.high || depth + 1 < share_.depth()) return true;
    credit(depth + 2, product, weigh_pairs(child, first, levels_[depth + 1].end));
    return false;
  }

  void enter(size_t depth, size_t first, Value product) {
    levels_[depth].word = first;
    levels_[depth].product = product;
    const u64* set = live(depth);
    if (depth + 1 >= task_.low)
      credit(depth, product, bits_.weigh(ring_, first, [&](size_t word) { return set[word]; }));
  }

  // The last two levels, where nearly all the time goes, as a plain loop.
  Value weigh_pairs(u64* set, size_t first, size_t end) {
    Value total = 0;
    size_t visited = 0;
    for (size_t word = first; word < words_for(end); ++word) {
      for (u64 bits = set[word]; bits; ++visited) {
        size_t member = word * 64 + std::countr_zero(bits);
        set[word] = bits &= bits - 1;
        const u64* apart = bits_.apart_from(member);
        Value partners = bits_.weigh(ring_, word, [&](size_t other) { return set[other] & apart[other]; });
        total = ring_.add(total, weighted(partners, member));
      }
      spend(std::exchange(visited, 0));
    }
    return total;
  }

  Value weighted(Value value, size_t member) const {
    return bits_.weights.all_one() ? value : ring_.mul(value, bits_.weights[member]);
  }

  void credit(size_t depth, Value product, Value last) {
    if (share_.credits(depth)) counts_[depth + 1] = ring_.add(counts_[depth + 1], ring_.mul(product, last));
  }

  void spend(size_t nodes) { pacer_.spend(nodes * bits_.words); }

  const InOrder& task_;
  MemberBits bits_;
  Ring ring_;
  Subtrees share_;
  Pacer<kWorkPerPoll> pacer_;
  Buffer<u64> live_;
  Buffer<Level> levels_;
  Buffer<Value> counts_;
};

size_t count_below(const u64* set, size_t end) {
  return count_bits(set, end / 64) + (end % 64 ? std::popcount(set[end / 64] << (64 - end % 64)) : 0);
}

// The same tree for the sampler. It shows a few evenly spaced children of each node.
class InOrderTree : public search::Tree {
 public:
  InOrderTree(const InOrder& task, double weighted)
      : task_(task), weighted_(weighted), bits_(task.members, task.universe, {}), live_(bits_.words) {
    bits_.fill(live_.data());
  }

  void branch(std::vector<i32>& choices) override {
    constexpr size_t kNodeWork = 30, kLeafWork = 9, kWeightWork = 2, kShown = 16;
    const size_t depth = taken.size(), words = bits_.words;
    const u64* set = &live_[depth * words];
    const bool is_leaf = depth + 1 == task_.high;
    steps += (is_leaf ? kLeafWork : kNodeWork) + words - (depth ? taken.back() / 64 : 0);
    if (weighted_ && depth + 1 >= task_.low) steps += words + kWeightWork * weighted_ * count_bits(set, words);
    const size_t children = is_leaf ? 0 : count_below(set, end_of_starts(task_, task_.low - depth));
    stride = std::max(1.0, double(children) / kShown);
    size_t word = 0, before = 0;
    for (double rank = scrambled(steps) * 0x1p-64 * stride; rank < children; rank += stride) {
      while (before + std::popcount(set[word]) <= rank) before += std::popcount(set[word++]);
      u64 bits = set[word];
      for (size_t skipped = before; skipped < size_t(rank); ++skipped) bits &= bits - 1;
      choices.push_back(word * 64 + std::countr_zero(bits));
    }
  }

  void take(i32 member) override {
    const size_t words = bits_.words, first = member / 64;
    taken.push_back(member);
    live_.resize(live_.size() + words);
    u64* set = &live_[taken.size() * words];
    std::copy(set - words + first, set, set + first);
    set[first] &= ~u64(1) << member % 64;
    for (i32 element : task_.members[member]) bits_.drop_holders(set, element);
  }

  void undo() override { taken.pop_back(), live_.resize(live_.size() - bits_.words); }

 private:
  const InOrder& task_;
  const double weighted_;
  MemberBits bits_;
  Buffer<u64> live_;  // at each depth
};

}  // namespace

std::vector<u128> count_in_order(const InOrder& task, Weights weights, Modulus modulus, Subtrees share,
                                 Control& control) {
  return with_ring(modulus, [&](auto ring) {
    Lister lister(task, weights, ring, share, control);
    return with_popcount([&] { return lister.run(); });
  });
}

search::Levels probe_in_order(const InOrder& task, double weighted, double effort) {
  constexpr double kSlowness = 16;  // of a probe against the count
  InOrderTree tree(task, weighted);
  return survey(tree, {effort, kSlowness, /*least_population=*/1});
}

}  // namespace halves::sets
