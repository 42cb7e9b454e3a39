// Simpath by classes of twins. All that matters about an end of a fragment is its reach: the unswept vertices that it
// can be joined to, with the weights of those arcs. Ends of one reach share a label, and a state is a multiset of pairs
// of labels. Each vertex in turn is left out, begins a fragment, extends one, or joins two. The degree counts vertices,
// and a path is a cycle through one given fragment, from its finish to its start.
//
// In an undirected graph the two ends of a fragment may have one label. They then offer one choice, not two, and the
// count was doubled when the fragment came about, unless it is a lone vertex, whose two ends really are the same.
// It follows that every undirected cycle is counted twice.
#include <array>
#include <cmath>
#include <cstring>
#include <map>

#include "core/bits.hpp"
#include "core/pacer.hpp"
#include "frontier/problems.hpp"
#include "frontier/tour.hpp"

namespace halves::frontier {
namespace {

using Label = u8;                    // from 1
constexpr Label kDead = 255;         // an end with no neighbour left
constexpr size_t kLongestKey = 250;  // fragments

// The labels of the first end and the last. A key lists them in falling order, and then at least one 0.
using Fragment [[gnu::may_alias]] = u16;
constexpr u16 kClosed = 0xffff;
constexpr Label first_of(u16 fragment) { return fragment >> 8; }
constexpr Label last_of(u16 fragment) { return fragment & 255; }
constexpr u16 fragment_of(Label first, Label last, bool directed) {
  return directed || first <= last ? first << 8 | last : last << 8 | first;
}
const Fragment* fragments_of(const u64* key) { return reinterpret_cast<const Fragment*>(key); }

using Lanes [[gnu::vector_size(16)]] = u16;
Lanes load(const void* from) {
  Lanes lanes;
  return std::memcpy(&lanes, from, sizeof lanes), lanes;
}

// A list of arcs in the order of the sweep. Equal lists are one object, and the sweep moves an end along `rest`.
struct Reach {
  i32 vertex, kind;
  bool last;
  i32 rest, size;
  Label label = kDead;
  i32 most_ends = 0;  // that can be here in one state
};

struct Step {
  // A label whose ends can be joined to the vertex, and what it is called afterwards.
  struct Port {
    Label label, becomes;
    bool last;
    i32 kind;
  };
  // A label at which the vertex can leave an end of its own. A wire can't take both.
  struct Opening {
    Label label;
    bool wire;
  };
  // A label that may have just got more ends than its neighbours have room for.
  struct Bottleneck {
    Label label;
    bool one_neighbour;
    i32 room;
  };

  Buffer<Port> ports;
  std::array<Buffer<Opening>, 2> openings;  // for a first and a last end; if undirected, the former serve both
  Buffer<Bottleneck> bottlenecks;
  size_t span = 0;   // of the labels afterwards
  Buffer<Gap> gaps;  // the fewest vertices that join two ends afterwards
};

struct Fragments : Specification {
  Fragments(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children, Route route, Reaches arcs)
      : Specification(leaves, arithmetic, children), route(route), arcs(arcs), steps(route.order) {
    const size_t order = route.order;
    if (!route.cycles) {
      Label last = label_of(reach_of(2 * order, true), 1), first = label_of(reach_of(2 * order + 1, false), 1);
      given = fragment_of(first, last, route.directed), hopeless = first == kDead || last == kDead;
    }
    Pacer<1 << 14> pacer;
    for (size_t vertex = 0; vertex < order; ++vertex) compile(vertex), pacer.spend(arcs.rows[vertex].size() * 8 + 64);
    if (arithmetic.graded) most_fragments = std::min<size_t>(most_fragments, arithmetic.wanted.high / 2 + 1);
    if (most_fragments > kLongestKey) throw TooWide{};
    words = most_fragments / 8 * 2 + 2, uses = 3, limited = route.limited;
    this->arithmetic.spare_bits = most_fragments + 20;
    for (size_t next = order; route.limited && next-- > 1; pacer.spend(steps[next].gaps.size())) find_gaps(next - 1);
  }

