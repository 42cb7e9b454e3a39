#pragma once

#include "core/hash_table.hpp"
#include "core/prefetch.hpp"
#include "join/listed_sum.hpp"

namespace halves {

// Weighted sets come in small batches, so that a level can prefetch all their places before it adds any.
inline constexpr size_t kLargestBatch = 128;
template <class Set>
using Batch = std::span<Entry<Set>>;
template <class Set>
using TakeBatch = std::function<void(Batch<Set>)>;

// Adds up the weights of sets that each turn up many times.
template <class Set>
class SparseLevel {
 public:
  explicit SparseLevel(Modulus modulus) : modulus_(modulus) {}

  // Those that weigh nothing are no longer in the level.
  Batch<Set> entries() { return entries_; }
  size_t size() const { return entries_.size(); }

  void add(Batch<Set> batch) {
    if (size() > kLargestMerge) throw std::bad_alloc();
    u64 hashes[kLargestBatch];
    for (size_t i = 0; i < batch.size(); i++) index_.prefetch(hashes[i] = batch[i].set.hash());
    for (size_t i = 0; size() > RecentSets::kCached && i < batch.size(); i++) {
      index_.find(hashes[i], [&](u32 at) { return prefetch(&entries_[at]), true; });
    }
    for (size_t i = 0; i < batch.size(); i++) {
      auto& [set, weight] = batch[i];
      const u32 at = index_.insert(hashes[i], size(), [&](u32 other) { return entries_[other].set == batch[i].set; });
      if (at == size()) entries_.push_back({std::move(set), 0});
      entries_[at].weight = modulus_.add(entries_[at].weight, weight);
    }
  }

  // Cuts the sets down to the elements up to `highest`. Few change, so the gaps are closed only now and then.
  void forget_above(u32 highest, Control& control) {
    Entry<Set> batch[kLargestBatch];
    size_t count = 0;
    for (size_t i = 0, end = size(); i < end; i++) {
      if (entries_[i].set.top() <= highest) continue;
      batch[count++] = {up_to(std::exchange(entries_[i].set, {}), highest), std::exchange(entries_[i].weight, 0)};
      dropped_++;
      if (count == kLargestBatch) control.poll(), add({batch, std::exchange(count, 0)});
    }
    add({batch, count});
    if (2 * dropped_ < size()) return;
    std::erase_if(entries_, [](const Entry<Set>& entry) { return !entry.weight; });
    index_.clear(size()), dropped_ = 0;
    for (u32 i = 0; i < size(); i++) {
      if (i % RecentSets::kCached == 0) control.poll();
      if (i + RecentSets::kAhead < size()) index_.prefetch(entries_[i + RecentSets::kAhead].set.hash());
      index_.insert(entries_[i].set.hash(), i, [](u32) { return false; });
    }
  }

 private:
  Modulus modulus_;
  Entries<Set> entries_;
  HashIndex index_;
  size_t dropped_ = 0;
};

}  // namespace halves
