// Walks stand in for paths: a vertex is used by (walks that reach it) x (ways to go on), summed over the levels.
#include "halves/ranking.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/prefetch.hpp"

namespace halves {
namespace {

// Scaling each level by its largest value keeps floats finite, and this floor keeps what isn't zero from becoming so.
constexpr float kLeastShare = 1e-12f;
constexpr size_t kCachedOrder = 1 << 15, kMostPrefetched = 1 << 10;

}  // namespace

bool Ranking::rank(i32 start, const Side& a, const Side& b) {
  if (!a.can_finish(start, a.steps) || !b.can_finish(start, b.steps)) return false;
  for (const Near& near : near_) local_[near.vertex] = rank_[near.vertex] = 0;
  near_.assign(1, {start, kMany, 0, {}, 0});
  bool same = &a == &b;
  for (int which = 0; which < 2 - same; which++) {
    const Side& side = which ? b : a;
    if (!walk_out(start, side)) return false;
    credit_uses(side, which);
  }

  order_.clear();
  shared_ = 0;
  for (const Near& near : near_) {
    if (near.uses[0] + near.uses[1] == 0) continue;
    float clashes = near.gate == kMany ? near.uses[0] * near.uses[!same] : 0;
    shared_ += clashes > 0;
    order_.push_back(u64(~std::bit_cast<u32>(clashes)) << 32 | u32(near.vertex));
  }
  std::sort(order_.begin(), std::partition(order_.begin(), order_.end(), [](u64 key) { return ~key >> 32; }));
  for (u32 i = 0; i < order_.size(); i++) rank_[u32(order_[i])] = i + 1;
  return true;
}

// A term takes the halves that hold its element, and splits what they have of the commoner ones.
Terms Ranking::terms(Share share) const {
  if (share.count == 1) return {0, shared_};
  Buffer<double> work_so_far;
  double commoner = 0, work = 0;
  for (u64 key : std::span(order_).first(shared_)) {
    double uses = std::sqrt(double(std::bit_cast<float>(u32(~key >> 32))));
    commoner += uses, work += uses * commoner * commoner;
    work_so_far.push_back(work);
  }
  auto last_of = [&](u32 shares) -> u32 {
    if (shares == share.count) return shared_;
    return std::lower_bound(work_so_far.begin(), work_so_far.end(), work * shares / share.count) - work_so_far.begin();
  };
  return {share.index ? last_of(share.index) + 1 : 0, last_of(share.index + 1)};
}

bool Ranking::walk_out(i32 start, const Side& side) {
  visits_.assign(1, {0, 1, 0}), level_ends_.assign(1, 1);
  for (Near& near : near_) near.last_visit = 0;
  i32 least = side.only_above ? start : 0;
  for (u32 level = 1; level <= side.steps; level++) {
    const Rows neighbours = side.arcs_for(level).neighbours;
    const u32 level_start = visits_.size();
    if (local_.size() > kCachedOrder) prefetch(neighbours, visits_at(level - 1));
    for (u32 i = level_start - visits_at(level - 1).size(); i < level_start; i++) {
      const float walks = visits_[i].walks;
      const i32 from = near_[visits_[i].near].vertex, behind = near_[visits_[i].near].gate;
      const i32 gate = from == start ? kMany : from;  // the start is in no set, so it can't stand for another vertex
      pacer_.spend(1 + neighbours[from].size());
      for (i32 to : neighbours[from]) {
        if (to < least || to == start || to == behind || !side.can_finish(to, side.steps - level)) continue;
        if (!local_[to]) local_[to] = near_.size(), near_.push_back({to, gate, 0, {}, 0});
        Near& near = near_[local_[to]];
        if (near.last_visit < level_start) near.last_visit = visits_.size(), visits_.push_back({local_[to], 0, 1});
        near.gate = near.gate == gate ? gate : kMany;
        visits_[near.last_visit].walks += walks;
      }
    }
    if (visits_.size() == level_start) return false;
    level_ends_.push_back(visits_.size());
    rescale(level, &Visit::walks);
  }
  return true;
}

// In a large graph each step misses the cache three times in a row. A level's misses can overlap, one kind at a time.
void Ranking::prefetch(Rows neighbours, std::span<const Visit> visits) {
  if (visits.size() > kMostPrefetched) return;
  for (const Visit& visit : visits) halves::prefetch(&neighbours.starts[near_[visit.near].vertex]);
  for (const Visit& visit : visits) halves::prefetch(neighbours[near_[visit.near].vertex].data());
  for (const Visit& visit : visits) {
    for (i32 to : neighbours[near_[visit.near].vertex]) halves::prefetch(&local_[to]), halves::prefetch(&rank_[to]);
  }
}

void Ranking::credit_uses(const Side& side, int which) {
  for (u32 level = side.steps; level > 0; level--) {
    if (level < side.steps) {
      const Rows neighbours = side.arcs_for(level + 1).neighbours;
      for (const Visit& next : visits_at(level + 1)) near_[next.near].onward = next.onward;
      for (Visit& visit : visits_at(level)) {
        float onward = 0;
        pacer_.spend(1 + neighbours[near_[visit.near].vertex].size());
        for (i32 to : neighbours[near_[visit.near].vertex]) onward += near_[local_[to]].onward;
        visit.onward = onward;
      }
      for (const Visit& next : visits_at(level + 1)) near_[next.near].onward = 0;
      rescale(level, &Visit::onward);
    }
    float all = 0;
    for (const Visit& visit : visits_at(level)) all += visit.walks * visit.onward;
    for (const Visit& visit : visits_at(level)) {
      if (visit.onward > 0) near_[visit.near].uses[which] += visit.walks * visit.onward / all + kLeastShare;
    }
  }
}

std::span<Ranking::Visit> Ranking::visits_at(u32 level) {
  return std::span(visits_).first(level_ends_[level]).subspan(level ? level_ends_[level - 1] : 0);
}

void Ranking::rescale(u32 level, float Visit::* field) {
  float largest = kLeastShare;
  for (const Visit& visit : visits_at(level)) largest = std::max(largest, visit.*field);
  for (Visit& visit : visits_at(level)) visit.*field = visit.*field > 0 ? visit.*field / largest + kLeastShare : 0;
}

}  // namespace halves
