// Families of weighted sets, and their split by rarest element.
#pragma once

#include <span>

#include "core/prefetch.hpp"
#include "join/base_cases.hpp"
#include "join/sets.hpp"

namespace halves {

template <class Set>
struct Entry {
  Set set;
  WeightOf<Set> weight;
};

template <class Set>
using Entries = Buffer<Entry<Set>>;

// For a family that grows a little at a time among many others, whose next cache line the hardware won't guess.
template <class Set>
void append(Entries<Set>& family, Set set, WeightOf<Set> weight) {
  family.push_back({std::move(set), weight});
  prefetch</*for_writing=*/true>(reinterpret_cast<const void*>(std::uintptr_t(&family.back()) + 64));
}

// Finds an earlier item with the same set, most of the time. A miss costs time and never an answer, so there is no
// probing and no clearing, and the loops that use it have no branch to mispredict.
class RecentSets {
 public:
  static constexpr u32 kCached = 1 << 14;  // items; with more, look-ups miss the cache unless they are prefetched
  static constexpr u32 kAhead = 12;

  class View {
   public:
    View(u32* slots, int bits) : slots_(slots), shift_(64 - bits) {}
    u32& operator[](u64 hash) const { return slots_[hash >> shift_]; }

    // Prepares for the items after this one, of which there must be 2 * kAhead.
    template <class Item>
    void prefetch(const Item* items, u32 index) const {
      halves::prefetch(&(*this)[items[index + 2 * kAhead].set.hash()]);
      halves::prefetch(items + std::min((*this)[items[index + kAhead].set.hash()], index));
    }

   private:
    u32* slots_;
    int shift_;
  };

  // The slots hold leftovers: a caller checks what it finds.
  View sized_for(size_t count) {
    int bits = std::min<int>(std::bit_width(count), 31) + (count < kCached ? 2 : 1);
    if (slots_.size() >> bits == 0) release_memory(slots_), slots_.resize(size_t(1) << bits);
    return {slots_.data(), bits};
  }
  void release() { release_memory(slots_); }

 private:
  Buffer<u32> slots_;
};

template <class Set>
Summary<WeightOf<Set>> summarise(const Entries<Set>& family) {
  Set longest;
  WeightOf<Set> total = 0;
  u64 weight_bits = 0;
  for (const auto& [set, weight] : family)
    longest.stretch_to(set), total += weight, weight_bits |= Set::Ring::bits(weight);
  return {family.size(), longest.size(), total, weight_bits};
}

// A merge can't be interrupted, so one of more sets than this counts as out of memory, and is left to finer passes.
inline constexpr size_t kLargestMerge = size_t(1) << 25;

// Adds up the weights of nearly all equal sets, and drops those that weigh nothing.
template <class Set>
Summary<WeightOf<Set>> merge_equal(Entries<Set>& family, RecentSets& recent) {
  if (family.size() > kLargestMerge) throw std::bad_alloc();
  RecentSets::View slots = recent.sized_for(family.size());
  Entry<Set>* entries = family.data();
  u32 count = family.size();
  const u32 prefetched = count > RecentSets::kCached ? count - 2 * RecentSets::kAhead : 0;
  for (u32 i = 0; i < count; i++) {
    if (i < prefetched) slots.prefetch(entries, i);
    u32& slot = slots[entries[i].set.hash()];
    u32 earlier = std::min(slot, i);
    u32 home = slot = i ^ ((i ^ earlier) & -u32(entries[earlier].set == entries[i].set));
    auto weight = std::exchange(entries[i].weight, 0);
    entries[home].weight += weight;
  }
  // Closing the gaps in the same loop would make each step wait for the one before.
  Entry<Set>* kept = entries;
  Set longest;
  WeightOf<Set> total = 0;
  u64 weight_bits = 0;
  for (Entry<Set>& old : family) {
    Entry<Set> entry = std::move(old);
    longest.stretch_to(entry.set), total += entry.weight, weight_bits |= Set::Ring::bits(entry.weight);
    bool weighs = bool(entry.weight);
    *kept = std::move(entry), kept += weighs;
  }
  family.resize(kept - entries);
  return {family.size(), family.empty() ? 0 : longest.size(), total, weight_bits};
}

// A family with its summary.
template <class Set>
struct Family {
  Entries<Set> entries;
  Summary<WeightOf<Set>> summary;

  size_t size() const { return summary.count; }
};

// A|e for each element e from `low` up: the sets that hold e, cut down to the elements below e.
template <class Set>
class Split {
 public:
  void reset(u32 low, u32 high) {
    if (buckets_.size() <= high) buckets_.resize(high + 1), waiting_.resize(high + 1);
    for (u32 element = low; element <= high; element++) buckets_[element].entries.clear(), waiting_[element].clear();
    low_ = low;
  }

  // Where the rest of a set waits until `finish`: under its rarest element, if that is `low` or more.
  Entries<Set>& waiting(u32 element) { return waiting_[element]; }

  // Where the rest of a set goes if the caller has passed it on already.
  Entries<Set>& settled(u32 element) { return buckets_[element].entries; }

  void add(std::span<const Entry<Set>> entries) {
    Entries<Set>* waiting = waiting_.data();
    for (const u32 low = low_; const auto& [set, weight] : entries) {
      if (set.top() >= low) append(waiting[set.top()], set.rest(), weight);
    }
  }

  size_t pending(u32 element) const { return buckets_[element].entries.size() + waiting_[element].size(); }

  // Merges a bucket, and passes its sets on to their next element. Those of rarer elements must be finished.
  const Family<Set>& finish(u32 element, RecentSets& recent, bool merge_settled = false) {
    auto& [entries, summary] = buckets_[element];
    Entries<Set>& waiting = waiting_[element];
    summary = {};
    if (!pending(element)) return buckets_[element];
    summary = merge_equal(waiting, recent);
    add(waiting);
    if (entries.empty()) {
      entries.swap(waiting);
    } else {
      entries.insert(entries.end(), waiting.begin(), waiting.end());
      summary = merge_settled ? merge_equal(entries, recent) : summarise(entries);
    }
    return buckets_[element];
  }

  // Lets the buckets that are still growing have the memory of a large one that has been used.
  void discard(u32 element) {
    for (Entries<Set>* entries : {&buckets_[element].entries, &waiting_[element]}) {
      if (entries->capacity() > kKeptBucket) release_memory(*entries);
    }
  }

  const Family<Set>& operator[](u32 element) const { return buckets_[element]; }

 private:
  static constexpr size_t kKeptBucket = 1 << 11;

  Buffer<Family<Set>> buckets_;
  Buffer<Entries<Set>> waiting_;
  u32 low_ = 1;
};

}  // namespace halves
