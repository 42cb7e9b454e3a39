// Lists packings by the paper's recurrence, each once: a sweep down the elements adds the members whose highest
// element it is at. Packings of one size that cover the same elements merge.
#pragma once

#include <numeric>

#include "core/rows.hpp"
#include "halves/packings/sparse_level.hpp"

namespace halves {

// Members in the order of their highest elements, rising. Item i is the element i + 1.
class MembersByTop {
 public:
  MembersByTop(Rows sets, Weights weights) : sets(sets), weights(weights), starts_(sets.items.back() + 3) {
    for (size_t member = 0; member < sets.size(); member++) starts_[sets[member].back() + 2]++;
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  u32 universe() const { return starts_.size() - 2; }
  u32 first(u32 top) const { return starts_[top]; }
  u32 end(u32 top) const { return starts_[top + 1]; }
  std::span<const i32> below_top(u32 member) const { return sets[member].first(sets[member].size() - 1); }

  const Rows sets;
  const Weights weights;

 private:
  Buffer<u32> starts_;
};

// How many packings of `size` members one level may hold.
template <class Set>
size_t level_room(const JoinSpace& space, u32 size) {
  constexpr size_t kLeast = 64;
  size_t bytes = sizeof(Entry<Set>) + (std::is_same_v<Set, LongSet> ? 64 * size : 0);
  size_t room = space.control.spare() / space.tuning.level_share / bytes / (1 + std::bit_width(size));
  return std::clamp(room, kLeast, kLargestMerge / 4);
}

template <class Set>
class PackingSweep {
 public:
  // Packings of `size` members, all of whose highest elements are above `floor`. If `forgets`, elements that the
  // sweep has passed are of no further interest.
  struct Goal {
    u32 size, floor;
    bool forgets;
  };

  PackingSweep(const MembersByTop& members, JoinSpace& space, Modulus modulus, Goal goal)
      : members_(members),
        space_(space),
        modulus_(modulus),
        goal_(goal),
        levels_(goal.size, SparseLevel<Set>(modulus)) {}

  // Starts from a packing of `size` members, fewer than the goal's.
  void seed(u32 size, Set set, u64 weight) {
    Entry<Set> entry{std::move(set), weight};
    levels_[size].add({&entry, 1});
  }

  // Sweeps from `top` down to the floor. A level that outgrows its share of the memory goes ahead by itself.
  void finish(u32 top, const TakeBatch<Set>& take) {
    for (size_t room = level_room<Set>(space_, goal_.size); top > goal_.floor; top--) step(top, take, room);
  }

  // Adds the members with this highest element, and passes on the packings that are then complete.
  void step(u32 top, const TakeBatch<Set>& take, size_t room = ~size_t(0)) {
    if (members_.first(top) == members_.end(top)) return;
    // Larger packings go first, so that none takes two members from this step.
    for (u32 size = goal_.size; size-- && goal_.size - size <= top - goal_.floor;) {
      SparseLevel<Set>& level = levels_[size];
      if (!level.size()) continue;
      if (goal_.forgets) level.forget_above(top, space_.control);
      if (size + 1 == goal_.size) {
        extend(level.entries(), top, take);
        continue;
      }
      SparseLevel<Set>& next = levels_[size + 1];
      extend(level.entries(), top, [&](Batch<Set> batch) {
        next.add(batch);
        if (next.size() < room) return;
        PackingSweep ahead(members_, space_, modulus_, goal_);
        std::swap(ahead.levels_[size + 1], next);
        ahead.finish(top - 1, take);
      });
    }
  }

 private:
  static constexpr size_t kPackingsPerPoll = 256;

  // Takes 64 members at a time: for each element, a word says which of them hold it.
  void extend(Batch<Set> packings, u32 top, const TakeBatch<Set>& take) {
    batch_.resize(kLargestBatch);
    Entry<Set>*const batch = batch_.data(), *next = batch;
    holders_.resize(members_.universe() + 1);
    for (u32 first = members_.first(top); first < members_.end(top); first += 64) {
      u32 count = std::min<u32>(64, members_.end(top) - first);
      for (u32 i = 0; i < count; i++) {
        for (i32 item : members_.sets[first + i]) holders_[item + 1] |= u64(1) << i;
      }
      for (size_t p = 0; p < packings.size(); p++) {
        if (p % kPackingsPerPoll == 0) space_.control.poll();
        const auto [set, weight] = packings[p];
        u64 fitting = weight ? ~u64(0) >> (64 - count) : 0;
        set.for_each([&](u32 element) { fitting &= ~holders_[element]; });
        const Set base = fitting && !goal_.forgets ? set.with(top) : set;
        for (; fitting; fitting &= fitting - 1) {
          u32 member = first + std::countr_zero(fitting);
          *next++ = {with_all(base, members_.below_top(member)), modulus_.mul(weight, members_.weights[member])};
        }
        if (next + 64 > batch + kLargestBatch) take({batch, std::exchange(next, batch)});
      }
      for (u32 i = 0; i < count; i++) {
        for (i32 item : members_.sets[first + i]) holders_[item + 1] = 0;
      }
    }
    if (next > batch) take({batch, next});
  }

  const MembersByTop& members_;
  JoinSpace& space_;
  Modulus modulus_;
  Goal goal_;
  std::vector<SparseLevel<Set>> levels_;
  Buffer<u64> holders_;
  Entries<Set> batch_;
};

}  // namespace halves
