# One program holds every target; GPMATCH_FUZZ_TARGET picks one. See ./dev fuzz.
add_executable(gpmatch_fuzz parsers_fuzz.cpp)
gpmatch_own_code(gpmatch_fuzz)
target_link_libraries(gpmatch_fuzz PRIVATE gpmatch)
target_link_options(gpmatch_fuzz PRIVATE -fsanitize=fuzzer)
