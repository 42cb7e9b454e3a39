// Paths and cycles, one edge at a time. A route turns back when a vertex that it needs is too far, too dear or cut off.
#include <cmath>
#include <queue>
#include <utility>

#include "search/listing/listing.hpp"

namespace halves::search {
namespace {

constexpr size_t kMostWaypoints = 16;  // required vertices whose distances are kept
constexpr i32 kShortRest = 8;          // edges; so short a dead end is not worth a search
constexpr i64 kSearchShare = 2;        // steps that may go into searches, for each that goes into the tree

// Lower bounds on the length of a way to the nearest goal, by Dijkstra's algorithm. They are exact within a radius.
template <class Length>
class Distances {
 public:
  explicit Distances(size_t order) : lengths_(order, kFar) {}

  Length operator[](i32 vertex) const { return std::min(lengths_[vertex], beyond_); }

  // Returns its steps.
  u64 measure(const Routes& routes, std::span<const i32> goals, Length radius, auto length_of, auto is_open) {
    for (i32 vertex : reached_) lengths_[vertex] = kFar;
    reached_.clear();
    beyond_ = radius + 1;
    u64 steps = 0;
    for (i32 goal : goals) reach(goal, 0);
    while (!nearest_.empty()) {
      auto [length, vertex] = nearest_.top();
      nearest_.pop();
      if (length > lengths_[vertex]) continue;
      for (i32 edge : routes.incoming[vertex]) {
        if (i32 tail = routes.ends[edge] ^ vertex; is_open(tail)) reach(tail, length + length_of(edge));
      }
      steps += routes.incoming[vertex].size();
    }
    return steps;
  }

 private:
  static constexpr Length kFar = Length(1) << (8 * sizeof(Length) - 2);
  using Entry = std::pair<Length, i32>;

  void reach(i32 vertex, Length length) {
    if (length >= (*this)[vertex]) return;
    reached_.push_back(vertex);
    nearest_.push({lengths_[vertex] = length, vertex});
  }

  std::vector<Length> lengths_;
  std::vector<i32> reached_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> nearest_;
  Length beyond_ = 0;
};

class RouteTree : public Tree {
 public:
  RouteTree(const Routes& routes, Limits limits)
      : routes_(routes),
        limits_(limits),
        order_(routes.outgoing.size()),
        edges_(routes.ends.size()),
        vertices_(order_),
        edges_to_end_(order_),
        cost_to_end_(limits.has_costs() ? order_ : 0),
        missing_vertices_(routes.required.size()),
        budget_(limits.budget()) {
    for (size_t rank = 0; rank < routes.starts.size(); ++rank) vertices_[routes.starts[rank]].rank = rank;
    for (i32 vertex : routes.targets) vertices_[vertex].is_target = true;
    for (i32 vertex : routes.required) vertices_[vertex].is_required = true;
    for (i32 mark : routes.edge_marks) missing_edges_ = std::max(missing_edges_, mark + 1);
    mark_uses_.resize(missing_edges_);
    for (size_t index = 0; index < std::min(routes.required.size(), kMostWaypoints); ++index) {
      edges_to_waypoints_.emplace_back(order_).measure(
          routes, routes.required.subspan(index, 1), limits.high, [](i32) { return 1; }, [](i32) { return true; });
    }
    for (size_t ways = 0, most = routes.outgoing.longest(); ways <= most; ++ways)
      log_choices_.push_back(std::log(ways) / 2);
    if (!routes.closed) aim(routes.targets, 1);
  }

  void branch(std::vector<i32>& choices) override {
    steps += kStepsPerNode;
    if (path_.empty()) {
      for (i32 start : routes_.starts) {
        if (routes_.closed || can_finish(start, limits_.high, 0)) choices.push_back(edges_ + start);
      }
      return;
    }
    if (size == limits_.high || is_closed() || is_cut_off()) return;
    i32 end = path_.back();
    bool must_close = size && vertices_[end].chords > 1;
    // Heading for the next goal finds a first route soonest, unless that would come out too short.
    const Distances<i32>& heading = next_goal();
    bool is_hurried = missing_vertices_ || size + edges_to_end_[end] >= limits_.low;
    for (i32 edge : routes_.outgoing[end]) {
      i32 next = routes_.ends[edge] ^ end;
      bool fits = routes_.closed && next == path_[0] ? can_close(edge) : !must_close && can_enter(next, edge);
      if (!fits) continue;
      choices.push_back(edge);
      if (is_hurried && heading[next] < heading[routes_.ends[choices[0]] ^ end]) std::swap(choices[0], choices.back());
    }
    spend(routes_.outgoing[end].size());
  }

