// A decoder's rows, through the buffer protocol. That is a microsecond quicker than nanobind's arrays, which
// shows in a call on one vector.
#pragma once

#include <string_view>

#include "python/arrays.hpp"

namespace barneswall {

// The array is not contiguous, aligned rows of native floats or doubles whose width is a power of two.
struct UnfitArray : std::exception {};

class Rows {
 public:
  Rows(nb::handle array, bool is_writable) {
    if (PyObject_GetBuffer(array.ptr(), &view_,
                           PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | (is_writable ? PyBUF_WRITABLE : 0)) != 0) {
      PyErr_Clear();
      throw UnfitArray();
    }
    std::string_view format = view_.format;
    if (format.starts_with('=') || format.starts_with('<')) format.remove_prefix(1);
    if ((format != "f" && format != "d") || view_.ndim == 0 || !std::has_single_bit(width()) ||
        reinterpret_cast<uintptr_t>(data()) % view_.itemsize != 0) {
      PyBuffer_Release(&view_);
      throw UnfitArray();
    }
  }
  Rows(const Rows&) = delete;
  ~Rows() { PyBuffer_Release(&view_); }

  void* data() const { return view_.buf; }
  bool is_float32() const { return view_.itemsize == sizeof(float); }
  size_t width() const { return view_.shape[view_.ndim - 1]; }
  size_t count() const { return view_.len / view_.itemsize / width(); }

 private:
  Py_buffer view_;
};

}  // namespace barneswall
