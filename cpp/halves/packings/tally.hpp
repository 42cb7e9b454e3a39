#pragma once

#include "join/listed_sum.hpp"

namespace halves {

// Weighted sets come in small batches, so that a tally can prefetch all their places before it adds any.
inline constexpr size_t kLargestBatch = 128;
template <class Set>
using Batch = std::span<Entry<Set>>;
template <class Set>
using TakeBatch = std::function<void(Batch<Set>)>;

// Adds up the weights of sets that each turn up many times, in an open hash table. A slot of weight 0 counts as free,
// which at worst lists a set twice.
template <class Set>
class Tally {
 public:
  explicit Tally(Modulus modulus) : modulus_(modulus) {}

  size_t size() const { return used_; }

  void add(Batch<Set> batch) {
    if (2 * used_ >= slots_.size()) grow();
    size_t places[kLargestBatch];
    for (size_t i = 0; i < batch.size(); i++) __builtin_prefetch(&slots_[places[i] = batch[i].set.hash() >> shift_]);
    for (size_t i = 0; i < batch.size(); i++) enter(batch[i], places[i]);
  }

  // Calls `take(set, weight)` for all that was added, and forgets it.
  template <class Take>
  void drain(Take take) {
    if (!used_) return;
    for (Entry<Set>& slot : slots_) {
      if (slot.weight) take(std::move(slot.set), std::exchange(slot.weight, 0));
    }
    // A table that stayed nearly empty would make the next drain slow for nothing.
    if (8 * std::exchange(used_, 0) < slots_.size() && slots_.size() > kLeastSlots) {
      slots_.resize(slots_.size() / 2), shift_++;
    }
  }

  // Only after a drain.
  void release() { release_memory(slots_); }

 private:
  static constexpr size_t kLeastSlots = 2 * kLargestBatch;  // a table that is under half full has room for a batch

  void enter(Entry<Set>& entry, size_t place) {
    while (slots_[place].weight && slots_[place].set != entry.set) place = (place + 1) & (slots_.size() - 1);
    Entry<Set>& slot = slots_[place];
    if (!slot.weight) slot.set = std::move(entry.set), used_++;
    slot.weight = modulus_.add(slot.weight, entry.weight);
  }

  void grow() {
    if (slots_.size() >= kLargestMerge) throw std::bad_alloc();
    Entries<Set> old(std::max(2 * slots_.size(), kLeastSlots));
    old.swap(slots_);
    shift_ = 64 - std::countr_zero(slots_.size()), used_ = 0;
    for (Entry<Set>& entry : old) {
      if (entry.weight) enter(entry, entry.set.hash() >> shift_);
    }
  }

  Modulus modulus_;
  Entries<Set> slots_;
  int shift_ = 0;
  size_t used_ = 0;
};

}  // namespace halves
