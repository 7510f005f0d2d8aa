# A project of its own, on an installed Loxia: cmake -B build -DCMAKE_PREFIX_PATH=<prefix>
cmake_minimum_required(VERSION 3.22)
project(disc LANGUAGES C)

find_package(loxia 0.1 REQUIRED)
add_executable(disc disc.c)
target_link_libraries(disc PRIVATE loxia::loxia)
