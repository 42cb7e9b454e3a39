// A state says how much of each open element is in use, in a field of bits. A join adds two states, field by field.
#include "core/bits.hpp"
#include "frontier/options.hpp"
#include "frontier/problems.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kMostFields = 4096;

struct Counters : Specification {
  Counters(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children, Packing packing)
      : Specification(leaves, arithmetic, children),
        packing(packing),
        slots(assign_slots(packing.capacities.size(), kMostFields)) {
    for (i32 capacity : packing.capacities) bits = std::max(bits, std::bit_ceil<u32>(std::bit_width(u32(capacity))));
    words = std::max<size_t>(words_for(slots.count * bits), 1);
    uses = bits == 1 ? 2 : 3, limited = arithmetic.graded;
    if (!std::ranges::count(packing.primary, 1)) regrowth = 1.15;  // any state can be left as it is
    full = (u64(1) << bits) - 1;
    tops = ~u64(0) / full << (bits - 1);
    unclosed.resize(nodes.size());
    for (size_t node = 0; node < nodes.size(); ++node) {
      for (i32 element : slots.closed[node]) unclosed[node] += packing.capacities[element];
    }
    unclosed = sums_outside(std::move(unclosed));
  }

  void put(u64* key, i32 element, u64 value) const {
    size_t bit = slots.of[element] * bits;
    key[bit / 64] |= value << bit % 64;
  }

  void write_option(size_t leaf, i32 choice, u64* key) const override {
    for (i64 at = leaves.scopes.starts[leaf]; at < leaves.scopes.starts[leaf + 1]; ++at) {
      put(key, leaves.scopes.items[at], choice * packing.needs[at]);
    }
  }
  u64 use(const u64* key, std::span<const i32> chosen) const override {
    u64 digits = 0;
    for (i32 slot : chosen) {
      const u64 field = key[slot * bits / 64] >> slot * bits % 64 & full;
      digits = 3 * digits + 2 * (field > 0) - field % 2;
    }
    return digits;
  }
  bool is_solution(const u64*) const override { return true; }
  std::unique_ptr<Rule> rule(size_t node, const Table& options) const override;

  const Packing packing;
  const Slots slots;
  u32 bits = 1;          // of a field
  u64 full, tops;        // one whole field, and the top bit of each
  Buffer<i64> unclosed;  // for each node, the capacity of the elements that aren't forgotten below it
};

// For each word of a key.
struct Fields {
  Fields(const Counters& counters, size_t node) : spare(counters.words), closing(spare), primary(spare), due(spare) {
    Buffer<u64> singles(spare);
    for (const auto* elements : {&counters.slots.met[node], &counters.slots.closed[node]}) {
      for (i32 element : *elements) {
        counters.put(spare.data(), element, counters.full - counters.packing.capacities[element]);
        counters.put(singles.data(), element, counters.packing.capacities[element] == 1);
      }
    }
    for (i32 element : counters.slots.closed[node]) {
      counters.put(closing.data(), element, counters.full);
      if (!counters.packing.primary[element]) continue;
      counters.put(primary.data(), element, counters.full);
      counters.put(due.data(), element, counters.packing.capacities[element]);
    }
    single = singles[0];
  }

  // Two keys clash if both hold an element of capacity 1, or both lack one that is due. This sees the first word.
  u128 clashes(const u64* key) const { return u128(~key[0] & due[0] & single) << 64 | (key[0] & single); }

  Buffer<u64> spare;  // what makes a field overflow once it is past its capacity
  Buffer<u64> closing, primary, due;
  u64 single;
};

class Addition : public Rule {
 public:
  Addition(const Counters& counters, size_t node, const Table& options)
      : counters_(counters),
        node_(node),
        table_(options),
        fields_(counters, node),
        options_(options, counters.arithmetic.wanted.high, [&](const u64* key) { return fields_.clashes(key); }) {}

  void expand(const Table& states, size_t first, size_t end, Batch& batch) const override {
    counters_.words == 1 ? expand<1>(states, first, end, batch) : expand<0>(states, first, end, batch);
  }

  u64 clip(const u64* keys, std::span<Range> degrees) const override {
    const i64 need = counters_.packing.least_need, wanted = counters_.arithmetic.wanted.low;
    for (size_t at = 0; need && at < degrees.size(); ++at) {
      const i64 room = counters_.unclosed[node_] - count_bits(keys + at * counters_.words, counters_.words);
      if (room < need * (wanted - degrees[at].low)) degrees[at].low = i32(wanted - room / need);
    }
    return 0;
  }

 private:
  template <size_t kWords>
  void expand(const Table& states, size_t first, size_t end, Batch& batch) const {
    const size_t words = kWords ? kWords : counters_.words;
    const u64 tops = counters_.tops;
    // A packing of the greatest size can take no more, so it no longer matters what it uses.
    const i32 final_degree = counters_.packing.least_need ? counters_.arithmetic.wanted.high : -1;
    auto carries = [](u64 one, u64 other) { return (one & other) | ((one | other) & ~(one + other)); };
    auto clashes = [&](const u64* key) { return fields_.clashes(key); };
    options_.for_each_pair(states, first, end, clashes, [&](u32 option, std::span<const u32> suited) {
      const i32 finishing = final_degree - table_.values.window(option).low;
      u64* const keys = batch.next_key();
      Move* const moves = batch.next_move();
      size_t count = 0;
      for (u32 state : suited) {
        u64 *next = keys + count * words, wrong = 0, kept = -u64(states.values.window(state).low != finishing);
        for (size_t word = 0; word < words; ++word) {
          u64 one = states.keys[state * words + word], other = table_.keys[option * words + word], sum = one + other;
          wrong |= (carries(one, other) | carries(sum, fields_.spare[word])) & tops;
          wrong |= (sum ^ fields_.due[word]) & fields_.primary[word];
          next[word] = sum & ~fields_.closing[word] & kept;
        }
        if (!wrong) moves[count++] = {state, option, 0};
      }
      batch.emit(count);
    });
  }

  const Counters& counters_;
  const size_t node_;
  const Table& table_;
  const Fields fields_;
  const Options<u128> options_;
};

std::unique_ptr<Rule> Counters::rule(size_t node, const Table& options) const {
  return std::make_unique<Addition>(*this, node, options);
}

}  // namespace

std::unique_ptr<Specification> counters(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children,
                                        Packing packing) {
  return std::make_unique<Counters>(leaves, arithmetic, children, packing);
}

}  // namespace halves::frontier
