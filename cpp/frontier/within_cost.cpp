// The joins are first unfolded into a circuit, with a gate for each degree of each state. A gate then gets a sorted
// list of costs with their weights: of its partial solutions (inside), or of the ways to complete them (outside).
#include "frontier/within_cost.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "core/pacer.hpp"
#include "frontier/join.hpp"

namespace halves::frontier {
namespace {

enum Role { kHeavy, kLight, kResult };
using Wire = std::array<u32, 3>;  // a gate in each role

template <class Cost>
class Circuit {
 public:
  // A dry run only guesses the length of each list.
  Circuit(const Specification& specification, const Tariff& tariff, Modulus modulus, bool is_dry)
      : specification_(specification),
        tariff_(tariff),
        ring_(modulus),
        is_dry_(is_dry),
        budget_(cost_of(tariff.cost_words.size() / 2 - 1)),
        layers_(specification.nodes.size()) {
    unfold();
    for (size_t node = specification.root(); node >= specification.leaf_count(); --node) bound_outside(node);
  }

  // Lists come up the heavy children from a leaf and down them from the root, the shorter first, until they meet.
  u64 count() {
    std::vector<size_t> spine = {specification_.root()};
    while (spine.back() >= specification_.leaf_count()) spine.push_back(layers_[spine.back()].heavy);
    Lists inside = listed(spine.back()), outside;
    for (const Gate& gate : layers_.back().gates) {
      if (!gate.outside.low) outside.terms.push_back({0, 1});
      outside.close(!gate.outside.low);
    }
    for (size_t low = spine.size() - 1, high = 0; low > high;) {
      const bool rises = inside.total() <= outside.total();
      const size_t node = rises ? spine[--low] : spine[high++];
      Lists& own = rises ? inside : outside;
      held_ = (rises ? outside : inside).total();
      own = joined(node, own, listed(layers_[node].light), rises ? kResult : kHeavy);
    }
    u64 total = 0;
    for (size_t gate = 0; !is_dry_ && gate + 1 < inside.starts.size(); ++gate) {
      const std::span<const Term> ways = outside[gate], parts = inside[gate];
      u64 affordable = 0;
      for (size_t taken = 0, way = ways.size(); way--;) {
        for (; taken < parts.size() && parts[taken].cost + ways[way].cost <= budget_; ++taken)
          affordable = ring_.add(affordable, parts[taken].weight);
        total = ring_.add(total, ring_.mul(affordable, ways[way].weight));
      }
      pacer_.spend(ways.size() + parts.size());
    }
    return total;
  }

  struct Term {
    Cost cost;
    u64 weight;
  };
  double added = 0, most_held = 0, bytes = 0;  // terms, terms, and of the circuit

 private:
  static constexpr double kMergeCost = 3;  // of a term, against one that is added into an array
  static constexpr size_t kDenseSlack = 3;

  // Costs beyond the budget are all the same, one more than it.
  struct Bounds {
    Cost low, high;
    void widen(Bounds other) { low = std::min(low, other.low), high = std::max(high, other.high); }
  };
  struct Gate {
    Bounds inside, outside;
  };
  struct Layer {
    Buffer<Gate> gates;
    Buffer<Wire> wires;
    i32 heavy = -1, light = -1;  // here the former is the child with more gates below it
    size_t below = 0;
  };
  struct Lists {
    Buffer<Term> terms;
    Buffer<double> starts = {0};  // a dry run has these alone

    void close(double length) { starts.push_back(starts.back() + length); }
    double total() const { return starts.back(); }
    double length(size_t gate) const { return starts[gate + 1] - starts[gate]; }
    std::span<const Term> operator[](size_t gate) const { return std::span(terms).subspan(starts[gate], length(gate)); }
  };

  Cost cost_of(size_t part) const {
    return u128(tariff_.cost_words[2 * part + 1]) << 64 | tariff_.cost_words[2 * part];
  }
  Bounds nothing() const { return {budget_ + 1, 0}; }
  Bounds sum(Bounds a, Bounds b) const {
    return {std::min(a.low + b.low, budget_ + 1), std::min(a.high + b.high, budget_ + 1)};
  }
  std::span<const i32> parts_of(size_t leaf, size_t gate) const {
    return tariff_.parts[specification_.leaves.starts[leaf] + gate];
  }

