#pragma once

#include "core/control.hpp"

namespace halves {

// Polls, by default on the current Control, for a loop whose turns differ in cost: at its first turn, and then after
// every `kInterval` steps of work.
template <u64 kInterval>
class Pacer {
 public:
  Pacer() : control_(Control::current()) {}
  explicit Pacer(Control& control) : control_(&control) {}

  void spend(u64 steps) {
    if ((steps_ += steps) < kInterval) return;
    steps_ = 0;
    if (control_) control_->poll();
  }

 private:
  Control* control_;
  u64 steps_ = kInterval;
};

// For steps of a few nanoseconds. A poll in planning calls Python.
using PlanningPacer = Pacer<1 << 17>;

}  // namespace halves
