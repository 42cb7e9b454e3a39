#include <nanobind/stl/string.h>

#include "bindings/support.hpp"
#include "core/simd.hpp"
#include "walks/walks.hpp"

using namespace halves;
using namespace halves::walks;
using namespace nb::literals;

namespace {

using Indices = std::span<const i32>;

Graph graph_of(nb::handle graph) {
  return {field<Rows>(graph, "neighbours"), field<Indices>(graph, "arcs"), field<Indices>(graph, "tails"),
          field<std::span<const i64>>(graph, "middles")};
}

template <class Record, class Field>
std::span<const Record> records(std::span<const Field> fields) {
  return {reinterpret_cast<const Record*>(fields.data()), fields.size_bytes() / sizeof(Record)};
}

Pass pass_of(nb::handle pass, Indices roots) {
  return {records<Instruction>(field<std::span<const i64>>(pass, "program")), roots, field<i32>(pass, "around"),
          field<bool>(pass, "ordered"), field<i32>(pass, "reach")};
}

using Words = nb::ndarray<u64, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// The first table is that of ones.
std::vector<Table> tables_of(const std::vector<Words>& words, const std::vector<std::span<const double>>& doubles) {
  std::vector<Table> tables(1);
  for (const Words& table : words) tables.push_back({{table.data(), table.size()}, {}});
  for (size_t i = 0; i < doubles.size(); i++) tables.at(i + 1).doubles = doubles[i];
  return tables;
}

// Memory that counts against the allowance, though it is in no Buffer.
struct Held {
  Control& control;
  size_t bytes;
  Held(Control& control, size_t bytes) : control(control), bytes(bytes) { control.charge(bytes); }
  ~Held() { control.refund(bytes); }
};

}  // namespace

NB_MODULE(homomorphisms, module) {
  module.attr("LANES") = kLanes;
  module.attr("FORMS") = simd::forms();

  module.def(
      "as_doubles", [](std::span<const u64> words, Modulus modulus) { return to_numpy(as_doubles(words, modulus)); },
      "table"_a, "modulus"_a);

  module.def(
      "add_products",
      [](nb::handle ranked, const std::vector<Words>& words, Indices operands, i64 coefficient, size_t first,
         size_t end, Modulus modulus, Control& control) {
        const Graph graph = graph_of(ranked);
        const auto tables = tables_of(words, {});
        const auto all = records<Operand>(operands);
        run_released(control, [&] {
          add_products(graph, tables, all[0], coefficient, all.subspan(1), first, end, modulus, control);
        });
      },
      "graph"_a, "tables"_a.noconvert(), "operands"_a, "coefficient"_a, "first"_a, "end"_a, "modulus"_a, "control"_a);

  module.def(
      "run",
      [](nb::handle ranked, nb::handle asked, Indices roots, const std::vector<Words>& words,
         const std::vector<std::span<const double>>& doubles, u32 part, u32 parts, Modulus modulus,
         const std::string& form, size_t held, size_t threads, Control& control) {
        const Graph graph = graph_of(ranked);
        const Pass pass = pass_of(asked, roots);
        const auto tables = tables_of(words, doubles);
        run_released(control, [&] {
          const Held tables_in_python(control, held);
          run(graph, pass, tables, {part, parts}, modulus, simd::form_named(form), threads, control);
        });
      },
      "graph"_a, "step"_a, "roots"_a, "tables"_a.noconvert(), "doubles"_a, "part"_a, "parts"_a, "modulus"_a, "form"_a,
      "held"_a, "threads"_a, "control"_a);

  module.def(
      "measure",
      [](nb::handle ranked, nb::handle asked, Indices roots, std::span<const i64> batches) {
        const Graph graph = graph_of(ranked);
        const Pass pass = pass_of(asked, roots);
        return to_numpy(run_planning([&] { return measure(graph, pass, batches); }));
      },
      "graph"_a, "step"_a, "roots"_a, "batches"_a);
}
