// The stems of one side of a middle vertex: its half paths without their last steps. Vertices are named by their ranks.
#pragma once

#include <numeric>

#include "halves/half_paths.hpp"

namespace halves {

// A side's arcs among the ranked vertices.
class NearArcs {
 public:
  void take(Rows neighbours, i32 middle, const Ranking& ranking) {
    starts_.assign(2, 0), heads_.clear(), degrees_.assign(1, 0);
    for (u32 rank = 1; rank <= ranking.universe(); rank++) {
      const std::span<const i32> heads = neighbours[ranking.vertex(rank)];
      size_t count = starts_.back();
      u32 degree = 0;
      heads_.resize(count + heads.size());
      for (i32 head : heads)
        heads_[count] = ranking.ranks()[head], count += heads_[count] > 0, degree += head != middle;
      starts_.push_back(count), degrees_.push_back(degree);
    }
  }

  std::span<const u32> operator[](u32 rank) const {
    return {heads_.data() + starts_[rank], heads_.data() + starts_[rank + 1]};
  }
  u32 degree(u32 rank) const { return degrees_[rank]; }  // with the arcs to far vertices, but none to the middle

 private:
  Buffer<size_t> starts_;
  Buffer<u32> heads_, degrees_;
};

// Stems in groups with one prefix: the set of all their vertices but the end.
class Stems {
 public:
  struct Stem {
    u32 end;
    u32 ways;  // to take the last step, if no other stem is in the way
    u64 weight;
  };

  // `forth` are the side's own arcs, and `back` their reverses.
  template <class Set>
  void list(HalfPaths<Set>& half_paths, i32 middle, const Side& side, const NearArcs& forth, const NearArcs& back,
            u32 universe) {
    length_ = side.steps - 1;
    prefixes_.clear(), stems_.clear(), groups_.clear(), beside_.assign(universe + 1, 0);
    half_paths.list(middle, side, [&](const Set& prefix, Ends<Set> ends) {
      Group group = {0, prefixes_.size(), stems_.size(), 0};
      prefix.for_each([&](u32 rank) {
        prefixes_.push_back(rank);
        group.key = group.key >> kKeyBits | u64(std::min(rank, kLargestKey)) << (64 - kKeyBits);
      });
      move_beside(group, back);
      for (auto [vertex, end, weight] : ends) {
        if (u32 ways = forth.degree(end) - beside_[end]) stems_.push_back({end, ways, weight});
      }
      group.end = stems_.size();
      if (group.end > group.first) groups_.push_back(group);
    });
    // Neighbours then share their commonest vertices, so that a row often clashes with a whole tile at once.
    std::sort(groups_.begin(), groups_.end(),
              [&](const Group& a, const Group& b) { return pacer_.spend(1), a.key < b.key; });
  }

  size_t groups() const { return groups_.size(); }
  size_t prefix_length() const { return length_; }
  std::span<const u32> prefix(size_t group) const {
    return std::span(prefixes_).subspan(groups_[group].prefix, length_);
  }
  std::span<const Stem> stems(size_t group) const {
    return {stems_.data() + groups_[group].first, stems_.data() + groups_[group].end};
  }

 private:
  static constexpr u32 kKeyBits = 10, kLargestKey = (1 << kKeyBits) - 1;

  struct Group {
    u64 key;
    size_t prefix, first, end;
  };

  // From the prefix before to this one, which mostly differ in a vertex or two.
  void move_beside(const Group& group, const NearArcs& back) {
    const u32 *now = prefixes_.data() + group.prefix, *now_end = now + length_;
    const u32 *before = group.prefix ? now - length_ : now, *before_end = now;
    u32* beside = beside_.data();
    while (now != now_end || before != before_end) {
      u32 come = now == now_end ? 0 : *now, gone = before == before_end ? 0 : *before;
      now += come >= gone, before += gone >= come;
      if (come == gone) continue;
      for (u32 change = come > gone ? 1 : -1; u32 rank : back[std::max(come, gone)]) beside[rank] += change;
    }
  }

  Pacer<1 << 19> pacer_;
  size_t length_ = 0;
  Buffer<u32> prefixes_;
  Buffer<Stem> stems_;
  Buffer<Group> groups_;
  Buffer<u32> beside_;  // for each vertex, its arcs into the latest prefix
};

}  // namespace halves
