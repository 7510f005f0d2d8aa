# GLPK is optional, and under the GPL: so is a binary that links it. Wheels leave it out.

find_path(LOXIA_GLPK_INCLUDE_DIR glpk.h)
find_library(LOXIA_GLPK_LIBRARY glpk)
set(glpk_found OFF)
if(LOXIA_GLPK_INCLUDE_DIR AND LOXIA_GLPK_LIBRARY AND NOT SKBUILD)
  set(glpk_found ON)
endif()
option(LOXIA_GLPK "Build the GLPK back end (GPL)" ${glpk_found})

if(LOXIA_GLPK AND NOT (LOXIA_GLPK_INCLUDE_DIR AND LOXIA_GLPK_LIBRARY))
  message(FATAL_ERROR "LOXIA_GLPK is on, but GLPK was not found. Install it (libglpk-dev), or pass "
                      "-DLOXIA_GLPK=OFF.")
endif()

# Keeps the GLPK back end in the list `sources`, or else the file that stands in for it.
function(loxia_select_glpk_sources sources)
  if(LOXIA_GLPK)
    list(FILTER ${sources} EXCLUDE REGEX "/src/backends/no_glpk\\.cpp$")
  else()
    list(FILTER ${sources} EXCLUDE REGEX "/src/backends/glpk/")
  endif()
  set(${sources} "${${sources}}" PARENT_SCOPE)
endfunction()

function(loxia_link_glpk target)
  if(LOXIA_GLPK)
    target_include_directories(${target} SYSTEM PRIVATE "${LOXIA_GLPK_INCLUDE_DIR}")
    target_link_libraries(${target} PRIVATE "${LOXIA_GLPK_LIBRARY}")
  endif()
endfunction()
