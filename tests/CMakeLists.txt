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

if(TARGET gpmatch_stand_in)
  file(GLOB gpu_tests CONFIGURE_DEPENDS gpu/*_test.cpp)
  target_sources(gpmatch_tests PRIVATE ${gpu_tests})
  target_link_libraries(gpmatch_tests PRIVATE gpmatch_stand_in)
  target_compile_definitions(gpmatch_tests PRIVATE GPMATCH_HAS_STAND_IN)
  set(stand_in_module $<TARGET_FILE:gpmatch_stand_in_module>)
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
      ENVIRONMENT "GPMATCH=$<TARGET_FILE:gpmatch_program>;GPMATCH_STAND_IN=${stand_in_module};PYTHONDONTWRITEBYTECODE=1")
  endforeach()
endif()

if(TARGET _core AND TARGET gpmatch_program)
  # The interpreter was found in another folder, and needs pytest, pandas, Polars and Biopython.
  get_directory_property(python DIRECTORY ${gpmatch_SOURCE_DIR}/python DEFINITION Python_EXECUTABLE)
  add_test(NAME python COMMAND ${python} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES TIMEOUT 300
    ENVIRONMENT "GPMATCH=$<TARGET_FILE:gpmatch_program>;PYTHONPATH=${gpmatch_BINARY_DIR}/python")
endif()
