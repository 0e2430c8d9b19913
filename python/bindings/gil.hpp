// Letting go of the GIL, and taking it again.
#pragma once

#include <nanobind/nanobind.h>

#include <unistd.h>

namespace gpmatch::python {

/// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack, and
/// that would abort the process. So the thread waits for the end here, as it does from 3.14 on.
template <class Take>
auto take_gil(Take take) noexcept {
  try {
    return take();
  } catch (...) {
    for (;;) pause();
  }
}

/// Runs a call into the library while other Python threads run.
template <class Call>
auto without_gil(Call call) {
  struct Released {
    PyThreadState* state = PyEval_SaveThread();
    ~Released() {
      take_gil([this] { PyEval_RestoreThread(state); });
    }
  } const released;
  return call();
}

/// Throws what a signal's handler raises, such as KeyboardInterrupt. The GIL need not be held.
inline void check_signals() {
  struct Taken {
    PyGILState_STATE state = take_gil(PyGILState_Ensure);
    ~Taken() { PyGILState_Release(state); }
  } const taken;
  if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
}

}  // namespace gpmatch::python
