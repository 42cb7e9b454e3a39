#pragma once

#include "core/control.hpp"

namespace halves {

// Polls for a loop whose turns differ in cost: at its first turn, and then after every `kInterval` steps of work.
template <u64 kInterval>
class Pacer {
 public:
  explicit Pacer(Control& control = *Control::current()) : control_(control) {}

  void spend(u64 steps) {
    if ((steps_ += steps) < kInterval) return;
    steps_ = 0;
    control_.poll();
  }

 private:
  Control& control_;
  u64 steps_ = kInterval;
};

}  // namespace halves
