// Trees are improved as the contraction trees of tensor networks are: by simulated annealing over rotations, which turn
// ((A, B), C) into ((A, C), B) and change only the one table in the middle.
#include <algorithm>
#include <cmath>
#include <random>

#include "core/hashing.hpp"
#include "core/pacer.hpp"
#include "frontier/search.hpp"

namespace halves::frontier {
namespace {

constexpr double kOptionCost = 3;   // in moves, to make one ready
constexpr double kSlotCost = 0.12;  // for each open element of the option
constexpr double kJoinCost = 100;
constexpr double kCalm = 1e-4;  // a join with less than this share of the cost is seldom worth a look

struct Open {
  i32 element, leaves;  // that hold it in the subtree
};

struct Subtree {
  i32 children[2] = {-1, -1};
  Buffer<Open> open = {};
  double freedom = 0, size = 0;  // logarithms
  double cost = 0;               // of its last join
};

class Forest {
 public:
  Forest(Rows scopes, std::span<const double> freedoms, Model model) : model_(model), leaves_(scopes.size()) {
    for (i32 element : scopes.items)
      holders_.resize(std::max<size_t>(holders_.size(), element + 1)), ++holders_[element];
    nodes.reserve(2 * leaves_);
    for (size_t leaf = 0; leaf < leaves_; ++leaf) {
      Subtree& node = nodes.emplace_back();
      for (i32 element : scopes[leaf]) node.open.push_back({element, 1});
      std::ranges::sort(node.open, {}, &Open::element);
      node.size = node.freedom = freedoms[leaf];
    }
  }

  Buffer<Subtree> nodes;
  u64 work = 0;

  i32 join(i32 one, i32 other) {
    Subtree& node = nodes.emplace_back(Subtree{{one, other}});
    evaluate(nodes[one], nodes[other], node);
    return nodes.size() - 1;
  }

  double total() const {
    double sum = 0;
    for (const Subtree& node : nodes) sum += node.cost;
    return sum;
  }

  // Tries one rotation at each join that matters. The temperature is relative to the cost of the two joins.
  void anneal(double heat, std::minstd_rand& random) {
    const double calm = kCalm * total();
    Subtree middle, top;
    work += leaves_ / 4 + 10, pacer_.spend(leaves_);
    for (size_t at = leaves_; at < nodes.size(); ++at) {
      Subtree& node = nodes[at];
      const u32 bits = random() >> 8;
      i32 side = bits & 1, moved = bits >> 1 & 1;
      if (size_t(node.children[side]) < leaves_) side ^= 1;
      if (size_t(node.children[side]) < leaves_) continue;
      Subtree& child = nodes[node.children[side]];
      const double before = node.cost + child.cost;
      if (before < calm && (bits >> 2) % 8) continue;
      evaluate(nodes[child.children[!moved]], nodes[node.children[!side]], middle);
      evaluate(middle, nodes[child.children[moved]], top);
      const double rise = (middle.cost + top.cost) / before;
      if (rise > 1 && std::log(rise) > -heat * std::log(double(random()) / random.max())) continue;
      std::swap(child.children[moved], node.children[!side]);
      child.open.swap(middle.open);
      child.freedom = middle.freedom, child.size = middle.size, child.cost = middle.cost, node.cost = top.cost;
    }
  }

  Tree tree() const {
    Buffer<i32> order, tops{i32(nodes.size() - 1)}, names(nodes.size());
    auto heavier = [&](i32 at) { return nodes[nodes[at].children[1]].size > nodes[nodes[at].children[0]].size; };
    while (!tops.empty()) {
      i32 at = tops.back();
      for (tops.pop_back(); size_t(at) >= leaves_; at = nodes[at].children[heavier(at)]) {
        names[at] = nodes.size() - 1 - order.size();
        order.push_back(at), tops.push_back(nodes[at].children[!heavier(at)]);
      }
      names[at] = at;
    }
    Tree tree{{}, std::log(total()), work};
    for (auto at = order.rbegin(); at != order.rend(); ++at) {
      for (bool light : {false, true}) tree.children.push_back(names[nodes[*at].children[heavier(*at) ^ light]]);
    }
    return tree;
  }

