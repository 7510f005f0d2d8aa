cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

find_package(loxia 0.1 REQUIRED)
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE loxia::loxia)

# The program of the documentation, as it stands there.
file(READ ../../../docs/guide/c-and-cpp.md page)
string(REGEX MATCH "```cpp\n([^`]*)```" block "${page}")
file(WRITE "${PROJECT_BINARY_DIR}/documented.cpp" "${CMAKE_MATCH_1}")
add_executable(documented "${PROJECT_BINARY_DIR}/documented.cpp")
target_link_libraries(documented PRIVATE loxia::loxia)
