#include "frontier/table.hpp"

#include <cmath>

#include "core/pacer.hpp"

namespace halves::frontier {
namespace {

template <size_t kWords>
void copy_key(const u64* from, u64* to, size_t words) {
  for (size_t word = 0; word < (kWords ? kWords : words); ++word) to[word] = from[word];
}

// An empty table that has limbs enough for the states of all pieces. One without states is never measured, so its
// bound must not be handed on.
Table like(std::span<const Table> pieces, size_t words) {
  Table table{words, {}, {{}, {}, pieces.empty()}};
  for (const Table& piece : pieces) {
    table.values.limbs = std::max(table.values.limbs, piece.size() ? piece.values.limbs : piece.values.limbs > 0);
    if (piece.size()) table.values.bits = std::max(table.values.bits, piece.values.bits + std::log2(pieces.size()));
  }
  return table;
}

}  // namespace

Pieces dealt(std::span<const Table> pieces, size_t words, size_t count,
             const std::function<size_t(const u64*)>& bucket_of) {
  struct Fill {
    size_t states = 0, coefficients = 0;
  };
  struct Cursor {
    u64 *key, *words;
    Window* window;
    u32 start;
  };
  Pacer<1 << 16> pacer;
  std::vector<Fill> fills(count + 1);
  Buffer<std::uint16_t> buckets;
  bool graded = false;
  for (const Table& piece : pieces) {
    graded |= !piece.values.windows.empty();
    for (size_t state = 0, size = piece.size(); state < size; ++state) {
      u32 coefficients = piece.values.window(state).size;
      Fill& fill = fills[buckets.emplace_back(!coefficients ? count : bucket_of ? bucket_of(piece.key(state)) : 0)];
      ++fill.states, fill.coefficients += coefficients;
      pacer.spend(1);
    }
  }
  Pieces tables(count, like(pieces, words));
  std::vector<Cursor> cursors;
  const size_t limbs = tables[0].values.limbs;
  for (size_t at = 0; at < count; ++at) {
    const Fill fill = fills[at];
    if (fill.coefficients >> 32) throw std::bad_alloc();
    resize_polling(tables[at].keys, fill.states * words);
    resize_polling(tables[at].values.windows, fill.states * graded);
    resize_polling(tables[at].values.words, fill.coefficients * limbs);
    cursors.push_back({tables[at].keys.data(), tables[at].values.words.data(), tables[at].values.windows.data(), 0});
  }
  const std::uint16_t* bucket = buckets.data();
  for (const Table& piece : pieces)
    with_words(words, [&](auto fixed) {
      for (size_t state = 0, size = piece.size(); state < size; ++state, ++bucket) {
        if (*bucket == count) continue;
        Cursor& to = cursors[*bucket];
        const Window window = piece.values.window(state);
        copy_key<fixed>(piece.key(state), std::exchange(to.key, to.key + words), words);
        if (graded) *to.window++ = {window.low, window.size, to.start};
        if (limbs) piece.values.copy(window.start, window.size, to.words + to.start * limbs, limbs);
        to.start += window.size;
        pacer.spend(window.size * limbs);
      }
    });
  return tables;
}

Table kept(const Table& table, const std::function<bool(const u64*)>& test) {
  if (test) return std::move(dealt({&table, 1}, table.words, 1, [&](const u64* key) { return !test(key); })[0]);
  const Buffer<Window>& windows = table.values.windows;
  if (windows.empty()) return table;
  const size_t words = table.words, count = std::ranges::count_if(windows, &Window::size);
  Table live{words, Buffer<u64>((count + 1) * words), {Buffer<Window>(count + 1), table.values.words}};
  live.values.limbs = table.values.limbs, live.values.bits = table.values.bits;
  with_words(words, [&](auto fixed) {
    for (size_t state = 0, at = 0; state < windows.size(); at += windows[state++].size > 0) {
      copy_key<fixed>(table.key(state), &live.keys[at * words], words);
      live.values.windows[at] = windows[state];
    }
  });
  live.keys.resize(count * words), live.values.windows.pop_back();
  return live;
}

Table merged(Pieces pieces, size_t words) {
  if (pieces.size() == 1) return std::move(pieces[0]);
  Table all = like(pieces, words);
  size_t keys = 0, windows = 0, limbs = 0;
  for (const Table& piece : pieces) {
    if (piece.values.limbs != all.values.limbs) return std::move(dealt(pieces, words, 1, nullptr)[0]);
    keys += piece.keys.size(), windows += piece.values.windows.size(), limbs += piece.values.words.size();
  }
  if (limbs >> 32) throw std::bad_alloc();
  all.keys.reserve(keys), all.values.windows.reserve(windows), all.values.words.reserve(limbs);
  for (const Table& piece : pieces) {
    const u32 start = all.values.words.size() / all.values.limbs;
    for (Window window : piece.values.windows)
      all.values.windows.push_back({window.low, window.size, start + window.start});
    all.keys.insert(all.keys.end(), piece.keys.begin(), piece.keys.end());
    all.values.words.insert(all.values.words.end(), piece.values.words.begin(), piece.values.words.end());
    Control::current()->poll();
  }
  return all;
}

}  // namespace halves::frontier
