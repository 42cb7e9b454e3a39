#include "frontier/join.hpp"

#include "core/pacer.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kLeastMoves = 1 << 15;  // that are listed before they are carried out
constexpr size_t kPairsPerPoll = 1 << 18;
constexpr double kSpareBits = 8;

}  // namespace

u32 KeyIndex::insert(const u64* key) {
  const u32 fresh = size(), at = index_.insert(hash_words(key, words_), fresh, matches<0>(key));
  if (at == fresh) keys.insert(keys.end(), key, key + words_);
  return at;
}

template <size_t kWords>
void KeyIndex::insert(Batch& batch) {
  const size_t words = kWords ? kWords : words_, count = batch.size;
  if ((size() + count) >> 31) throw std::bad_alloc();
  keys.resize((size() + count) * words);
  u64 hashes[2 * Batch::kSize];
  for (size_t at = 0; at < count; ++at) index_.prefetch(hashes[at] = hash_words(&batch.keys[at * words], words));
  for (size_t at = 0; at < count; ++at) {
    const u64* key = &batch.keys[at * words];
    const size_t fresh = size();
    for (size_t word = 0; word < words; ++word) keys[fresh * words + word] = key[word];
    batch.moves[at].target = index_.insert(hashes[at], fresh, matches<kWords>(key));
  }
  keys.resize(size() * words);
}

void KeyIndex::insert(Batch& batch) {
  words_ == 1   ? insert<1>(batch)
  : words_ == 2 ? insert<2>(batch)
  : words_ == 3 ? insert<3>(batch)
  : words_ == 4 ? insert<4>(batch)
                : insert<0>(batch);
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
        add_products(values, index.size(), moves, states.values, options.values, arithmetic, [&](u32 at, Range has) {
          Range rest = rule->rest(&index.keys[at * states.words], has, effort.bounded_ends);
          return Range{i32(arithmetic.wanted.low - std::min<i64>(rest.high, specification.outside[node])),
                       arithmetic.wanted.high - rest.low};
        });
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
