// Automorphisms by individualisation and refinement.
//
// Singling out base vertices b0, b1, ... until every cell is one vertex gives a model. Then, from the last level to
// the first, each other vertex of b's cell is tried in b's place. A descent that splits like the model gives an
// automorphism that fixes the earlier base vertices, and together these generate the group.
#include <algorithm>
#include <numeric>

#include "core/unions.hpp"
#include "symmetry/partition.hpp"

namespace halves::symmetry {
namespace {

// Without a new generator, the search gives up after this much work for each vertex and arc, plus a fixed amount.
constexpr double kPatience = 24;
constexpr double kLeastPatience = 10'000;

using Moves = Buffer<std::pair<i32, i32>>;  // a permutation, as its moved vertices and their images

class Finder {
 public:
  Finder(const Coloured& graph, double most_work)
      : graph_(graph),
        partition_(graph, most_work),
        orbits_(graph.order()),
        image_(graph.order(), -1),
        preimage_(graph.order(), -1),
        arc_colours_(graph.order(), -1),
        failed_at_(graph.order(), -1),
        patience_(kLeastPatience +
                  kPatience * graph.sides.size() * (graph.order() + graph.sides[0].rows.items.size())) {}

  Buffer<Moves> find() {
    make_model();
    last_success_ = partition_.work();
    for (i32 level = i32(levels_.size()) - 1; level >= 0 && !is_spent(); level--) {
      partition_.undo(levels_[level].splits_before);
      i32 base = levels_[level].base;
      for (i32 vertex : members(level)) {
        if (is_spent()) break;
        i32 orbit = orbits_.least(vertex);
        if (orbit == orbits_.least(base) || failed_at_[orbit] == level) continue;
        if (!descend(level, vertex)) failed_at_[orbit] = level;
        partition_.undo(levels_[level].splits_before);
      }
    }
    return std::move(found_);
  }

 private:
  struct Level {
    i32 cell, base;
    size_t splits_before, splits_after;
  };

  bool is_spent() const { return partition_.is_spent() || partition_.work() > last_success_ + patience_; }

  // Takes the cells that split last first, so that one symmetric corner of the graph is settled before the next.
  void make_model() {
    Buffer<i32> cells{0};
    for (size_t seen = 0; !partition_.is_spent();) {
      for (; seen < partition_.splits().size(); seen++) {
        cells.insert(cells.end(), {partition_.splits()[seen].parent, partition_.splits()[seen].cell});
      }
      while (!cells.empty() && partition_.size(cells.back()) == 1) cells.pop_back();
      if (cells.empty()) break;
      i32 base = partition_.order()[cells.back()];
      partition_.single_out(base);
      levels_.push_back({cells.back(), base, seen, partition_.splits().size()});
    }
    model_ = partition_.splits();
    model_order_ = partition_.order();
  }

  Buffer<i32> members(i32 level) {
    auto first = partition_.order().begin() + levels_[level].cell;
    partition_.spend(partition_.size(levels_[level].cell));
    return {first, first + partition_.size(levels_[level].cell)};
  }

  // Looks for an automorphism that takes the base vertex of level `top` to `vertex`.
  bool descend(i32 top, i32 vertex) {
    Buffer<Buffer<i32>> untried{{vertex}};
    while (!untried.empty() && !is_spent()) {
      if (untried.back().empty()) {
        untried.pop_back();
        continue;
      }
      size_t level = top + untried.size() - 1;
      vertex = untried.back().back();
      untried.back().pop_back();
      partition_.undo(levels_[level].splits_before);
      if (!partition_.single_out(vertex, std::span(model_).first(levels_[level].splits_after))) continue;
      if (accept(guess(levels_[top].splits_before))) return true;
      if (level + 1 < levels_.size()) untried.push_back(members(level + 1));
    }
    return false;
  }

  // Matches the vertices that are newly alone with the model's, and moves as few others as a permutation can.
  // So a symmetry of one corner of the graph is found without descending through the rest.
  Moves guess(size_t first_split) {
    Moves moves;
    auto move = [&](i32 from, i32 to) {
      image_[from] = to, preimage_[to] = from;
      moves.emplace_back(from, to);
    };
    for (const auto& split : std::span(partition_.splits()).subspan(first_split)) {
      for (i32 cell : {split.parent, split.cell}) {
        i32 from = model_order_[cell], to = partition_.order()[cell];
        if (partition_.size(cell) == 1 && from != to && image_[from] < 0) move(from, to);
      }
    }
    partition_.spend(partition_.splits().size() - first_split);
    for (size_t index = 0, matched = moves.size(); index < matched; index++) {
      auto [start, end] = moves[index];
      if (image_[end] >= 0) continue;
      while (preimage_[start] >= 0) start = preimage_[start];
      move(end, start);
    }
    return moves;
  }

  bool accept(Moves moves) {
    bool is_automorphism = std::ranges::all_of(moves, [&](auto move) {
      return std::ranges::all_of(graph_.sides, [&](const ColouredArcs& side) { return keeps_arcs(side, move.first); });
    });
    for (auto [from, to] : moves) image_[from] = preimage_[to] = -1;
    if (!is_automorphism) return false;
    for (auto [from, to] : moves) orbits_.join(from, to);
    found_.push_back(std::move(moves));
    last_success_ = partition_.work();
    return true;
  }

  bool keeps_arcs(const ColouredArcs& side, i32 from) {
    const Rows& rows = side.rows;
    i32 to = image_[from];
    partition_.spend(rows[from].size());
    for (i64 arc = rows.starts[to]; arc < rows.starts[to + 1]; arc++) arc_colours_[rows.items[arc]] = side.colour(arc);
    bool kept = true;
    for (i64 arc = rows.starts[from]; arc < rows.starts[from + 1]; arc++) {
      i32 neighbour = rows.items[arc];
      kept &= arc_colours_[image_[neighbour] < 0 ? neighbour : image_[neighbour]] == side.colour(arc);
    }
    for (i32 neighbour : rows[to]) arc_colours_[neighbour] = -1;
    return kept;
  }

  const Coloured& graph_;
  Partition partition_;
  Unions orbits_;
  Buffer<Level> levels_;
  Buffer<Partition::Split> model_;
  Buffer<i32> model_order_, image_, preimage_, arc_colours_;
  Buffer<i32> failed_at_;  // for an orbit, the level whose base vertex can't go there
  Buffer<Moves> found_;
  const double patience_;
  double last_success_ = 0;
};

}  // namespace

Buffer<i32> find_generators(const Coloured& graph, double most_work, size_t most_generators) {
  Buffer<Moves> found = Finder(graph, most_work).find();
  const size_t order = graph.order(), count = std::min(found.size(), most_generators), excess = found.size() - count;
  Buffer<i32> generators(count * order);
  PlanningPacer pacer;
  for (size_t row = 0; row < count; row++)
    pacer.spend(order), std::iota(&generators[row * order], &generators[row * order] + order, 0);
  for (size_t index = 0; index < found.size(); index++) {
    i32* images = &generators[(std::max(index, excess) - excess) * order];
    for (auto& [from, to] : found[index]) to = images[to];
    for (auto [from, to] : found[index]) images[from] = to;
  }
  return generators;
}

Buffer<i32> least_in_orbits(std::span<const i32> generators, size_t order) {
  Unions orbits(order);
  PlanningPacer pacer;
  for (size_t first = 0; first < generators.size(); first += order) {
    for (size_t vertex = 0; vertex < order; vertex++) pacer.spend(1), orbits.join(vertex, generators[first + vertex]);
  }
  return orbits.all_least();
}

}  // namespace halves::symmetry
