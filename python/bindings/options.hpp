// From keywords to the library's options. Those that are None have been left out.
#pragma once

#include "python/bindings/arguments.hpp"

#include <mutex>

namespace gpmatch::python {

/// Warnings and explanations. They arise on any thread, without the GIL, and wait here until the
/// call is back in Python.
class Messages {
 public:
  using Message = std::pair<bool, std::string>;

  [[nodiscard]] io::Warn listener(bool is_warning) const {
    return [state = state_, is_warning](std::string_view text) {
      const std::lock_guard lock(state->mutex);
      state->waiting.emplace_back(is_warning, text);
    };
  }

  std::vector<Message> take() {
    const std::lock_guard lock(state_->mutex);
    return std::exchange(state_->waiting, {});
  }

 private:
  struct State {
    std::mutex mutex;
    std::vector<Message> waiting;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

Options options_of(const nb::dict& keywords, const Messages& messages);
io::ReadOptions read_options_of(const nb::dict& keywords, const Messages& messages,
                                io::ReadOptions defaults = {});
io::Spelling spelling_of(const nb::dict& keywords, const Messages& messages);

}  // namespace gpmatch::python
