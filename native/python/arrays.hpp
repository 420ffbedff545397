// What the bindings share: the arrays that they take, and letting go of the GIL.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <bit>
#include <chrono>
#include <thread>

#include "runtime/kernels.hpp"

namespace barneswall {

namespace nb = nanobind;
using namespace nb::literals;

template <class... Traits>
using Matrix = nb::ndarray<Traits..., nb::ndim<2>, nb::c_contig, nb::device::cpu>;

template <class T>
using Column = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// Python has checked the settings. The bindings check that the arrays fit, so that no mistake there can reach outside
// them.
inline void require_shape(const auto& array, size_t rows, size_t columns) {
  if (array.shape(0) != rows || array.shape(1) != columns) throw nb::value_error("the arrays' shapes do not match");
}

inline void require_lattice_width(const auto& array) {
  if (!std::has_single_bit(array.shape(1))) throw nb::value_error("the width must be a power of two");
}

// Releases the GIL for as long as it lives.
class Unlocked {
 public:
  Unlocked() : state_(PyEval_SaveThread()) {}
  ~Unlocked() { lock(); }

  template <class Function>
  void call(Function function) {
    lock();
    try {
      function();
    } catch (const std::exception&) {
      state_ = PyEval_SaveThread();
      throw;
    } catch (...) {
      wait_for_exit();
    }
    state_ = PyEval_SaveThread();
  }

 private:
  // At exit, Python before 3.14 unwinds a daemon thread that asks for the GIL, here or within a callback. That
  // would abort the process on its way through C++, so such a thread waits for the end instead.
  [[noreturn]] static void wait_for_exit() {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }

  void lock() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      wait_for_exit();
    }
  }

  PyThreadState* state_;
};

void bind_ensemble_plan(nb::module_& module);
void bind_decoders(nb::module_& module, nb::class_<InstructionSet>& instruction_set);
void bind_basis(nb::class_<InstructionSet>& instruction_set);
void bind_channel(nb::module_& module, nb::class_<InstructionSet>& instruction_set);

}  // namespace barneswall
