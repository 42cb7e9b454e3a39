#include "frontier/driver.hpp"

#include <cmath>

#include "core/threads.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kMostBuckets = 4096;
constexpr size_t kLongestPhase = 16;  // joins
constexpr double kSpareSlots = 2;     // since the uses of slots are uneven
constexpr size_t kPairsPerByte = 2;   // a bucket should have no more pairs of a state and an option than this
constexpr size_t kRounds = 8;         // of dealing, so that little of a table is held twice

}  // namespace

Driver::Driver(const Specification& specification, std::span<const Condition> conditions, size_t bucket_bytes,
               bool keeps)
    : specification(specification),
      next(specification.leaf_count()),
      conditions_(conditions),
      bucket_bytes_(bucket_bytes),
      keeps_(keeps),
      shares_{0} {
  for (const Node& node : specification.nodes) {
    shares_.push_back(shares_.back() + std::pow(specification.uses, 0.8 * std::min<size_t>(node.open.size(), 24)));
  }
}

Pieces Driver::take(size_t node) {
  if (node >= specification.leaf_count()) return std::move(tables.extract(node).mapped());
  Pieces pieces;
  pieces.push_back(specification.leaf_table(node));
  return pieces;
}

void Driver::plan(Phase& phase, const Pieces& input) {
  const auto& nodes = specification.nodes;
  auto add_join = [&] {
    Table options = merged(take(nodes[next].light), specification.words);
    options.values.measure();
    phase.joins.emplace_back(specification, next++, std::move(options));
  };
  auto untouched = [&](Buffer<i32> slots) {
    std::erase_if(slots, [&](i32 slot) { return std::ranges::count(nodes[next].touched, slot); });
    return slots;
  };
  const Node& heavy = nodes[nodes[next].heavy];
  phase.still = untouched(heavy.open);
  add_join();
  size_t bytes = 0, pairs = 0;
  for (const Table& piece : input) bytes += piece.bytes(), pairs += piece.size() * phase.joins[0].options.size();
  const size_t wanted = std::min(
      std::max(bytes / bucket_bytes_, std::min<size_t>(pairs / kPairsPerByte / bucket_bytes_, 64)), kMostBuckets);
  if (wanted < 2) return;
  if (phase.still.empty()) {  // threads can still share it, though each may then make the same key
    if (!keeps_) phase.still = heavy.open, phase.buckets = std::min<size_t>(wanted, control_.threads);
    return;
  }
  phase.buckets = wanted;
  const double enough = std::log(wanted) / std::log(specification.uses) + kSpareSlots;
  while (!done() && size_t(nodes[next].heavy) == next - 1 && phase.joins.size() < kLongestPhase) {
    Buffer<i32> still = untouched(phase.still);
    if (still.size() < enough && still != phase.still) break;
    phase.still = still;
    add_join();
  }
}

std::vector<Pieces> Driver::deal(Pieces pieces, const Phase& phase) const {
  std::vector<Pieces> buckets(phase.buckets);
  if (phase.buckets == 1) return buckets[0] = std::move(pieces), std::move(buckets);
  const size_t rounds =
      std::min(pieces.size(), std::max<size_t>(control_.threads, std::min(kRounds, phase.buckets / 32)));
  for (Pieces& bucket : buckets) bucket.resize(rounds);
  in_parallel(rounds, std::min<size_t>(rounds, control_.threads), control_, [&](size_t, size_t round) {
    std::span own(pieces.begin() + pieces.size() * round / rounds,
                  pieces.begin() + pieces.size() * (round + 1) / rounds);
    Pieces hands = dealt(own, specification.words, phase.buckets, [&](const u64* key) {
      return (scrambled(specification.use(key, phase.still)) >> 32) * phase.buckets >> 32;
    });
    for (Table& piece : own) piece = {};
    for (size_t bucket = 0; bucket < phase.buckets; ++bucket) buckets[bucket][round] = std::move(hands[bucket]);
  });
  return buckets;
}

Table Driver::advance(const Join& join, const Table& states) const {
  Effort effort;
  Table result = join(states, effort);
  for (Condition condition : conditions_) {
    if (size_t(condition.node) != join.node) continue;
    result = kept(result, [&](const u64* key) { return specification.use(key, condition.slot) == u32(condition.use); });
  }
  return result;
}

void Driver::run_phase() {
  const size_t first = next;
  Pieces input = take(specification.nodes[first].heavy);
  Phase& phase = phases.emplace_back();
  plan(phase, input);
  std::vector<Pieces> buckets = deal(std::move(input), phase);
  Pieces& output = tables[next - 1] = Pieces(phase.buckets);
  phase.inputs.resize(keeps_ * phase.buckets);
  in_parallel(
      phase.buckets, std::min<size_t>(control_.threads, phase.buckets), control_, [&](size_t thread, size_t bucket) {
        Table table = merged(std::move(buckets[bucket]), specification.words);
        if (keeps_) phase.inputs[bucket] = table;
        for (const Join& join : phase.joins) {
          if (table.size()) table = advance(join, table);
        }
        output[bucket] = phase.buckets == 1 ? std::move(table) : kept(table, nullptr);
        if (!thread)
          control_.progress = std::lerp(shares_[first], shares_[next], (bucket + 1.0) / phase.buckets) / shares_.back();
      });
  if (!keeps_) phases.clear();
}

Table Driver::solutions() const {
  return kept(merged(tables.at(specification.root()), specification.words),
              [&](const u64* key) { return specification.is_solution(key); });
}

Buffer<u64> Driver::totals() const {
  const auto [graded, wanted, stride_bits, limbs, spare_bits] = specification.arithmetic;
  const Table found = solutions();
  Buffer<u64> sums((wanted.high - wanted.low + 1) * limbs);
  for (size_t state = 0; state < found.size(); ++state) {
    const Window window = found.values.window(state);
    for (u32 at = 0; at < window.size; ++at) {
      add(&sums[(window.low + (at << stride_bits) - wanted.low) * limbs], limbs,
          found.values.coefficient(window.start + at));
    }
  }
  return sums;
}

}  // namespace halves::frontier
