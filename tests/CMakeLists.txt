find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB test_sources CONFIGURE_DEPENDS library/*.cpp)
add_executable(gpmatch_tests ${test_sources})
gpmatch_own_code(gpmatch_tests)
target_link_libraries(gpmatch_tests PRIVATE gpmatch_objects GTest::gtest)
# Beside the GPU module, where the library looks for it.
set_target_properties(gpmatch_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${gpmatch_BINARY_DIR})
# The tests' own code is not worth the compiler's time.
target_compile_options(gpmatch_tests PRIVATE -O1)

# The GPU module's source, built for the host against the toolkit's headers and a stand-in.
find_package(CUDAToolkit 12 QUIET)
if(CUDAToolkit_FOUND)
  set(host_module ${gpmatch_SOURCE_DIR}/cuda/module.cu)
  set_source_files_properties(${host_module} PROPERTIES LANGUAGE CXX COMPILE_OPTIONS -O2)
  file(GLOB gpu_sources CONFIGURE_DEPENDS gpu/*.cpp)
  target_sources(gpmatch_tests PRIVATE ${gpu_sources} ${host_module})
  foreach(folder ${CUDAToolkit_INCLUDE_DIRS})
    target_include_directories(gpmatch_tests SYSTEM PRIVATE ${folder} ${folder}/cccl)
  endforeach()
  target_compile_definitions(gpmatch_tests PRIVATE
    GPMATCH_HAS_STAND_IN THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP)
else()
  message(STATUS "gpmatch: no CUDA headers, so the GPU source is not tested")
endif()
gpmatch_by_folder(gpmatch_tests)
gtest_discover_tests(gpmatch_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

if(TARGET gpmatch_program)
  find_program(GPMATCH_PYTEST NAMES pytest-3 pytest)
  if(NOT GPMATCH_PYTEST)
    message(FATAL_ERROR "The tests need pytest: sudo apt-get install python3-pytest python3-numpy")
  endif()
  file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
  foreach(file ${program_tests})
    get_filename_component(name ${file} NAME_WE)
    add_test(NAME program.${name} COMMAND ${GPMATCH_PYTEST} -q -rs -p no:cacheprovider ${file})
    set_tests_properties(program.${name} PROPERTIES
      ENVIRONMENT "GPMATCH=$<TARGET_FILE:gpmatch_program>;PYTHONDONTWRITEBYTECODE=1")
  endforeach()
endif()
