#include "search/backtracking.hpp"

#include <algorithm>

#include "core/buffer.hpp"
#include "search/masks.hpp"
#include "search/target_distances.hpp"

namespace halves::search {
namespace {

constexpr u64 kArcsPerPoll = 1 << 16;

template <class Ring, bool kPlain>
class Backtracker {
  using Value = typename Ring::Value;

 public:
  Backtracker(const SearchTree& tree, Weights outgoing, Weights incoming, Subtrees share, Ring ring, Control& control)
      : tree_(tree),
        outgoing_(outgoing),
        incoming_(incoming),
        share_(share),
        ring_(ring),
        control_(control),
        distances_(tree),
        sites_(tree.room.size()),
        stack_(tree.steps + 1),
        counts_(tree.steps + 3) {
    for (size_t vertex = 0; vertex < sites_.size(); vertex++) sites_[vertex].room = tree.room[vertex];
    if (!kPlain) find_reverse_weights();
    for (size_t vertex = 0; has_masks() && vertex < sites_.size(); vertex++) {
      for (i32 neighbour : tree.outgoing[vertex]) masks_.neighbours[vertex] |= u64(1) << neighbour;
    }
  }

  std::vector<u128> count() {
    if (tree_.target == kNoTarget) {
      for (size_t vertex = 0; vertex < sites_.size(); vertex++) allow_ending(vertex, 1);
    } else if (tree_.target != kBackToStart) {
      aim(tree_.target);
    }
    for (size_t index = 0; index < tree_.starts.size(); index++) {
      start_index_ = index;
      i32 start = tree_.starts[index];
      if (tree_.target == kBackToStart) {
        count_cycles_through(start);
      } else if (Value weight = 1; admit(start, 0, weight)) {
        explore(start, weight);
      }
    }
    if (!share_.credits(0)) std::fill_n(counts_.begin(), share_.depth(), 0);
    return {counts_.begin(), counts_.begin() + tree_.steps + 1};
  }

 private:
  struct Site {
    Value last_steps = 0;  // the weight of all ways to take one more step and end, after stepping here
    Value ending = 0;      // the weight of ending here: 1, or that of the arc to the target
    i32 room = 0;
  };

  struct Frame {
    Value weight;
    i64 arc;
    i32 vertex;
  };

  Value weigh(Weights weights, i64 arc, Value value) const { return kPlain ? value : ring_.mul(weights[arc], value); }

  void find_reverse_weights() {
    reverse_.resize(tree_.outgoing.items.size());
    for (size_t vertex = 0; vertex < sites_.size(); vertex++) {
      i64 in = tree_.incoming.starts[vertex], end = tree_.incoming.starts[vertex + 1];
      for (i64 arc = tree_.outgoing.starts[vertex]; arc < tree_.outgoing.starts[vertex + 1]; arc++) {
        while (in < end && tree_.incoming.items[in] < tree_.outgoing.items[arc]) in++;
        if (in < end && tree_.incoming.items[in] == tree_.outgoing.items[arc]) reverse_[arc] = incoming_[in];
      }
    }
  }

  void allow_ending(i32 vertex, Value ending) {
    Site& site = sites_[vertex];
    if (!site.room || !ending) return;
    site.ending = ending;
    open_endings_ += site.room;
    for (i64 arc = tree_.incoming.starts[vertex]; arc < tree_.incoming.starts[vertex + 1]; arc++) {
      i32 from = tree_.incoming.items[arc];
      Value ways = ring_.mul(site.room - (from == vertex), weigh(incoming_, arc, ending));
      sites_[from].last_steps = ring_.add(sites_[from].last_steps, ways);
    }
    if ((work_ += tree_.incoming[vertex].size()) > kArcsPerPoll) poll(-1);
  }

  void aim(i32 target) {
    auto is_open = [&](i32 vertex) { return sites_[vertex].room > 0; };
    if (!can_be_reached(tree_, target, is_open)) return;
    for (i64 arc = tree_.incoming.starts[target]; arc < tree_.incoming.starts[target + 1]; arc++) {
      allow_ending(tree_.incoming.items[arc], incoming_[arc]);
    }
    work_ += distances_.aim(target, is_open);
  }

  void count_cycles_through(i32 root) {
    if (share_.takes(0)) {
      aim(root);
      if (open_endings_) explore(root, 1);
      for (i32 vertex : tree_.incoming[root]) {
        if (!std::exchange(sites_[vertex].ending, 0)) continue;
        for (i32 from : tree_.incoming[vertex]) sites_[from].last_steps = 0;
      }
      open_endings_ = 0;
    }
    sites_[root].room--;
    if (work_ > kArcsPerPoll) poll(-1);
  }

  // Whether this slice takes a step that ends at `depth`. Multiplies `weight` by the steps that it stands for.
  bool admit(i32 vertex, i32 depth, Value& weight) {
    if (depth == tree_.lead) {
      if (!tree_.copies[vertex]) return false;
      weight = ring_.mul(weight, tree_.copies[vertex]);
    } else if (!kPlain) {
      weight = ring_.mul(weight, sites_[vertex].room);
    }
    return share_.takes(depth);
  }

  template <int kChange>
  void change_room(i32 vertex) {
    sites_[vertex].room += kChange;
    Value ending = sites_[vertex].ending;
    if (!ending) return;
    open_endings_ += kChange;
    for (i64 arc = tree_.incoming.starts[vertex], end = tree_.incoming.starts[vertex + 1]; arc < end; arc++) {
      Value &sum = sites_[tree_.incoming.items[arc]].last_steps, way = weigh(incoming_, arc, ending);
      sum = kChange > 0 ? ring_.add(sum, way) : ring_.sub(sum, way);
    }
  }

