// A batch runs in doubles, whose vectors multiply quickly on every CPU. They are exact for as long as the CPU raises
// no flag for rounding, which is read after each instruction. What rests on a rounded number is done again in the ring.
#include <cfenv>
#include <cmath>
#include <limits>
#include <mutex>
#include <optional>

#include "core/simd.hpp"
#include "core/threads.hpp"
#include "walks/instructions.hpp"

namespace halves::walks {
namespace {

constexpr i64 kExactBelow = i64(1) << std::numeric_limits<double>::digits;

template <class Ring>
auto* values_of(const Table& table, Ring) {
  return reinterpret_cast<typename Ring::Value*>(table.words.data());
}

template <class Ring>
bool has_one_entry(const Table& table, Ring) {
  return table.words.size_bytes() == sizeof(typename Ring::Value);
}

template <class Word>
Word from_signed(Wrapping<Word>, i64 x) {
  return Word(x);
}
u64 from_signed(const Residues& ring, i64 x) { return x < 0 ? ring.sub(0, ring.from(-u64(x))) : ring.from(x); }

// Since the last call.
bool has_rounded() { return std::fetestexcept(FE_INEXACT) && (std::feclearexcept(FE_INEXACT), true); }

// Some emulators keep no flags.
bool rounding_shows() {
  volatile double large = kExactBelow;
  has_rounded();
  large = large + 1;
  return has_rounded();
}

// Memory that doubles and residues take turns in.
class Registers {
 public:
  template <class Value>
  Operands<Value> of(const Instruction& op, const Ball& ball, const Value* table, Value coefficient) {
    size_t credits = op.code == kToSite ? kLanes : op.code == kToVertices ? ball.within[op.radius] : 0;
    if (op.code == kToSpokes) credits = ball.spokes[op.site].size();
    if (op.code == kToArcs) {
      each_sense(ball, op.radius_a, op.radius_b, [&](const Edges& edges, bool) { credits += edges.size; });
    }
    if (vectors_.size() <= size_t(op.result)) vectors_.resize(op.result + 1);
    auto vector = [&](size_t index, size_t rows) { return room_in<Row<Value>>(vectors_[index], rows); };
    return {vector(op.result, op.code < kToSite ? ball.within[op.radius] : 0),
            vector(op.a, 0),
            vector(op.b, 0),
            table,
            coefficient,
            room_in<Credit<Value>>(credits_, credits)};
  }

 private:
  using Line = Row<u64>;

  // What was there is lost if it has to grow.
  template <class T>
  static T* room_in(Buffer<Line>& buffer, size_t count) {
    const size_t lines = (count * sizeof(T) + sizeof(Line) - 1) / sizeof(Line);
    if (buffer.size() < lines) release_memory(buffer), buffer.resize(lines + lines / 4);
    return reinterpret_cast<T*>(buffer.data());
  }

  Buffer<Buffer<Line>> vectors_;
  Buffer<Line> credits_;
};

// One thread's state.
template <class Ring>
class Runner {
 public:
  using Value = typename Ring::Value;

  Runner(const Graph& graph, const Pass& pass, std::span<const Table> tables, std::span<std::mutex> locks, Ring ring,
         size_t form, Control& control)
      : ball_(graph, pass), program_(pass.program), tables_(tables), locks_(locks), ring_(ring), control_(control) {
    in_doubles_ = simd::with_form(form, []<class Form>(Form) -> Quick {
      return Form::template run<execute_in<Form>, const Ball*, const Instruction*, Operands<double>>;
    });
  }

  void run(size_t batch) {
    ball_.move_to(batch);
    if (!run_in_doubles()) run_in_ring();
  }

 private:
  using Quick = size_t (*)(const Ball*, const Instruction*, Operands<double>);

  template <class Form>
  static size_t execute_in(const Ball* ball, const Instruction* op, Operands<double> operands) {
    return execute(DoubleLanes<Form>(), ball, op, operands);
  }

  // Returns whether it made every credit.
  bool run_in_doubles() {
    static const bool trusted = rounding_shows();
    bool whole = true;
    has_rounded();
    for (size_t place = 0; place < program_.size(); place++) {
      const Instruction& op = program_[place];
      control_.poll();
      bool exact = trusted && (op.from_a < 0 || exact_[op.from_a]) && (op.from_b < 0 || exact_[op.from_b]);
      if (exact) {
        const auto operands = registers_.of(op, ball_, tables_[op.table / 2].doubles.data(), double(op.coefficient));
        const std::span credits(operands.credits, in_doubles_(&ball_, &op, operands));
        exact = !has_rounded() && std::ranges::all_of(credits, [](auto each) { return std::abs(each.value) < 0x1p63; });
        if (exact && op.code >= kToSite)
          add(op, credits, [ring = ring_](double x) { return from_signed(ring, i64(x)); });
      }
      exact_[place] = exact, whole &= exact;
    }
    return whole;
  }

