#include <nanobind/stl/tuple.h>

#include "bindings/levels.hpp"
#include "search/sets/search.hpp"

using namespace halves;
using namespace halves::sets;

namespace {

using Key = std::tuple<size_t, u32, u32>;

// The root is never dealt out, so the depth 0 gives the whole tree.
Subtrees subtrees(Key key) {
  auto [depth, part, parts] = key;
  return {parts > 1 ? depth : 0, {part, parts}};
}

InOrder in_order(nb::handle task) {
  return {field<Rows>(task, "members"), field<size_t>(task, "universe"), field<std::span<const i32>>(task, "reach"),
          field<size_t>(task, "low"), field<size_t>(task, "high")};
}

Tightest tightest(nb::handle task) {
  return {field<Rows>(task, "members"), field<size_t>(task, "universe"), field<size_t>(task, "primary"),
          field<size_t>(task, "size"), field<size_t>(task, "least_memo_members")};
}

}  // namespace

NB_MODULE(set_search, module) {
  module.def("count_in_order", [](nb::handle task, Weights weights, Modulus modulus, Key key, Control& control) {
    return run_released(
        control, [&, task = in_order(task)] { return count_in_order(task, weights, modulus, subtrees(key), control); });
  });
  module.def("probe_in_order", [](nb::handle task, double weighted, double effort) {
    return run_planning([&, task = in_order(task)] { return probe_in_order(task, weighted, effort); });
  });
  module.def("count_tightest", [](nb::handle task, Weights weights, Modulus modulus, Key key, Control& control) {
    return run_released(
        control, [&, task = tightest(task)] { return count_tightest(task, weights, modulus, subtrees(key), control); });
  });
  module.def("probe_tightest", [](nb::handle task, double effort) {
    return run_planning([&, task = tightest(task)] { return probe_tightest(task, effort); });
  });
}
