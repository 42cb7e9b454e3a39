// The solutions whose options cost no more than a budget together: see halves.methods.frontier.within_cost.
#pragma once

#include "core/ring.hpp"
#include "frontier/specification.hpp"

namespace halves::frontier {

// An option stands for some parts, each with a cost and a weight. The specification's own weights are ignored.
struct Tariff {
  Rows parts;                       // of each option
  std::span<const u64> cost_words;  // two for each part, and then two for the budget
  Weights weights;
};

u64 count_within_cost(const Specification& specification, const Tariff& tariff, Modulus modulus);

// About how many terms that count adds, and the most bytes that it holds at once.
std::pair<double, double> forecast_within_cost(const Specification& specification, const Tariff& tariff);

}  // namespace halves::frontier
