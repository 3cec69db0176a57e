# The public library: the vertex amplitude, which links nothing.
add_library(dualym_amplitude STATIC su2/wigner.cpp euclidean/foam/vertex_amplitude.cpp)
add_library(dualym::dualym ALIAS dualym_amplitude)
set_target_properties(dualym_amplitude PROPERTIES OUTPUT_NAME dualym EXPORT_NAME dualym POSITION_INDEPENDENT_CODE ON)
target_compile_features(dualym_amplitude PUBLIC cxx_std_17)
target_include_directories(dualym_amplitude PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(dualym_amplitude SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})

# Adds a library of all the sources in some folders, but for the kernels and those of the public library.
function(dualym_library name)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  list(FILTER sources EXCLUDE REGEX "(_kernels|/wigner|/vertex_amplitude|/main)\\.cpp$")
  add_library(${name} STATIC ${sources})
endfunction()

# The engine, which knows no theory.
dualym_library(dualym_base engine/support engine/simd)
target_include_directories(dualym_base PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(dualym_base PUBLIC Boost::headers spdlog::spdlog)

dualym_library(dualym_core engine/statistics engine/chain)
target_link_libraries(dualym_core PUBLIC dualym_base PRIVATE Eigen3::Eigen)
target_include_directories(dualym_core SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/generated)
include(${PROJECT_SOURCE_DIR}/share/cmake/rules.cmake)
dualym_share_constants(rules.py engine/statistics/rules.hpp rules)

dualym_library(dualym_parallel engine/parallel)
target_link_libraries(dualym_parallel PUBLIC dualym_core PRIVATE Boost::mpi Boost::serialization MPI::MPI_CXX)

dualym_library(dualym_io engine/options engine/store engine/report)
target_link_libraries(dualym_io PUBLIC dualym_parallel dualym_stamp Threads::Threads PRIVATE HDF5::HDF5)

dualym_library(dualym_schedule engine/schedule)
target_link_libraries(dualym_schedule PUBLIC dualym_io)

# The four-dimensional theory. Its physics needs no MPI and no files.
dualym_library(dualym_su2 su2)
target_link_libraries(dualym_su2 PUBLIC dualym_amplitude dualym_base)
dualym_library(dualym_fields euclidean/lattice euclidean/tensor euclidean/foam euclidean/gauge)
target_link_libraries(dualym_fields PUBLIC dualym_su2 dualym_core)
dualym_library(dualym_samplers euclidean/samplers)
target_link_libraries(dualym_samplers PUBLIC dualym_fields)
dualym_share_constants(reproduce/series.py euclidean/samplers/series.hpp series)
dualym_library(dualym_euclidean euclidean/options euclidean/files euclidean/theory)
target_link_libraries(dualym_euclidean PUBLIC dualym_samplers dualym_io)

# The Hamiltonian theory.
dualym_library(dualym_foams hamiltonian/space hamiltonian/foam hamiltonian/moves hamiltonian/samplers)
target_link_libraries(dualym_foams PUBLIC dualym_su2 dualym_core)
dualym_share_constants(first_revision.py hamiltonian/samplers/first_revision.hpp first_revision)
dualym_library(dualym_uncut hamiltonian/links hamiltonian/uncut)
target_link_libraries(dualym_uncut PUBLIC dualym_foams)
dualym_library(dualym_exact hamiltonian/exact)
target_link_libraries(dualym_exact PUBLIC dualym_foams dualym_io Eigen3::Eigen)
dualym_library(dualym_hamiltonian hamiltonian/theory)
target_link_libraries(dualym_hamiltonian PUBLIC dualym_exact dualym_uncut)
target_compile_definitions(dualym_hamiltonian PRIVATE BOOST_BIND_GLOBAL_PLACEHOLDERS)  # or Boost 1.74's JSON parser nags

# One copy of the vector kernels for each instruction set. Only these objects get its flags.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS *_kernels.cpp)
function(dualym_kernels name lanes)
  add_library(dualym_kernels_${name} OBJECT ${kernel_sources})
  target_include_directories(dualym_kernels_${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(dualym_kernels_${name} PRIVATE DUALYM_LANES=${lanes})
  target_compile_options(dualym_kernels_${name} PRIVATE ${ARGN})
  target_sources(dualym_base PRIVATE $<TARGET_OBJECTS:dualym_kernels_${name}>)
endfunction()
dualym_kernels(scalar 1)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  dualym_kernels(avx2 4 -mavx2 -mfma -mpopcnt)
  dualym_kernels(avx512 8 -mavx512f -mavx512dq -mavx512vl -mfma -mpopcnt)
endif()

add_custom_target(dualym_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/version.cpp -P ${PROJECT_SOURCE_DIR}/share/cmake/version.cmake
  BYPRODUCTS version.cpp VERBATIM)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/version.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(dualym_stamp STATIC ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_dependencies(dualym_stamp dualym_version)
target_include_directories(dualym_stamp PRIVATE ${PROJECT_SOURCE_DIR}/include)

dualym_library(dualym_app app)
target_link_libraries(dualym_app PUBLIC dualym_schedule dualym_euclidean dualym_hamiltonian PRIVATE Boost::program_options)

add_executable(dualym app/main.cpp)
target_link_libraries(dualym PRIVATE dualym_app)

# A run spends next to no time in these, and they compile far faster with little optimisation.
foreach(library parallel io schedule euclidean uncut hamiltonian app)
  target_compile_options(dualym_${library} PRIVATE $<$<CONFIG:Release>:$<IF:$<BOOL:${DUALYM_SANITIZE}>,-O0,-O1>>)
endforeach()
