#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <queue>
#include <random>

#include "core/hashing.hpp"
#include "core/pacer.hpp"
#include "frontier/search.hpp"

namespace halves::frontier {
namespace {

constexpr i32 kUnit = 256;  // of width, which is about the logarithm of the states
constexpr size_t kMostClasses = 1 << 15;
constexpr i32 kMostEnds = 32;
constexpr double kClassPower = 0.52;      // a class with room for many ends also holds fragments of its own
constexpr size_t kMostCandidates = 48;    // for the next element of a growing order
constexpr i32 kFarthestMove = 40;         // places
constexpr i32 kHopelessRise = 3 * kUnit;  // an element is not carried on through cuts that are so much wider
constexpr double kFirstHeat = 20;         // the noise in a move's cost, in costs of the cut where it starts

// The placed elements that have neighbours among the others, kept up to date as elements change sides.
// Classes of twins are told apart by a hash: a collision only spoils the estimate.
class Separator {
 public:
  Separator(Neighbours graph, Model model)
      : graph_(graph), elements_(graph.rows.size()), classes_(graph.tags.empty() ? elements_.size() : kMostClasses) {
    for (i32 ends = 0; ends <= kMostEnds; ++ends)
      widths_[ends] = ends <= 2 ? (ends == 2 ? model.often : ends * model.once) : std::pow(ends, kClassPower);
    for (size_t at = 0; at < elements_.size(); ++at) elements_[at].relevance = i32(kUnit * graph.relevance[at]);
    for (size_t at = 0; at < elements_.size(); ++at) {
      for (i64 arc = graph.rows.starts[at]; arc < graph.rows.starts[at + 1]; ++arc) {
        if (tag(arc)) elements_[at].left.add(arc_to(graph.rows.items[arc], arc), 1);
      }
    }
  }

  i32 width = 0;
  u64 work = 0;

  void flip(i32 element) {
    Element& own = elements_[element];
    const i32 change = (own.placed = !own.placed) ? 1 : -1;
    for (i64 arc = graph_.rows.starts[element]; arc < graph_.rows.starts[element + 1]; ++arc) {
      const i32 neighbour = graph_.rows.items[arc];
      Element& other = elements_[neighbour];
      if (!tag(arc)) {
        enrol(0, arc_to(other.placed ? element : neighbour, arc), other.placed ? -change : change);
        continue;
      }
      if (other.placed) enrol(neighbour, other.left, -1);
      other.left.add(arc_to(element, arc), -change);
      if (other.placed) enrol(neighbour, other.left, 1);
    }
    enrol(element, own.left, change);
    work += graph_.rows[element].size() / 2 + 1, pacer_.spend(graph_.rows[element].size() + 2);
  }

 private:
  // A set of arcs to elements that aren't placed.
  struct Arcs {
    u32 hash = 0;
    i32 count = 0, relevance = 0;
    void add(Arcs more, i32 times) { hash += times * more.hash, count += times, relevance += times * more.relevance; }
  };
  struct Element {
    Arcs left;
    i32 relevance;
    bool placed;
  };
  struct Class {
    i32 members, width;
  };

  i32 tag(i64 arc) const { return graph_.tags.empty() ? 1 : graph_.tags[arc]; }
  Arcs arc_to(i32 element, i64 arc) const {
    return {graph_.tags.empty() ? 0 : u32(scrambled(u64(element) << 32 | std::max(tag(arc), 1))), 1,
            elements_[element].relevance};
  }

  void enrol(i32 element, Arcs arcs, i32 change) {
    if (!arcs.count) return;
    Class& twins = classes_[graph_.tags.empty() ? element : arcs.hash % kMostClasses];
    twins.members += change;
    i32 ends = arcs.count == 1 ? std::min(twins.members, 2) : std::min({2 * twins.members, 2 * arcs.count, kMostEnds});
    width -= twins.width;
    width += twins.width = ends ? i32(widths_[ends] * float(arcs.relevance) / float(arcs.count)) : 0;
  }

  const Neighbours graph_;
  Buffer<Element> elements_;
  Buffer<Class> classes_;
  float widths_[kMostEnds + 1];
  Pacer<1 << 16> pacer_;
};

class Sweep {
 public:
  Sweep(Neighbours graph, Model model, u32 seed, u64 most_work)
      : rows_(graph.rows), size_(rows_.size()), cut_(graph, model), random_(scrambled(seed)), most_work_(most_work) {}

  // After the prefix, adds each time the neighbour of the placed elements that leaves the narrowest cut. It is sought
  // among those that have waited longest or, if `deep`, shortest. With one candidate this is a plain graph search.
  void grow(std::span<const i32> prefix, size_t most_candidates, bool deep) {
    std::deque<i32> waiting;
    std::vector<bool> seen(size_);
    for (i32 element : prefix) seen[element] = true;
    std::vector<i32> fresh;
    for (i32 unseen = 0; i32(order_.size()) < size_;) {
      if (order_.size() < prefix.size()) {
        order_.push_back(prefix[order_.size()]);
      } else if (waiting.empty()) {
        while (seen[unseen]) ++unseen;
        seen[unseen] = true;
        order_.push_back(unseen);
      } else {
        order_.push_back(take_narrowest(waiting, spent() ? 1 : most_candidates));
      }
      cut_.flip(order_.back());
      costs_.push_back(cost());
      fresh.clear();
      for (i32 neighbour : rows_[order_.back()]) {
        if (seen[neighbour]) continue;
        seen[neighbour] = true;
        fresh.push_back(neighbour);
        std::swap(fresh.back(), fresh[random_() % fresh.size()]);
      }
      waiting.insert(deep ? waiting.begin() : waiting.end(), fresh.begin(), fresh.end());
    }
  }