 private:
  void evaluate(const Subtree& one, const Subtree& other, Subtree& both) {
    const size_t slots = (one.size < other.size ? one : other).open.size();
    both.open.resize(one.open.size() + other.open.size());
    both.freedom = one.freedom + other.freedom;
    Open* out = both.open.data();
    double pairs = one.size + other.size, size = 0;
    for (auto a = one.open.begin(), b = other.open.begin(); a != one.open.end() || b != other.open.end();) {
      i32 left = a != one.open.end() ? a->element : INT32_MAX, right = b != other.open.end() ? b->element : INT32_MAX;
      Open next{std::min(left, right), (left <= right ? a++->leaves : 0) + (right <= left ? b++->leaves : 0)};
      if (next.leaves == holders_[next.element]) {
        both.freedom -= model_.forgotten, pairs -= left == right ? model_.closing : model_.forgotten;
      } else {
        *out++ = next, size += next.leaves == 1 ? model_.once : model_.often;
        pairs -= left == right && next.leaves > 2 ? model_.met : 0;
      }
    }
    work += both.open.size() / 4 + 3, pacer_.spend(both.open.size() + 16);
    both.open.resize(out - both.open.data());
    both.size = std::max(0.0, std::min(size, both.freedom));
    auto number = [](double logarithm) { return std::exp(std::min(logarithm, 500 + logarithm / 100)); };
    const double states = number(both.size);
    both.cost = std::max(number(pairs), states) * (1 + kSlotCost * slots) + model_.state * states +
                kOptionCost * number(std::min(one.size, other.size)) + kJoinCost;
  }

  const Model model_;
  const size_t leaves_;
  Buffer<i32> holders_;
  Pacer<1 << 17> pacer_;
};

}  // namespace

// Each subtree waits at the first of its open elements. There the leaves are joined in pairs, and then the rest,
// smallest first. Those with nothing open meet at the end.
Tree eliminated(Rows scopes, std::span<const double> freedoms, Model model, std::span<const i32> order,
                size_t most_width) {
  Forest forest(scopes, freedoms, model);
  Buffer<size_t> places(order.size());
  for (size_t place = 0; place < order.size(); ++place) places[order[place]] = place;
  Buffer<Buffer<i32>> waiting(order.size() + 1);
  auto wait = [&](i32 node, size_t earliest) {
    size_t first = order.size();
    for (Open open : forest.nodes[node].open)
      first = places[open.element] < earliest ? first : std::min(first, places[open.element]);
    waiting[first].push_back(node);
  };
  for (size_t leaf = 0; leaf < scopes.size(); ++leaf) wait(leaf, 0);
  for (size_t place = 0; place < waiting.size(); ++place) {
    Buffer<i32> nodes = std::move(waiting[place]);
    auto subtrees = std::ranges::find_if(nodes, [&](size_t node) { return node >= scopes.size(); });
    Buffer<i32> leaves(nodes.begin(), subtrees);
    nodes.erase(nodes.begin(), subtrees);
    for (size_t at = 0; at + 1 < leaves.size(); at += 2) leaves.push_back(forest.join(leaves[at], leaves[at + 1]));
    std::ranges::stable_sort(nodes, {}, [&](i32 node) { return forest.nodes[node].size; });
    if (!leaves.empty()) nodes.insert(nodes.begin(), leaves.back());
    if (nodes.empty()) continue;
    for (size_t at = 1; at < nodes.size(); ++at) nodes[0] = forest.join(nodes[0], nodes[at]);
    if (forest.nodes[nodes[0]].open.size() > most_width) return {{}, 0, forest.work};
    if (place < order.size()) wait(nodes[0], place + 1);
  }
  return forest.tree();
}

Tree annealed(Rows scopes, std::span<const double> freedoms, Model model, std::span<const i32> children, u32 seed,
              double heat, u64 most_work) {
  Forest forest(scopes, freedoms, model);
  for (size_t at = 0; at < children.size(); at += 2) forest.join(children[at], children[at + 1]);
  std::minstd_rand random(scrambled(seed));
  Tree best = forest.tree();
  while (forest.work < most_work) {
    const double left = 1 - double(forest.work) / most_work;
    forest.anneal(heat * left, random);
    if (left < 0.2 && std::log(forest.total()) < best.score - 0.01) best = forest.tree();
  }
  best.work = forest.work;
  return best;
}

}  // namespace halves::frontier
