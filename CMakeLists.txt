cmake_minimum_required(VERSION 3.20)
project(dualym VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Four-dimensional SU(2) lattice Yang-Mills theory as a spin foam")

include(share/cmake/compilers.cmake)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # so that the static libraries compile side by side
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
include(GNUInstallDirs)

option(DUALYM_TESTS "Build the tests and benchmarks, if GoogleTest is found" ON)
option(DUALYM_WERROR "Treat warnings as errors" OFF)
option(DUALYM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DUALYM_FUZZ "Build the libFuzzer target; needs clang" OFF)

# Fused multiply-adds of the compiler's own choosing would make the bins depend on the instruction set.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  add_compile_options(-Wno-restrict)  # false alarms inside std::string: GCC bug 105329
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  # False alarms about spans, and inside std::variant and std::ranges::copy.
  add_compile_options(-Wno-dangling-reference -Wno-maybe-uninitialized -Wno-stringop-overflow)
endif()
if(DUALYM_WERROR)
  add_compile_options(-Werror)
endif()
if(DUALYM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()
if(DUALYM_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(share/cmake/dependencies.cmake)

add_subdirectory(src)
include(share/cmake/install.cmake)

if(DUALYM_TESTS)
  find_package(GTest CONFIG QUIET)
  if(TARGET GTest::gmock AND EXISTS ${PROJECT_SOURCE_DIR}/tests)
    enable_testing()
    add_subdirectory(tests)
  else()
    message(STATUS "GoogleTest with GoogleMock, or the folder tests, was not found, so there are no tests")
  endif()
endif()
