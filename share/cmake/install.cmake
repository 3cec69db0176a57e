# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)
set(data ${CMAKE_INSTALL_DATADIR}/dualym)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/dualym)

install(TARGETS dualym)
install(TARGETS dualym_amplitude EXPORT dualym)
install(FILES include/dualym/amplitude.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dualym)
install(EXPORT dualym NAMESPACE dualym:: FILE dualymConfig.cmake DESTINATION ${package})
write_basic_package_version_file(dualymConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/dualymConfigVersion.cmake DESTINATION ${package})

# Each of these is a launcher that finds the Python files from where it stands, so an installation can be moved.
foreach(command plot fit)
  set(DUALYM_SHARE ${PROJECT_SOURCE_DIR}/share)
  configure_file(share/cmake/dualym-command.in dualym-${command} @ONLY)
  file(RELATIVE_PATH DUALYM_SHARE ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/dualym)
  configure_file(share/cmake/dualym-command.in installed/dualym-${command} @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/installed/dualym-${command} TYPE BIN)
endforeach()
install(PROGRAMS share/scripts/python share/scripts/launch share/scripts/reproduce share/scripts/reproduce-paper.sh
        share/scripts/reproduce-string-tension.sh share/scripts/reproduce-deconfinement.sh
        share/scripts/reproduce-hamiltonian.sh
        DESTINATION ${data}/scripts)
install(DIRECTORY share/python share/examples jobscripts DESTINATION ${data} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR TGZ CACHE STRING "Kinds of package to make")
set(CPACK_PACKAGE_CONTACT "The dualym maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-h5py, python3-matplotlib, python3-numpy, python3-scipy")
set(CPACK_SOURCE_GENERATOR TGZ)
# CPack matches these against whole paths, so the folders above the checkout must not count.
string(REGEX REPLACE "[][.*+?^$()|\\]" "\\\\\\0" checkout "${PROJECT_SOURCE_DIR}")
set(CPACK_SOURCE_IGNORE_FILES "^${checkout}/(\\.git|build[^/]*|results|_CPack_Packages)(/|$)"
                              "^${checkout}/(.*/)?(__pycache__|\\.mypy_cache|\\.pytest_cache)(/|$)")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