  i32 prepend(i64 arc, bool last, i32 rest) {
    i32 vertex = arcs.rows.items[arc], kind = arcs.kinds[arc];
    auto [entry, fresh] = known.try_emplace({vertex, kind, last && route.directed, rest}, i32(reaches.size()));
    if (fresh) reaches.push_back({vertex, kind, last, rest, reaches[rest].size + 1});
    return entry->second;
  }

  i32 reach_of(size_t row, bool last) {
    i32 reach = 0;
    for (i64 arc = arcs.rows.starts[row + 1]; arc-- > arcs.rows.starts[row];) {
      if (!arcs.wires[arc]) reach = prepend(arc, last, reach);
    }
    return reach;
  }

  // The label of a reach that gets up to `ends` more ends.
  Label label_of(i32 reach, i32 ends) {
    reaches[reach].most_ends += ends;
    if (!reach || reaches[reach].label != kDead) return reaches[reach].label;
    size_t free = std::find(holders.begin() + 1, holders.end(), 0) - holders.begin();
    if (free == kDead) throw TooWide{};
    holders.resize(std::max(holders.size(), free + 1));
    holders[free] = reach;
    return reaches[reach].label = Label(free);
  }

  void compile(i32 vertex) {
    Step& step = steps[vertex];
    Node& node = nodes[leaf_count() + vertex];
    for (size_t label = 1; label < holders.size(); ++label) {
      const Reach& reach = reaches[holders[label]];
      if (reach.vertex != vertex) continue;
      Reach& rest = reaches[reach.rest];
      bool kept = reach.rest && rest.label == kDead;
      if (kept) rest.label = Label(label);
      rest.most_ends += reach.most_ends;
      holders[label] = kept ? reach.rest : 0;
      step.ports.push_back({Label(label), rest.label, reach.last, reach.kind});
      node.touched.insert(node.touched.end(), {i32(label), rest.label});
    }
    for (int last = 0; last <= route.directed; ++last) {
      const size_t row = last || !route.directed ? vertex : route.order + vertex;
      auto open = [&](i32 reach, bool wire) {
        step.openings[last].push_back({label_of(reach, wire || route.directed ? 1 : 2), wire});
        node.touched.push_back(step.openings[last].back().label);
      };
      if (i32 reach = reach_of(row, last)) open(reach, false);
      for (i64 arc = arcs.rows.starts[row]; arc < arcs.rows.starts[row + 1]; ++arc) {
        if (arcs.wires[arc]) open(prepend(arc, last, 0), true);
      }
    }
    while (holders.size() > 1 && !holders.back()) holders.pop_back();
    step.span = holders.size();
    size_t ends = 0;
    for (size_t label = 1; label < step.span; ++label) {
      const Reach& reach = reaches[holders[label]];
      if (!reach.size) continue;
      node.open.push_back(label);
      i32 room = route.directed ? reach.size : 2 * reach.size;
      ends += std::min(room, reach.most_ends);
      if (reach.most_ends > (reach.size == 1 ? 1 : room) && std::ranges::count(node.touched, label)) {
        step.bottlenecks.push_back({Label(label), reach.size == 1, room});
      }
    }
    most_fragments = std::max(most_fragments, std::min(ends / 2, size_t(vertex) + 2));
  }

