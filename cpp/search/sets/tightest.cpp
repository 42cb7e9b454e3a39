#include "search/sets/branching.hpp"
#include "search/sets/memo.hpp"
#include "search/sets/probes.hpp"

namespace halves::sets {

Branching::Branching(const Tightest& task, Weights weights)
    : bits(task.members, task.universe, weights),
      key_words(words_for(task.universe) + 1),
      task_(task),
      stride_(bits.words + key_words),
      required_(task.size ? task.universe : task.primary),
      member_cost_(4 + 2 * task.members.items.size() / std::max<size_t>(task.members.size(), 1)),
      element_cost_(bits.blocks() / std::max<size_t>(task.universe, 1)),
      degrees_(task.universe) {
  for (size_t member = 0; member < task.members.size(); ++member) {
    smallest_ = std::min(smallest_, task.members[member].size());
  }
  deepen();
}

void Branching::restart() {
  choices.clear();
  bits.fill(live(0));
  for (size_t element = 0; element < task_.universe; ++element) set_bit(key(0), element);
  key(0)[key_words - 1] = task_.size;
}

void Branching::deepen() {
  pivots_.resize(pivots_.size() + 1);
  path_.resize(pivots_.size() * stride_);
}

namespace {

using Kind = Branching::Kind;

constexpr size_t kWorkPerPoll = 1 << 18;

template <class Ring>
class Counter {
  using Value = Ring::Value;

  struct Level {
    size_t floor;  // of this node's choices on the stack
    bool remembered;
    u32 choice = 0;
    Value sum = 0;
  };

 public:
  Counter(const Tightest& task, Weights weights, Ring ring, Subtrees share, Control& control)
      : tree_(task, weights), memo_(tree_.key_words, control), ring_(ring), share_(share), control_(control) {}

  Value run() {
    control_.poll();
    tree_.restart();
    for (std::optional<Value> value = enter();; value = advance()) {
      if (!value) continue;
      if (levels_.empty()) return *value;
      Level& parent = levels_.back();
      bool plain = tree_.bits.weights.all_one() || parent.choice == Branching::kSkip;
      parent.sum = ring_.add(parent.sum, plain ? *value : ring_.mul(*value, tree_.bits.weights[parent.choice]));
    }
  }

 private:
  // The value of the newest node if it is known at once. Otherwise the node becomes a level.
  std::optional<Value> enter() {
    size_t depth = levels_.size(), floor = tree_.choices.size();
    Kind kind = tree_.examine(depth);
    if (kind != Kind::kInner) {
      if (kind == Kind::kDead || !share_.credits(depth)) return 0;
      if (kind == Kind::kComplete) return 1;
      return tree_.bits.weigh(ring_, 0, [set = tree_.live(depth)](size_t word) { return set[word]; });
    }
    bool remembered = depth >= share_.depth() && tree_.worth_remembering(depth);
    if (auto known = remembered ? memo_.find(tree_.key(depth)) : std::nullopt) {
      tree_.choices.resize(floor);
      return known;
    }
    levels_.push_back({floor, remembered});
    return {};
  }

  // Enters the deepest level's next child, or else closes the level and gives its value.
  std::optional<Value> advance() {
    size_t depth = levels_.size() - 1;
    Level& level = levels_.back();
    while (tree_.choices.size() > level.floor) {
      level.choice = tree_.choices.back();
      tree_.choices.pop_back();
      if (!share_.takes(depth + 1)) continue;
      if ((tree_.work += tree_.bits.words) > kWorkPerPoll) {
        tree_.work = 0;
        control_.poll();
      }
      tree_.choose(depth, level.choice);
      return enter();
    }
    Value sum = level.sum;
    if (level.remembered) memo_.store(tree_.key(depth), sum);
    levels_.pop_back();
    return sum;
  }

