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

// These mark places of one word of a key, by the top bits of their bytes.
constexpr u64 kOnes = ~u64(0) / 255, kPlaces = 0x0706050403020100;
u64 mates_from(const u64* key, size_t word, u64 least) {
  return ((key[word] >> 1 & 127 * kOnes) + 127 * kOnes - least) & 128 * kOnes << 8 * !word;
}
u64 first_ends(const u64* key, size_t word) { return mates_from(key, word, kPlaces + 8 * word * kOnes); }
u64 anchored_ends(const u64* key, size_t word) { return mates_from(key, word, 0) & ~mates_from(key, word, kOnes); }
u64 gathered(u64 marks) { return marks * 0x0002040810204081 >> 56; }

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
  u64 use(const u64* key, std::span<const i32> chosen) const override {
    u64 digits = 0;
    for (i32 slot : chosen) digits = 3 * digits + std::min<u32>(bytes(key)[slot + 1], 2);
    return digits;
  }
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

// A byte of the key on which the two sides can clash. It has four kinds, and says which of the option's each of the
// state's rules out.
struct Meeting {
  // A vertex that both sides use, or that is forgotten.
  Meeting(u8 place, bool closing, const Route& route) : place(place) {
    for (u8 own = 0; own < 4; ++own) {
      for (u8 other = 0; other < 4; ++other) {
        bool linked = own >= 2 && other >= 2 && (own != other || !route.directed), lone = !own || !other;
        bool settled = own + other == kInside || (own + other == kFree && !route.spanning);
        forbids[own] |= !(linked || (lone && (!closing || settled))) << other;
      }
    }
    for (size_t code = 4; code < 256; code += 2) forbids[code] = forbids[2], forbids[code + 1] = forbids[3];
  }

  // The flags, which must leave room for the fixed starts and finishes to come.
  Meeting(u8 fixed_ends, const Route& route) : place(0) {
    const u8 spare = fixed_ends + (route.directed ? 2 * kStart + 2 * kFinish : kStart);
    const u8 both[] = {0, kStart, u8(route.directed ? kFinish : 2 * kStart), u8(route.directed * (kStart + kFinish))};
    for (u8 own : both) {
      for (u8 other : both) forbids[own] |= bool((own + other + spare) & kOverflows) << kind(other);
      forbids[own + kWhole] = forbids[own];
    }
  }

  u32 kind(u8 code) const { return place ? kind_of(code) : code & kFinish ? 3 - !(code & kStart) : code % 4; }

