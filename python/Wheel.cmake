# What a wheel holds besides the Python files: the extension module, HiGHS and the licences.
set_target_properties(loxia_python PROPERTIES INSTALL_RPATH "${LOXIA_ORIGIN}")
install(TARGETS loxia_python LIBRARY DESTINATION loxia COMPONENT python)

if(APPLE)
  install(FILES "${LOXIA_HIGHS_LIBRARY}" DESTINATION loxia COMPONENT python)
else()
  # The loader keeps one library per SONAME. Under its own, this copy would stand in for that of any
  # other package in the process, or be replaced by it, whichever release either was built against.
  find_program(LOXIA_PATCHELF patchelf REQUIRED)
  set(highs "${package}/libloxia_highs.so")
  file(MAKE_DIRECTORY "${package}")
  file(COPY_FILE "${LOXIA_HIGHS_LIBRARY}" "${highs}")
  execute_process(COMMAND "${LOXIA_PATCHELF}" --set-soname libloxia_highs.so "${highs}"
                  COMMAND_ERROR_IS_FATAL ANY)
  set_target_properties(loxia_dep::highs PROPERTIES INTERFACE_LINK_LIBRARIES "${highs}")
  install(PROGRAMS "${highs}" DESTINATION loxia COMPONENT python)
endif()

function(loxia_install_license name file)
  install(FILES "${file}" DESTINATION "${SKBUILD_METADATA_DIR}/licenses/third_party"
          RENAME ${name}.txt COMPONENT python)
endfunction()

# For a package whose licence is only in the comment that opens a header.
function(loxia_install_header_license name header)
  file(READ "${header}" text)
  string(FIND "${text}" "*/" end)
  string(SUBSTRING "${text}" 0 ${end} text)
  file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/${name}.txt" "${text}*/\n")
  loxia_install_license(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.txt")
endfunction()

loxia_install_license(HiGHS "${LOXIA_HIGHS_LICENSE}")
loxia_locate(highsbox folder)
loxia_install_header_license(pdqsort "${folder}/highsbox/highs_dist/include/highs/pdqsort/pdqsort.h")
loxia_locate(cmeel-fmt folder)
loxia_install_header_license(fmt "${folder}/cmeel.prefix/include/fmt/format.h")
loxia_install_header_license(robin_map "${NB_DIR}/ext/robin_map/include/tsl/robin_map.h")
foreach(name nanobind nlohmann_json)
  loxia_locate(${name} folder)
  file(GLOB license "${folder}/${name}-*.dist-info/licenses/LICENSE")
  loxia_install_license(${name} "${license}")
endforeach()
