// The sampler of search trees. The planner's forecasts, estimates, `at_most` and listed samples all come from it.
//
// It is Knuth's estimate: a sampled node stands for as many as the inverse of its chance. A lone random branch mostly
// dies in a dead end and misses the bulk of the tree. So a probe goes through the tree itself, and keeps a node with a
// chance in proportion to its share of what is known of its level. A small tree is then measured exactly.
#pragma once

#include <cmath>
#include <span>

#include "search/tree.hpp"

namespace halves::search {

// Numbers that may be vast are natural logarithms here.
struct Probe {
  double population;  // about how many nodes of each level to visit, if its weight is known; 0 for all
  u64 seed = 0;       // 0 draws no lots but spreads them evenly, which is steadier in a deep tree, and not quite fair
  std::span<const double> log_levels = {};               // the tilted weight of each level, from earlier probes
  double known = 0;                                      // their populations together
  u64 most_steps = UINT64_MAX, most_found = UINT64_MAX;  // it gives up after these
  double most_nodes = INFINITY;                          // of one depth; what lies deeper can't matter

  // For each choice, or for none: the size of its weight, what it is thought to be worth, and its weight's sign.
  std::span<const double> log_weights = {}, log_tilts = {};
  std::span<const i32> signs = {};
  bool measures_room = false;  // whether a node is worth more for the room that it leaves

  // Structures take up places in a row, one each, or if `log_unit` is finite more than their weight in that unit.
  std::span<const u64> picks = {};  // places, in rising order
  double log_unit = INFINITY;
};

// Estimates for each depth.
struct Levels {
  std::vector<double> nodes, steps;
  bool is_ended = true;  // the probe didn't give up
};

struct Findings {
  Levels levels;
  std::vector<double> log_positive, log_negative;  // unbiased estimates of the structures' weight, by size
  std::vector<double> log_levels;                  // for the next probe
  u64 steps = 0, found = 0, places = 0;
  bool is_whole = true;                                  // no node was left out
  std::vector<std::pair<std::vector<i32>, u64>> picked;  // the choices of each, and how many places it has
};

Findings probe(Tree& tree, const Probe& probe);

struct Survey {
  double effort;            // the most steps that are worth spending
  double slowness;          // how many of them a probe spends on each step of the tree
  double least_population;  // unless that is very slow
};

// The mean of ever larger probes, until they agree or have cost a small share of the tree's own steps.
Levels survey(Tree& tree, Survey survey);

}  // namespace halves::search
