#include "search/sets/branching.hpp"
#include "search/sets/memo.hpp"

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

constexpr size_t kWordsPerPoll = 1 << 18;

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
      if ((tree_.work += tree_.bits.words) > kWordsPerPoll) {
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

// The same tree for the sampler, without the memo.
class TightestTree : public search::Tree {
 public:
  explicit TightestTree(const Tightest& task) : tree_(task, {}) { tree_.restart(); }

  void branch(std::vector<i32>& choices) override {
    constexpr double kWorkScale = 2.5;
    tree_.choices.clear();
    tree_.work = 2 * tree_.bits.words;
    tree_.examine(taken.size());
    steps += kWorkScale * tree_.work;
    odds_ = tree_.odds_of_skipping(taken.size());
    choices.assign(tree_.choices.begin(), tree_.choices.end());
  }
  void take(i32 choice) override { tree_.choose(taken.size(), choice), taken.push_back(choice); }
  void undo() override { taken.pop_back(); }

  // Most of a loose packing's tree lies below the choice to skip.
  void guess(std::span<const i32> choices, std::span<double> tilts) const override {
    std::ranges::fill(tilts, 1 / odds_);
    if (u32(choices[0]) == Branching::kSkip) tilts[0] = 1;
  }

 private:
  Branching tree_;
  double odds_ = 1;
};

}  // namespace

u128 count_tightest(const Tightest& task, Weights weights, Modulus modulus, Subtrees share, Control& control) {
  return with_ring(modulus, [&](auto ring) -> u128 {
    Counter counter(task, weights, ring, share, control);
    return with_popcount([&] { return counter.run(); });
  });
}

search::Levels probe_tightest(const Tightest& task, double effort) {
  constexpr double kSlowness = 2,
                   kLeastPopulation = 16;  // a lone descent mostly dies above the depths where the work is
  TightestTree tree(task);
  return survey(tree, {effort, kSlowness, kLeastPopulation});
}

}  // namespace halves::sets
