// Whenever a table is too large, one more of its slots is kept unused for as long as it is open. What is left is the
// table of a narrower problem, in which states merge as they really do. Its size is scaled up again by what the other
// slots add to it, each in turn.
#include "frontier/trial.hpp"

#include <cmath>
#include <map>
#include <optional>

#include "frontier/join.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kSurveyed = 128;                   // states, to tell how slots are used
constexpr size_t kProbed = 16;                      // states, to tell how many moves a join has
constexpr size_t kMovesPerState = 12;               // that a join may have, for each state that a table may have
constexpr size_t kHorizon = 64;                     // joins
constexpr double kBitsKept = 0.45;                  // of those of the leaves' weights, since most choices clash
constexpr double kLeastUse = 0.02, kMostUse = 0.9;  // of a slot that is worth keeping unused

struct Sample {
  Table table;
  Buffer<i32> unused = {};
  double thinned = 1;  // the factor by which states were dropped at random, when no slot would do
  double states = 0;   // that it stands for

  double scale() const { return states / std::max<size_t>(table.size(), 1); }
};

bool holds(const Buffer<i32>& slots, i32 slot) { return std::ranges::count(slots, slot); }

class Forecaster {
 public:
  Forecaster(Specification& specification, size_t most_states)
      : specification_(specification),
        nodes_(specification.nodes),
        most_states_(most_states),
        parents_(nodes_.size()),
        bits_(nodes_.size()),
        most_limbs_(std::exchange(specification.arithmetic.most_limbs, 0)) {
    for (size_t at = specification.leaf_count(); at < nodes_.size(); ++at)
      parents_[nodes_[at].heavy] = parents_[nodes_[at].light] = at;
  }

  Trial run(double most_moves) {
    trial_.nodes.resize(specification_.leaf_count());
    for (size_t node = specification_.leaf_count(); node < nodes_.size() && most_moves >= 0; ++node) {
      trial_.nodes.push_back(join(node));
      most_moves -= trial_.nodes.back().moves;
    }
    return std::move(trial_);
  }

 private:
  Sample take(size_t node) {
    if (node >= specification_.leaf_count()) return std::move(samples_.extract(node).mapped());
    Table table = specification_.leaf_table(node);
    bits_[node] = kBitsKept * std::max(table.values.bits - 1.3, 0.0);
    trial_.nodes[node] = {double(table.size()), double(table.bytes())};
    return {std::move(table), {}, 1, trial_.nodes[node].states};
  }

  Forecast join(size_t node) {
    const auto& [heavy_node, light_node, open, touched] = nodes_[node];
    Sample heavy = take(heavy_node), light = take(light_node);
    std::optional<Join> join;
    for (join.emplace(specification_, node, light.table); too_many_moves(*join, heavy.table);) {
      if (heavy.table.size() >= light.table.size()) {
        shrink(heavy, heavy_node);
      } else {
        shrink(light, light_node), join.emplace(specification_, node, light.table);
      }
    }
    Effort effort;
    Sample& made = samples_[node] = {(*join)(heavy.table, effort), {}, heavy.thinned * light.thinned};
    double scale = heavy.scale() * light.scale();
    for (i32 slot : nodes_[light_node].open) {  // the states that were left out clash more often than the others
      if (!holds(nodes_[heavy_node].open, slot)) continue;
      if (holds(heavy.unused, slot)) {
        scale *= 1 - (holds(light.unused, slot) ? 0.5 : usage(light.table, slot)) / 2;
      } else if (holds(light.unused, slot)) {
        scale *= 1 - usage(heavy.table, slot) / 2;
      }
    }
    scale = std::max(scale, 1.0);
    const double found = std::max<size_t>(made.table.size(), 1);
    for (i32 slot : open) {
      if (holds(heavy.unused, slot) || holds(light.unused, slot)) made.unused.push_back(slot);
    }
    if (specification_.arithmetic.graded || !made.unused.empty()) keep_unused(made, made.unused);
    bits_[node] = bits_[heavy_node] + bits_[light_node];
    const double limbs = limbs_of(node),
                 product = std::min(limbs + limbs_of(heavy_node) * (limbs_of(light_node) - 1), limbs * limbs);
    Forecast forecast{0, 0, scale * effort.moves, scale * effort.products * product};
    const Polynomials& values = made.table.values;
    const size_t coefficients =
        values.windows.empty() ? made.table.size() : values.windows.back().start + values.windows.back().size;
    if (made.table.size() || scale <= 1) {
      forecast.states = std::min(made.table.size() * made.thinned * growth(made, node), forecast.moves);
      forecast.bytes = forecast.states * (made.table.bytes() + 8 * coefficients * (limbs - values.limbs)) /
                       std::max<size_t>(made.table.size(), 1);
      forecast.bounded_ends =
          effort.bounded_ends * std::min(scale, forecast.states / std::max<size_t>(made.table.size(), 1));
    } else {  // the sample has died out, but the states that it stood for may live on
      forecast = trial_.nodes[heavy_node];
      const double change = std::pow(specification_.uses, (double(open.size()) - nodes_[heavy_node].open.size()) / 2);
      for (double* amount :
           {&forecast.states, &forecast.bytes, &forecast.moves, &forecast.limbs, &forecast.bounded_ends})
        *amount *= change;
      trial_.guessed += forecast.moves;
    }
    made.states = forecast.states;
    trial_.spent.states += found, trial_.spent.moves += effort.moves;
    trial_.spent.bounded_ends += effort.bounded_ends;
    while (made.table.size() > most_states_) shrink(made, node);
    return forecast;
  }

