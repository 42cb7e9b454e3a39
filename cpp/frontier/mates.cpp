// Knuth's Simpath. A partial solution is a set of fragments, and a state says of each open vertex whether it is free,
// inside a fragment, or the end of one, and then where the other end, its mate, is. A join links the option's
// fragments to the state's, one by one.
//
// A key has a byte of flags, and then a byte for each slot. An end of the whole path has the place 0 for its mate.
#include "core/bits.hpp"
#include "frontier/options.hpp"
#include "frontier/problems.hpp"
#include "frontier/tour.hpp"

namespace halves::frontier {
namespace {

constexpr size_t kMostSlots = 126;
// Each free end of the path is reached once, so a toll on it changes all tours alike. Without one, it would be the
// nearest to every other end, which would leave the bound nothing to work with.
constexpr i32 kToll = 32;
constexpr size_t kMostGaps = 1 << 25;  // of all nodes together

constexpr u8 kFree = 0, kInside = 1;
constexpr u8 end_code(u32 mate, u32 head) { return 2 + 2 * mate + head; }  // only a directed fragment has a head
constexpr u32 mate_of(u32 code) { return code / 2 - 1; }
constexpr u32 kind_of(u32 code) { return code % 2 + 2 * (code >= 2); }  // free, inside, tail or head

// The flags count the path's starts and finishes, each in three bits, and tell whether the solution is whole.
constexpr u8 kStart = 1, kFinish = 8, kOverflows = 4 * (kStart + kFinish), kWhole = 64;

static_assert(std::endian::native == std::endian::little);
const u8* bytes(const u64* key) { return reinterpret_cast<const u8*>(key); }

struct Mates : Specification {
  Mates(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children, Route route)
      : Specification(leaves, arithmetic, children),
        route(route),
        slots(assign_slots(route.order, kMostSlots)),
        span(slots.count + 1) {
    words = words_for(8 * span), uses = 3, limited = route.limited;
    Buffer<i64> ends(nodes.size()), closed(nodes.size());
    for (size_t node = 0; node < nodes.size(); ++node) closed[node] = slots.closed[node].size();
    for (size_t leaf = 0; leaf < leaf_count(); ++leaf) {
      if (i32 first = leaves.choices[leaves.starts[leaf]]) ends[leaf] = first == 1 ? kStart : kFinish;
    }
    fixed_ends = sums_outside(std::move(ends)), unclosed = sums_outside(std::move(closed));
    if (route.limited && nodes.size() * span * span <= kMostGaps) find_gaps();
  }

  // The places of the tail and the head of a choice's arc.
  std::pair<u8, u8> arc(size_t leaf, i32 choice) const {
    auto scope = leaves.scopes[leaf];
    u8 one = scope.size() == 1 ? 0 : slots.of[scope[0]] + 1, other = slots.of[scope.back()] + 1;
    return choice == 1 ? std::pair(one, other) : std::pair(other, one);
  }

  void write_option(size_t leaf, i32 choice, u64* key) const override {
    if (!choice) return;
    auto [tail, head] = arc(leaf, choice);
    u8* codes = reinterpret_cast<u8*>(key);
    codes[tail] = end_code(head, false), codes[head] = end_code(tail, route.directed);
    codes[0] = !tail ? kStart : !head ? kFinish : 0;
  }
  u32 use(const u64* key, i32 slot) const override { return std::min<u8>(bytes(key)[slot + 1], 2); }
  bool is_solution(const u64* key) const override { return bytes(key)[0] & kWhole; }
  std::unique_ptr<Rule> rule(size_t node, const Table& options) const override;

