# Finds the libraries that gpmatch links. The build and the installed package both use it.
# Sets GPMATCH_LIBRARIES, GPMATCH_LINK_FLAGS and GPMATCH_MISSING, a list of Debian packages.

find_package(Threads REQUIRED)
set(GPMATCH_LIBRARIES "")
set(GPMATCH_LINK_FLAGS "")
set(GPMATCH_MISSING "")
foreach(gpmatch_entry
    fftw3f_threads:libfftw3-dev fftw3_threads:libfftw3-dev fftw3f:libfftw3-dev fftw3:libfftw3-dev
    isal:libisal-dev zstd:libzstd-dev lzma:liblzma-dev bz2:libbz2-dev fmt:libfmt-dev)
  string(REPLACE ":" ";" gpmatch_entry ${gpmatch_entry})
  list(GET gpmatch_entry 0 gpmatch_name)
  find_library(GPMATCH_${gpmatch_name}_LIBRARY ${gpmatch_name})
  if(NOT GPMATCH_${gpmatch_name}_LIBRARY)
    list(GET gpmatch_entry 1 gpmatch_package)
    list(APPEND GPMATCH_MISSING ${gpmatch_package})
  elseif(NOT TARGET gpmatch::lib${gpmatch_name})
    add_library(gpmatch::lib${gpmatch_name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(gpmatch::lib${gpmatch_name} PROPERTIES
      IMPORTED_LOCATION ${GPMATCH_${gpmatch_name}_LIBRARY})
  endif()
  list(APPEND GPMATCH_LIBRARIES gpmatch::lib${gpmatch_name})
  string(APPEND GPMATCH_LINK_FLAGS " -l${gpmatch_name}")
endforeach()
list(APPEND GPMATCH_LIBRARIES Threads::Threads ${CMAKE_DL_LIBS})
