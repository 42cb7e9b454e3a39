// Runs the kept phases from the root to the leaves. Each node gets a message, a table under its own keys, and makes one
// for each child by going through its moves again. Only each bucket's input was kept, so its later tables are remade.
#include "core/pacer.hpp"
#include "core/threads.hpp"
#include "frontier/driver.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kMovesAtOnce = 1 << 16;

// Gives the message to the states, and adds to the one to the options.
using Pass = std::function<Table(const Join&, const Table& states, Table message, Table& to_options)>;

// Calls `arrive(option, message, index)` for each entry that reaches a leaf.
void run_backwards(Driver& driver, Table first, const Pass& pass,
                   const std::function<void(size_t, const Table&, size_t)>& arrive) {
  const Specification& specification = driver.specification;
  const size_t words = specification.words;
  Control& control = *Control::current();
  std::map<size_t, Pieces> messages;
  auto send = [&](size_t node, Pieces pieces) {
    if (node >= specification.leaf_count()) return void(messages[node] = std::move(pieces));
    Table options = specification.leaf_table(node), message = merged(std::move(pieces), words);
    for (size_t at = 0; at < message.size(); ++at) {
      size_t option = 0;
      while (!std::equal(message.key(at), message.key(at) + words, options.key(option))) ++option;
      arrive(specification.leaves.starts[node] + option, message, at);
    }
  };
  send(specification.root(), {std::move(first)});
  for (; !driver.phases.empty(); driver.phases.pop_back()) {
    Phase& phase = driver.phases.back();
    const size_t threads = std::min<size_t>(control.threads, phase.buckets), count = phase.joins.size();
    std::vector<Pieces> buckets = driver.deal(std::move(messages.extract(phase.joins.back().node).mapped()), phase);
    std::vector<Pieces> to_options(count, Pieces(threads, Table{words}));
    Pieces to_states(phase.buckets, Table{words});
    in_parallel(phase.buckets, threads, control, [&](size_t thread, size_t bucket) {
      Table message = merged(std::move(buckets[bucket]), words);
      if (!message.size()) return;
      Pieces tables;
      tables.push_back(std::move(phase.inputs[bucket]));
      while (tables.size() < count) tables.push_back(driver.advance(phase.joins[tables.size() - 1], tables.back()));
      for (size_t at = count; at--; tables.pop_back())
        message = pass(phase.joins[at], tables[at], std::move(message), to_options[at][thread]);
      to_states[bucket] = std::move(message);
    });
    for (size_t at = 0; at < count; ++at)
      send(specification.nodes[phase.joins[at].node].light, std::move(to_options[at]));
    send(specification.nodes[phase.joins[0].node].heavy, std::move(to_states));
  }
}

// The polynomial 1 under one key, or any other monomial.
void append(Table& table, const u64* key, i32 degree, u64 coefficient) {
  table.values.windows.push_back({degree, 1, u32(table.size())});
  table.values.words.push_back(coefficient);
  table.keys.insert(table.keys.end(), key, key + table.words);
}

// In a census, a state's message counts the ways to complete it, by the degree that they add.
Table pass_completions(const Join& join, const Table& states, Table message, Table& to_options) {
  const Arithmetic& arithmetic = join.specification.arithmetic;
  KeyIndex index(message.words, message.size());
  Buffer<Move> moves, option_moves;
  for (u32 at = 0; at < message.size(); ++at) {
    if (message.values.window(at).size) moves.push_back({at, 0, index.insert(message.key(at))});
  }
  Polynomials completions;
  add_products(completions, index.size(), moves, message.values, {{{0, 1, 0}}, {1}}, arithmetic,
               [](std::span<Range>) {});
  completions.measure();
  message = {}, moves.clear();
  Table to_states{states.words, states.keys};
  auto settle = [&](Buffer<Move>& list, Table& sums, const Table& own, const Table& other) {
    add_products(sums.values, own.size(), list, completions, other.values, arithmetic, [&](std::span<Range> all) {
      for (size_t at = 0; at < all.size(); ++at) {
        const Window has = own.values.window(at);
        const i32 most = has.low + i32((has.size - 1) << arithmetic.stride_bits);
        all[at] = {std::max(all[at].low, arithmetic.wanted.low - most),
                   std::min(all[at].high, arithmetic.wanted.high - has.low)};
      }
    });
    list.clear();
  };
  if (!to_options.size()) to_options.keys = join.options.keys;
  join.expand(states, [&](Batch& batch) {
    for (size_t at = 0; at < batch.size; ++at) {
      const u32 found = index.find(&batch.keys[at * states.words]), state = batch.moves[at].left,
                option = batch.moves[at].right;
      if (found == KeyIndex::kAbsent) continue;
      moves.push_back({found, option, state});
      if (!join.options.empty_key(option)) option_moves.push_back({found, state, option});
    }
    if (moves.size() > kMovesAtOnce + 2 * states.size()) settle(moves, to_states, states, join.options);
    if (option_moves.size() > kMovesAtOnce + 2 * join.options.size())
      settle(option_moves, to_options, join.options, states);
  });
  settle(moves, to_states, states, join.options), settle(option_moves, to_options, join.options, states);
  return to_states;
}

// Things with weights, from which one is drawn exactly in proportion.
class Urn {
 public:
  struct Ball {
    u32 state, option;
    i32 degree;  // of the state
  };

  explicit Urn(size_t limbs) : limbs_(limbs), totals_(limbs) {}

  void put(Ball ball, Multiword one, Multiword other) {
    balls_.push_back(ball);
    totals_.resize(totals_.size() + limbs_);
    u64* total = &totals_[balls_.size() * limbs_];
    std::copy_n(total - limbs_, limbs_, total);
    add_product(total, limbs_, one, other);
  }

