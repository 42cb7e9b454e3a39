// The tree of the backtracking loop, for the sampler.
#include "search/backtracking.hpp"
#include "search/target_distances.hpp"

namespace halves::search {
namespace {

constexpr double kHopeless = 1e23;   // nodes of one depth: millions of years
constexpr size_t kDistanceCost = 3;  // of an arc in a breadth-first search, against one in the tree

// The root chooses a place among the starts, and the other nodes a vertex.
class PathTree : public Tree {
 public:
  explicit PathTree(const SearchTree& tree)
      : tree_(tree),
        distances_(tree),
        room_(tree.room.begin(), tree.room.end()),
        is_ending_(room_.size(), tree.target == kNoTarget),
        open_endings_(tree.target == kNoTarget ? INT32_MAX : 0) {
    if (tree_.target >= 0) aim(tree_.target);
  }

  void branch(std::vector<i32>& choices) override {
    const i32 depth = taken.size();
    auto is_led = [&](i32 vertex) { return depth != tree_.lead || tree_.copies[vertex]; };
    for (size_t place = 0; !depth && place < tree_.starts.size(); ++place) {
      if (is_led(tree_.starts[place])) choices.push_back(place);
    }
    if (!depth) return;
    steps += arcs_of(taken.back());
    if (depth + 1 >= tree_.steps || !open_endings_) return;
    for (i32 next : tree_.outgoing[taken.back()]) {
      if (room_[next] && distances_[next] <= tree_.steps - depth && is_led(next)) choices.push_back(next);
    }
  }

  void take(i32 choice) override {
    if (taken.empty() && tree_.target == kBackToStart) {
      while (finished_ < choice) room_[tree_.starts[finished_++]]--;
      steps += aim(tree_.starts[choice]);
    }
    taken.push_back(taken.empty() ? tree_.starts[choice] : choice);
    change_room(taken.back(), -1);
  }

  void undo() override {
    change_room(taken.back(), 1);
    if (taken.size() == 1 && tree_.target == kBackToStart) {
      for (i32 vertex : tree_.incoming[taken[0]]) is_ending_[vertex] = false;
      open_endings_ = 0;
    }
    taken.pop_back();
  }

  // A node's arcs are the best cheap guess at the size of its subtree.
  void guess(std::span<const i32> choices, std::span<double> tilts) const override {
    const double unit = taken.empty() ? 1 : 1 / arcs_of(taken.back());
    for (size_t at = 0; at < choices.size(); ++at)
      tilts[at] = unit * arcs_of(taken.empty() ? tree_.starts[choices[at]] : choices[at]);
  }

 private:
  double arcs_of(i32 vertex) const { return tree_.outgoing[vertex].size() + 1; }

  size_t aim(i32 target) {
    auto is_open = [&](i32 vertex) { return room_[vertex] > 0; };
    if (!can_be_reached(tree_, target, is_open)) return 0;
    size_t scanned = 0;
    for (i32 vertex : tree_.incoming[target]) {
      is_ending_[vertex] = true;
      open_endings_ += room_[vertex];
      if (is_open(vertex)) scanned += 2 * tree_.incoming[vertex].size();
    }
    return scanned + kDistanceCost * distances_.aim(target, is_open);
  }

  void change_room(i32 vertex, i32 change) {
    room_[vertex] += change;
    open_endings_ += change * is_ending_[vertex];
  }

  const SearchTree& tree_;
  TargetDistances distances_;
  Buffer<i32> room_;
  Buffer<bool> is_ending_;
  i64 open_endings_;
  i32 finished_ = 0;  // starts of cycles, which are out of the graph
};

}  // namespace

Levels probe_tree(const SearchTree& tree, double population) {
  PathTree paths(tree);
  return probe(paths, {.population = population, .most_nodes = kHopeless}).levels;
}

}  // namespace halves::search