  void take(i32 choice) override {
    taken.push_back(choice);
    path_.push_back(size_t(choice) < edges_ ? routes_.ends[choice] ^ path_.back() : choice - edges_);
    apply(1);
    if (routes_.closed && !size) aim(path_, 2);
  }

  void undo() override {
    apply(-1);
    taken.pop_back(), path_.pop_back();
  }

  bool is_complete() const override {
    if (path_.empty() || size < limits_.low || missing_vertices_ || missing_edges_) return false;
    if (routes_.closed) return is_closed();
    const Vertex &first = vertices_[path_[0]], &last = vertices_[path_.back()];
    return last.is_target && !(routes_.once && first.is_target && last.rank < first.rank);
  }

  void list_keys(std::vector<i64>& keys) const override {
    if (routes_.per == Per::kVertex) return keys.assign(path_.begin() + routes_.closed, path_.end());
    if (routes_.per == Per::kEdge) return keys.assign(taken.begin() + 1, taken.end());
    if (routes_.per == Per::kPair) return keys.push_back(path_[0] * order_ + path_.back());
    keys.push_back(routes_.per == Per::kStart ? path_[0] : 0);
  }

 private:
  struct Vertex {
    i32 rank = INT32_MAX;  // among the starts
    i32 chords = 0;        // edges to the route
    u64 search = 0;        // the last that met it
    bool is_target = false, is_required = false, is_used = false;
  };

  bool is_closed() const { return size && path_.back() == path_[0]; }
  bool is_open(i32 vertex) const {
    return !vertices_[vertex].is_used && (!routes_.closed || vertices_[vertex].rank > vertices_[path_[0]].rank);
  }

  // Distances beyond this fraction of the limits are not measured: the way out from a cycle's root takes the rest.
  void aim(std::span<const i32> goals, int fraction) {
    auto may_pass = [&](i32 vertex) { return is_open(vertex); };
    steps += edges_to_end_.measure(routes_, goals, limits_.high / fraction, [](i32) { return 1; }, may_pass);
    auto cost_of = [&](i32 edge) { return limits_.cost(edge); };
    if (limits_.has_costs()) steps += cost_to_end_.measure(routes_, goals, budget_ / fraction, cost_of, may_pass);
  }

  bool can_close(i32 edge) const {
    return limits_.cost(edge) <= budget_ && !(routes_.once && size && edge <= taken[1]);
  }

  bool can_enter(i32 vertex, i32 edge) const {
    return is_open(vertex) && vertices_[vertex].chords <= 1 + routes_.closed &&
           can_finish(vertex, limits_.high - size - 1, limits_.cost(edge));
  }

  bool can_finish(i32 vertex, i32 edges_left, u128 cost) const {
    if (edges_to_end_[vertex] > edges_left || missing_vertices_ - vertices_[vertex].is_required > edges_left)
      return false;
    for (size_t index = 0; index < edges_to_waypoints_.size(); ++index) {
      i32 waypoint = routes_.required[index];
      if (!vertices_[waypoint].is_used && edges_to_waypoints_[index][vertex] + edges_to_end_[waypoint] > edges_left)
        return false;
    }
    return !limits_.has_costs() || cost + cost_to_end_[vertex] <= budget_;
  }

  const Distances<i32>& next_goal() const {
    const Distances<i32>* nearest = &edges_to_end_;
    for (size_t index = 0; index < edges_to_waypoints_.size(); ++index) {
      const Distances<i32>& own = edges_to_waypoints_[index];
      if (vertices_[routes_.required[index]].is_used) continue;
      if (nearest == &edges_to_end_ || own[path_.back()] < (*nearest)[path_.back()]) nearest = &own;
    }
    return *nearest;
  }