  // The weight of all ways to take two more steps and end, after stepping to `vertex`.
  Value last_two_steps(i32 vertex) {
    const Site* sites = sites_.data();
    const i32* heads = tree_.outgoing.items.data();
    i64 arc = tree_.outgoing.starts[vertex], end = tree_.outgoing.starts[vertex + 1];
    work_ += end - arc;
    Value sum = 0, ending = sites[vertex].ending;
    for (; arc < end; arc++) {
      const Site& next = sites[heads[arc]];
      Value onward = ring_.sub(next.last_steps, kPlain ? ending : ring_.mul(reverse_[arc], ending));
      sum = ring_.add(sum, weigh(outgoing_, arc, ring_.mul(next.room - (!kPlain && heads[arc] == vertex), onward)));
    }
    return sum;
  }

  void tally(i32 depth, Value weight, Value ways) {
    counts_[depth] = ring_.add(counts_[depth], ring_.mul(weight, ways));
  }

  bool has_masks() const { return kPlain && sites_.size() <= kMaskBits; }

  [[gnu::noinline]] void finish_by_masks(i32 start, i32 depth, Value weight) {
    const i32 steps = tree_.steps - depth;
    masks_.near = {}, masks_.open = masks_.endings = 0;
    for (i32 vertex = 0; vertex < i32(sites_.size()); vertex++) {
      masks_.open |= u64(sites_[vertex].room && vertex != start) << vertex;
      masks_.endings |= u64(sites_[vertex].ending) << vertex;
      masks_.near[std::min(distances_[vertex], steps)] |= u64(1) << vertex;
    }
    for (i32 left = 1; left < steps; left++) masks_.near[left] |= masks_.near[left - 1];
    Masks::Words counts = masks_.count(start, steps, control_);
    for (i32 more = 1; more <= steps; more++) tally(depth + more, weight, counts[more]);
    work_ += kArcsPerPoll / 16;
  }

  // Counts what needs no further search after a step to `vertex`, and says whether there is more.
  bool arrive(i32 vertex, i32 depth, Value weight) {
    tally(depth, weight, sites_[vertex].ending);
    if (depth + 2 < tree_.steps) {
      if (open_endings_ <= (sites_[vertex].ending != 0)) return false;
      if (!has_masks() || depth < std::max<i32>(share_.depth(), tree_.lead)) return true;
      finish_by_masks(vertex, depth, weight);
      return false;
    }
    tally(depth + 1, weight, sites_[vertex].last_steps);
    if (depth + 2 == tree_.steps) tally(depth + 2, weight, last_two_steps(vertex));
    return false;
  }

  void explore(i32 start, Value weight) {
    i32 depth = -1;
    auto push = [&](i32 vertex, Value weight) {
      change_room<-1>(vertex);
      stack_[++depth] = {weight, tree_.outgoing.starts[vertex], vertex};
      work_ += tree_.outgoing[vertex].size() + tree_.incoming[vertex].size();
    };
    if (arrive(start, 0, weight)) push(start, weight);
    if (++work_ > kArcsPerPoll) poll(depth);
    while (depth >= 0) {
      Frame& top = stack_[depth];
      const i32 slack = tree_.steps - depth - 1;
      i64 arc = top.arc, end = tree_.outgoing.starts[top.vertex + 1];
      for (; arc < end; arc++) {
        i32 next = tree_.outgoing.items[arc];
        if (!sites_[next].room || distances_[next] > slack) continue;
        weight = weigh(outgoing_, arc, top.weight);
        if (admit(next, depth + 1, weight) && arrive(next, depth + 1, weight)) break;
      }
      if (arc < end) {
        top.arc = arc + 1;
        push(tree_.outgoing.items[arc], weight);
      } else {
        change_room<1>(stack_[depth--].vertex);
      }
      if (work_ > kArcsPerPoll) poll(depth);
    }
  }

  void poll(i32 depth) {
    work_ = 0;
    // The share of the tree that lies to the left of the search, as if all branches were alike.
    double done = 0;
    for (depth = std::min<i32>(depth, share_.depth() + 2); depth >= 0; depth--) {
      const Frame& frame = stack_[depth];
      double passed = frame.arc - tree_.outgoing.starts[frame.vertex] - 1;
      done = std::max(passed + done, 0.0) / std::max<size_t>(tree_.outgoing[frame.vertex].size(), 1);
    }
    control_.progress = (start_index_ + done) / tree_.starts.size();
    control_.poll();
  }

  const SearchTree tree_;
  const Weights outgoing_, incoming_;
  Subtrees share_;
  const Ring ring_;
  Control& control_;
  TargetDistances distances_;
  Masks masks_;
  Buffer<Site> sites_;
  Buffer<Frame> stack_;
  Buffer<Value> counts_;
  Buffer<u64> reverse_;  // for each outgoing arc, the weight of its reverse, or 0
  i64 open_endings_ = 0;
  u64 work_ = 0;
  size_t start_index_ = 0;
};

}  // namespace

std::vector<u128> count_by_backtracking(const SearchTree& tree, Weights outgoing, Weights incoming, Subtrees share,
                                        Modulus modulus, Control& control) {
  control.poll();
  return with_ring(modulus, [&]<class Ring>(Ring ring) {
    if constexpr (!std::is_same_v<Ring, Residues>) {
      if (tree.plain) return Backtracker<Ring, true>(tree, outgoing, incoming, share, ring, control).count();
    }
    return Backtracker<Ring, false>(tree, outgoing, incoming, share, ring, control).count();
  });
}

}  // namespace halves::search
