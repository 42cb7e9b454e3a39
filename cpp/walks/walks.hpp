// The loops of the method `walks`, which run the programs that halves.methods.walks derives.
//
// A table holds a number for each vertex, or for each arc, or just one. Edge e has the arcs 2e and 2e + 1, so `^ 1`
// turns an arc round. A table is named by twice its index, plus one to read it with the arcs turned round.
#pragma once

#include <span>
#include <vector>

#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"
#include "core/share.hpp"

namespace halves::walks {

constexpr size_t kLanes = 8;  // roots in a batch: a row of doubles is one cache line
constexpr i32 kOnes = 0;      // the table that is 1 everywhere, and is never stored

// Undirected, with the vertices numbered by rising degree. An even arc leads down.
struct Graph {
  Rows neighbours;
  std::span<const i32> arcs;     // to each of the neighbours
  std::span<const i32> tails;    // of each arc
  std::span<const i64> middles;  // where each vertex's higher neighbours start
};

struct Table {
  std::span<u64> words;             // residues, of two words each modulo 2^128
  std::span<const double> doubles;  // the same from `as_doubles`, if a pass reads it
};

// Each residue as the nearest integer to 0 that it stands for, or NaN if a double can't hold that.
std::vector<double> as_doubles(std::span<const u64> words, Modulus modulus);

// A table, and whether it has an entry for each vertex although the loop is over arcs, whose tails then count.
struct Operand {
  i32 name, at_tails;
};

// Adds coefficient · the product of the factors to the target, for the vertices or arcs from `first` to `end`.
// A target with one entry takes their sum.
void add_products(const Graph& graph, std::span<const Table> tables, Operand target, i64 coefficient,
                  std::span<const Operand> factors, size_t first, size_t end, Modulus modulus, Control& control);

// A vector has a row for each vertex within its radius of the batch, and a lane for each root. At radius 0 it has one
// row. A site is the root's first vertex (0), its second (1), or the arc from the first to the second (2).
enum Code : i32 {
  kSite,      // the table's entry at the site
  kSpokes,    // the table's entry for the arc from the site to each vertex
  kWeigh,     // a, times the table's entry for each vertex
  kMultiply,  // a · b, where b may have one row for all
  kCombine,   // the coefficient · b, plus a unless its radius is 0
  kSpread,    // the sum of a over each vertex's neighbours, times the table's entries for the arcs from them
  kDot,       // the sum of a · b · the table's entry over the vertices within b's radius
  // These add to the table, times the coefficient:
  kToSite,      // a, at the site
  kToSpokes,    // a, at the arc from the site to each vertex
  kToVertices,  // a · b, at each vertex
  kToArcs,      // a at its tail · b at its head, at each arc, and also at its opposite if the site is 1
};

struct Instruction {
  i64 code, table, site, coefficient;
  i64 result, radius, a, radius_a, b, radius_b;  // registers, and how far they are written or read
  i64 from_a, from_b;                            // the instructions that made them, or -1
};

// What is at distance 1 from a root: the neighbours of a vertex, or those of both ends of an arc, or of either.
enum Around : i32 { kVertex, kBothEnds, kEitherEnd };

// One program for many roots.
struct Pass {
  std::span<const Instruction> program;
  std::span<const i32> roots;
  i32 around;
  bool ordered;  // all other vertices lie below the root's
  i32 reach;     // the greatest sum of the distances of an edge's ends that matters
};

// Runs a share of the batches, which are counted from the last root.
void run(const Graph& graph, const Pass& pass, std::span<const Table> tables, Share share, Modulus modulus, size_t form,
         size_t threads, Control& control);

// For each of these batches: the arcs scanned, the spokes, and for each sum of distances from 2 to the reach,
// the vertices within half of it, rounded up, and the edges that have it.
std::vector<i64> measure(const Graph& graph, const Pass& pass, std::span<const i64> batches);

}  // namespace halves::walks