  // A shortest route between two ends either avoids the next vertex, or leads to it and on from it.
  // In a directed graph a label is of first ends or of last ends, and ends of one sort stay far apart.
  void find_gaps(size_t vertex) {
    Step &step = steps[vertex], &next = steps[vertex + 1];
    std::vector<Label> becomes(step.span, kDead);
    for (i32 label : nodes[leaf_count() + vertex].open) becomes[label] = Label(label);
    std::vector<i32> enter(step.span, kFar), leave(enter);
    for (Step::Port port : next.ports) {
      becomes[port.label] = port.becomes;
      if (!route.directed || port.last) enter[port.label] = 0;
      if (!route.directed || !port.last) leave[port.label] = 0;
    }
    auto later = [&](Label one, Label other) -> i32 {
      return one == kDead || other == kDead ? kFar : next.gaps[one * next.span + other];
    };
    for (size_t label = 0; label < step.span; ++label) {
      for (auto opening : next.openings[0]) enter[label] = std::min(enter[label], later(becomes[label], opening.label));
      for (auto opening : next.openings[route.directed])
        leave[label] = std::min(leave[label], later(becomes[label], opening.label));
    }
    for (size_t one = 0; one < step.span; ++one) {
      for (size_t other = 0; other < step.span; ++other) {
        i32 through = 1 + std::min(enter[one] + leave[other], enter[other] + leave[one]);
        step.gaps.push_back(Gap(std::min(later(becomes[one], becomes[other]), through)));
      }
    }
  }

  void write_option(size_t leaf, i32, u64* key) const override {
    if (!leaf && !hopeless) *reinterpret_cast<Fragment*>(key) = given;
  }
  u64 use(const u64* key, std::span<const i32> labels) const override {
    u8 uses[256] = {};  // 1 for an odd number of ends, and 2 for an even one
    for (const Fragment* at = fragments_of(key); *at; ++at) {
      for (Label label : {first_of(*at), last_of(*at)}) uses[label] = 1 + uses[label] % 2;
    }
    u64 digits = 0;
    for (i32 label : labels) digits = 3 * digits + uses[label];
    return digits;
  }
  bool is_solution(const u64* key) const override { return *fragments_of(key) == kClosed && !hopeless; }
  std::unique_ptr<Rule> rule(size_t node, const Table& options) const override;

  const Route route;
  const Reaches arcs;
  Buffer<Step> steps;
  u16 given = 0;
  bool hopeless = false;  // an end of the path has no neighbours
  size_t most_fragments = 1;

  Buffer<Reach> reaches{{-1, 0, false, 0, 0}};  // the first is the empty list
  std::map<std::tuple<i32, i32, bool, i32>, i32> known;
  Buffer<i32> holders = {0};  // the reach that has each label, or 0
};

class Visit : public Rule {
 public:
  Visit(const Fragments& sweep, size_t vertex, const Table& options)
      : sweep_(sweep),
        step_(sweep.steps[vertex]),
        kinds_(u32(std::sqrt(options.size() - 1))),
        directed_(sweep.route.directed) {
    for (size_t label = 0; label < 256; ++label) becomes_[label] = Label(label), kind_[label] = -1;
    for (Step::Port port : step_.ports) becomes_[port.label] = port.becomes, kind_[port.label] = port.kind;
    doublings_ = !vertex && sweep.given && first_of(sweep.given) == last_of(sweep.given);
  }

  void expand(const Table& states, size_t first, size_t end, Batch& batch) const override {
    Survey survey;
    for (int side : {0, 1}) {
      for (auto [label, wire] : step_.openings[side]) {
        survey.choices[side].push_back({0, label, 0, 0, !wire, -i32(label) - 1, 1, 0});
      }
    }
    for (u32 state = first; state < end; ++state) {
      if (Window window = states.values.window(state); window.size)
        expand(state, window.low, states.key(state), survey, batch);
    }
  }

