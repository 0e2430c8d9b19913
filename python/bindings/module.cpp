#include "python/bindings/bindings.hpp"
#include "python/bindings/gil.hpp"
#include "python/bindings/options.hpp"
#include "python/bindings/results.hpp"

namespace gpmatch::python {
namespace {

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    PyErr_SetObject(error.kind() == Error::Kind::input    ? PyExc_ValueError
                    : error.kind() == Error::Kind::system ? PyExc_OSError
                                                          : PyExc_RuntimeError,
                    str_of(error.what()).ptr());
  }
}

void bind_messages(nb::module_& module) {
  nb::class_<Messages>(module, "Messages").def(nb::init<>()).def("take", [](Messages& self) {
    nb::list all;
    for (const auto& [is_warning, text] : self.take())
      all.append(nb::make_tuple(is_warning, str_of(text)));
    return all;
  });
}

void bind_info(nb::module_& module) {
  module.def("version", version);
  module.def("engines", [] {
    nb::list names;
    for (const Engine engine : engines()) names.append(name(engine));
    return names;
  });
  module.def("machine", [] {
    const Machine own = machine();
    return nb::make_tuple(own.vector_target, own.vector_targets, own.threads);
  });
  module.def("gpu", [](nb::handle number) {
    const Gpu device =
        without_gil([own = whole_number<unsigned>("number", number)] { return gpu(own); });
    return nb::make_tuple(device.usable, str_of(device.description));
  });
}

}  // namespace
}  // namespace gpmatch::python

NB_MODULE(_core, module) {
  using namespace gpmatch::python;
  // An object that a daemon thread or an oracle's closure still holds at exit is no fault of ours.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate_error);
  for (const auto bind :
       {bind_messages, bind_info, bind_relation, bind_readers, bind_matchers, bind_codes})
    bind(module);
}
