cmake_minimum_required(VERSION 3.22)
project(loxia VERSION 0.1.0 DESCRIPTION "Mixed-integer conic optimization" LANGUAGES CXX)

option(LOXIA_TESTS "Build the tests" OFF)
option(LOXIA_INSTALL "Build what `cmake --install` installs" ${PROJECT_IS_TOP_LEVEL})
option(LOXIA_PYTHON "Build the Python extension module" OFF)
option(LOXIA_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Glpk.cmake)
include(cmake/Targets.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
loxia_select_glpk_sources(library_sources)
add_library(loxia STATIC ${library_sources})
add_library(loxia::loxia ALIAS loxia)
loxia_configure_target(loxia)
target_include_directories(loxia PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" PRIVATE src)
target_link_libraries(loxia PRIVATE loxia_dep::highs loxia_dep::eigen loxia_dep::fmt loxia_dep::json
                                    loxia_dep::zlib Threads::Threads)
loxia_link_glpk(loxia)
# Not in a release build, where its path would keep two build folders from sharing a compile cache.
if(CMAKE_BUILD_TYPE STREQUAL "Debug")
  target_precompile_headers(loxia PRIVATE ${LOXIA_COMMON_HEADERS})
endif()
set_source_files_properties(src/support/version.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS LOXIA_VERSION="${PROJECT_VERSION}")

add_subdirectory(app)

if(LOXIA_INSTALL)
  include(cmake/Install.cmake)
endif()

if(LOXIA_PYTHON)
  add_subdirectory(python)
endif()

if(LOXIA_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
