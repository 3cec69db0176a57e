# Refuses a compiler that is too old for our C++20, before it prints pages of errors.
set(oldest_GNU 11)
set(oldest_Clang 14)
set(oldest "${oldest_${CMAKE_CXX_COMPILER_ID}}")
if(oldest AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS oldest)
  string(REPLACE GNU GCC compiler "${CMAKE_CXX_COMPILER_ID}")
  message(FATAL_ERROR "${compiler} ${CMAKE_CXX_COMPILER_VERSION} is too old: dualym needs GCC ${oldest_GNU} or "
                      "Clang ${oldest_Clang}, or later. Load a newer module or set CXX, and use a new build folder.")
endif()
