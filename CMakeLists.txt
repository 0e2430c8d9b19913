cmake_minimum_required(VERSION 3.22)
project(gpmatch VERSION 1.1.0 DESCRIPTION "Generalised pattern matching" LANGUAGES CXX)

include(GNUInstallDirs)

# A project that includes this one gets the library and nothing else, unless it asks.
option(GPMATCH_BUILD_PROGRAM "Build the gpmatch program" ${PROJECT_IS_TOP_LEVEL})
option(GPMATCH_BUILD_PYTHON "Build the Python package; needs nanobind" OFF)
option(GPMATCH_BUILD_TESTS "Build the tests and the examples" OFF)
option(GPMATCH_BUILD_BENCHMARKS "Build the micro-benchmarks and the peers' drivers" OFF)
option(GPMATCH_BUILD_FUZZERS "Build the libFuzzer targets; needs clang++" OFF)
option(GPMATCH_CUDA "Build the GPU module if nvcc is found" ${PROJECT_IS_TOP_LEVEL})
option(GPMATCH_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(GPMATCH_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

include(cmake/Dependencies.cmake)

# Gives a target the project's warnings and its private headers.
function(gpmatch_own_code target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_include_directories(${target} PRIVATE
    ${gpmatch_SOURCE_DIR}/include ${gpmatch_SOURCE_DIR}/src ${gpmatch_SOURCE_DIR})
  set(warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
  target_compile_options(${target} PRIVATE
    "$<$<COMPILE_LANGUAGE:CXX>:${warnings};$<$<BOOL:${GPMATCH_WERROR}>:-Werror>>")
endfunction()

# Compiles a target's sources a folder at a time, with its subfolders. That is several times as
# quick, since most of a file's time goes on the standard headers. "./dev lint" compiles each alone.
function(gpmatch_by_folder target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "/(kernels.cpp|cli/arguments.cpp|module.cu)$")
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${gpmatch_SOURCE_DIR})
    string(REGEX MATCH "^[a-z]+(/[a-z]+)?" folder ${folder})
    string(REPLACE / _ folder ${folder})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp cpu/*.cpp)
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(REMOVE_ITEM library_sources ${program_sources})
set(module_folder ${CMAKE_INSTALL_LIBDIR}/gpmatch)
file(RELATIVE_PATH libraries_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

# The tests link these objects, since a shared library hides what they look at.
add_library(gpmatch_objects OBJECT ${library_sources})
gpmatch_own_code(gpmatch_objects)
gpmatch_by_folder(gpmatch_objects)
set_target_properties(gpmatch_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(gpmatch_objects PUBLIC ${GPMATCH_LIBRARIES})
target_include_directories(gpmatch_objects SYSTEM PRIVATE ${GPMATCH_INCLUDE_DIRS})
target_compile_definitions(gpmatch_objects PRIVATE
  GPMATCH_VERSION="${PROJECT_VERSION}"
  GPMATCH_MODULE_FROM_PROGRAM="${libraries_from_program}/gpmatch"
  # Highway is used without its library, which holds the handler of its debug assertions.
  HWY_IS_DEBUG_BUILD=0 HWY_BROKEN_EMU128=0 HWY_DISABLE_PCLMUL_AES
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
# A project with no build type would otherwise get a library many times too slow.
target_compile_options(gpmatch_objects PRIVATE $<$<CONFIG:>:-O3>)

add_library(gpmatch $<TARGET_OBJECTS:gpmatch_objects>)
add_library(gpmatch::gpmatch ALIAS gpmatch)
target_compile_features(gpmatch PUBLIC cxx_std_20)
target_include_directories(gpmatch PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gpmatch PRIVATE ${GPMATCH_LIBRARIES})
set_target_properties(gpmatch PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
if(BUILD_SHARED_LIBS)
  target_link_options(gpmatch PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
endif()

if(GPMATCH_BUILD_PROGRAM)
  add_executable(gpmatch_program ${program_sources})
  gpmatch_own_code(gpmatch_program)
  gpmatch_by_folder(gpmatch_program)
  target_include_directories(gpmatch_program SYSTEM PRIVATE ${GPMATCH_INCLUDE_DIRS})
  target_link_libraries(gpmatch_program PRIVATE gpmatch ${GPMATCH_fmt_LIBRARY})
  set_target_properties(gpmatch_program PROPERTIES OUTPUT_NAME gpmatch)
  # Optimising the parser of arguments is slow. At -O0, though, the linker would give its copies of
  # std::string's functions to the whole program.
  set_source_files_properties(src/cli/arguments.cpp PROPERTIES
    COMPILE_OPTIONS $<IF:$<CONFIG:None,Debug>,-O0,-O1>)
endif()

if(GPMATCH_CUDA)
  add_subdirectory(cuda)
endif()
if(GPMATCH_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(GPMATCH_BUILD_TESTS OR GPMATCH_BUILD_BENCHMARKS)
  add_subdirectory(tests/gpu)
endif()
if(GPMATCH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(GPMATCH_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(GPMATCH_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(GPMATCH_INSTALL)
  include(cmake/Install.cmake)
endif()
