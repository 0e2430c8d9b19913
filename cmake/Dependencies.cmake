# Finds everything that the build needs, and names all missing packages at once.

include(${CMAKE_CURRENT_LIST_DIR}/FindLibraries.cmake)

set(headers
  fftw3.h:libfftw3-dev hwy/highway.h:libhwy-dev isa-l/igzip_lib.h:libisal-dev zstd.h:libzstd-dev
  lzma.h:liblzma-dev bzlib.h:libbz2-dev fmt/core.h:libfmt-dev)
if(GPMATCH_BUILD_PROGRAM)
  list(APPEND headers CLI/CLI.hpp:libcli11-dev)
endif()
if(GPMATCH_BUILD_TESTS)
  list(APPEND headers gtest/gtest.h:libgtest-dev)
endif()
if(GPMATCH_BUILD_BENCHMARKS)
  list(APPEND headers benchmark/benchmark.h:libbenchmark-dev)
endif()

set(GPMATCH_INCLUDE_DIRS "")
foreach(entry ${headers})
  string(REPLACE ":" ";" entry ${entry})
  list(GET entry 0 header)
  list(GET entry 1 package)
  find_path(GPMATCH_${package}_INCLUDE_DIR ${header})
  if(GPMATCH_${package}_INCLUDE_DIR)
    list(APPEND GPMATCH_INCLUDE_DIRS ${GPMATCH_${package}_INCLUDE_DIR})
  else()
    list(APPEND GPMATCH_MISSING ${package})
  endif()
endforeach()

if(GPMATCH_MISSING)
  list(REMOVE_DUPLICATES GPMATCH_MISSING)
  list(JOIN GPMATCH_MISSING " " missing)
  message(FATAL_ERROR "gpmatch needs packages that were not found. On Debian or Ubuntu:\n"
    "  sudo apt-get install ${missing}")
endif()
