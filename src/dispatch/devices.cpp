#include "dispatch/devices.hpp"

#include "cpu/fftw_backend.hpp"
#include "dispatch/layout.hpp"
#include "support/fail.hpp"

#include <dlfcn.h>
#include <link.h>

#include <atomic>
#include <filesystem>
#include <mutex>

namespace gpmatch::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void device_error(const std::string& reason) {
  throw Error(Error::Kind::device, reason);
}

/// The file that holds this code, as the kernel names it. The loader's own name for it can be
/// relative, and so could lead to the working directory.
fs::path own_file() {
  Dl_info info{};
  link_map* map = nullptr;
  std::error_code ignored;
  if (dladdr1(reinterpret_cast<void*>(&own_file), &info, reinterpret_cast<void**>(&map),
              RTLD_DL_LINKMAP) == 0 ||
      *map->l_name == '\0') {
    return fs::read_symlink("/proc/self/exe", ignored);
  }
  const std::string start = fmt::format("{:x}-", reinterpret_cast<uintptr_t>(info.dli_fbase));
  for (const auto& mapping : fs::directory_iterator("/proc/self/map_files", ignored)) {
    if (mapping.path().filename().string().starts_with(start)) {
      if (fs::path file = fs::read_symlink(mapping.path(), ignored); !file.empty()) return file;
    }
  }
  return *map->l_name == '/' ? map->l_name : "";
}

fs::path find_module() {
  const fs::path home = own_file().parent_path();
  for (const fs::path& folder : {home, home / "gpmatch", home / GPMATCH_MODULE_FROM_PROGRAM}) {
    std::error_code ignored;
    if (folder.is_absolute() && fs::exists(folder / GpuModule::file_name, ignored)) {
      return folder / GpuModule::file_name;
    }
  }
  return {};
}

const GpuModule& load_module() {
  if (dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL) == nullptr)
    device_error("no NVIDIA driver (libcuda.so.1 was not found)");
  const fs::path path = find_module();
  if (path.empty()) {
    device_error(
        fmt::format("no {} beside the library; build with nvcc on the PATH", GpuModule::file_name));
  }
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) device_error(fmt::format("the GPU module did not load: {}", dlerror()));
  const auto entry =
      reinterpret_cast<const GpuModule* (*)(int)>(dlsym(handle, GpuModule::entry_name));
  const GpuModule* module = entry == nullptr ? nullptr : entry(GpuModule::version);
  if (module == nullptr) device_error(fmt::format("{} is from another version", path.string()));
  return *module;
}

/// Counts and finds "ab" in a text that spans several windows, where the answer is plain to see.
void test_device(const GpuModule& module) {
  std::string text;
  for (int repeat = 0; repeat < 100; ++repeat) text += "abb";
  const std::array<u32, 3> expected{0, 1, 2};
  const std::array<u32, 2> pattern{0, 1};
  const Segments segments({}, {0, 'b'});
  Layer layer{.codes = {0, 1}, .classes = BitMatrix(2, 2), .baseline = {}};
  layer.classes.set(0, 0);
  layer.classes.set(1, 1);
  Instances instances{&segments, {{0, pattern, 2}}, {{.layers = {layer}}}};
  weigh(instances);
  const auto work = std::make_shared<const Instances>(instances);

  const Window window{text, text.size() - 1};
  std::vector<u32> counts(window.starts);
  std::vector<Hit> hits;
  const auto backend = module.backend({.size = 64, .hop = 63});
  backend->count(work, window, std::array{counts.data()});
  bool right = backend->find(work, window, std::array{0U}, text.size(), hits) && hits.size() == 100;
  for (size_t i = 0; i < counts.size(); ++i) right = right && counts[i] == expected[i % 3];
  for (const Hit& hit : hits) right = right && hit.start % 3 == 0;
  if (!right) device_error("the GPU gave a wrong answer in its self-test");
}

struct Registry {
  std::mutex mutex;
  const GpuModule* substitute = nullptr;
  std::optional<GpuState> state;
};

Registry& registry() {
  static Registry instance;
  return instance;
}

class GpuBackend final : public Backend {
 public:
  GpuBackend(const Layout& layout, const Options& options)
      : demanded_(options.device == Device::gpu),
        warn_(options.on_warning),
        cpu_(make_fftw_backend(layout)) {
    try {
      const GpuState state = gpu_state();
      if (state.module == nullptr) device_error(state.description);
      gpu_ = state.module->backend(layout);
    } catch (const Error& error) {
      give_up(error);
    }
  }

  void count(const Work& work, Window window, std::span<u32* const> rows) const override {
    run([&](const Backend& backend) { backend.count(work, window, rows); });
  }

  bool find(const Work& work, Window window, std::span<const u32> limits, size_t most,
            std::vector<Hit>& hits) const override {
    const size_t earlier = hits.size();
    bool finished = false;
    run([&](const Backend& backend) {
      hits.resize(earlier);  // A failed attempt may have left some.
      finished = backend.find(work, window, limits, most, hits);
    });
    return finished;
  }

 private:
  template <class Call>
  void run(Call call) const {
    if (!failed_) {
      try {
        return call(*gpu_);
      } catch (const Error& error) {
        give_up(error);
      }
    }
    call(*cpu_);
  }

  void give_up(const Error& error) const {
    if (demanded_) device_error(fmt::format("cannot use the GPU: {}", error.what()));
    if (!failed_.exchange(true) && warn_)
      warn_(fmt::format("going on on the CPU: {}", error.what()));
  }

  bool demanded_;
  std::function<void(std::string_view)> warn_;
  std::unique_ptr<Backend> cpu_;
  std::unique_ptr<Backend> gpu_;
  mutable std::atomic<bool> failed_ = false;
};

}  // namespace

GpuState gpu_state() {
  Registry& known = registry();
  const std::lock_guard lock(known.mutex);
  if (!known.state) {
    try {
      const GpuModule& module = known.substitute != nullptr ? *known.substitute : load_module();
      std::string name = module.open();
      test_device(module);
      known.state = {&module, std::move(name)};
    } catch (const Error& error) {
      known.state = {nullptr, error.what()};
    }
  }
  return *known.state;
}

bool gpu_may_exist() {
  Registry& known = registry();
  const std::lock_guard lock(known.mutex);
  if (known.state) return known.state->module != nullptr;
  return known.substitute != nullptr || !find_module().empty();
}

bool gpu_started() {
  const std::lock_guard lock(registry().mutex);
  return registry().state.has_value();
}

void substitute_gpu_module(const GpuModule* module) {
  const std::lock_guard lock(registry().mutex);
  registry().substitute = module;
  registry().state.reset();
}

std::unique_ptr<Backend> make_backend(const Layout& layout, Device device, const Options& options) {
  if (device == Device::gpu) return std::make_unique<GpuBackend>(layout, options);
  return make_fftw_backend(layout);
}

}  // namespace gpmatch::detail