  u64 clip(const u64* keys, std::span<Range> degrees) const override {
    auto needs = [&](u32 state, i32 more) {
      degrees[state].high = std::min(degrees[state].high, sweep_.arithmetic.wanted.high - more);
    };
    auto count = [&](u32 state) {
      const Fragment* fragments = fragments_of(keys + state * sweep_.words);
      i32 size = 0;
      while (fragments[size] && fragments[size] != kClosed) ++size;
      needs(state, size);  // a vertex for each
      return step_.gaps.empty() || degrees[state].low > degrees[state].high ? 0 : size;
    };
    auto list = [&](u32 state, u8* ends) {
      for (const Fragment* at = fragments_of(keys + state * sweep_.words); *at; ++at)
        *ends++ = first_of(*at), *ends++ = last_of(*at);
    };
    return bound_tours(degrees.size(), step_.gaps.data(), step_.span, count, list,
                       [&](u32 state, const u8*, i32 bound) { needs(state, bound); });
  }

 private:
  // One of the two things that the vertex is joined to: an end of a fragment, or an opening.
  struct Choice {
    u16 taken;      // as it is renamed; 0 for an opening
    Label far;      // the end that the new fragment gets from this choice
    u8 rescued;     // 1 if the end that is taken would die in this step
    u8 merged;      // 1 if the ends of the fragment get one label in this step
    bool reusable;  // an opening that can take both ends
    i32 group;      // which run of equal fragments, or a negative number for an opening
    u32 copies, kind;
  };
  struct Survey {
    std::array<std::vector<Choice>, 2> choices;
    u16 renamed[kLongestKey + 16] = {kClosed};  // then the fragments in falling order, and zeros
    u32 size = 0, dying, merging;
  };

  // Renames the fragments as the step would leave them, and lists the ends that the vertex can take.
  void look_at(const Fragment* fragments, Survey& survey) const {
    for (int side : {0, 1}) survey.choices[side].resize(step_.openings[side].size());
    survey.dying = survey.merging = 0;
    u32 at = 0;
    for (u32 copies = 1; u16 fragment = fragments[at]; ++at) {
      Label first = first_of(fragment), last = last_of(fragment), new_first = becomes_[first],
            new_last = becomes_[last];
      u8 first_dies = new_first == kDead, last_dies = new_last == kDead,
         merged = first != last && new_first == new_last;
      survey.dying += first_dies + last_dies, survey.merging += merged;
      u16 renamed = fragment_of(new_first, new_last, directed_);
      u32 place = at + 1;
      for (; survey.renamed[place - 1] < renamed; --place) survey.renamed[place] = survey.renamed[place - 1];
      survey.renamed[place] = renamed;
      if (fragments[at + 1] == fragment) {  // the last of equal fragments stands for them all
        ++copies;
        continue;
      }
      if (kind_[last] >= 0 && !first_dies) {
        survey.choices[0].push_back({renamed, new_first, last_dies, merged, false, i32(at), copies, u32(kind_[last])});
      }
      if (kind_[first] >= 0 && !last_dies && first != last) {
        survey.choices[directed_].push_back(
            {renamed, new_last, first_dies, merged, false, i32(at), copies, u32(kind_[first])});
      }
      copies = 1;
    }
    for (u32 place = at; place < survey.size; ++place) survey.renamed[place + 1] = 0;
    survey.size = at;
  }

