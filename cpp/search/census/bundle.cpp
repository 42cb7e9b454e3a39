#include <numeric>

#include "search/census/backtracking.hpp"
#include "search/census/search.hpp"
#include "search/census/small_matchings.hpp"
#include "search/census/small_paths.hpp"

namespace halves::census {
namespace {

// One graph of a bundle.
struct Edges {
  size_t order;
  std::span<const i32> tails, heads;
  Weights weights;
  bool directed;

  Edges reversed() const { return {order, heads, tails, weights, directed}; }
};

Edges edges_of(const Bundle& bundle, size_t index) {
  size_t first = bundle.edge_starts[index], count = bundle.edge_starts[index + 1] - first;
  Weights weights = bundle.weights.all_one() ? Weights{} : Weights{bundle.weights.values.subspan(first, count)};
  return {size_t(bundle.orders[index]), bundle.tails.subspan(first, count), bundle.heads.subspan(first, count), weights,
          bundle.directed[index] != 0};
}

// Room for the arcs of one graph after another.
class ArcStore {
 public:
  EdgeArcs fill(const Edges& graph) {
    auto each_arc = [&](auto visit) {
      for (size_t edge = 0; edge < graph.tails.size(); ++edge) {
        i32 tail = graph.tails[edge], head = graph.heads[edge];
        visit(tail, head, edge);
        if (!graph.directed && tail != head) visit(head, tail, edge);
      }
    };
    starts_.assign(graph.order + 1, 0);
    each_arc([&](i32 tail, i32, size_t) { ++starts_[tail]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    heads_.resize(starts_.back());
    edges_.resize(starts_.back());
    weights_.resize(graph.weights.all_one() ? 0 : starts_.back());
    each_arc([&](i32 tail, i32 head, size_t edge) {
      i64 arc = --starts_[tail];
      heads_[arc] = head;
      edges_[arc] = edge;
      if (!weights_.empty()) weights_[arc] = graph.weights[edge];
    });
    return {{starts_, heads_}, edges_, {weights_}};
  }

 private:
  Buffer<i64> starts_;
  Buffer<i32> heads_, edges_;
  Buffer<u64> weights_;
};

// Turns what a search credits into counts: each undirected path once, each edge with its own weight, and length 0.
void finish(const Question& question, const Edges& graph, Table table) {
  Per per = question.per;
  if (!question.cycles && !graph.directed && per != Per::start && per != Per::pair) {
    for (u64* cell = table[1]; cell < table[question.longest + 1]; ++cell) *cell = i64(*cell) / 2;
  }
  if (per == Per::edge) {
    for (i32 length = 1; length <= question.longest; ++length) {
      for (size_t edge = 0; edge < table.width; ++edge) table[length][edge] *= graph.weights[edge];
    }
  } else if (!question.cycles) {
    size_t stride = per == Per::pair ? graph.order + 1 : per == Per::graph ? 0 : 1;
    for (size_t vertex = 0; vertex < graph.order; ++vertex) ++table[0][vertex * stride];
  }
}

}  // namespace

void take_bundle(const Bundle& bundle, bool cycles, Per per, u64 most_steps, u64* cells, u64* done, Control& control) {
  Backtracker search(Wrapping<u64>{}, control);
  SmallPaths small_paths;
  ArcStore forward, backward;
  for (size_t index = 0; index < bundle.orders.size(); ++index) {
    control.poll();
    Edges graph = edges_of(bundle, index);
    size_t size = bundle.cell_starts[index + 1] - bundle.cell_starts[index];
    Table table{cells + bundle.cell_starts[index], size / (bundle.longest[index] + 1)};
    EdgeArcs outgoing = forward.fill(graph);
    EdgeArcs incoming = cycles && graph.directed ? backward.fill(graph.reversed()) : outgoing;
    Question question{outgoing, incoming, graph.directed,
                      cycles,   per,      i32(std::min<i64>(bundle.longest[index], graph.order))};
    bool in_time = true;
    if (question.longest && !small_paths.take(question, table, most_steps)) {
      search.reset(question, table, /*shortest=*/1, most_steps);
      for (size_t root = 0; in_time && root < graph.order; ++root) in_time = search.from(root);
    }
    if (in_time) finish(question, graph, table);
    done[index] = in_time;
  }
}

void match_bundle(const Bundle& bundle, u64 most_steps, u64* cells, u64* done, Control& control) {
  SmallMatchings matchings;
  for (size_t index = 0; index < bundle.orders.size(); ++index) {
    control.poll();
    auto [order, tails, heads, weights, directed] = edges_of(bundle, index);
    std::span counts(cells + bundle.cell_starts[index], cells + bundle.cell_starts[index + 1]);
    done[index] = !directed && matchings.count(order, tails, heads, weights, most_steps, counts);
  }
}

}  // namespace halves::census
