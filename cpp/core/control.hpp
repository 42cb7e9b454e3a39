// What the runtime and one running slice tell each other: stop, progress, and how much memory it may take.
#pragma once

#include <atomic>
#include <new>
#include <utility>

#include "core/integers.hpp"

namespace halves {

struct Stopped {};

class Control {
 public:
  // `stop_at_poll` lets a test cancel a slice at an exact point, without sleeping. 0 means never.
  // A loop that runs on the caller's own thread has nobody to stop it, so each poll calls `watch`, which may throw.
  Control(size_t memory, unsigned threads, u64 stop_at_poll, void (*watch)() = nullptr)
      : memory(memory), threads(threads), stop_at_poll_(stop_at_poll), watch_(watch) {}

  const size_t memory;     // bytes that the slice's Buffers may hold at once
  const unsigned threads;  // more than one only for a slice that asked to be threaded
  std::atomic<double> progress = 0;

  void stop() { stopped_ = true; }

  // Loops call this at least every few milliseconds.
  void poll() {
    if (watch_) watch_();
    if (stop_at_poll_ && ++polls_ >= stop_at_poll_) stop();
    if (stopped_.load(std::memory_order_relaxed)) throw Stopped{};
  }

  void charge(size_t bytes) {
    if (bytes > spare()) throw std::bad_alloc();
    size_t now = used_ += bytes;
    if (now > peak_) peak_ = now;
  }
  void refund(size_t bytes) { used_ -= bytes; }
  u64 polls() const { return polls_; }  // counted only if there is a `stop_at_poll`
  size_t peak() const { return peak_; }
  size_t spare() const {
    size_t used = used_;
    return used < memory ? memory - used : 0;
  }

  // The control that this thread's Buffers are charged to, if any.
  static Control* current() { return current_; }

  // Makes a control current, or none. Every thread of a slice opens one, and frees its Buffers before closing it.
  class Scope {
   public:
    explicit Scope(Control& control) : outer_(std::exchange(current_, &control)) {}
    Scope() : outer_(std::exchange(current_, nullptr)) {}
    Scope(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Control* outer_;
  };

 private:
  static inline thread_local Control* current_ = nullptr;
  const u64 stop_at_poll_;
  void (*const watch_)();
  std::atomic<bool> stopped_ = false;
  std::atomic<u64> polls_ = 0;
  std::atomic<size_t> used_ = 0, peak_ = 0;
};

}  // namespace halves
