# The installed package: the headers, the command, and a shared library that holds or finds its own
# dependencies, so that a C program needs neither them nor a C++ linker.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_library(loxia_shared SHARED $<TARGET_OBJECTS:loxia>)
target_link_libraries(loxia_shared PRIVATE loxia)
target_compile_features(loxia_shared INTERFACE cxx_std_20)
target_include_directories(loxia_shared INTERFACE "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
set_target_properties(loxia_shared PROPERTIES OUTPUT_NAME loxia EXPORT_NAME loxia LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(NOT APPLE)
  set(exports "${CMAKE_CURRENT_LIST_DIR}/exports.map")
  target_link_options(loxia_shared PRIVATE "LINKER:--version-script=${exports}")
  set_target_properties(loxia_shared PROPERTIES LINK_DEPENDS "${exports}")
endif()
add_custom_target(loxia_installables ALL DEPENDS loxia_shared loxia_cli)

# A HiGHS that came from PyPI is installed in a folder of our own.
if(LOXIA_HIGHS_LICENSE)
  install(FILES "${LOXIA_HIGHS_LIBRARY}" DESTINATION "${CMAKE_INSTALL_LIBDIR}/loxia")
  install(FILES "${LOXIA_HIGHS_LICENSE}" DESTINATION "${CMAKE_INSTALL_DOCDIR}" RENAME HiGHS.txt)
  file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set_target_properties(loxia_shared PROPERTIES INSTALL_RPATH "${LOXIA_ORIGIN}/loxia")
  set_target_properties(loxia_cli PROPERTIES INSTALL_RPATH "${LOXIA_ORIGIN}/${bin_to_lib}/loxia")
else()
  set_target_properties(loxia_shared loxia_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/loxia")
write_basic_package_version_file(loxiaConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(TARGETS loxia_shared EXPORT loxia)
install(TARGETS loxia_cli)
install(EXPORT loxia NAMESPACE loxia:: FILE loxiaConfig.cmake DESTINATION "${package_folder}")
install(FILES "${PROJECT_BINARY_DIR}/loxiaConfigVersion.cmake" DESTINATION "${package_folder}")
install(DIRECTORY include/loxia TYPE INCLUDE)
install(FILES LICENSE THIRD_PARTY_NOTICES.md TYPE DOC)
