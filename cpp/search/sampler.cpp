#include "search/sampler.hpp"

#include <numbers>
#include <numeric>

#include "core/hashing.hpp"

namespace halves::search {
namespace {

constexpr double kFewestSamples = 2;

// A number that may be beyond doubles. Arithmetic on logarithms would take most of a probe's time.
class Vast {
 public:
  Vast(double value = 0, i64 scale = 0) : value_(value), scale_(scale) {
    while (value_ > kUnit && value_ < INFINITY) value_ /= kUnit, ++scale_;
    while (value_ && value_ < 1 / kUnit) value_ *= kUnit, --scale_;
  }
  static Vast exp(double log) {
    return std::isfinite(log) ? Vast(std::exp(log - i64(log / kLogUnit) * kLogUnit), log / kLogUnit) : Vast();
  }
  double log() const { return std::log(value_) + scale_ * kLogUnit; }

  Vast operator*(Vast other) const { return {value_ * other.value_, scale_ + other.scale_}; }
  double operator/(Vast other) const { return other.value_ ? at(other.scale_) / other.value_ : INFINITY; }
  void operator+=(Vast other) {
    const i64 scale = !value_ || (other.value_ && other.scale_ > scale_) ? other.scale_ : scale_;
    *this = {at(scale) + other.at(scale), scale};
  }

 private:
  static constexpr double kUnit = 0x1p256, kLogUnit = 256 * std::numbers::ln2;
  double at(i64 scale) const {
    return scale == scale_ ? value_ : std::ldexp(value_, 256 * std::clamp<i64>(scale_ - scale, -9, 9));
  }

  double value_;
  i64 scale_;
};

// An entry of a table that grows as it is needed.
template <class T>
T& entry(std::vector<T>& table, size_t index) {
  if (index >= table.size()) table.resize(index + 1);
  return table[index];
}

std::vector<double> logs_of(std::span<const Vast> numbers) {
  std::vector<double> logs;
  for (Vast number : numbers) logs.push_back(number.log());
  return logs;
}

class Prober {
 public:
  struct State {
    Vast share = 1, value = 1;  // tilted weight and true weight, both over the chance
    double copies = 1;
    i32 sign = 1;
  };

  Prober(Tree& tree, const Probe& probe) : tree_(tree), probe_(probe), population_(probe.population) {
    tree.measures_room = probe.measures_room, tree.is_sampled = probe.population && probe.seed, tree.steps = 0;
    for (double log_tilt : probe.log_tilts) tilts_.push_back(std::exp(log_tilt));
    for (double log_weight : probe.log_weights) weights_.push_back(Vast::exp(log_weight));
    for (double log_level : probe.log_levels) known_.push_back(Vast::exp(log_level));
  }

  Findings run() && {
    found_.levels.nodes = {1};
    walk(tree_, State(), [&](State state, std::span<const i32> choices, auto descend) {
      const size_t depth = tree_.taken.size();
      entry(found_.levels.steps, depth) += state.copies * (tree_.steps - found_.steps), found_.steps = tree_.steps;
      if (tree_.is_complete()) record(state);
      if (!choices.empty() && depth < hopeless_depth_) thin(state, choices, descend);
      return found_.levels.is_ended = tree_.steps < probe_.most_steps && found_.found < probe_.most_found;
    });
    found_.is_whole &= found_.levels.is_ended && hopeless_depth_ == SIZE_MAX;
    found_.levels.steps.resize(found_.levels.nodes.size());
    const double own = std::max(probe_.population, 1.0) / (std::max(probe_.population, 1.0) + probe_.known);
    for (Vast& level : seen_) level = level * own;
    for (size_t level = 0; level < known_.size(); ++level) entry(seen_, level) += known_[level] * (1 - own);
    found_.log_levels = logs_of(seen_);
    found_.log_positive = logs_of(totals_[0]), found_.log_negative = logs_of(totals_[1]);
    return std::move(found_);
  }