  // The distances between a node's open places within its subtree are found from the leaves up, and those outside it
  // from the root down. Routes through two parts of the graph change sides at places that are open in both.
  void find_gaps() {
    Pacer<1 << 18> pacer;
    const size_t area = span * span;
    Buffer<Gap> inside(nodes.size() * area, kFar), both(area);
    gaps.assign(inside.size(), kFar);
    auto unite = [&](const Gap* one, const Gap* other, const Node& between, const Node& node, Gap* result) {
      for (size_t at = 0; at < area; ++at) both[at] = std::min(one[at], other[at]);
      for (i32 slot : between.open) {
        for (size_t from = 0; from < area; from += span) {
          Gap there = both[from + slot + 1], *onward = &both[(slot + 1) * span];
          for (size_t to = 0; there < kFar && to < span; ++to)
            both[from + to] = std::min<Gap>(both[from + to], there + onward[to]);
        }
      }
      result[0] = both[0];
      for (i32 from : node.open) {
        result[from + 1] = both[from + 1], result[(from + 1) * span] = both[(from + 1) * span];
        for (i32 to : node.open) result[(from + 1) * span + to + 1] = both[(from + 1) * span + to + 1];
      }
      pacer.spend(area * (1 + between.open.size()));
    };
    for (size_t leaf = 0; leaf < leaf_count(); ++leaf) {
      for (i64 at = leaves.starts[leaf]; at < leaves.starts[leaf + 1]; ++at) {
        if (!leaves.choices[at]) continue;
        auto [tail, head] = arc(leaf, leaves.choices[at]);
        inside[leaf * area + tail * span + head] = std::min<i32>(leaves.degrees[at], kFar);
        if (!route.directed) inside[leaf * area + head * span + tail] = inside[leaf * area + tail * span + head];
      }
    }
    for (size_t at = leaf_count(); at < nodes.size(); ++at) {
      const Node& node = nodes[at];
      unite(&inside[node.heavy * area], &inside[node.light * area], nodes[node.light], node, &inside[at * area]);
    }
    for (size_t at = nodes.size(); at-- > leaf_count();) {
      for (auto [child, sibling] : {std::pair(nodes[at].heavy, nodes[at].light), {nodes[at].light, nodes[at].heavy}}) {
        if (size_t(child) < leaf_count()) continue;
        unite(&gaps[at * area], &inside[sibling * area], nodes[sibling], nodes[child], &gaps[child * area]);
      }
    }
  }

  const Route route;
  const Slots slots;
  const size_t span;                 // of places
  Buffer<i64> fixed_ends, unclosed;  // outside each node: as flags, and in vertices
  Buffer<Gap> gaps;                  // for each node, from each place to each, outside its subtree
};

// A vertex that both sides use, or that is forgotten.
struct Meeting {
  Meeting(u8 place, bool closing, const Route& route) : place(place) {
    for (u8 own = 0; own < 4; ++own) {
      for (u8 other = 0; other < 4; ++other) {
        bool linked = own >= 2 && other >= 2 && (own != other || !route.directed), lone = !own || !other;
        bool settled = own + other == kInside || (own + other == kFree && !route.spanning);
        forbids[own] |= !(linked || (lone && (!closing || settled))) << other;
      }
    }
  }

  u8 place, forbids[4] = {};  // for each kind of the state's, a bit for each kind of the option's
};

class Linking : public Rule {
 public:
  Linking(const Mates& mates, size_t node, const Table& options)
      : mates_(mates),
        node_(node),
        table_(options),
        meetings_(meetings()),
        options_(options, mates.arithmetic.wanted.high, [&](const u64* key) { return claims(key); }) {
    const bool directed = mates.route.directed;
    for (i32 element : mates.slots.closed[node]) closing_.push_back(mates.slots.of[element] + 1);
    // What overflows a count of starts or finishes that leaves no room for the fixed ones to come.
    spare_ = mates.fixed_ends[node] + (directed ? 2 * kStart + 2 * kFinish : kStart);
    Pacer<1 << 16> pacer;
    insides_.resize(options.keys.size());
    for (size_t option = 0; option < options.size(); ++option) {
      const u8* codes = bytes(options.key(option));
      for (u8 place = 1; place < mates.span; ++place) {
        u8 code = codes[place], mate = mate_of(code);
        reinterpret_cast<u8*>(&insides_[option * options.words])[place] = code == kInside;
        if (code < 2) continue;
        if (directed ? code % 2 == 0 : mate < place) links_.push_back({place, mate});
        if (code % 2 && !mate) links_.push_back({0, place});
      }
      link_starts_.push_back(links_.size());
      pacer.spend(mates.span);
    }
    // A bound costs more than a move, so a join that does little may go without.
    if (!mates.gaps.empty() && (node % 2 || options.size() > 8)) copy_gaps();
  }

  void expand(const Table& states, size_t first, size_t end, Batch& batch) const override {
    switch (mates_.words) {
      case 2:
        return expand<2>(states, first, end, batch);
      case 3:
        return expand<3>(states, first, end, batch);
      default:
        return expand<0>(states, first, end, batch);
    }
  }