  u8 place, forbids[256] = {};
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
    Buffer<u8> left(8 * mates.words, kInside);  // what a vertex is left as once it has two edges
    for (i32 element : mates.slots.closed[node]) left[mates.slots.of[element] + 1] = kFree;
    Pacer<1 << 16> pacer;
    masks_.resize(2 * options.keys.size());
    for (size_t option = 0; option < options.size(); ++option) {
      const u8* codes = bytes(options.key(option));
      u8 *kept = reinterpret_cast<u8*>(&masks_[2 * option * options.words]), *added = kept + 8 * options.words;
      kept[0] = 255, added[0] = codes[0];
      for (u8 place = 1; place < mates.span; ++place) {
        const u8 code = codes[place], mate = mate_of(code);
        kept[place] = code >= 2 || left[place] ? 255 : 0, added[place] = code == kInside ? left[place] : 0;
        if (code < 2) continue;
        if (directed ? code % 2 == 0 : mate < place) links_.push_back({place, mate, left[place], left[mate]});
        if (code % 2 && !mate) links_.push_back({0, place, 0, left[place]});
      }
      link_starts_.push_back(links_.size());
      pacer.spend(mates.span);
    }
    // A bound costs more than a move, so a join that does little may go without.
    if (!mates.gaps.empty() && (node % 2 || options.size() > 8)) copy_gaps();
  }

  void expand(const Table& states, size_t first, size_t end, Batch& batch) const override {
    with_words(mates_.words, [&](auto words) { expand<words>(states, first, end, batch); });
  }

  u64 clip(const u64* keys, std::span<Range> degrees) const override {
    const i32 wanted = mates_.arithmetic.wanted.low;
    const i64 room = 2 * mates_.unclosed[node_];  // for ends of edges
    for (size_t at = 0; at < degrees.size(); ++at) {
      if (degrees[at].low >= wanted) continue;
      const u8* codes = bytes(keys + at * mates_.words);
      i64 left = room;
      for (size_t place = 1; place < mates_.span; ++place) left -= codes[place] == kInside ? 2 : codes[place] != kFree;
      degrees[at].low = std::max(degrees[at].low, wanted - (codes[0] & kWhole ? 0 : i32(left / 2)));
    }
    u64 ends = 0;
    if (!gaps_.empty()) with_words(mates_.words, [&](auto words) { ends = clip_by_tours<words>(keys, degrees); });
    return ends;
  }

 private:
  static constexpr size_t kClaimed = 15;  // meetings that have bits of their own; two more are for wholeness

  struct Link {
    u8 tail, head, tail_left, head_left;
  };

  Buffer<Meeting> meetings() const {
    Buffer<Meeting> all;
    all.reserve(1 + mates_.slots.closed[node_].size() + mates_.slots.met[node_].size());
    if (!mates_.route.cycles) all.emplace_back(mates_.fixed_ends[node_], mates_.route);
    for (i32 element : mates_.slots.closed[node_]) all.emplace_back(mates_.slots.of[element] + 1, true, mates_.route);
    for (i32 element : mates_.slots.met[node_]) all.emplace_back(mates_.slots.of[element] + 1, false, mates_.route);
    return all;
  }

  // An end's index is the code at its mate, halved if undirected. A gap leads from a head to a tail.
  void copy_gaps() {
    const size_t span = mates_.span, directed = mates_.route.directed, wide = (span + 1) << directed;
    gaps_.assign(wide * wide, kFar);
    for (size_t from = 0; from < span; ++from) {
      for (size_t to = 0; to < span; ++to) {
        const size_t head = end_code(from, false) >> !directed, tail = end_code(to, true) >> !directed;
        const i32 gap = mates_.gaps[(node_ * span + from) * span + to] + kToll * (!from + !to);
        gaps_[head * wide + tail] = gaps_[tail * wide + head] = std::min<i32>(gap, kFar);
      }
    }
  }

  // A path is bounded as a cycle, with one more fragment from its finish back to its start.
  template <size_t kWords>
  u64 clip_by_tours(const u64* keys, std::span<Range> degrees) const {
    const size_t words = kWords ? kWords : mates_.words;
    const u32 directed = mates_.route.directed, path = !mates_.route.cycles;
    auto count = [&](u32 state) {
      const u64* key = keys + state * words;
      u64 marks = 0;
      for (size_t word = 0; word < words; ++word) marks += first_ends(key, word) >> 7;
      const bool open = !(bytes(key)[0] & kWhole) & (degrees[state].low <= degrees[state].high);
      return ((marks * kOnes >> 56) + path) * open;
    };
    const u8 shift = !directed, loose[2] = {u8(end_code(0, true) >> shift), u8(end_code(0, false) >> shift)};
    auto list = [=](u32 state, u8* ends) {
      const u64* key = keys + state * words;
      u8 *next = ends + 2 * path, *anchor = ends;
      ends[0] = loose[0], ends[1] = loose[1];
      for (size_t first = 0; first < words; first += 8) {
        u64 firsts = 0, anchored = 0;
        for (size_t word = first; word < std::min(words, first + 8); ++word) {
          firsts |= gathered(first_ends(key, word)) << 8 * (word - first);
          anchored |= gathered(anchored_ends(key, word)) << 8 * (word - first);
        }
        for (; firsts; firsts &= firsts - 1) {
          const u32 code = bytes(key + first)[std::countr_zero(firsts)], back = bytes(key)[mate_of(code)];
          *next++ = code >> shift, *next++ = back >> shift;
        }
        for (; anchored; anchored &= anchored - 1) {
          const u32 place = 8 * first + std::countr_zero(anchored), head = bytes(key)[place] % 2;
          *(directed ? ends + head : anchor++) = end_code(place, !head) >> shift;
        }
      }
    };
    auto take = [=, longest = mates_.arithmetic.wanted.high](u32 state, const u8* ends, i32 bound) {
      const i32 tolls = path * kToll * ((ends[0] == loose[0]) + (ends[1] == loose[1]));
      degrees[state].high = std::min(degrees[state].high, longest - (bound - tolls));
    };
    return bound_tours(degrees.size(), gaps_.data(), (mates_.span + 1) << directed, count, list, take);
  }

  static bool in_use(const u64* key, size_t words) {
    u64 all = 0;
    for (size_t word = 0; word < words; ++word) all |= key[word];
    return all;
  }

  // A whole solution goes only with nothing.
  u64 claims(const u64* key) const {
    u64 mask = 0;
    for (const Meeting& meeting : claimed()) mask = 16 * mask + (1 << meeting.kind(bytes(key)[meeting.place]));
    return 4 * mask + in_use(key, mates_.words) + 2 * mates_.is_solution(key);
  }

  std::span<const Meeting> claimed() const { return {meetings_.data(), std::min(meetings_.size(), kClaimed)}; }

  template <size_t kWords>
  void expand(const Table& states, size_t first, size_t end, Batch& batch) const {
    auto forbids = [words = kWords ? kWords : mates_.words, meetings = claimed()](const u64* key) {
      u64 mask = 0;
      for (const Meeting& meeting : meetings) mask = 16 * mask + meeting.forbids[bytes(key)[meeting.place]];
      return 4 * mask + bytes(key)[0] / kWhole + 2 * in_use(key, words);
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
  [[gnu::noinline]] void apply(u32 option, const u64* keys, std::span<const u32> suited, Batch& batch) const {
    const size_t words = kWords ? kWords : mates_.words;
    u64 masks[2 * (kWords ? kWords : kMostSlots / 8 + 1)];
    std::copy_n(&masks_[2 * option * words], 2 * words, masks);
    u64* const next = batch.next_key();
    Move* const moves = batch.next_move();
    size_t count = 0;
    for (u32 state : suited) {
      for (size_t word = 0; word < words; ++word)
        next[count * words + word] = (keys[state * words + word] & masks[word]) + masks[words + word];
      moves[count++] = {state, option, 0};
    }
    Closings closings;
    for (size_t at = link_starts_[option]; at < link_starts_[option + 1]; ++at)
      link<kWords>(links_[at], reinterpret_cast<u8*>(next), count, closings);
    for (size_t first = Batch::kSize; first;) {
      for (u64 &bits = closings.once[(first -= 64) / 64], bit; bits; bits ^= u64(1) << bit) {
        const size_t at = first + (bit = std::bit_width(bits) - 1);
        u64* key = next + at * words;
        u64 wrong = closings.wrong[at / 64] >> bit & 1;
        for (size_t word = 0; word < words; ++word) wrong |= mates_from(key, word, 0);
        key[0] |= kWhole;
        if (!wrong) continue;
        moves[at] = moves[--count];  // the last takes its place
        for (size_t word = 0; word < words; ++word) key[word] = next[count * words + word];
      }
    }
    batch.emit(count);
  }

  // A bit for each state in which links have closed a cycle or the path; and for those that this makes no solution.
  struct Closings {
    u64 once[Batch::kSize / 64] = {}, wrong[Batch::kSize / 64] = {};
  };

  template <size_t kWords>
  void link(Link link, u8* all_codes, size_t count, Closings& closings) const {
    const size_t size = 8 * (kWords ? kWords : mates_.words), tail = link.tail, head = link.head;
    const u32 head_bit = mates_.route.directed, cycles = mates_.route.cycles;
    auto go = [&](u32 has_tail, u32 has_head) {
      for (u8* codes = all_codes; codes < all_codes + count * size; codes += size) {
        const u32 flags = codes[0], before = codes[tail] / 2 * has_tail, after = codes[head] / 2 * has_head;
        const size_t from = before ? before : tail + 1, to = after ? after : head + 1;  // each a place, plus 1
        codes[tail] = link.tail_left, codes[head] = link.head_left;
        if (const bool loop = has_tail && has_head && from == head + 1; loop || from == to) [[unlikely]] {
          const size_t at = (codes - all_codes) / size;
          closings.wrong[at / 64] |= (closings.once[at / 64] | -u64(loop && !cycles)) & u64(1) << at % 64;
          closings.once[at / 64] |= u64(1) << at % 64;
        } else {
          codes[from - 1] = 2 * to, codes[to - 1] = 2 * from + head_bit;
        }
        codes[0] = flags;
      }
    };
    tail&& head ? go(1, 1) : go(tail > 0, head > 0);
  }

  bool clash(const u64* state, const u64* option) const {
    return std::any_of(meetings_.begin() + kClaimed, meetings_.end(), [&](const Meeting& meeting) {
      return meeting.forbids[bytes(state)[meeting.place]] >> kind_of(bytes(option)[meeting.place]) & 1;
    });
  }

  const Mates& mates_;
  const size_t node_;
  const Table& table_;
  const Buffer<Meeting> meetings_;
  const Options<u64> options_;
  Buffer<u64> masks_;   // for each option, what it keeps of a key and what it adds, before its links
  Buffer<Link> links_;  // the fragments of each option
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
