// Knuth's estimate: a random descent stands for as many nodes at each depth as the product of its choices so far.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "core/pacer.hpp"
#include "search/sets/search.hpp"

namespace halves::sets {

class Probes {
 public:
  explicit Probes(double effort) : effort_(effort) {}

  // Starts a descent, unless enough are done.
  bool next() {
    squares_ += (sums_.work - earlier_work_) * (sums_.work - earlier_work_);
    earlier_work_ = sums_.work;
    if (descents_ && enough()) return false;
    ++descents_;
    depth_ = 0;
    nodes_ = 1;
    return true;
  }

  // Records work done at this node, of which the probe itself did `spent`.
  void charge(double work, double spent) {
    sums_.work += nodes_ * work;
    spent_ += spent + kStepWork, pacer_.spend(spent + kStepWork);
  }

  // Goes one level down, from nodes that have this many children on average.
  void descend(double children) {
    nodes_ = std::min(nodes_ * children, kEndless);
    if (sums_.nodes.size() <= ++depth_) sums_.nodes.resize(depth_ + 1);
    sums_.nodes[depth_] += nodes_;
  }

  size_t pick(size_t count) { return random_() % count; }
  bool thrifty() const { return spent_ > kLavishEffort; }

  bool hopeless() const { return nodes_ >= kEndless; }
  bool overdrawn() const { return spent_ > kLongestDescent; }

  TreeEstimate estimate(bool bushy = false) && {
    for (double& nodes : sums_.nodes) nodes /= descents_;
    sums_.work *= (!overdrawn() ? 1 : bushy ? kEndless : kUnseen) / descents_;
    return std::move(sums_);
  }

 private:
  static constexpr double kEndless = 1e40, kStepWork = 60, kLavishEffort = 5e6, kLongestDescent = 4e7;
  static constexpr double kUnseen = 100;  // the factor for the depths that a descent had to leave out
  static constexpr double kLeastEffort = 3e4, kShare = 0.03;       // of the work that is being estimated
  static constexpr double kOutOfReach = 1e13, kRoughEffort = 3e5;  // hours of work need only a rough figure
  static constexpr double kLeastDescents = 64, kError = 0.15;

  bool enough() const {
    double mean = sums_.work / descents_;
    double allowed = mean > kOutOfReach ? kRoughEffort : std::max(kLeastEffort, kShare * mean);
    bool precise =
        descents_ >= kLeastDescents && squares_ / descents_ - mean * mean < descents_ * std::pow(kError * mean, 2);
    return precise || spent_ > std::min(effort_, allowed);
  }

  Pacer<1 << 20> pacer_;
  std::minstd_rand random_;
  TreeEstimate sums_;
  double effort_, spent_ = 0, descents_ = 0, nodes_ = 1, squares_ = 0, earlier_work_ = 0;
  size_t depth_ = 0;
};

}  // namespace halves::sets
