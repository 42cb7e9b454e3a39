#include "search/backtracking.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include "bindings/levels.hpp"
#include "search/memoised.hpp"

using namespace halves;
using namespace halves::search;

namespace {

using Asked = std::tuple<std::optional<i32>, std::optional<i32>, i32, i32>;

Wanted wanted_of(const Asked& asked) {
  auto [source, target, low, high] = asked;
  return {source.value_or(kAnywhere), target.value_or(kAnywhere), low, high};
}

SearchTree tree_of(nb::handle tree) {
  using Indices = std::span<const i32>;
  return {field<Rows>(tree.attr("outgoing"), "neighbours"),
          field<Rows>(tree.attr("incoming"), "neighbours"),
          field<bool>(tree, "plain"),
          field<Indices>(tree, "room"),
          field<Indices>(tree, "starts"),
          field<i32>(tree, "target"),
          field<i32>(tree, "steps"),
          field<i32>(tree, "lead"),
          field<Indices>(tree, "copies")};
}

}  // namespace

NB_MODULE(backtracking, module) {
  module.attr("NO_TARGET") = kNoTarget;
  module.attr("BACK_TO_START") = kBackToStart;
  module.def("count", [](nb::handle source, Weights outgoing, Weights incoming, size_t depth, u32 part, u32 parts,
                         Modulus modulus, Control& control) {
    SearchTree tree = tree_of(source);
    return run_released(control, [&] {
      return count_by_backtracking(tree, outgoing, incoming, {depth, {part, parts}}, modulus, control);
    });
  });
  module.def("count_by_blocks", [](Rows arcs, Rows members, std::span<const i32> tops, Weights weights, Asked asked,
                                   Modulus modulus, Control& control) {
    return run_released(
        control, [&] { return count_by_blocks({arcs, members, tops}, weights, wanted_of(asked), modulus, control); });
  });
  module.def("count_acyclic", [](Rows arcs, Weights weights, Asked asked, Modulus modulus, Control& control) {
    return run_released(control, [&] { return count_acyclic(arcs, weights, wanted_of(asked), modulus, control); });
  });
  module.def("probe", [](nb::handle source, double population) {
    return run_planning([&] { return probe_tree(tree_of(source), population); });
  });
}