  Branching tree_;
  Memo<Value> memo_;
  Ring ring_;
  Subtrees share_;
  Control& control_;
  Buffer<Level> levels_;
};

// Some nodes of one depth. Each stands for a `share` of all, and has a `promise` of work below it, up to a factor.
struct Sample {
  struct Mass {
    double share, promise;
  };
  Buffer<u64> nodes;
  Buffer<Mass> masses;
};

// Examines a sample, and gives one of its children. Most nodes are dead ends, so a lone descent would seldom see the
// depths where the work is. Most of a loose packing's tree lies below the choice to skip, so that is drawn more often.
Sample descend(Branching& tree, Sample& sample, Probes& probes) {
  constexpr size_t kSample = 48, kThriftySample = 4;
  constexpr double kWorkScale = 2.5;
  struct Child {
    u32 parent, pivot, choice;
    Sample::Mass mass;
  };
  const size_t words = tree.node_words();
  Buffer<Child> children;
  double mean_work = 0, spent = 0, promised = 0;
  for (u32 parent = 0; parent < sample.masses.size(); ++parent) {
    const auto [share, promise] = sample.masses[parent];
    tree.choices.clear();
    tree.work = 2 * tree.bits.words;
    std::copy_n(&sample.nodes[parent * words], words, tree.live(0));
    tree.examine(0);
    std::copy_n(tree.live(0), words, &sample.nodes[parent * words]);
    mean_work += share * tree.work, spent += tree.work;
    const double odds = tree.odds_of_skipping(0);
    for (u32 choice : tree.choices) {
      children.push_back(
          {parent, tree.pivot(0), choice, {share, choice == Branching::kSkip ? promise : promise / odds}});
      promised += share * children.back().mass.promise;
    }
  }
  probes.charge(kWorkScale * mean_work, 2 * kWorkScale * spent);
  Sample next;
  if (children.empty()) return next;
  // Systematic resampling: a child is kept if its stretch of what is promised holds one of some evenly spaced points.
  const double spacing = promised / (probes.thrifty() ? kThriftySample : kSample);
  double distance = spacing * (probes.pick(1 << 20) + 0.5) / (1 << 20), kept = 0;
  for (size_t at = 0; at < children.size(); ++at) {
    std::swap(children[at], children[at + probes.pick(children.size() - at)]);
    const auto [parent, pivot, choice, mass] = children[at];
    const double stretch = std::min(mass.share * mass.promise, spacing);
    if ((distance -= stretch) > 0) continue;
    distance += spacing;
    next.masses.push_back({mass.share * spacing / stretch, mass.promise / promised});
    kept += next.masses.back().share;
    std::copy_n(&sample.nodes[parent * words], words, tree.live(0));
    tree.pivot(0) = pivot;
    tree.choose(0, choice);
    next.nodes.insert(next.nodes.end(), tree.live(1), tree.live(1) + words);
  }
  for (Sample::Mass& mass : next.masses) mass.share /= kept;
  probes.descend(kept);
  return next;
}

}  // namespace

u128 count_tightest(const Tightest& task, Weights weights, Modulus modulus, Subtrees share, Control& control) {
  return with_ring(modulus, [&](auto ring) -> u128 {
    Counter counter(task, weights, ring, share, control);
    return with_popcount([&] { return counter.run(); });
  });
}

TreeEstimate probe_tightest(const Tightest& task, double effort) {
  Branching tree(task, {});
  Probes probes(effort);
  while (probes.next()) {
    tree.restart();
    Sample sample{{tree.live(0), tree.live(0) + tree.node_words()}, {{1, 1}}};
    while (!sample.masses.empty() && !probes.hopeless() && !probes.overdrawn()) sample = descend(tree, sample, probes);
  }
  // A packing that leaves most elements out is forced nowhere, so the depths that no descent got to branch widely.
  return std::move(probes).estimate(task.size > 1 && 2 * task.size * task.members.longest() < size_t(task.universe));
}

}  // namespace halves::sets
