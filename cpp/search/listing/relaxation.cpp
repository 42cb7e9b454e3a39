#include "search/listing/relaxation.hpp"

#include <numeric>
#include <random>

#include "core/hash_table.hpp"

namespace halves::search {
namespace {

struct RelaxedState {
  u64 used = 0;   // tracked bits
  i32 place = 0;  // a route's last vertex, or a selection's size
  u16 spent = 0;  // of the rough cost
  u16 room = 0;   // at least as many untracked vertices or free elements as can still be used
};

// The states in layers, each with its moves in the order of their choices. A move's quanta are its weight times that of
// all ways to go on, rounded up to the state's unit. No way takes one choice twice running, so walks don't step back.
class RelaxedTable {
 public:
  RelaxedTable(const Relaxation& relaxation, Effort effort)
      : relaxation_(relaxation), effort_(effort), random_(effort.seed) {}

  // `expand(layer, state, move, stop)` calls `move(choice, next state)` and `stop(choice)`.
  bool build(RelaxedState root, auto expand) {
    Buffer<RelaxedState> layer = {root}, next;
    HashTable numbers;
    for (size_t depth = 0; !layer.empty(); ++depth, layer.swap(next), next.clear()) {
      const size_t first = firsts_.size() - 1 + layer.size();
      numbers.reset(2, 1, layer.size());
      auto move = [&](i32 choice, RelaxedState state) {
        const auto key = std::bit_cast<std::array<u64, 2>>(state);
        u64& number = *numbers.value_of<2>(key.data(), hash_words(key.data(), 2));
        if (!number) number = first + next.size(), next.push_back(state);
        moves_.push_back({0, u32(number), choice});
      };
      for (RelaxedState state : layer) {
        expand(depth, state, move, [&](i32 choice) { moves_.push_back({0, kEnd, choice}); });
        pacer_.spend(8 * (moves_.size() - firsts_.back() + 1)), firsts_.push_back(moves_.size());
        if (moves_.size() + firsts_.size() > effort_.most_moves) return false;
      }
    }
    units_.resize(firsts_.size() - 1);
    for (size_t state = units_.size(); state--;) weigh(state);
    return true;
  }

  // A try calls `begin()`, and then `passes(choice)` until that fails.
  Draws draw(Draws& draws, auto begin, auto passes) {
    draws.fits = true, draws.moves = moves_.size(), draws.is_empty = !onward(0, -1).total;
    const double patience = std::max<double>(effort_.least_steps, effort_.steps_per_move * moves_.size());
    std::vector<i32> choices;
    while (!draws.is_empty && draws.found.size() < effort_.wanted) {
      if (draws.steps * (effort_.wanted + kBenefit) > patience * (draws.found.size() + kBenefit)) break;
      begin(), choices.clear();
      for (u32 state = 0; const Move* move = step(state, choices.empty() ? -1 : choices.back()); state = move->to) {
        draws.steps++, pacer_.spend(8), choices.push_back(move->choice);
        if (!passes(move->choice)) break;
        if (move->to != kEnd) continue;
        draws.found.push_back(choices);
        break;
      }
      draws.steps++;
    }
    return std::move(draws);
  }

 private:
  static constexpr u32 kEnd = ~u32(0);
  static constexpr double kBenefit = 3;  // of the doubt, in samples

  struct Move {
    u64 sum;  // the quanta up to this one's
    u32 to;
    i32 choice;
  };
  struct Onward {
    u64 total, before = 0, left_out = 0;  // quanta: of all moves but one, of those before it, and its own
  };
  struct Mass {
    u128 value;
    i64 exponent;
  };

  std::span<Move> moves_of(u32 state) { return {moves_.data() + firsts_[state], moves_.data() + firsts_[state + 1]}; }

  Onward onward(u32 state, i32 last) {
    const std::span<Move> moves = moves_of(state);
    if (moves.empty()) return {0};
    const auto same = std::ranges::lower_bound(moves, last, {}, &Move::choice);
    if (same == moves.end() || same->choice != last) return {moves.back().sum};
    const u64 before = same == moves.begin() ? 0 : same[-1].sum;
    return {moves.back().sum - (same->sum - before), before, same->sum - before};
  }

  Mass mass_of(const Move& move) {
    const u64 rest = move.to == kEnd ? 1 : onward(move.to, move.choice).total;
    return {u128(relaxation_.mantissas[move.choice]) * rest,
            relaxation_.exponents[move.choice] + (move.to == kEnd ? 0 : units_[move.to])};
  }