 private:
  // Chances add up along a level, and each whole one takes a child, which is steadier than a lot for each. They depend
  // only on the levels before, so there is no bias.
  void thin(State state, std::span<const i32> choices, auto descend) {
    const size_t depth = tree_.taken.size(), level = tree_.level();
    if ((entry(found_.levels.nodes, depth + 1) += state.copies * tree_.stride * choices.size()) > probe_.most_nodes)
      hopeless_depth_ = depth + 1, population_ = kFewestSamples;
    own_tilts_.resize(choices.size());
    tree_.guess(choices, own_tilts_);
    for (size_t index = 0; !tilts_.empty() && index < choices.size(); ++index)
      own_tilts_[index] *= tilts_[choices[index]];
    const double odds = population_ ? odds_at(level, state.share * tree_.stride) : INFINITY;
    while (credits_.size() <= level) {
      const double lot = scrambled(scrambled(probe_.seed) + credits_.size()) * 0x1p-64;
      credits_.push_back(std::fmod(probe_.seed ? lot : 0.5 + credits_.size() * std::numbers::phi, 1));
    }
    found_.is_whole &= tree_.stride == 1;
    double credit = credits_[level];
    for (size_t index = 0; index < choices.size(); ++index) {
      const double chance = std::min(1.0, odds * own_tilts_[index]);
      if (chance < 1 && (credit += chance) < 1) {
        found_.is_whole = false;
        continue;
      }
      credit -= chance < 1;
      const double times = tree_.stride / chance;
      State child = state;
      const i32 choice = choices[index];
      if (population_)
        child = {state.share * (own_tilts_[index] * times), state.value * times, state.copies * times, state.sign};
      if (!weights_.empty()) child.value = child.value * weights_[choice], child.sign *= probe_.signs[choice];
      descend(choice, child);
    }
    credits_[level] = credit;
  }

  // The chance of a child whose tilt is 1.
  double odds_at(size_t level, Vast share) {
    if (probe_.measures_room) share = share * Vast::exp(tree_.log_room);
    Vast& seen = entry(seen_, level);
    seen += share * std::accumulate(own_tilts_.begin(), own_tilts_.end(), 0.0);
    // While a level's weight is unknown, its early nodes get more than their share. The first level is seen all at
    // once, and gets as much more.
    const bool is_first = !level && !probe_.known && population_ > 1;
    const double more = is_first ? 1 + std::log(std::max(own_tilts_.size() / population_, 1.0)) : 1;
    return more * population_ * std::min(share / seen, share / entry(known_, level));
  }

  void record(State state) {
    found_.found++;
    if (probe_.picks.empty()) return entry(totals_[state.sign < 0], tree_.size) += state.value;
    u64 places = std::isfinite(probe_.log_unit) ? u64(std::exp(state.value.log() - probe_.log_unit)) + 1 : 1;
    found_.places += places;
    while (found_.picked.size() < probe_.picks.size() && probe_.picks[found_.picked.size()] < found_.places)
      found_.picked.emplace_back(tree_.taken, places);
  }

  Tree& tree_;
  const Probe& probe_;
  double population_;
  Findings found_;
  std::vector<Vast> weights_, seen_, known_, totals_[2];
  std::vector<double> tilts_, own_tilts_, credits_;
  size_t hopeless_depth_ = SIZE_MAX;
};

}  // namespace

Findings probe(Tree& tree, const Probe& probe) { return Prober(tree, probe).run(); }

Levels survey(Tree& tree, Survey survey) {
  constexpr double kLeastEffort = 3e4, kLavishEffort = 5e6, kLongestProbe = 4e7;
  constexpr double kShare = 0.03;                           // of the steps that are being estimated
  constexpr double kOutOfReach = 1e13, kRoughEffort = 3e5;  // hours of work need only a rough figure
  constexpr double kGrowth = 4, kTrustedPopulation = 64, kError = 0.15, kEndless = 1e40;
  auto total = [](const Levels& levels) { return std::accumulate(levels.steps.begin(), levels.steps.end(), 0.0); };
  Findings last;
  Levels mean;
  for (double population = 1, known = 0, spent = 0;; known += population, population *= kGrowth) {
    const u64 most_steps = std::max(kLongestProbe, survey.effort) / survey.slowness;
    last = probe(tree, {population, u64(known), last.log_levels, known, most_steps, UINT64_MAX, kEndless});
    if (last.is_whole || !last.levels.is_ended) return last.is_whole || !known ? last.levels : mean;
    const bool agrees = std::abs(total(last.levels) - total(mean)) < kError * total(mean);
    for (auto part : {&Levels::nodes, &Levels::steps}) {
      for (size_t depth = 0; depth < std::max((mean.*part).size(), (last.levels.*part).size()); ++depth) {
        double& value = entry(mean.*part, depth);
        value += (entry(last.levels.*part, depth) - value) * population / (known + population);
      }
    }
    const double allowed = total(mean) > kOutOfReach ? kRoughEffort : std::max(kLeastEffort, kShare * total(mean));
    const double most = population < survey.least_population ? kLavishEffort : std::min(survey.effort, allowed);
    spent += survey.slowness * last.steps;
    if (kGrowth / 2 * spent > most || (agrees && population >= kTrustedPopulation)) return mean;
  }
}

}  // namespace halves::search
