#include "listing/walk.hpp"

#include <cmath>
#include <random>

#include "core/hashing.hpp"

namespace halves::listing {
namespace {

constexpr double kNothing = -INFINITY;

double log_sum(double a, double b) {
  return std::min(a, b) == kNothing ? std::max(a, b) : std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

// Knuth's estimate, with a population: a node is kept with a chance in proportion to its share of its level's weight,
// and then stands for as many as the inverse of that chance. The chance depends only on what came before, so there is
// no bias.
class Prober {
 public:
  struct State {
    double log_share = 0, log_value = 0;  // tilted weight and true weight, both over the chance
    double copies = 1;
    i32 sign = 1;
  };

  Prober(Tree& tree, const Probe& probe)
      : tree_(tree), probe_(probe), random_(probe.seed), log_population_(std::log(probe.population)) {
    tree.measures_room = probe.measures_room;
    for (double log_tilt : probe.log_tilts) tilts_.push_back(std::exp(log_tilt));
  }

  bool visit(State state, std::span<const i32> choices, auto descend) {
    size_t depth = tree_.taken.size();
    if (depth == findings.nodes.size()) findings.nodes.push_back(0);
    findings.nodes[depth] += state.copies;
    findings.all_steps += state.copies * (tree_.steps - std::exchange(findings.steps, tree_.steps));
    if (tree_.is_complete()) record(state);
    double log_floor = probe_.population && !choices.empty() ? floor_of_level(state, choices) : kNothing;
    // Chances add up, and each whole one takes a child, which is steadier than a lot for each.
    double odds = probe_.population ? std::exp(state.log_share - log_floor) : 0, credit = (random_() >> 11) * 0x1p-53;
    for (size_t index = choices.size(); index--;) {
      i32 choice = choices[index];
      State child = {state.log_share + probe_.log_tilts[choice], state.log_value + probe_.log_weights[choice],
                     state.copies, state.sign * probe_.signs[choice]};
      if (child.log_share < log_floor) {
        double chance = odds * tilts_[choice];
        if ((credit += chance) < 1) {
          findings.is_whole = false;
          continue;
        }
        credit--;
        child = {log_floor, child.log_value + log_floor - child.log_share, child.copies / chance, child.sign};
      }
      descend(choice, child);
    }
    bool goes_on = tree_.steps < probe_.most_steps && findings.found < probe_.most_found;
    findings.is_whole &= goes_on;
    return goes_on;
  }

  Findings findings;

 private:
  // The least tilted weight with which a child is sure to be kept.
  double floor_of_level(State state, std::span<const i32> choices) {
    size_t level = tree_.level();
    if (level >= findings.log_levels.size()) findings.log_levels.resize(level + 1, kNothing);
    double tilts = 0, &seen = findings.log_levels[level];
    for (i32 choice : choices) tilts += tilts_[choice];
    seen = log_sum(seen, state.log_share + std::log(tilts) + tree_.log_room);
    return std::max(seen, level < probe_.log_levels.size() ? probe_.log_levels[level] : kNothing) - log_population_ -
           tree_.log_room;
  }

  void record(State state) {
    findings.found++;
    if (probe_.picks.empty()) {
      if (probe_.most_found < UINT64_MAX) return;
      std::vector<double>& totals = state.sign > 0 ? findings.log_positive : findings.log_negative;
      if (totals.size() <= size_t(tree_.size)) totals.resize(tree_.size + 1, kNothing);
      totals[tree_.size] = log_sum(totals[tree_.size], state.log_value);
      return;
    }
    u64 places = std::isfinite(probe_.log_unit) ? u64(std::exp(state.log_value - probe_.log_unit)) + 1 : 1;
    findings.places += places;
    while (findings.picked.size() < probe_.picks.size() && probe_.picks[findings.picked.size()] < findings.places)
      findings.picked.emplace_back(tree_.taken, places);
  }

  Tree& tree_;
  const Probe& probe_;
  std::mt19937_64 random_;
  double log_population_;
  std::vector<double> tilts_;
};

}  // namespace

std::vector<u64> count(Tree& tree, Weights weights, size_t depth, Share share, Layout layout, Modulus modulus,
                       Control& control) {
  Buffer<u64> table(layout.rows * layout.keys);
  std::vector<i64> keys;
  walk(tree, u64(1), control, [&](u64 weight, std::span<const i32> choices, auto descend) {
    bool is_dealing = tree.taken.size() + 1 == depth;
    if ((tree.taken.size() >= depth || !share.index) && tree.is_complete()) {
      u64* row = table.data() + (layout.rows > 1 ? tree.size - layout.low : 0) * layout.keys;
      keys.clear();
      tree.list_keys(keys);
      for (i64 key : keys) row[key] = modulus.add(row[key], weight);
    }
    u64 hash = is_dealing ? hash_items(tree.taken) : 0;
    for (i32 choice : choices) {
      if (!is_dealing || share.has(scrambled(hash + choice))) descend(choice, modulus.mul(weight, weights[choice]));
    }
    return true;
  });
  return {table.begin(), table.end()};
}

Findings probe(Tree& tree, const Probe& probe, Control& control) {
  Prober prober(tree, probe);
  walk(tree, Prober::State(), control, [&](auto&... arguments) { return prober.visit(arguments...); });
  return std::move(prober.findings);
}

}  // namespace halves::listing