  void weigh(u32 state) {
    const std::span<Move> moves = moves_of(state);
    i64 top = INT64_MIN / 2;
    masses_.clear(), pacer_.spend(8 * (moves.size() + 1));
    for (const Move& move : moves) {
      const auto [value, exponent] = masses_.emplace_back(mass_of(move));
      if (value)
        top = std::max<i64>(
            top, exponent + (value >> 64 ? 64 + std::bit_width(u64(value >> 64)) : std::bit_width(u64(value))));
    }
    units_[state] = top - std::min<i64>(relaxation_.precision, 61 - std::bit_width(moves.size()));
    for (u64 sum = 0, at = 0; at < moves.size(); ++at) {
      const auto [value, exponent] = masses_[at];
      const i64 shift = units_[state] - exponent;
      moves[at].sum = sum += !value ? 0 : shift <= 0 ? value << -shift : ((value - 1) >> std::min<i64>(shift, 127)) + 1;
    }
  }

  // A move in exact proportion to its mass, or none.
  const Move* step(u32 state, i32 last) {
    const auto [total, before, left_out] = onward(state, last);
    u64 lot;
    while ((lot = random_() >> std::countl_zero(total)) >= total) continue;
    lot += lot >= before ? left_out : 0;
    const Move& move = *std::ranges::upper_bound(moves_of(state), lot, {}, &Move::sum);
    if (lot + 1 < move.sum) return &move;
    // The last quantum is not full, so a lot of `shift` bits must be no more than what is in it, less one.
    const auto [value, exponent] = mass_of(move);
    for (i64 bit = units_[state] - exponent; bit-- > 0;) {
      const bool own = bit < 128 && (value - 1) >> bit & 1;
      if (own != (random_() & 1)) return own ? &move : nullptr;
    }
    return &move;
  }

  const Relaxation& relaxation_;
  const Effort effort_;
  std::mt19937_64 random_;
  PlanningPacer pacer_;
  Buffer<Move> moves_;
  Buffer<size_t> firsts_ = {0};
  Buffer<i64> units_;  // of each state's quanta, as a power of two
  Buffer<Mass> masses_;
};

// What a try has used so far.
class Trial {
 public:
  Trial(size_t elements, Limits limits) : limits_(limits), stamps_(elements) { draws.collisions.resize(elements); }

  void begin() { ++stamp_, cost_ = 0; }
  bool holds(i32 element) const { return stamps_[element] == stamp_; }
  bool uses(i32 element) {
    return std::exchange(stamps_[element], stamp_) != stamp_ || (draws.collisions[element]++, false);
  }
  bool pays(i32 part) { return (cost_ += limits_.cost(part)) <= limits_.budget() || (draws.too_dear++, false); }

  Draws draws;

