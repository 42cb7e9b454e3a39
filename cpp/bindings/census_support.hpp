// Conversions that the bindings of both kinds of census share.
#pragma once

#include <nanobind/stl/string_view.h>

#include "bindings/support.hpp"
#include "census/table.hpp"

namespace halves::census {

using Cells = nb::ndarray<u64, nb::c_contig, nb::device::cpu>;

inline Table table_of(const Cells& cells) { return {cells.data(), cells.shape(1)}; }

inline EdgeArcs arcs_of(nb::handle arcs) {
  return {field<Rows>(arcs, "neighbours"), field<std::span<const i32>>(arcs, "edges"), field<Weights>(arcs, "weights")};
}

// A view of halves.methods.census.Question.
inline Question question_of(nb::handle question) {
  return {arcs_of(question.attr("outgoing")),
          arcs_of(question.attr("incoming")),
          field<bool>(question, "directed"),
          field<bool>(question, "cycles"),
          per_named(field<std::string_view>(question, "per")),
          field<i32>(question, "longest")};
}

}  // namespace halves::census