  void unfold() {
    const int stride_bits = specification_.arithmetic.stride_bits;
    std::vector<Table> tables(layers_.size());
    for (size_t node = 0; node < layers_.size(); ++node) {
      Layer& layer = layers_[node];
      Buffer<Gate>& gates = layer.gates;
      Buffer<Wire>& wires = layer.wires;
      if (node < specification_.leaf_count()) {
        gates.assign((tables[node] = specification_.leaf_table(node)).size(), {nothing(), nothing()});
        for (size_t gate = 0; gate < gates.size(); ++gate) {
          for (i32 part : parts_of(node, gate)) gates[gate].inside.widen({cost_of(part), cost_of(part)});
        }
        continue;
      }
      const size_t heavy = specification_.nodes[node].heavy, light = specification_.nodes[node].light;
      const Join join(specification_, node, std::move(tables[light]));
      const Table states = std::move(tables[heavy]);
      Effort effort;
      const Table& result = tables[node] = join(states, effort);
      KeyIndex index(result.words, result.size());
      for (size_t at = 0; at < result.size(); ++at) {
        index.insert(result.key(at));
        gates.resize(gates.size() + result.values.window(at).size, {nothing(), nothing()});
      }
      join.expand(states, [&](Batch& batch) {
        for (size_t at = 0; at < batch.size; ++at) {
          const u32 target = index.find(&batch.keys[at * states.words]);
          if (target == HashIndex::kAbsent) continue;
          const Window one = states.values.window(batch.moves[at].left), to = result.values.window(target),
                       other = join.options.values.window(batch.moves[at].right);
          for (u32 i = 0; i < one.size; ++i) {
            for (u32 j = 0; j < other.size; ++j) {
              const u32 place = ((one.low + other.low - to.low) >> stride_bits) + i + j;
              const Bounds own =
                  sum(layers_[heavy].gates[one.start + i].inside, layers_[light].gates[other.start + j].inside);
              if (place >= to.size || own.low > budget_) continue;
              wires.push_back({one.start + i, other.start + j, to.start + place});
              gates[to.start + place].inside.widen(own);
            }
          }
        }
      });
      layer.heavy = heavy, layer.light = light,
      layer.below = gates.size() + layers_[heavy].below + layers_[light].below;
      if (layers_[light].below > layers_[heavy].below) {
        std::swap(layer.heavy, layer.light);
        for (Wire& wire : wires) std::swap(wire[kHeavy], wire[kLight]);
      }
      bytes += 2 * (sizeof(Gate) * gates.size() + sizeof(Wire) * wires.size());
    }
    const Table& last = tables.back();
    for (size_t at = 0; at < last.size(); ++at) {
      const Window window = last.values.window(at);
      for (u32 place = 0; place < window.size && specification_.is_solution(last.key(at)); ++place)
        layers_.back().gates[window.start + place].outside = {0, 0};
    }
  }

  // Also drops the wires that no solution can afford.
  void bound_outside(size_t node) {
    Buffer<Gate>&heavy = layers_[layers_[node].heavy].gates, &light = layers_[layers_[node].light].gates;
    std::erase_if(layers_[node].wires, [&](Wire wire) {
      pacer_.spend(1);
      const Bounds outside = layers_[node].gates[wire[kResult]].outside;
      Gate &one = heavy[wire[kHeavy]], &other = light[wire[kLight]];
      if (sum(outside, sum(one.inside, other.inside)).low > budget_) return true;
      one.outside.widen(sum(outside, other.inside)), other.outside.widen(sum(outside, one.inside));
      return false;
    });
  }

  // The inside lists of a node, from all of its subtree.
  Lists listed(size_t top) {
    std::vector<size_t> nodes = {top};
    for (size_t at = 0; at < nodes.size(); ++at) {
      const Layer& node = layers_[nodes[at]];
      if (node.heavy >= 0) nodes.insert(nodes.end(), {size_t(node.heavy), size_t(node.light)});
    }
    std::ranges::sort(nodes);
    std::map<size_t, Lists> made;
    for (size_t node : nodes) {
      Lists& lists = made[node];
      if (const Layer& own = layers_[node]; own.heavy >= 0)
        lists = joined(node, made.extract(own.heavy).mapped(), made.extract(own.light).mapped(), kResult);
      for (size_t gate = 0; node < specification_.leaf_count() && gate < layers_[node].gates.size(); ++gate) {
        for (i32 part : parts_of(node, gate)) lists.terms.push_back({cost_of(part), tariff_.weights[part]});
        std::ranges::sort(lists.terms.begin() + lists.total(), lists.terms.end(), {}, &Term::cost);
        lists.close(parts_of(node, gate).size());
      }
    }
    return std::move(made[top]);
  }