 private:
  const Limits limits_;
  Buffer<u64> stamps_;
  u64 stamp_ = 0;
  u128 cost_ = 0;
};

bool adds_cost(RelaxedState& state, i32 part, const Relaxation& relaxation) {
  const i32 spent = state.spent + relaxation.rough_costs[part];
  return state.spent = spent, spent <= relaxation.rough_costs.back();
}

}  // namespace

// A cycle is a walk that holds its start only once it comes back there.
Draws draw(const Routes& routes, Limits limits, const Relaxation& relaxation, Effort effort) {
  const i32 edges = routes.ends.size(), order = routes.outgoing.size(), stops = edges + order;
  Buffer<bool> is_start(order), is_target(order);
  for (i32 vertex : routes.starts) is_start[vertex] = true;
  for (i32 vertex : routes.closed ? routes.starts : routes.targets) is_target[vertex] = true;
  auto enters = [&](RelaxedState& state, i32 vertex, i32 edges_left) {
    const u64 bit = relaxation.element_bits[vertex];
    if (bit ? state.used & bit : !state.room--) return false;
    state = {state.used | bit, vertex, state.spent, u16(std::min<i32>(state.room, edges_left))};
    return true;
  };
  RelaxedTable table(relaxation, effort);
  const u16 room = std::min<i64>(std::ranges::count(relaxation.element_bits, 0), limits.high + 1);
  const bool fits = table.build({.room = room}, [&](i32 layer, RelaxedState state, auto move, auto stop) {
    const i32 size = layer - 1;
    if (!layer) {
      for (i32 start : routes.starts) {
        if (RelaxedState next = {0, start, 0, room}; routes.closed || enters(next, start, limits.high))
          move(edges + start, next);
      }
      return;
    }
    for (i32 edge : routes.outgoing[state.place].first(size < limits.high ? routes.outgoing[state.place].size() : 0)) {
      RelaxedState next = {state.used | relaxation.part_bits[edge], 0, state.spent, state.room};
      const bool is_idle_loop = !routes.ends[edge] && (size || !routes.closed);
      if (!is_idle_loop && adds_cost(next, edge, relaxation) &&
          enters(next, routes.ends[edge] ^ state.place, limits.high - layer))
        move(edge, next);
    }
    if (size >= limits.low && is_target[state.place] && !(relaxation.required_bits & ~state.used)) stop(stops + size);
  });
  if (!fits) return {};
  Trial trial(order, limits);
  const i32 marks = std::accumulate(routes.edge_marks.begin(), routes.edge_marks.end(), 0,
                                    [](i32 most, i32 mark) { return std::max(most, mark + 1); });
  i32 start = 0, end = 0, chords = 0;
  std::vector<i32> held;  // marks
  return table.draw(
      trial.draws, [&] { trial.begin(), held.clear(), chords = 0; },
      [&](i32 choice) {
        if (choice < edges) {
          if (const i32 mark = routes.edge_marks[choice]; mark >= 0 && !std::ranges::count(held, mark))
            held.push_back(mark);
          if (!trial.uses(end ^= routes.ends[choice])) return false;
          if (routes.chords.size())
            chords += std::ranges::count_if(routes.chords[end], [&](i32 other) { return trial.holds(other); }) - 1;
          return chords <= 0 && trial.pays(choice);
        }
        if (choice < stops) return start = end = choice - edges, routes.closed || trial.uses(start);
        const bool is_reverse = routes.once && is_target[start] && is_start[end] && end < start;
        return (routes.closed ? end == start : !is_reverse) && i32(held.size()) == marks &&
               std::ranges::all_of(routes.required, [&](i32 vertex) { return trial.holds(vertex); });
      });
}

// Each tracked element in turn gets a member that begins with it, or none. The other members then come in any order.
Draws draw(const Selections& selections, Limits limits, const Relaxation& relaxation, Effort effort) {
  const Rows members = selections.members;
  const i32 count = members.size(), universe = selections.least.size(), stops = count + universe;
  const i32 tracked = universe - std::ranges::count(relaxation.element_bits, 0), longest = members.longest();
  std::vector<Buffer<i32>> groups(tracked + 1);
  Buffer<i32> required;
  i32 shortest = longest;
  for (i32 member = 0; member < count; ++member) {
    if (members[member].empty()) continue;
    groups[std::min(members[member][0], tracked)].push_back(member);
    shortest = std::min<i32>(shortest, members[member].size());
  }
  for (i32 element = 0; element < universe; ++element) {
    if (selections.least[element]) required.push_back(element);
  }
  RelaxedTable table(relaxation, effort);
  const bool fits =
      table.build({.room = u16(std::min(universe, 0xffff))}, [&](i32 layer, RelaxedState state, auto move, auto stop) {
        const u64 pivot = layer < tracked ? u64(1) << layer : 0;
        auto go = [&](i32 choice, RelaxedState next, i32 room) {
          if (room < std::max(limits.low - next.place, 0) * shortest) return;
          next.room = std::min(room, (limits.high - next.place) * longest + std::max(tracked - layer - 1, 0));
          next.used &= ~pivot, move(choice, next);
        };
        for (i32 member : groups[std::min(layer, tracked)]) {
          if (state.used & pivot || state.place == limits.high) break;
          RelaxedState next = {state.used | relaxation.part_bits[member], state.place + 1, state.spent};
          if (!(state.used & relaxation.part_bits[member]) && adds_cost(next, member, relaxation))
            go(member, next, state.room - members[member].size());
        }
        if (pivot && (state.used & pivot || !selections.least[layer]))
          go(count + layer, state, state.room - !(state.used & pivot));
        if (!pivot && state.place >= limits.low) stop(stops + layer - tracked);
      });
  if (!fits) return {};
  Trial trial(universe, limits);
  return table.draw(
      trial.draws, [&] { trial.begin(); },
      [&](i32 choice) {
        if (choice < count)
          return std::ranges::all_of(members[choice], [&](i32 element) { return trial.uses(element); }) &&
                 trial.pays(choice);
        return choice < stops || std::ranges::all_of(required, [&](i32 element) { return trial.holds(element); });
      });
}

}  // namespace halves::search
