# The extension module loxia._core. A wheel installs it beside the package's Python files. In a
# development build it gets links to them, so that PYTHONPATH=<build>/python imports the package.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
nanobind_add_module(loxia_python NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN loxia ${sources})
loxia_configure_target(loxia_python)
target_link_libraries(loxia_python PRIVATE loxia_command_line)
target_include_directories(loxia_python PRIVATE "${PROJECT_SOURCE_DIR}/src")
set(package "${CMAKE_CURRENT_BINARY_DIR}/loxia")
set_target_properties(loxia_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD ON
                      LIBRARY_OUTPUT_DIRECTORY "${package}")
if(NOT APPLE)
  # Nothing that is linked statically is exported, or can be replaced by another module's copy.
  target_link_options(loxia_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(SKBUILD)
  include(Wheel.cmake)
else()
  file(MAKE_DIRECTORY "${package}")
  file(GLOB entries CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/loxia" loxia/*)
  list(REMOVE_ITEM entries __pycache__)
  foreach(entry IN LISTS entries)
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/loxia/${entry}" "${package}/${entry}" SYMBOLIC)
  endforeach()
endif()
