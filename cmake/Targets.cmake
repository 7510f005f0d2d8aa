# Settings that every compiled target of the project shares.
function(loxia_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Werror=switch -Wno-sign-compare
                         -Wno-missing-field-initializers -fno-math-errno
                         $<$<BOOL:${LOXIA_WERROR}>:-Werror>)
  if(NOT APPLE)
    # Position-independent code would otherwise inline no function that other files can call.
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
  # With CMAKE_UNITY_BUILD, each folder is one translation unit: names local to a file must be
  # unique within its folder.
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP POSITION_INDEPENDENT_CODE ON)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
    # The stages of the conic solver call each other in their inner loops, and share one.
    string(REGEX REPLACE "^(src/conic)/.*" "\\1" folder "${folder}")
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

# What most files include, for precompiled headers.
set(LOXIA_COMMON_HEADERS <algorithm> <chrono> <cmath> <functional> <map> <memory> <numeric> <optional>
                         <span> <string> <unordered_map> <vector> <fmt/format.h>)

# How a run path spells the folder of the file that holds it.
if(APPLE)
  set(LOXIA_ORIGIN "@loader_path")
else()
  set(LOXIA_ORIGIN "$ORIGIN")
endif()
