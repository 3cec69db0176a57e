file(GLOB_RECURSE unit_tests CONFIGURE_DEPENDS *_test.cpp)
add_executable(dualym_tests euclidean/reference.cpp ${unit_tests})
target_include_directories(dualym_tests PRIVATE .)
target_compile_definitions(dualym_tests PRIVATE DUALYM_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(dualym_tests PRIVATE dualym_schedule dualym_euclidean dualym_hamiltonian GTest::gmock GTest::gtest_main)
if(NOT DUALYM_SANITIZE)
  target_compile_options(dualym_tests PRIVATE -O1)  # the work is done in the libraries, and this builds far faster
endif()
include(GoogleTest)
gtest_discover_tests(dualym_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

# The whole program, under mpirun where it matters: one test for each file of pytest cases and each of their marks.
function(add_program_test name file marks)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/share/scripts/python -m pytest -q -p no:cacheprovider
                                -o faulthandler_timeout=1400 -m ${marks} ${file})  # to say where it hung
  set_tests_properties(${name} PROPERTIES COST 100 TIMEOUT 1500
                       ENVIRONMENT "DUALYM_BUILD=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1")
endfunction()
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${program_tests})
foreach(file IN LISTS program_tests)
  get_filename_component(name ${file} NAME_WE)
  add_program_test(program.${name} ${file} "not long and not study")
  foreach(mark long study)
    file(STRINGS ${file} marked REGEX "pytest.mark.${mark}")
    if(marked)
      add_program_test(${mark}.program.${name} ${file} ${mark})
    endif()
  endforeach()
endforeach()
# The ranks of a split lattice wait for one another at every step, which is slow beside another test.
set_tests_properties(long.program.test_layouts PROPERTIES RUN_SERIAL ON)

add_executable(toy_dualym toy/toy_dualym.cpp)
target_link_libraries(toy_dualym PRIVATE dualym_app)

add_executable(error_study benchmarks/error_study.cpp)
target_include_directories(error_study PRIVATE .)
target_link_libraries(error_study PRIVATE dualym_euclidean)

add_executable(scheduler_study benchmarks/scheduler_study.cpp)
target_include_directories(scheduler_study PRIVATE .)
target_link_libraries(scheduler_study PRIVATE dualym_schedule dualym_euclidean)

add_executable(amplitude_cost benchmarks/amplitude_cost.cpp)
target_link_libraries(amplitude_cost PRIVATE dualym_amplitude dualym_base)

# It is always compiled, so that it cannot rot, and linked only for fuzzing.
add_library(fuzz_target OBJECT app/fuzz_parsers.cpp)
target_include_directories(fuzz_target PRIVATE .)
target_link_libraries(fuzz_target PUBLIC dualym_euclidean)
if(DUALYM_FUZZ)
  add_executable(fuzz_parsers)
  target_link_libraries(fuzz_parsers PRIVATE fuzz_target -fsanitize=fuzzer)
endif()