  double limbs_of(size_t node) const { return std::min(limbs_for(bits_[node]), most_limbs_); }

  bool too_many_moves(const Join& join, const Table& states) const {
    if (std::max(states.size(), join.options.size()) <= kProbed) return false;
    if (states.size() * join.options.size() <= kMovesPerState * most_states_) return false;
    size_t moves = 0;
    Batch batch(states.words, [&](Batch& full) { moves += full.size, Control::current()->poll(); });
    for (size_t probe = 0; probe < kProbed; ++probe) {
      size_t state = scrambled(probe) % states.size();
      join.rule->expand(states, state, state + 1, batch);
    }
    batch.flush();
    return moves * states.size() > kProbed * kMovesPerState * most_states_;
  }

  void keep_unused(Sample& sample, const Buffer<i32>& slots) const {
    sample.table = kept(sample.table, [&](const u64* key) {
      return std::ranges::none_of(slots, [&](i32 slot) { return specification_.use(key, slot); });
    });
  }

  static const u64* surveyed(const Table& table, size_t turn) {
    return table.key(table.size() <= kSurveyed ? turn : scrambled(turn) % table.size());
  }

  double usage(const Table& table, i32 slot) const {
    const size_t turns = std::min(kSurveyed, table.size());
    double used = 0;
    for (size_t turn = 0; turn < turns; ++turn) used += specification_.use(surveyed(table, turn), slot) > 0;
    return used / std::max<size_t>(turns, 1);
  }

  // Takes the slot that stays open longest, so that the same few serve for many joins. But under a limit it
  // takes the least used, which forces the fewest detours.
  void shrink(Sample& sample, size_t node) {
    trial_.exact = false;
    Buffer<i32> slots;
    double least = 1;
    for (i32 slot : nodes_[node].open) {
      const double used = usage(sample.table, slot);
      if (used <= kLeastUse || used > kMostUse || used >= least) continue;
      if (specification_.limited) slots.clear(), least = used;
      slots.push_back(slot);
    }
    if (slots.empty()) {
      sample.thinned *= 2;
      sample.table = kept(sample.table, [turn = 0](const u64*) mutable { return turn++ % 2; });
      return;
    }
    for (size_t above = parents_[node], far = 0; above && far < kHorizon; above = parents_[above], ++far) {
      Buffer<i32> left = slots;
      std::erase_if(left, [&](i32 slot) { return !holds(nodes_[above].open, slot); });
      if (left.empty()) break;
      slots = left;
    }
    sample.unused.push_back(slots[0]);
    keep_unused(sample, {slots[0]});
  }

  // If each state used k of w slots, the next would multiply them by 1 + k / (w + 1 − k); if slots were independent,
  // each would by the same. Leaving out one slot, and then two, shows where the table lies between these.
  double growth(const Sample& sample, size_t node) const {
    const double width = nodes_[node].open.size() - sample.unused.size();
    if (sample.unused.empty() || !sample.table.size()) return 1;
    const size_t turns = std::min(kSurveyed, sample.table.size());
    double one = 0, two = 0;  // the shares of the states that lack so many given slots
    for (size_t turn = 0; turn < turns && width > 1; ++turn) {
      double free = width;
      for (i32 slot : nodes_[node].open) free -= specification_.use(surveyed(sample.table, turn), slot) > 0;
      one += free / width / turns, two += free * (free - 1) / (width * (width - 1)) / turns;
    }
    if (one <= 0) return std::pow(specification_.uses, sample.unused.size());
    if (one > 1 - 1e-9) return 1;
    const double odds = one / (1 - one), slope = std::clamp(odds - two / (one - two), 0.0, 1 / (width * (1 - one)));
    double factor = 1;
    for (size_t slot = 1; slot <= sample.unused.size(); ++slot) factor *= 1 + 1 / std::max(odds + slot * slope, 0.2);
    return std::pow(factor, specification_.regrowth);
  }

  const Specification& specification_;
  const Buffer<Node>& nodes_;
  const size_t most_states_;
  Buffer<size_t> parents_;
  Buffer<double> bits_;  // about those of each node's coefficients
  const size_t most_limbs_;
  std::map<size_t, Sample> samples_;
  Trial trial_;
};

}  // namespace

Trial trial(Specification& specification, size_t most_states, double most_moves) {
  return Forecaster(specification, most_states).run(most_moves);
}

Buffer<i32> stretches(const Specification& specification) {
  const Buffer<Node>& nodes = specification.nodes;
  Buffer<i32> triples, firsts;
  for (i32 at = specification.leaf_count(); size_t(at) < specification.root(); ++at) {
    Control::current()->poll();
    for (i32 slot : nodes[at].open) {
      firsts.resize(std::max<size_t>(firsts.size(), slot + 1));
      if (!firsts[slot]) firsts[slot] = at;
      if (nodes[at + 1].heavy == at && !holds(nodes[at + 1].touched, slot)) continue;
      triples.insert(triples.end(), {std::exchange(firsts[slot], 0), at, slot});
    }
  }
  return triples;
}

}  // namespace halves::frontier