  void expand(u32 state, i32 degree, const u64* key, Survey& survey, Batch& batch) const {
    const Fragment* fragments = fragments_of(key);
    auto whole = [&](Move move) {
      *static_cast<Fragment*>(std::memset(batch.next_key(), 0, 8 * sweep_.words)) = kClosed;
      batch.emit(move);
    };
    const bool skippable = !sweep_.route.spanning;
    if (*fragments == kClosed) return skippable ? whole({state, 0, 0}) : void();
    if (Label first = first_of(*fragments), last = last_of(*fragments);
        kind_[first] >= 0 && kind_[last] >= 0 && !fragments[1]) {
      whole({state, 1 + kinds_ * kind_[first] + kind_[last], 0, 1, u16(doublings_ + (!directed_ && first != last))});
    }
    look_at(fragments, survey);
    // Each fragment needs a vertex more.
    const size_t most = std::min<i64>(sweep_.most_fragments,
                                      sweep_.arithmetic.graded ? sweep_.arithmetic.wanted.high - degree : kLongestKey);
    if (skippable && !survey.dying)
      lead_to(survey, 0, 0, 0, most, {state, 0, 0, 1, u16(doublings_ + survey.merging)}, batch);
    const auto &firsts = survey.choices[0], &lasts = survey.choices[directed_];
    for (size_t i = 0; i < firsts.size(); ++i) {
      for (size_t j = directed_ ? 0 : i; j < lasts.size(); ++j) {
        const Choice &first = firsts[i], &last = lasts[j];
        if (first.rescued + last.rescued != survey.dying) continue;
        const bool lone = &first == &last && first.reusable;
        u32 ways = lone ? 1 : first.copies * (last.copies - (first.group == last.group)) >> (&first == &last);
        if (!ways) continue;
        u32 doublings = doublings_ + survey.merging - first.merged - last.merged + (first.far == last.far && !lone);
        lead_to(survey, first.taken, last.taken, fragment_of(first.far, last.far, directed_), most,
                {state, 1 + kinds_ * first.kind + last.kind, 0, u16(ways), u16(doublings)}, batch);
      }
    }
  }

  // Emits a move to the state that lacks `one` and `other` and has `made`. Each may be 0.
  void lead_to(const Survey& survey, u16 one, u16 other, u16 made, size_t most, Move move, Batch& batch) const {
    const size_t size = survey.size + !!made - !!one - !!other;
    if (size > most) return;
    u64* next = batch.next_key();
    // Taking a fragment out moves the lesser ones forward, and putting one in moves them back.
    const Lanes greater = Lanes{} + std::max(one, other), lesser = Lanes{} + std::min(one, other),
                extra = Lanes{} + made;
    for (size_t word = 0; word < sweep_.words; word += 2) {
      const u16* at = survey.renamed + 1 + 4 * word;
      const Lanes before = load(at - 1), here = load(at), after = load(at + 1), last = load(at + 2);
      const Lanes kept = here > greater ? here : after > lesser ? after : last;
      const Lanes kept_before = before > greater ? before : here > lesser ? here : after;
      const Lanes lanes = kept > extra ? kept : kept_before > extra ? extra : kept_before;
      std::memcpy(next + word, &lanes, sizeof lanes);
    }
    // A vertex takes two ends, or in a directed graph one of each sort, and not both ends of one fragment among
    // several.
    bool crowded = false;
    for (Step::Bottleneck neck : step_.bottlenecks) {
      const Lanes label = Lanes{} + neck.label, both = Lanes{} - u16(neck.one_neighbour && size > 1);
      Lanes ends = {};
      for (size_t word = 0; word < sweep_.words; word += 2) {
        const Lanes lanes = load(next + word), first = Lanes(lanes >> 8 == label), last = Lanes((lanes & 255) == label);
        ends -= first + last + (both & first & last);
      }
      const auto halves = std::bit_cast<std::array<u64, 2>>(ends);
      crowded |= i32((halves[0] + halves[1]) * 0x0001000100010001 >> 48) > neck.room;
    }
    *batch.next_move() = move;
    batch.emit(!crowded);
  }

  const Fragments& sweep_;
  const Step& step_;
  const u32 kinds_;
  const bool directed_;
  u32 doublings_;  // for the given fragment
  std::array<Label, 256> becomes_;
  std::array<i32, 256> kind_;  // of the arc from each label to the vertex, or −1
};

std::unique_ptr<Rule> Fragments::rule(size_t node, const Table& options) const {
  return std::make_unique<Visit>(*this, node - leaf_count(), options);
}

}  // namespace

std::unique_ptr<Specification> fragments(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children,
                                         Route route, Reaches reaches) {
  return std::make_unique<Fragments>(leaves, arithmetic, children, route, reaches);
}

}  // namespace halves::frontier
