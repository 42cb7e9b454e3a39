#include "core/hash_table.hpp"

#include "core/control.hpp"

namespace halves {
namespace {

constexpr size_t kLeastSlots = 16, kMostSlots = size_t(1) << 32, kSlotsPerPoll = 1 << 20;
constexpr size_t kPageWords = 1 << 12;

size_t room_in(size_t slots) { return slots / 8 * 5; }

void poll() {
  if (Control* control = Control::current()) control->poll();
}

}  // namespace

void HashIndex::clear(size_t expected) {
  const size_t slots = std::max(std::bit_ceil(expected * 8 / 5 + 1), kLeastSlots);
  if (slots > kMostSlots) throw std::bad_alloc();
  if (slots > slots_.capacity()) release_memory(slots_), slots_.reserve(slots);
  slots_.assign(std::min(slots, kSlotsPerPoll), 0);
  while (slots_.size() < slots) poll(), slots_.resize(slots_.size() + kSlotsPerPoll);
  size_ = 0, room_ = room_in(slots), mask_ = slots - 1, shift_ = 64 - std::countr_zero(slots);
}

// Slots lie in the order of their hashes, nearly, so this reads and writes from front to back.
void HashIndex::grow() {
  HashIndex larger(size_ + 1);
  for (size_t at = 0; at < slots_.size(); ++at) {
    if ((at + 1) % kSlotsPerPoll == 0) poll();
    if (u64 slot = slots_[at]) larger.slots_[larger.probe(slot, [](u32) { return false; })] = slot;
  }
  larger.size_ = size_;
  *this = std::move(larger);
}

void HashTable::reset(size_t key_words, size_t value_words, size_t expected) {
  key_words_ = key_words, stride_ = std::max<size_t>(key_words + value_words, 1), size_ = 0;
  page_bits_ = std::bit_width(kPageWords / stride_ | 1) - 1;
  if (std::exchange(page_words_, stride_ << page_bits_) != stride_ << page_bits_) pages_.clear();
  index_.clear(expected);
}

void HashTable::add_page() {
  if ((size_ + page_words_) >> 32) throw std::bad_alloc();
  pages_.emplace_back(page_words_);
}

}  // namespace halves