  // A path is bounded as a cycle, with one more fragment from its finish back to its start.
  Range rest(const u64* key, Range has, u64& effort) const override {
    const u8* codes = bytes(key);
    if (codes[0] & kWhole) return {0, 0};
    Range rest{0, INT32_MAX};
    if (has.low < mates_.arithmetic.wanted.low) {
      i64 room = 2 * mates_.unclosed[node_];  // for ends of edges
      for (size_t place = 1; place < mates_.span; ++place) room -= codes[place] == kInside ? 2 : codes[place] != kFree;
      rest.high = i32(room / 2);
    }
    if (gaps_.empty()) return rest;
    const u8 directed = mates_.route.directed;
    u8 ends[2 * kMostSlots + 4], terminals[2] = {0, directed};
    size_t count = mates_.route.cycles ? 0 : 2, anchored = 0;
    for (size_t word = 0; word < mates_.words; ++word) {
      constexpr u64 kOnes = ~u64(0) / 255;
      u64 bits = ((key[word] >> 1 & 127 * kOnes) + 127 * kOnes) & 128 * kOnes & (word ? ~u64(0) : ~u64(255));
      for (; bits; bits &= bits - 1) {
        const u32 place = 8 * word + std::countr_zero(bits) / 8, head = codes[place] % 2, mate = mate_of(codes[place]);
        ends[count] = (place << directed) + head, ends[count + 1] = (mate << directed) + directed - head;
        if (!mate) terminals[directed ? head : anchored++] = ends[count];
        count += 2 * (mate > place);
      }
    }
    if (!mates_.route.cycles) ends[0] = terminals[0], ends[1] = terminals[1];
    effort += count;
    const i32 tolls = mates_.route.cycles ? 0 : kToll * ((terminals[0] == 0) + (terminals[1] == directed));
    const i32 room = mates_.arithmetic.wanted.high - has.low + tolls;
    rest.low = std::max(tour_bound({ends, count}, gaps_.data(), mates_.span << directed, room) - tolls, 0);
    return rest;
  }

 private:
  static constexpr size_t kClaimed = 15;  // meetings that have bits of their own; the last two are for wholeness

  Buffer<Meeting> meetings() const {
    Buffer<Meeting> all;
    for (i32 element : mates_.slots.closed[node_]) all.emplace_back(mates_.slots.of[element] + 1, true, mates_.route);
    for (i32 element : mates_.slots.met[node_]) all.emplace_back(mates_.slots.of[element] + 1, false, mates_.route);
    return all;
  }

  // In a directed graph a head has its own index, and a gap leads from a head to a tail.
  void copy_gaps() {
    const size_t span = mates_.span, directed = mates_.route.directed, wide = span << directed;
    gaps_.assign(wide * wide, kFar);
    for (size_t from = 0; from < span; ++from) {
      for (size_t to = 0; to < span; ++to) {
        const size_t head = (from << directed) + directed, tail = to << directed;
        const i32 gap = mates_.gaps[(node_ * span + from) * span + to] + kToll * (!from + !to);
        gaps_[head * wide + tail] = gaps_[tail * wide + head] = std::min<i32>(gap, kFar);
      }
    }
  }

  static bool in_use(const u64* key, size_t words) {
    u64 all = 0;
    for (size_t word = 0; word < words; ++word) all |= key[word];
    return all;
  }

  // A whole solution goes only with nothing.
  u64 claims(const u64* key) const {
    u64 mask = in_use(key, mates_.words) | mates_.is_solution(key) << 1;
    for (size_t at = 0; at < std::min(meetings_.size(), kClaimed); ++at) {
      mask |= u64(1) << kind_of(bytes(key)[meetings_[at].place]) << (60 - 4 * at);
    }
    return mask;
  }

  template <size_t kWords>
  void expand(const Table& states, size_t first, size_t end, Batch& batch) const {
    const size_t words = kWords ? kWords : mates_.words;
    auto forbids = [&](const u64* key) {
      u64 mask = bytes(key)[0] / kWhole | in_use(key, words) << 1;
      for (size_t at = 0; at < std::min(meetings_.size(), kClaimed); ++at) {
        mask |= u64(meetings_[at].forbids[kind_of(bytes(key)[meetings_[at].place])]) << (60 - 4 * at);
      }
      return mask;
    };
    options_.for_each_pair(states, first, end, forbids, [&](u32 option, std::span<const u32> suited) {
      u32 checked[Batch::kSize];
      if (meetings_.size() > kClaimed) {
        suited = {checked, std::ranges::remove_copy_if(suited, checked, [&](u32 state) {
                             return clash(states.key(state), table_.key(option));
                           }).out};
      }
      apply<kWords>(option, states.keys.data(), suited, batch);
    });
  }