  // The inside lists of the result from those of the heavy child, or the outside lists the other way.
  Lists joined(size_t node, const Lists& known, const Lists& light, Role wanted) {
    const Role given = wanted == kResult ? kHeavy : kResult;
    const Buffer<Gate>& gates = layers_[wanted == kResult ? node : layers_[node].heavy].gates;
    Buffer<Wire> wires = std::move(layers_[node].wires), sorted(wires.size());
    Buffer<size_t> ends(gates.size() + 1);
    for (Wire wire : wires) ends[wire[wanted] + 1]++;
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (Wire wire : wires) sorted[ends[wire[wanted]]++] = wire;
    Lists lists;
    for (size_t gate = 0, first = 0; gate < gates.size(); first = ends[gate++]) {
      const auto own_wires = std::span(sorted).subspan(first, ends[gate] - first);
      const auto [own, rest] = wanted == kResult ? gates[gate] : Gate{gates[gate].outside, gates[gate].inside};
      double products = 0;
      for (Wire wire : own_wires) products += known.length(wire[given]) * light.length(wire[kLight]);
      // Above `most` no rest can be afforded, and up to `least` any can, so that those costs are as one.
      const Cost most = std::min(own.high, budget_ - std::min(rest.low, budget_));
      const Cost least = std::min(std::max(own.low, budget_ - std::min(rest.high, budget_)), most);
      const double range = most - least + 1.0;
      const bool is_dense = range <= kDenseSlack * products;
      pacer_.spend(1);
      if (is_dry_) {
        added += is_dense
                     ? products + range
                     : kMergeCost * products *
                           std::log2(2 + products / (1 + known.length(own_wires.empty() ? 0 : own_wires[0][given])));
        lists.close(
            std::min({products * std::min(2 * range / (own.high - own.low + 1.0), 1.0) + !!products, products, range}));
        continue;
      }
      const size_t before = lists.terms.size();
      if (is_dense) dense_.assign(range, 0);
      for (Wire wire : own_wires) {
        std::span<const Term> many = known[wire[given]], few = light[wire[kLight]];
        if (few.size() > many.size()) std::swap(many, few);
        for (const Term shift : few) {
          pacer_.spend(many.size() + 1);
          ring_.with_word_ring([&](auto ring) {
            for (const Term& term : many) {
              const Cost cost = std::max(term.cost + shift.cost, least);
              const u64 weight = shift.weight == 1 ? term.weight : ring.mul(term.weight, shift.weight);
              if (cost > most) break;
              is_dense ? void(dense_[cost - least] = ring.add(dense_[cost - least], weight))
                       : lists.terms.push_back({cost, weight});
            }
          });
          if (!is_dense) runs_.push_back(lists.terms.size());
        }
      }
      for (size_t at = 0; is_dense && at < dense_.size(); ++at) {
        if (dense_[at]) lists.terms.push_back({least + at, dense_[at]});
      }
      if (!is_dense) merge_runs(lists.terms, before);
      lists.close(lists.terms.size() - before);
    }
    most_held = std::max(most_held, held_ + known.total() + light.total() + 2 * lists.total());
    return lists;
  }

  // Makes one list of the sorted runs from `first` on, in which no cost repeats.
  void merge_runs(Buffer<Term>& terms, size_t first) {
    auto is_cheaper = [](const Term& a, const Term& b) { return a.cost < b.cost; };
    auto at = [&](size_t run) { return terms.begin() + (run ? runs_[std::min(run, runs_.size()) - 1] : first); };
    for (size_t width = 1; width < runs_.size(); width *= 2) {
      for (size_t run = 0; run + width < runs_.size(); run += 2 * width) {
        spare_.assign(at(run), at(run + width)), pacer_.spend(spare_.size() + 1);
        auto to = at(run), other = at(run + width), end = at(run + 2 * width);
        for (auto one = spare_.begin(); one != spare_.end();)
          *to++ = other != end && is_cheaper(*other, *one) ? *other++ : *one++;
      }
    }
    runs_.clear();
    size_t kept = first;
    for (size_t next = first; next < terms.size(); ++next) {
      if (kept > first && terms[kept - 1].cost == terms[next].cost) {
        terms[kept - 1].weight = ring_.add(terms[kept - 1].weight, terms[next].weight);
      } else {
        terms[kept++] = terms[next];
      }
    }
    terms.resize(kept);
  }

  const Specification& specification_;
  const Tariff& tariff_;
  const Modulus ring_;
  const bool is_dry_;
  const Cost budget_;
  Buffer<Layer> layers_;  // for each node
  double held_ = 0;       // terms, on the other side of the middle
  Buffer<u64> dense_;
  Buffer<Term> spare_;
  Buffer<size_t> runs_;  // where each ends
  PlanningPacer pacer_;
};

auto with_circuit(const Specification& specification, const Tariff& tariff, Modulus modulus, bool is_dry, auto use) {
  const std::span budget = tariff.cost_words.last(2);
  if (budget[1] || budget[0] >> 62) return use(Circuit<u128>(specification, tariff, modulus, is_dry));
  return use(Circuit<u64>(specification, tariff, modulus, is_dry));
}

}  // namespace

u64 count_within_cost(const Specification& specification, const Tariff& tariff, Modulus modulus) {
  return with_circuit(specification, tariff, modulus, false, [](auto&& circuit) { return circuit.count(); });
}

std::pair<double, double> forecast_within_cost(const Specification& specification, const Tariff& tariff) {
  return with_circuit(specification, tariff, {}, true, []<class Made>(Made&& circuit) {
    circuit.count();
    return std::pair(circuit.added + circuit.bytes, circuit.bytes + circuit.most_held * sizeof(typename Made::Term));
  });
}

}  // namespace halves::frontier
