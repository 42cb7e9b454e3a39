#include "halves/stems/pairs.hpp"

#include <cstring>

namespace halves {
namespace {

constexpr size_t kBatchesPerPoll = 1 << 12;
constexpr u8 kClash = 255;

// A tile is filled in chunks that every CPU can add at once.
typedef u8 Chunk __attribute__((vector_size(16), may_alias));
constexpr Chunk kLaneNumbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
Chunk& chunk_of(Bytes& bytes, size_t chunk) { return reinterpret_cast<Chunk*>(&bytes)[chunk]; }

}  // namespace

u128 StemPairs::operator()(const Stems& rows, const Stems& columns, const NearArcs& arcs, u32 universe, Share share) {
  make_rows(rows);
  universe_ = universe;
  if (contacts_.size() <= universe) contacts_.resize(universe + 1);
  const bool mirrored = &rows == &columns && length_ > 0;  // so that two stems of one group always clash
  u128 sum = 0;
  u32 tiles = 0;
  auto end_tile = [&] {
    if (share.has(tiles++)) sum += sweep_tile(columns, arcs, mirrored);
    tile_.clear(), ways_ = {};
  };
  for (size_t group = 0; group < columns.groups(); group++) {
    // The first groups all hold the commonest vertex, and so clash with every row before them.
    if (mirrored && columns.prefix(group).back() == 1) continue;
    for (auto [end, ways, weight] : columns.stems(group)) {
      // A heavy stem takes several columns. Each has as many ways as rows can take from it, and any share of the
      // others.
      const u32 at_risk = std::min<u32>(ways, length_ + 1);
      for (u64 all_ways = ways * weight; all_ways;) {
        const u32 part = weight * at_risk <= Bytes::kMost ? weight : Bytes::kMost / at_risk;
        weight -= part;
        all_ways -= ways_.lanes[tile_.size()] = std::min<u64>(all_ways - weight * at_risk, Bytes::kMost);
        tile_.push_back({group, end, u8(part)});
        if (tile_.size() == Bytes::kLanes) end_tile();
      }
    }
  }
  if (!tile_.empty()) end_tile();
  return sum << mirrored;
}

void StemPairs::make_rows(const Stems& rows) {
  constexpr u32 kPart = (Bytes::kMost + 1) / 2;
  length_ = rows.prefix_length();
  prefixes_.clear(), rows_.clear(), starts_.assign(1, 0), first_batches_.assign(1, 0);
  for (size_t group = 0; group < rows.groups(); group++) {
    if (group % kBatchesPerPoll == 0) control_.poll();
    u32 room = StemBatches::kHeaviest;
    auto end_batch = [&] {
      if (rows_.size() >> 32) throw std::bad_alloc();
      prefixes_.insert(prefixes_.end(), rows.prefix(group).begin(), rows.prefix(group).end());
      starts_.push_back(rows_.size()), room = StemBatches::kHeaviest;
    };
    auto add = [&](u32 end, u32 losing_end, u32 ways, u64 weight) {
      for (u32 part; weight; weight -= part, room -= part) {
        if (!room) end_batch();
        part = std::min<u64>(weight, room);
        rows_.push_back({end, losing_end, ways * 0x01010101, part * 0x00010001});
      }
    };
    for (auto [end, ways, weight] : rows.stems(group)) {
      const u32 further = ways > Bytes::kMost ? ways / kPart - 1 : 0;
      add(end, end, ways - further * kPart, weight), add(end, 0, kPart, weight * further);
    }
    end_batch();
    first_batches_.push_back(starts_.size() - 1);
  }
}

u128 StemPairs::sweep_tile(const Stems& columns, const NearArcs& arcs, bool earlier_only) {
  place(columns, arcs);
  u128 sum = sweep(0, earlier_only ? tile_[0].group : first_batches_.size() - 1);
  for (size_t lane = 0; earlier_only && lane + 1 < tile_.size(); lane++) {
    ways_.lanes[lane] = 0;
    if (tile_[lane + 1].group > tile_[lane].group) sum += sweep(tile_[lane].group, tile_[lane].group + 1);
  }
  clear(arcs);
  return sum;
}

void StemPairs::place(const Stems& columns, const NearArcs& arcs) {
  Contact* contacts = contacts_.data();
  holders_.clear(), touched_ = 0;
  for (size_t lane = 0; const auto [group, end, weight] : tile_) {
    for (u32 beside : arcs[end]) contacts[beside].takes.lanes[lane] = weight, contacts[beside].loses.lanes[lane] = 1;
    touched_ += arcs[end].size(), lane++;
  }
  // The columns of a chunk have few prefixes, and those share vertices, so each vertex is done once for them all.
  for (size_t first = 0, end; first < tile_.size(); first = end) {
    const u32 chunk = first / sizeof(Chunk), chunk_start = chunk * sizeof(Chunk);
    const size_t chunk_end = std::min(chunk_start + sizeof(Chunk), tile_.size());
    for (end = first + 1; end < chunk_end && tile_[end].group == tile_[first].group;) end++;
    const Chunk lanes = Chunk((kLaneNumbers >= u8(first - chunk_start)) & (kLaneNumbers < u8(end - chunk_start)));
    for (u32 vertex : columns.prefix(tile_[first].group)) {
      Chunk& takes = chunk_of(contacts[vertex].takes, chunk);
      if (!std::bit_cast<u128>(takes == kClash)) holders_.push_back({vertex, chunk});
      takes |= lanes;
    }
  }
  for (auto [vertex, chunk] : holders_) {
    const Chunk minus_ones = Chunk(chunk_of(contacts[vertex].takes, chunk) == kClash);
    for (u32 beside : arcs[vertex]) chunk_of(contacts[beside].loses, chunk) -= minus_ones;
  }
  for (size_t lane = 0; const Column& column : tile_) contacts[column.end].takes.lanes[lane++] = kClash;
}

void StemPairs::clear(const NearArcs& arcs) {
  Contact* contacts = contacts_.data();
  if (universe_ < touched_) return void(std::memset(contacts, 0, (universe_ + 1) * sizeof(Contact)));
  for (size_t lane = 0; const Column& column : tile_) {
    for (u32 beside : arcs[column.end]) contacts[beside].takes.lanes[lane] = contacts[beside].loses.lanes[lane] = 0;
    contacts[column.end].takes.lanes[lane++] = 0;
  }
  for (auto [vertex, chunk] : holders_) {
    chunk_of(contacts[vertex].takes, chunk) = Chunk{};
    for (u32 beside : arcs[vertex]) chunk_of(contacts[beside].loses, chunk) = Chunk{};
  }
}

u128 StemPairs::sweep(size_t first_group, size_t end_group) {
  const StemBatches all = {prefixes_.data(), length_, starts_.data(), rows_.data(), starts_.size() - 1};
  u128 sum = 0;
  for (size_t first = first_batches_[first_group], end = first_batches_[end_group]; first < end;
       first += kBatchesPerPoll) {
    control_.poll();
    sum += sweep_(contacts_.data(), &ways_, all.part(first, std::min(first + kBatchesPerPoll, end)));
  }
  return sum;
}

}  // namespace halves