  Order anneal(i32 rounds) {
    Order best{order_, score(), 0};
    for (i32 round = 0; round < rounds && !spent(); ++round) {
      for (i32 element : order_) cut_.flip(element);
      for (i32 place = 0; place < size_; ++place) {
        if (!spent()) move(place, kFirstHeat * (rounds - 1 - round) / rounds);
        cut_.flip(order_[place]);
      }
      if (score() < best.score) best = {order_, score(), 0};
    }
    best.work = cut_.work;
    return best;
  }

 private:
  bool spent() const { return cut_.work > most_work_; }
  double cost() const { return std::exp(std::min(double(cut_.width) / kUnit, 600.0)); }
  double score() const { return std::log(std::accumulate(costs_.begin(), costs_.end(), 0.0)); }
  double uniform() { return double(random_()) / std::minstd_rand::max(); }

  i32 take_narrowest(std::deque<i32>& waiting, size_t most_candidates) {
    auto best = waiting.begin(), end = best + std::min(most_candidates, waiting.size());
    i32 least = INT32_MAX;
    for (auto candidate = best; most_candidates > 1 && candidate != end; ++candidate) {
      cut_.flip(*candidate);
      if (cut_.width < least) least = cut_.width, best = candidate;
      cut_.flip(*candidate);
    }
    i32 element = *best;
    waiting.erase(best);
    return element;
  }

  // Moves the element at `place`, and leaves the cut before `place` as it was found.
  void move(i32 place, double heat) {
    i32 element = order_[place], limit = cut_.width + kHopelessRise, best = place, to = place;
    double noise = heat * costs_[place + 1], least = noise * uniform(), trials[2 * kFarthestMove + 1];
    auto consider = [&](i32 cut, double& change) {
      change += (trials[cut - place + kFarthestMove] = cost()) - costs_[cut];
      if (double noisy = change + noise * uniform(); noisy <= least) least = noisy, best = to;
    };
    for (double change = 0; to + 1 < size_ && to < place + kFarthestMove && cut_.width < limit;)
      cut_.flip(order_[++to]), consider(to, change);
    for (; to > place; --to) cut_.flip(order_[to]);
    cut_.flip(element);
    for (double change = 0; to > 0 && to > place - kFarthestMove && cut_.width < limit;)
      cut_.flip(order_[--to]), consider(to + 1, change);
    for (; to < place; ++to) cut_.flip(order_[to]);
    for (i32 cut = std::min(best, place) + 1; cut <= std::max(best, place); ++cut)
      costs_[cut] = trials[cut - place + kFarthestMove];
    auto at = order_.begin();
    best < place ? std::rotate(at + best, at + place, at + place + 1)
                 : std::rotate(at + place, at + place + 1, at + best + 1);
    cut_.flip(best < place ? order_[place] : element);
  }

  const Rows rows_;
  const i32 size_;
  Separator cut_;
  std::minstd_rand random_;
  const u64 most_work_;
  Buffer<i32> order_;
  Buffer<double> costs_ = {1};  // of the cut after each number of elements
};

}  // namespace

Order sweep_order(Neighbours graph, Model model, std::span<const i32> prefix, u32 seed, i32 rounds, u64 most_work) {
  Sweep sweep(graph, model, seed, most_work);
  sweep.grow(prefix, rounds ? kMostCandidates : 1, rounds && seed % 3 == 2);
  return sweep.anneal(rounds);
}

// Only the fill-in of the eliminated element's neighbours is brought up to date. That of others can only have fallen.
Order least_fill_order(Rows neighbours, u32 seed, size_t most_width) {
  Pacer<1 << 18> pacer;
  const size_t size = neighbours.size();
  std::minstd_rand random(scrambled(seed));
  Buffer<Buffer<i32>> rows;
  Buffer<u64> marks(size);
  Buffer<double> scores(size);
  std::priority_queue<std::pair<double, i32>, Buffer<std::pair<double, i32>>, std::greater<>> queue;
  Order order{{}, 0, 0};
  auto spend = [&](size_t steps) { order.work += steps / 8 + 1, pacer.spend(steps); };
  auto rank = [&](i32 element, u64 mark) {
    const size_t degree = rows[element].size();
    double fill = degree * (degree - 1.0);
    if (degree <= most_width) {
      for (i32 near : rows[element]) marks[near] = mark;
      for (i32 near : rows[element]) {
        if (rows[near].size() > 4 * most_width) continue;
        for (i32 far : rows[near]) fill -= marks[far] == mark;
        spend(rows[near].size() + 16);
      }
    }
    queue.emplace(scores[element] = (fill + degree) * (1 + 0.3 * random() / random.max()), element);
  };
  u64 mark = 0;
  for (size_t at = 0; at < size; ++at) rows.emplace_back(neighbours[at].begin(), neighbours[at].end());
  for (size_t at = 0; at < size; ++at) rank(at, ++mark);
  for (Buffer<i32> united; !queue.empty();) {
    auto [score, element] = queue.top();
    queue.pop();
    if (score != scores[element]) continue;
    const Buffer<i32> bag = std::move(rows[element]);
    if (bag.size() > most_width) return {{}, 0, order.work};
    scores[element] = -1, order.elements.push_back(element);
    for (i32 near : bag) {
      united.clear();
      std::ranges::set_union(rows[near], bag, std::back_inserter(united));
      std::erase_if(united, [&](i32 other) { return other == near || other == element; });
      rows[near] = united, spend(4 * united.size() + 32);
    }
    for (i32 near : bag) rank(near, ++mark);
  }
  return order;
}

}  // namespace halves::frontier
