# The command line as a library, so that tests and other front ends can run it in their process.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(loxia_command_line STATIC ${sources})
loxia_configure_target(loxia_command_line)
target_include_directories(loxia_command_line PUBLIC . PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(loxia_command_line PUBLIC loxia PRIVATE loxia_dep::fmt loxia_dep::json)

add_executable(loxia_cli main.cpp)
loxia_configure_target(loxia_cli)
target_link_libraries(loxia_cli PRIVATE loxia_command_line)
set_target_properties(loxia_cli PROPERTIES OUTPUT_NAME loxia
                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
