#include "frontier/join.hpp"

#include "core/pacer.hpp"
#include "core/prefetch.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kLeastMoves = 1 << 15;  // that are listed before they are carried out
constexpr size_t kPairsPerPoll = 1 << 18;
constexpr double kSpareBits = 8;

constexpr size_t kSlotsPerKey = 3;  // at the least

size_t home(const u64* key, size_t words, int shift) {
  u64 hash = 0;
  for (size_t word = 0; word < words; ++word) hash = (std::rotl(hash, 27) ^ key[word]) * kSpread;
  return (hash ^ hash >> 32) * kSpread >> shift;
}

bool equal(const u64* one, const u64* other, size_t words) {
  u64 difference = 0;
  for (size_t word = 0; word < words; ++word) difference |= one[word] ^ other[word];
  return !difference;
}

}  // namespace

void KeyIndex::make_room(size_t count) {
  if (count >> 30) throw std::bad_alloc();
  const size_t size = std::bit_ceil(kSlotsPerKey * count + 2);
  release_memory(slots_), resize_polling(slots_, size);
  shift_ = 64 - std::countr_zero(size);
  Pacer<1 << 16> pacer;
  for (u32 at = 0; at < size_; pacer.spend(1)) {
    size_t slot = home(&keys[at * words_], words_, shift_);
    while (slots_[slot]) slot = (slot + 1) & (size - 1);
    slots_[slot] = ++at;
  }
}

u32 KeyIndex::find(const u64* key) const {
  for (size_t slot = home(key, words_, shift_);; slot = (slot + 1) & (slots_.size() - 1)) {
    const u32 at = slots_[slot] - 1;
    if (at == kAbsent || equal(&keys[at * words_], key, words_)) return at;
  }
}

// Each key is first written after the last, where an empty slot finds it.
template <size_t kWords>
void KeyIndex::insert(const u64* given, Move* moves, size_t count) {
  if (kSlotsPerKey * (size_ + count) > slots_.size()) make_room(size_ + count);
  const size_t words = kWords ? kWords : words_, mask = slots_.size() - 1;
  keys.resize((size_ + count) * words);
  u64* const known = keys.data();
  u32 *const slots = slots_.data(), homes[2 * Batch::kSize], size = size_;
  for (size_t at = 0, shift = shift_; at < count; ++at)
    prefetch(slots + (homes[at] = home(given + at * words, words, shift)));
  for (size_t at = 0; at < count; ++at) {
    const u64* key = given + at * words;
    for (size_t word = 0; word < words; ++word) known[size * words + word] = key[word];
    for (size_t slot = homes[at];; slot = (slot + 1) & mask) {
      const u32 held = slots[slot], number = std::min(held - 1, size);
      if (!equal(known + number * words, key, words)) [[unlikely]] {
        continue;
      }
      slots[slot] = number + 1, moves[at].target = number, size += !held;
      break;
    }
  }
  keys.resize((size_ = size) * words);
}

u32 KeyIndex::insert(const u64* key) {
  Move move;
  return insert<0>(key, &move, 1), move.target;
}

void KeyIndex::insert(Batch& batch) {
  with_words(words_, [&](auto words) { insert<words>(batch.keys.data(), batch.moves, batch.size); });
}

void Join::expand(const Table& states, const std::function<void(Batch&)>& drain) const {
  Control& control = *Control::current();
  Batch batch(states.words, [&](Batch& full) { control.poll(), drain(full); });
  const size_t stretch = kPairsPerPoll / (options.size() + 16) + 1;
  for (size_t first = 0; first < states.size(); first += stretch) {
    if (first) control.poll();
    rule->expand(states, first, std::min(first + stretch, states.size()), batch);
  }
  batch.flush();
}

u64 Join::clip(const Buffer<u64>& keys, std::span<Range> degrees) const {
  const Range wanted = specification.arithmetic.wanted;
  const i32 least = i32(std::max<i64>(wanted.low - specification.outside[node], 0));
  for (Range& range : degrees) range = {std::max(range.low, least), std::min(range.high, wanted.high)};
  return rule->clip(keys.data(), degrees);
}

Table Join::operator()(const Table& states, Effort& effort) const {
  const Arithmetic& arithmetic = specification.arithmetic;
  const size_t expected = states.size() * 2;
  KeyIndex index(states.words, expected);
  Polynomials values;
  Buffer<Move> moves;
  moves.reserve(std::min(expected + options.size(), kLeastMoves));
  auto settle = [&] {
    effort.moves += moves.size();
    effort.products +=
        add_products(values, index.size(), moves, states.values, options.values, arithmetic,
                     [&](std::span<Range> degrees) { effort.bounded_ends += clip(index.keys, degrees); });
    moves.clear();
  };
  expand(states, [&](Batch& batch) {
    index.insert(batch);
    moves.insert(moves.end(), batch.moves, batch.moves + batch.size);
    // Each settling lays the values out anew, which must be a small part of it.
    if (moves.size() >= std::max(kLeastMoves, arithmetic.graded ? 4 * index.size() : index.size() / 2)) settle();
  });
  if (!moves.empty()) settle();
  if (values.limbs < arithmetic.most_limbs &&
      limbs_for(values.bits + arithmetic.spare_bits + kSpareBits) > values.limbs)
    values.measure();
  return {states.words, std::move(index.keys), std::move(values)};
}

}  // namespace halves::frontier
