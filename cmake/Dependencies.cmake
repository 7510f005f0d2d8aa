# Defines loxia_dep::{highs,eigen,fmt,json,zlib}. A system copy is taken where there is one. The rest
# come from the PyPI wheels pinned in pyproject.toml: pip has installed them when it builds Loxia's
# own wheel, and otherwise they are unpacked into LOXIA_DEPS_DIR.

set(LOXIA_DEPS_DIR "${PROJECT_BINARY_DIR}/deps" CACHE PATH "Where missing dependencies are unpacked")
option(LOXIA_SYSTEM_DEPS "Take system copies of the dependencies first" ON)

# Returns the folder in which the Python that runs the build has `package` installed.
function(loxia_locate package out_dir)
  find_package(Python 3.9 REQUIRED COMPONENTS Interpreter)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.metadata import distribution as d; print(d('${package}').locate_file(''))"
    OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(${out_dir} "${folder}" PARENT_SCOPE)
endfunction()

# Returns the folder that holds the pinned wheel of `package`, unpacking it the first time.
function(loxia_fetch package out_dir)
  if(SKBUILD)
    loxia_locate(${package} folder)
    set(${out_dir} "${folder}" PARENT_SCOPE)
    return()
  endif()
  file(STRINGS "${PROJECT_SOURCE_DIR}/pyproject.toml" line REGEX "^ *\"${package}==")
  string(REGEX MATCH "${package}==[^\"]+" pin "${line}")
  string(REPLACE "==" "-" folder "${LOXIA_DEPS_DIR}/${pin}")
  if(NOT EXISTS "${folder}/.complete")
    find_package(Python 3.9 REQUIRED COMPONENTS Interpreter)
    message(STATUS "Fetching ${pin}")
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -m pip install --quiet --disable-pip-version-check --no-deps
              --only-binary :all: --upgrade --target "${folder}" "${pin}"
      RESULT_VARIABLE failed ERROR_VARIABLE said)
    if(failed)
      message(FATAL_ERROR "Could not fetch ${pin} with pip:\n${said}")
    endif()
    file(TOUCH "${folder}/.complete")
  endif()
  set(${out_dir} "${folder}" PARENT_SCOPE)
endfunction()

foreach(name highs eigen fmt json zlib)
  add_library(loxia_dep::${name} INTERFACE IMPORTED GLOBAL)
endforeach()

if(LOXIA_SYSTEM_DEPS)
  find_package(highs 1.15 QUIET CONFIG)
  find_package(Eigen3 3.4 QUIET CONFIG)
  find_package(fmt 9 QUIET CONFIG)
  find_package(nlohmann_json 3.11 QUIET CONFIG)
  find_package(ZLIB QUIET)
endif()

if(TARGET highs::highs)
  target_link_libraries(loxia_dep::highs INTERFACE highs::highs)
else()
  loxia_fetch(highsbox folder)
  find_library(LOXIA_HIGHS_LIBRARY highs REQUIRED NO_DEFAULT_PATH
               PATHS "${folder}/highsbox/highs_dist" PATH_SUFFIXES lib lib64)
  set(LOXIA_HIGHS_LICENSE "${folder}/highsbox/highs_dist/share/doc/HIGHS/LICENSE.txt")
  target_include_directories(loxia_dep::highs INTERFACE "${folder}/highsbox/highs_dist/include/highs")
  target_link_libraries(loxia_dep::highs INTERFACE "${LOXIA_HIGHS_LIBRARY}")
endif()

if(TARGET Eigen3::Eigen)
  target_link_libraries(loxia_dep::eigen INTERFACE Eigen3::Eigen)
else()
  loxia_fetch(cmeel-eigen folder)
  target_include_directories(loxia_dep::eigen INTERFACE "${folder}/cmeel.prefix/include/eigen3")
endif()

if(TARGET fmt::fmt)
  target_link_libraries(loxia_dep::fmt INTERFACE fmt::fmt)
else()
  loxia_fetch(cmeel-fmt folder)
  add_library(loxia_fmt STATIC "${CMAKE_CURRENT_LIST_DIR}/fmt_library.cpp")
  target_compile_features(loxia_fmt PRIVATE cxx_std_20)
  target_include_directories(loxia_fmt SYSTEM PUBLIC "${folder}/cmeel.prefix/include")
  set_target_properties(loxia_fmt PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(loxia_dep::fmt INTERFACE loxia_fmt)
endif()

if(TARGET nlohmann_json::nlohmann_json)
  target_link_libraries(loxia_dep::json INTERFACE nlohmann_json::nlohmann_json)
else()
  loxia_fetch(nlohmann-json folder)
  target_include_directories(loxia_dep::json INTERFACE "${folder}/nlohmann_json/include")
endif()

if(TARGET ZLIB::ZLIB)
  target_link_libraries(loxia_dep::zlib INTERFACE ZLIB::ZLIB)
else()
  loxia_fetch(cmeel-zlib folder)
  # The wheel's static library is not position-independent. Installed files run on the system's
  # zlib, which HiGHS needs anyway.
  find_library(LOXIA_ZLIB_LIBRARY z REQUIRED NO_DEFAULT_PATH
               PATHS "${folder}/cmeel.prefix" PATH_SUFFIXES lib lib64)
  target_include_directories(loxia_dep::zlib INTERFACE "${folder}/cmeel.prefix/include")
  target_link_libraries(loxia_dep::zlib INTERFACE "${LOXIA_ZLIB_LIBRARY}")
endif()

find_package(Threads REQUIRED)
