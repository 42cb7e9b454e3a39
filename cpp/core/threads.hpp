// The threads of a slice that asked to be threaded.
#pragma once

#include <atomic>
#include <future>
#include <vector>

#include "core/control.hpp"

namespace halves {

// Under `ulimit -v` or `-d`, a thread whose stack takes the last of the address space can't even throw.
bool has_room_for_thread();

// Calls `task(thread, index)` for each index below `count`, on up to `threads` threads, of which the caller's is 0.
// After a task throws no other begins, and all have ended when this returns or throws.
template <class Task>
void in_parallel(size_t count, size_t threads, Control& control, Task task) {
  if (threads <= 1) {
    for (size_t index = 0; index < count; ++index) task(size_t(0), index);
    return;
  }
  std::atomic<size_t> next = 0;
  auto work = [&](size_t thread) {
    Control::Scope scope(control);
    try {
      for (size_t index; (index = next++) < count;) task(thread, index);
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> helpers;
  try {
    for (size_t thread = 1; thread < threads && has_room_for_thread(); ++thread)
      helpers.push_back(std::async(std::launch::async, work, thread));
  } catch (const std::exception&) {
    // The system has no more threads, or no memory for their stacks, so those that did start share the work.
  }
  work(0);
  for (auto& helper : helpers) helper.get();
}

}  // namespace halves