  bool empty() const {
    return std::all_of(totals_.end() - limbs_, totals_.end(), [](u64 limb) { return !limb; });
  }

  Ball draw(u64 seed) const {
    if (balls_.size() == 1) return balls_[0];
    const u64* total = &totals_[balls_.size() * limbs_];
    size_t top = limbs_ - 1;
    while (!total[top]) --top;
    // The limbs of the rank are made as they are needed, which is seldom beyond the first.
    auto below = [&](size_t ball) {
      for (size_t limb = top + 1; limb--;) {
        const u64 rank =
            scrambled(scrambled(seed + limb * kSpread)) >> (limb == top ? std::countl_zero(total[top]) : 0);
        if (const u64 own = totals_[ball * limbs_ + limb]; rank != own) return rank < own;
      }
      return false;
    };
    while (!below(balls_.size())) seed += limbs_ * kSpread;
    size_t low = 0;
    for (size_t high = balls_.size(); high - low > 1;) (below((low + high) / 2) ? high : low) = (low + high) / 2;
    return balls_[low];
  }

 private:
  const size_t limbs_;
  Buffer<u64> totals_;  // of the balls before each
  Buffer<Ball> balls_;
};

// In drawing, a message has an entry for each draw: the key and the degree that it passes through, and its number.
Table pass_draws(const Join& join, const Table& states, const Table& message, Table& to_options, u64 seed) {
  const Arithmetic& arithmetic = join.specification.arithmetic;
  KeyIndex index(message.words, 4 * message.size());
  std::vector<std::map<i32, Urn>> urns(message.size());
  for (size_t at = 0; at < message.size(); ++at) {
    urns[index.insert(message.key(at))].try_emplace(message.values.windows[at].low, arithmetic.most_limbs);
  }
  join.expand(states, [&](Batch& batch) {
    for (size_t at = 0; at < batch.size; ++at) {
      const u32 found = index.find(&batch.keys[at * states.words]), state = batch.moves[at].left,
                option = batch.moves[at].right;
      if (found == KeyIndex::kAbsent) continue;
      const Window own = states.values.window(state), other = join.options.values.window(option);
      for (auto& [degree, urn] : urns[found]) {
        for (u32 by = 0; by < other.size; ++by) {
          const i32 left = degree - other.low - (by << arithmetic.stride_bits),
                    place = (left - own.low) >> arithmetic.stride_bits;
          if (u32(place) >= own.size) continue;
          urn.put({state, option, left}, states.values.coefficient(own.start + place),
                  join.options.values.coefficient(other.start + by));
        }
      }
    }
  });
  Pacer<1 << 12> pacer;
  Table to_states{states.words};
  for (size_t at = 0; at < message.size(); ++at, pacer.spend(1)) {
    const u64 number = message.values.words[at];
    const i32 degree = message.values.windows[at].low;
    Urn::Ball ball =
        urns[index.find(message.key(at))].at(degree).draw(scrambled(seed ^ scrambled(join.node << 32 | number)));
    append(to_states, states.key(ball.state), ball.degree, number);
    append(to_options, join.options.key(ball.option), degree - ball.degree, number);
  }
  return to_states;
}

}  // namespace

Buffer<u64> census(Driver& driver) {
  const Specification& specification = driver.specification;
  const auto [graded, wanted, stride_bits, limbs, spare_bits] = specification.arithmetic;
  const size_t degrees = wanted.high - wanted.low + 1;
  Buffer<u64> totals;
  resize_polling(totals, specification.leaves.choices.size() * degrees * limbs);
  Table solutions = driver.solutions(), ones{solutions.words};
  for (size_t at = 0; at < solutions.size(); ++at) append(ones, solutions.key(at), 0, 1);
  run_backwards(driver, std::move(ones), pass_completions, [&](size_t option, const Table& message, size_t at) {
    const Window window = message.values.window(at);
    for (u32 place = 0; place < window.size; ++place) {
      size_t row = window.low + (place << stride_bits) + specification.leaves.degrees[option] - wanted.low;
      add(&totals[(option * degrees + row) * limbs], limbs, message.values.coefficient(window.start + place));
    }
  });
  return totals;
}

std::optional<Buffer<i32>> draw(Driver& driver, size_t size, u64 seed) {
  const Specification& specification = driver.specification;
  Table solutions = driver.solutions(), draws{solutions.words};
  Urn urn(specification.arithmetic.most_limbs);
  for (u32 state = 0; state < solutions.size(); ++state) {
    const Window window = solutions.values.window(state);
    for (u64 place = 0, one = 1; place < window.size; ++place) {
      i32 degree = window.low + (place << specification.arithmetic.stride_bits);
      urn.put({state, 0, degree}, solutions.values.coefficient(window.start + place), {&one, 1});
    }
  }
  if (urn.empty()) return {};
  for (size_t number = 0; number < size; ++number) {
    Urn::Ball ball = urn.draw(scrambled(seed ^ scrambled(number)));
    append(draws, solutions.key(ball.state), ball.degree, number);
  }
  Buffer<i32> taken;
  run_backwards(
      driver, std::move(draws),
      [&](const Join& join, const Table& states, Table message, Table& to_options) {
        return pass_draws(join, states, message, to_options, seed);
      },
      [&](size_t option, const Table& message, size_t at) {
        if (specification.leaves.choices[option])
          taken.insert(taken.end(), {i32(message.values.words[at]), i32(option)});
      });
  return taken;
}

}  // namespace halves::frontier
