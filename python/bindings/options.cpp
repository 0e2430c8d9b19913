#include "python/bindings/options.hpp"

#include "python/bindings/gil.hpp"

#include <fmt/core.h>

namespace gpmatch::python {
namespace {

/// Sets members from keywords, by the members' types.
class Keywords {
 public:
  explicit Keywords(const nb::dict& given) : left_(nb::cast<nb::dict>(given.attr("copy")())) {}

  template <class T>
  Keywords& take(const char* name, T& member) {
    if (left_.contains(name)) set(name, left_.attr("pop")(name), member);
    return *this;
  }

  void refuse_the_rest() const {
    if (left_.empty()) return;
    const std::string name = string_of("an option", (*left_.begin()).first);
    throw nb::type_error(fmt::format("there is no option '{}'", name).c_str());
  }

 private:
  template <class T>
  static void set(const char* name, nb::handle value, std::optional<T>& member) {
    set(name, value, member.emplace());
  }

  template <class T>
  static void set(const char* name, nb::handle value, T& member) {
    if constexpr (std::is_enum_v<T>) {
      member = choice<T>(name, value);
    } else if constexpr (std::same_as<T, std::string>) {
      member = string_of(name, value);
    } else if constexpr (std::same_as<T, bool>) {
      member = value.equal(nb::bool_(true));
      if (!member && !value.equal(nb::bool_(false)))
        throw nb::type_error(fmt::format("{} must be True or False", name).c_str());
    } else if constexpr (std::unsigned_integral<T>) {
      member = whole_number<T>(name, value);
    } else if (!nb::try_cast(value, member)) {
      throw nb::type_error(
          fmt::format("{} cannot be a {}", name, Py_TYPE(value.ptr())->tp_name).c_str());
    }
  }

  nb::dict left_;
};

}  // namespace

Options options_of(const nb::dict& keywords, const Messages& messages) {
  Options options;
  Keywords(keywords)
      .take("max_mismatches", options.max_mismatches)
      .take("max_edits", options.max_edits)
      .take("max_indels", options.max_indels)
      .take("all_ends", options.all_ends)
      .take("strands", options.strands)
      .take("exact_prefix", options.exact_prefix)
      .take("exact_suffix", options.exact_suffix)
      .take("pam", options.pam)
      .take("pam5", options.pam5)
      .take("circular", options.circular)
      .take("best", options.best)
      .take("best_per_record", options.best_per_record)
      .take("epsilon", options.epsilon)
      .take("engine", options.engine)
      .take("device", options.device)
      .take("gpu_number", options.gpu_number)
      .take("threads", options.threads)
      .take("memory_limit", options.memory_limit)
      .take("block_size", options.block_size)
      .take("seed", options.seed)
      .take("failure_probability", options.failure_probability)
      .take("verify", options.verify)
      .refuse_the_rest();
  options.on_warning = messages.listener(true);
  options.on_explain = messages.listener(false);
  options.check_interrupt = check_signals;
  return options;
}

io::ReadOptions read_options_of(const nb::dict& keywords, const Messages& messages,
                                io::ReadOptions defaults) {
  Keywords(keywords)
      .take("format", defaults.format)
      .take("alphabet", defaults.alphabet)
      .take("vocabulary", defaults.vocabulary)
      .take("column", defaults.column)
      .refuse_the_rest();
  defaults.on_warning = messages.listener(true);
  return defaults;
}

io::Spelling spelling_of(const nb::dict& keywords, const Messages& messages) {
  io::Spelling spelling{.on_warning = messages.listener(true)};
  Keywords(keywords)
      .take("format", spelling.format)
      .take("alphabet", spelling.alphabet)
      .take("vocabulary", spelling.vocabulary)
      .refuse_the_rest();
  return spelling;
}

}  // namespace gpmatch::python
