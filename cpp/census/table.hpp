// What a census reads and what it fills, whichever method takes it.
#pragma once

#include <span>
#include <stdexcept>
#include <string_view>

#include "core/ring.hpp"
#include "core/rows.hpp"
#include "core/share.hpp"

namespace halves::census {

// Whom a path or cycle is credited to. An edge gets the product of the other edges' weights, not of its own.
enum class Per { graph, start, vertex, edge, pair };

inline Per per_named(std::string_view name) {
  if (name == "graph") return Per::graph;
  if (name == "start") return Per::start;
  if (name == "vertex") return Per::vertex;
  if (name == "edge") return Per::edge;
  if (name == "pair") return Per::pair;
  throw std::invalid_argument("unknown kind of census");
}

// Each vertex's neighbours, and for each such arc the index of its edge and its weight.
struct EdgeArcs {
  Rows neighbours;
  std::span<const i32> edges;
  Weights weights;
};

struct Question {
  EdgeArcs outgoing, incoming;
  bool directed;
  bool cycles;  // each is found from its least vertex, its root
  Per per;
  i32 longest;

  size_t order() const { return outgoing.neighbours.size(); }
};

// A row of `width` counts for each length, from 0. The key of a pair is start * order + end.
// Cells are words, so a census never counts modulo 2^128.
struct Table {
  u64* cells;
  size_t width;

  u64* operator[](size_t length) const { return cells + length * width; }
};

}  // namespace halves::census
