# The Python package. It is laid out in the build tree as it is installed, so the tests can import it.

find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "gpmatch's Python module needs Python 3.10 or later, with its headers. "
    "On Debian or Ubuntu:\n  sudo apt-get install python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "gpmatch's Python module needs nanobind:\n"
    "  ${Python_EXECUTABLE} -m pip install nanobind")
endif()
find_package(nanobind CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS NOMINSIZE ${binding_sources})
gpmatch_own_code(_core)
gpmatch_by_folder(_core)
target_include_directories(_core SYSTEM PRIVATE ${GPMATCH_INCLUDE_DIRS})
target_link_libraries(_core PRIVATE gpmatch ${GPMATCH_fmt_LIBRARY})
# Another extension in the process may hold another version of the library.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

set(package ${CMAKE_CURRENT_BINARY_DIR}/gpmatch)
set_target_properties(_core PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${package} BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
file(MAKE_DIRECTORY ${package})
file(GLOB package_files CONFIGURE_DEPENDS gpmatch/*.py gpmatch/*.pyi gpmatch/py.typed)
foreach(file ${package_files})
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()

if(NOT SKBUILD)
  if(TARGET gpmatch_cuda)
    file(CREATE_LINK ${gpmatch_BINARY_DIR}/libgpmatch-cuda.so ${package}/libgpmatch-cuda.so SYMBOLIC)
  endif()
  return()
endif()

# The wheel. The extension and the program both look for the GPU module beside themselves.
set_target_properties(gpmatch_program PROPERTIES
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core gpmatch_program DESTINATION gpmatch)
if(TARGET gpmatch_cuda)
  install(TARGETS gpmatch_cuda DESTINATION gpmatch)
endif()
install(FILES _gpmatch_command.py DESTINATION .)

# The terms of what a wheel may bundle or has compiled in, where the system keeps them.
set(notices ${SKBUILD_METADATA_DIR}/licenses/bundled)
foreach(name libfftw3-dev libhwy-dev libisal-dev libzstd-dev liblzma-dev libbz2-dev libfmt-dev libcli11-dev)
  file(REAL_PATH /usr/share/doc/${name}/copyright notice)
  string(REPLACE -dev "" name ${name})
  install(FILES ${notice} DESTINATION ${notices} RENAME ${name} OPTIONAL)
endforeach()
install(FILES /usr/share/common-licenses/GPL-2 /usr/share/common-licenses/Apache-2.0
  DESTINATION ${notices} OPTIONAL)
file(GLOB nanobind_notice ${nanobind_ROOT}/../../nanobind-*.dist-info/licenses/LICENSE)
if(nanobind_notice)
  install(FILES ${nanobind_notice} DESTINATION ${notices} RENAME nanobind)
endif()
