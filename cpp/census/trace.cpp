#include "census/trace.hpp"

namespace halves::census {
namespace {

// Only long halves credit their parts. A path or cycle has two long halves: from one centre if its length is even, and
// from the two ways of cutting it if that is odd. Each part must be credited twice in all, so once by each half if both
// hold it, and else twice by one. This is how often a half of `length` steps credits the part at `step`.
Two credits(const Question& question, i32 step, i32 length) {
  if (question.per == Per::start) return {1, 1};
  if (question.per == Per::edge) return {2, step == (question.cycles ? length : 1) ? 1u : 2u};
  if (step == 0) return {1, question.cycles};
  return question.cycles && step == length ? Two{1, 0} : Two{2, 2};
}

template <class Ring>
void credit_level(const Question& question, const Trace& trace, i32 step, i32 length, Ring ring, Table table) {
  Two times = credits(question, step, length);
  u64 *odd = table[2 * length - 1], *even = 2 * length <= question.longest ? table[2 * length] : nullptr;
  HalfPacer pacer;
  auto add = [&](size_t key, u64 weight, Two onward) {
    pacer.spend(1);
    if (even) even[key] = ring.add(even[key], ring.mul(ring.mul(times.even, weight), onward.even));
    odd[key] = ring.add(odd[key], ring.mul(ring.mul(times.odd, weight), onward.odd));
  };
  const auto& [states, steps, onward] = trace.levels[step];
  if (question.per != Per::edge) {
    for (size_t i = 0; i < states.size(); ++i) add(states[i].end, states[i].weight, onward[i]);
  } else if (step) {
    const Buffer<State>& before = trace.levels[step - 1].states;
    for (auto [from, to, arc] : steps) add(trace.arcs.edges[arc], before[from].weight, onward[to]);
  }
}

void pull_back(Trace& trace, i32 step, Modulus ring) {
  Level &level = trace.levels[step], &before = trace.levels[step - 1];
  before.onward.assign(before.states.size(), {});
  for (HalfPacer pacer; auto [from, to, arc] : level.steps) {
    pacer.spend(1);
    const u64 weight = trace.arcs.weights[arc];
    add_to(ring, before.onward[from],
           {ring.mul(weight, level.onward[to].even), ring.mul(weight, level.onward[to].odd)});
  }
}

}  // namespace

void credit_trace(const Question& question, Trace& trace, i32 length, Modulus ring, Table table) {
  for (i32 step = length;; --step) {
    ring.with_word_ring([&](auto known) { credit_level(question, trace, step, length, known, table); });
    if (step == 0 || question.per == Per::start) return;
    pull_back(trace, step, ring);
  }
}

}  // namespace halves::census
