// Paths within a budget, in halves. The pairs of halves that can be afforded are cut into products of two families by
// divide and conquer on their costs, and each product is one Disjoint Sum.
#include "join/disjoint_sum.hpp"
#include "search/listing/listing.hpp"

namespace halves::search {
namespace {

constexpr size_t kFewPairs = 256;

// The half paths from one middle, with their other vertices in a row.
struct Halves {
  size_t steps;
  Buffer<i32> vertices;
  Buffer<u64> costs, weights;

  void list(Tree& tree, const Routes& routes, Limits limits, i32 middle, Weights by_choice, Modulus modulus) {
    struct State {
      u64 cost, weight;
    };
    vertices.clear(), costs.clear(), weights.clear();
    tree.take(routes.ends.size() + middle);
    walk(tree, State{0, 1}, [&](State state, std::span<const i32> edges, auto descend) {
      if (tree.is_complete()) {
        costs.push_back(state.cost), weights.push_back(state.weight);
        i32 vertex = middle;
        for (i32 edge : std::span(tree.taken).subspan(1)) vertices.push_back(vertex ^= routes.ends[edge]);
      }
      for (i32 edge : edges)
        descend(edge, {state.cost + u64(limits.cost(edge)), modulus.mul(state.weight, by_choice[edge])});
      return true;
    });
    tree.undo();
  }
};

template <class Set>
class PricedJoin {
 public:
  PricedJoin(JoinSpace& space, Modulus modulus, u64 budget)
      : space_(space), kernel_(space), modulus_(modulus), budget_(budget) {}

  u64 operator()(const Halves& a, const Halves& b, std::span<const u32> names, u32 universe) {
    Buffer<Half> first = named(a, names), second = named(b, names);
    universe_ = universe;
    return first.size() < second.size() ? sum(first, second) : sum(second, first);
  }

 private:
  struct Half {
    Entry<Set> entry;
    u64 cost;
  };
  using Part = std::span<Half>;

  static Buffer<Half> named(const Halves& halves, std::span<const u32> names) {
    Buffer<Half> all(halves.costs.size());
    for (size_t index = 0; index < all.size(); ++index) {
      Set set;
      for (size_t step = 0; step < halves.steps; ++step)
        set = set.with(names[halves.vertices[index * halves.steps + step]]);
      all[index] = {{std::move(set), halves.weights[index]}, halves.costs[index]};
    }
    return all;
  }

  // Those that cost no more than this, and the others.
  static std::pair<Part, Part> divided(Part part, u64 most) {
    size_t cheap =
        std::partition(part.begin(), part.end(), [&](const Half& half) { return half.cost <= most; }) - part.begin();
    return {part.first(cheap), part.subspan(cheap)};
  }

  u64 sum(Part a, Part b) {
    if (a.size() * b.size() <= kFewPairs) return pair_by_pair(a, b);
    space_.control.poll();
    u128 total = 0;
    u64 least = budget_;
    for (const Half& half : a) total += half.cost, least = std::min(least, half.cost);
    u64 mean = total / a.size(), result = 0;
    auto [cheap, dear] = divided(a, mean);
    auto [affordable, others] = divided(b, budget_ - mean);
    if (!affordable.empty())
      result = modulus_.reduce(kernel_(family_of(cheap, left_), family_of(affordable, right_), universe_));
    if (least < mean) result = modulus_.add(result, sum(cheap, divided(others, budget_ - least).first));
    return modulus_.add(result, sum(dear, affordable));
  }

  u64 pair_by_pair(Part a, Part b) const {
    u64 result = 0;
    for (const Half& first : a) {
      for (const Half& second : b) {
        bool fits = first.cost + second.cost <= budget_;
        if (fits) first.entry.set.for_each([&](u32 element) { fits &= !second.entry.set.contains(element); });
        if (fits) result = modulus_.add(result, modulus_.mul(first.entry.weight, second.entry.weight));
      }
    }
    return result;
  }

  const Family<Set>& family_of(Part part, Family<Set>& family) {
    family.entries.clear();
    for (const Half& half : part) family.entries.push_back(half.entry);
    family.summary = merge_equal(family.entries, space_.recent);
    return family;
  }

  JoinSpace& space_;
  DisjointSum<Set> kernel_;
  Modulus modulus_;
  u64 budget_;
  u32 universe_ = 0;
  Family<Set> left_, right_;
};

}  // namespace

u64 join_within_cost(const Routes& back, Limits back_limits, const Routes& forth, Limits forth_limits,
                     std::span<const i32> middles, Weights weights, Modulus modulus, Control& control) {
  Tuning tuning;
  JoinSpace space(tuning, control);
  u64 budget = back_limits.budget(), total = 0;
  PerSet<PricedJoin> joins(space, modulus, budget);
  auto back_tree = tree_of(back, back_limits), forth_tree = tree_of(forth, forth_limits);
  Halves a = {size_t(back_limits.high), {}, {}, {}}, b = {size_t(forth_limits.high), {}, {}, {}};
  std::vector<u32> names(back.outgoing.size());  // each vertex's uses, and then its place among the commonest
  std::vector<i32> used;
  for (i32 middle : middles) {
    a.list(*back_tree, back, back_limits, middle, weights, modulus);
    if (a.costs.empty()) continue;
    b.list(*forth_tree, forth, forth_limits, middle, weights, modulus);
    for (const Halves* halves : {&a, &b}) {
      for (i32 vertex : halves->vertices) {
        if (!names[vertex]++) used.push_back(vertex);
      }
    }
    std::ranges::sort(used, std::greater{}, [&](i32 vertex) { return names[vertex]; });
    for (size_t place = 0; place < used.size(); ++place) names[used[place]] = place + 1;
    u64 sum = joins.visit(used.size(), std::max(a.steps, b.steps),
                          [&](auto& join) { return join(a, b, names, used.size()); });
    total = modulus.add(total, sum);
    for (; !used.empty(); used.pop_back()) names[used.back()] = 0;
  }
  return total;
}

}  // namespace halves::search
