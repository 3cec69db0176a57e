# Finds the libraries, and names all that are missing at once.
if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # Boost describes itself
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
find_package(Boost 1.74 QUIET COMPONENTS mpi program_options serialization)
find_package(HDF5 1.10.7 QUIET COMPONENTS C)
find_package(spdlog 1.10 QUIET)  # the first with fmt/ranges.h
find_package(Eigen3 3.4 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  find_package(Eigen3 5 QUIET NO_MODULE)  # which does not answer to 3.4
endif()
find_package(Threads REQUIRED)

macro(dualym_needs package library debian)
  if(NOT ${package}_FOUND)
    list(APPEND missing_libraries "${library}")
    string(APPEND missing_packages " ${debian}")
  endif()
endmacro()
dualym_needs(MPI "MPI" "libopenmpi-dev openmpi-bin")
dualym_needs(Boost "Boost 1.74 (mpi, program_options and serialization)"
             "libboost-dev libboost-mpi-dev libboost-program-options-dev libboost-serialization-dev")
dualym_needs(HDF5 "HDF5 1.10.7" libhdf5-dev)
dualym_needs(spdlog "spdlog 1.10" libspdlog-dev)
dualym_needs(Eigen3 "Eigen 3.4" libeigen3-dev)
if(missing_libraries)
  list(JOIN missing_libraries "; " missing_libraries)
  message(FATAL_ERROR " dualym needs these, or later versions, and did not find them: ${missing_libraries}\n"
                      " On Debian or Ubuntu, as root: apt-get install${missing_packages}\n"
                      " Elsewhere, load their modules, or make the environment in environment.yml.")
endif()
