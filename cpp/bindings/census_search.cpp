#include "bindings/census_support.hpp"
#include "search/census/search.hpp"

using namespace halves;
using namespace halves::census;
using namespace nb::literals;

NB_MODULE(census_search, module) {
  module.def(
      "take",
      [](nb::handle asked, u32 first, u32 step, Modulus modulus, Cells cells, Control& control) {
        Question question = question_of(asked);
        run_released(control, [&] { take_by_search(question, {first, step}, modulus, table_of(cells), control); });
      },
      "question"_a, "first"_a, "step"_a, "modulus"_a, "table"_a.noconvert(), "control"_a);

  module.def(
      "take_bundle",
      [](nb::handle graphs, u64 most_steps, Cells cells, Cells done, Control& control) {
        auto longs = [&](const char* name) { return field<std::span<const i64>>(graphs, name); };
        auto ends = [&](const char* name) { return field<std::span<const i32>>(graphs, name); };
        Bundle bundle{longs("orders"),
                      longs("edge_starts"),
                      ends("tails"),
                      ends("heads"),
                      field<Weights>(graphs, "weights"),
                      longs("directed"),
                      longs("longest"),
                      longs("cell_starts")};
        auto kind = field<std::string_view>(graphs, "kind");
        Per per = per_named(field<std::string_view>(graphs, "per"));
        run_released(control, [&] {
          if (kind == "matchings") return match_bundle(bundle, most_steps, cells.data(), done.data(), control);
          take_bundle(bundle, kind == "cycles", per, most_steps, cells.data(), done.data(), control);
        });
      },
      "bundle"_a, "most_steps"_a, "cells"_a.noconvert(), "done"_a.noconvert(), "control"_a);
}