  // In a sample each depth pays for its own searches, or a level's lot would decide which nodes it is drawn among.
  i64& credit() {
    const size_t account = is_sampled ? size : 0;
    if (account >= credits_.size()) credits_.resize(account + 1);
    return credits_[account];
  }
  void spend(u64 work) { steps += work, credit() += kSearchShare * work; }

  // Searches the free vertices for an end, for all that are required and for enough room, as often as can be afforded.
  // A search that shows a dead end is free, so the next node gets one too, and the walk soon backs out.
  bool is_cut_off() {
    bool is_free = routes_.targets.size() == order_ && !missing_vertices_ && 2 * size_t(limits_.low) < order_;
    if (!measures_room && (credit() < 0 || limits_.high - size < kShortRest || is_free)) return false;
    i32 missing = missing_vertices_, edges = routes_.closed;  // that the route could still take
    bool has_end = false, has_last = false;
    auto is_short = [&] { return missing || !has_end || size + edges + has_last < limits_.low; };
    u64 before = steps;
    ++searches_, log_room = 0;
    for (pending_.assign(1, path_.back()); !pending_.empty() && (measures_room || is_short());) {
      i32 vertex = pending_.back(), ways = 0;
      pending_.pop_back();
      size_t first = pending_.size();
      for (i32 edge : routes_.outgoing[vertex]) {
        i32 next = routes_.ends[edge] ^ vertex;
        Vertex& found = vertices_[next];
        bool closes = routes_.closed && next == path_[0], is_new = is_open(next);
        has_end |= closes, ways += closes || is_new || next == path_.back();
        if (!is_new || found.chords > (vertex == path_.back()) + routes_.closed) continue;
        if (std::exchange(found.search, searches_) == searches_) continue;
        has_end |= found.is_target, missing -= found.is_required;
        pending_.push_back(next);
        if (edges_to_end_[next] < edges_to_end_[pending_[first]]) std::swap(pending_[first], pending_.back());
      }
      if (first < pending_.size()) std::swap(pending_[first], pending_.back());
      steps += routes_.outgoing[vertex].size();
      if (vertex == path_.back()) continue;
      // A vertex with no way on can only be the last.
      bool leads_on = ways > routes_.once;
      if (measures_room && leads_on) log_room += log_choices_[ways - routes_.once];
      edges += leads_on, has_last |= !leads_on && vertices_[vertex].is_target;
    }
    if (is_short()) return true;
    credit() -= steps - before;
    return false;
  }

  // Enters the last choice, or takes it back.
  void apply(i32 change) {
    if (taken.size() > 1) {
      i32 edge = taken.back(), mark = routes_.edge_marks.empty() ? -1 : routes_.edge_marks[edge];
      size += change;
      budget_ -= change * limits_.cost(edge);
      if (mark >= 0 && (mark_uses_[mark] += change) == (change > 0)) missing_edges_ -= change;
      if (path_.back() == path_[0]) return;
    }
    Vertex& vertex = vertices_[path_.back()];
    vertex.is_used = change > 0;
    missing_vertices_ -= change * vertex.is_required;
    if (routes_.chords.size()) {
      for (i32 neighbour : routes_.chords[path_.back()]) vertices_[neighbour].chords += change;
    }
  }

  Routes routes_;
  Limits limits_;
  size_t order_, edges_;
  std::vector<Vertex> vertices_;
  std::vector<i32> path_, mark_uses_, pending_;
  Distances<i32> edges_to_end_;
  Distances<u128> cost_to_end_;
  std::vector<Distances<i32>> edges_to_waypoints_;
  std::vector<double> log_choices_;  // what a free vertex with so many ways on adds to the room
  i32 missing_vertices_, missing_edges_ = 0;
  u128 budget_;
  std::vector<i64> credits_;
  u64 searches_ = 0;
};

}  // namespace

std::unique_ptr<Tree> tree_of(const Routes& routes, Limits limits) {
  return std::make_unique<RouteTree>(routes, limits);
}

}  // namespace halves::search
