#include "search/walks.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "bindings/support.hpp"
#include "search/memoised.hpp"

using namespace halves;
using namespace halves::search;

namespace {

using Asked = std::tuple<std::optional<i32>, std::optional<i32>, i32, i32>;

Wanted wanted_of(const Asked& asked) {
  auto [source, target, low, high] = asked;
  return {source.value_or(kAnywhere), target.value_or(kAnywhere), low, high};
}

Course course_of(nb::handle course) {
  using Indices = std::span<const i32>;
  return {field<Rows>(course.attr("outgoing"), "neighbours"),
          field<Rows>(course.attr("incoming"), "neighbours"),
          field<bool>(course, "plain"),
          field<Indices>(course, "room"),
          field<Indices>(course, "starts"),
          field<i32>(course, "target"),
          field<i32>(course, "steps"),
          field<i32>(course, "lead"),
          field<Indices>(course, "copies")};
}

}  // namespace

NB_MODULE(walks, module) {
  module.attr("NO_TARGET") = kNoTarget;
  module.attr("BACK_TO_START") = kBackToStart;
  module.def("count", [](nb::handle source, Weights outgoing, Weights incoming, size_t depth, u32 part, u32 parts,
                         Modulus modulus, Control& control) {
    Course course = course_of(source);
    return run_released(
        control, [&] { return count_walks(course, outgoing, incoming, {depth, {part, parts}}, modulus, control); });
  });
  module.def("count_by_blocks", [](Rows arcs, Rows members, std::span<const i32> tops, Weights weights, Asked asked,
                                   Modulus modulus, Control& control) {
    return run_released(
        control, [&] { return count_by_blocks({arcs, members, tops}, weights, wanted_of(asked), modulus, control); });
  });
  module.def("count_acyclic", [](Rows arcs, Weights weights, Asked asked, Modulus modulus, Control& control) {
    return run_released(control, [&] { return count_acyclic(arcs, weights, wanted_of(asked), modulus, control); });
  });
  module.def("probe", [](nb::handle source, double samples) {
    Levels levels = probe_walks(course_of(source), samples);
    return std::pair(to_numpy(std::move(levels.nodes)), to_numpy(std::move(levels.arcs)));
  });
}