  void run_in_ring() {
    std::vector<bool> needed(program_.size());
    for (size_t place = program_.size(); place--;) {
      const Instruction& op = program_[place];
      if (!exact_[place]) needed[place] = true;
      for (i64 from : {op.from_a, op.from_b}) {
        if (needed[place] && from >= 0) needed[from] = true;
      }
    }
    for (size_t place = 0; place < program_.size(); place++) {
      if (!needed[place]) continue;
      const Instruction& op = program_[place];
      control_.poll();
      const Value* table = values_of(tables_[op.table / 2], ring_);
      const auto operands = registers_.of(op, ball_, table, from_signed(ring_, op.coefficient));
      const std::span credits(operands.credits, execute(RingLanes<Ring>{ring_}, &ball_, &op, operands));
      if (op.code >= kToSite) add(op, credits, std::identity());
    }
  }

  void add(const Instruction& op, auto credits, auto residue) {
    const Ring ring = ring_;
    const Table& table = tables_[op.table / 2];
    Value* const sums = values_of(table, ring);
    const Value coefficient = from_signed(ring, op.coefficient);
    const i32 turned = op.table & 1, mask = has_one_entry(table, ring) ? 0 : -1;
    const bool both = op.code == kToArcs && op.site;
    const std::lock_guard lock(locks_[op.table / 2]);
    for (const auto [place, value] : credits) {
      const Value term = ring.mul(coefficient, residue(value));
      Value& sum = sums[(place ^ turned) & mask];
      sum = ring.add(sum, term);
      if (both) sums[place ^ 1] = ring.add(sums[place ^ 1], term);
    }
  }

  Ball ball_;
  std::span<const Instruction> program_;
  std::span<const Table> tables_;
  std::span<std::mutex> locks_;
  Ring ring_;
  Control& control_;
  Quick in_doubles_;
  Registers registers_;
  std::vector<u8> exact_ = std::vector<u8>(program_.size());  // for each instruction
};

}  // namespace

void run(const Graph& graph, const Pass& pass, std::span<const Table> tables, Share share, Modulus modulus, size_t form,
         size_t threads, Control& control) {
  const size_t count =
      (std::max<size_t>(Ball::batches(pass), share.index) - share.index + share.count - 1) / share.count;
  threads = std::min(threads, count);
  std::vector<std::mutex> locks(tables.size());
  with_ring(modulus, [&]<class Ring>(Ring ring) {
    std::vector<std::optional<Runner<Ring>>> runners(threads);
    in_parallel(count, threads, control, [&](size_t thread, size_t index) {
      if (!runners[thread]) runners[thread].emplace(graph, pass, tables, locks, ring, form, control);
      runners[thread]->run(share.index + index * share.count);
    });
  });
}

std::vector<double> as_doubles(std::span<const u64> words, Modulus modulus) {
  return with_ring(modulus, [&]<class Ring>(Ring ring) {
    const auto* values = reinterpret_cast<const typename Ring::Value*>(words.data());
    std::vector<double> doubles(words.size_bytes() / sizeof(*values));
    for (size_t i = 0; i < doubles.size(); i++) {
      const auto opposite = ring.sub(0, values[i]);
      doubles[i] = values[i] < kExactBelow ? i64(values[i]) : opposite < kExactBelow ? -i64(opposite) : std::nan("");
    }
    return doubles;
  });
}

void add_products(const Graph& graph, std::span<const Table> tables, Operand target, i64 coefficient,
                  std::span<const Operand> factors, size_t first, size_t end, Modulus modulus, Control& control) {
  with_ring(modulus, [&]<class Ring>(Ring ring) {
    constexpr size_t kStretch = 512;
    typename Ring::Value products[kStretch];
    for (; first < end; first += kStretch) {
      control.poll();
      const size_t count = std::min(kStretch, end - first);
      auto each = [&](Operand operand, auto visit) {
        const Table& table = tables[operand.name / 2];
        auto* const values = values_of(table, ring);
        const size_t turned = operand.name & 1, mask = has_one_entry(table, ring) ? 0 : -1;
        for (size_t i = 0; i < count; i++) {
          const size_t place = (first + i) ^ turned;
          visit(products[i], values[(operand.at_tails ? graph.tails[place] : place) & mask]);
        }
      };
      std::fill_n(products, count, from_signed(ring, coefficient));
      for (Operand factor : factors)
        each(factor, [&](auto& product, auto value) { product = ring.mul(product, value); });
      each(target, [&](auto product, auto& sum) { sum = ring.add(sum, product); });
    }
  });
}

}  // namespace halves::walks