  // Each stage goes through all the states, so that the CPU can work on several at once.
  template <size_t kWords>
  void apply(u32 option, const u64* keys, std::span<const u32> suited, Batch& batch) const {
    const size_t words = kWords ? kWords : mates_.words, count = suited.size();
    const u64 *const other = table_.key(option), *const insides = &insides_[option * words];
    u64* const next = batch.next_key();
    u8 *const all_codes = reinterpret_cast<u8*>(next), closed[Batch::kSize];
    for (size_t at = 0; at < count; ++at) {
      for (size_t word = 0; word < words; ++word)
        next[at * words + word] = keys[suited[at] * words + word] | insides[word];
      closed[at] = 0;
    }
    const u32 head_bit = mates_.route.directed, cycles = mates_.route.cycles;
    for (size_t link = link_starts_[option]; link < link_starts_[option + 1]; ++link) {
      const u32 tail = links_[link].first, head = links_[link].second;
      const u32 has_tail = -(tail > 0), has_head = -(head > 0), looping = tail && head ? head : 256;
      for (size_t at = 0; at < count; ++at) {
        u8* codes = all_codes + at * words * 8;
        const u32 before = codes[tail] & has_tail, after = codes[head] & has_head;
        const u32 from = mate_of(before | (-!before & end_code(tail, 0))),
                  to = mate_of(after | (-!after & end_code(head, 0)));
        const bool loop = from == looping, path = !(from | to);
        codes[tail] = codes[head] = kInside;
        codes[loop ? 0 : from] = end_code(to, 0), codes[loop ? 0 : to] = end_code(from, head_bit);
        closed[at] += loop * (2 - cycles) + path;  // only a 1 can be whole
      }
    }
    for (u8 place : closing_) {
      for (size_t at = 0; at < count; ++at) all_codes[at * words * 8 + place] = kFree;
    }
    Move* const moves = batch.next_move();
    const u8 added = bytes(other)[0], spare = spare_;
    size_t valid = count, wrong[Batch::kSize], wrongs = 0;
    for (size_t at = 0; at < count; ++at) {
      const u8 flags = bytes(keys + suited[at] * words)[0] + added;
      u8* codes = all_codes + at * words * 8;
      bool fits = !((flags + spare) & kOverflows);
      codes[0] = flags, moves[at] = {suited[at], option, 0};
      if (closed[at]) [[unlikely]] {
        fits = fits && closed[at] == 1 &&
               std::all_of(codes + 1, codes + mates_.span, [](u8 code) { return code <= kInside; });
        codes[0] |= kWhole;
      }
      if (!fits) wrong[wrongs++] = at;
    }
    while (wrongs--) {  // the last take the places of the wrong
      moves[wrong[wrongs]] = moves[--valid];
      for (size_t word = 0; word < words; ++word) next[wrong[wrongs] * words + word] = next[valid * words + word];
    }
    batch.emit(valid);
  }

  bool clash(const u64* state, const u64* option) const {
    return std::any_of(meetings_.begin() + kClaimed, meetings_.end(), [&](const Meeting& meeting) {
      return meeting.forbids[kind_of(bytes(state)[meeting.place])] >> kind_of(bytes(option)[meeting.place]) & 1;
    });
  }

  const Mates& mates_;
  const size_t node_;
  const Table& table_;
  const Buffer<Meeting> meetings_;
  const Options<u64> options_;
  Buffer<u8> closing_;
  u8 spare_;
  Buffer<u64> insides_;              // of each option, as a key
  Buffer<std::pair<u8, u8>> links_;  // the tail and the head of each option's fragments
  Buffer<size_t> link_starts_ = {0};
  Buffer<Gap> gaps_;
};

std::unique_ptr<Rule> Mates::rule(size_t node, const Table& options) const {
  return std::make_unique<Linking>(*this, node, options);
}

}  // namespace

std::unique_ptr<Specification> mates(Leaves leaves, Arithmetic arithmetic, std::span<const i32> children, Route route) {
  return std::make_unique<Mates>(leaves, arithmetic, children, route);
}

}  // namespace halves::frontier
