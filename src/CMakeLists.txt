# The public library: the vertex amplitude, which links nothing.
add_library(dualym_amplitude STATIC su2/wigner.cpp foam/vertex_amplitude.cpp)
add_library(dualym::dualym ALIAS dualym_amplitude)
set_target_properties(dualym_amplitude PROPERTIES OUTPUT_NAME dualym EXPORT_NAME dualym POSITION_INDEPENDENT_CODE ON)
target_compile_features(dualym_amplitude PUBLIC cxx_std_17)
target_include_directories(dualym_amplitude PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(dualym_amplitude SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})

# The physics: no MPI and no files.
add_library(dualym_physics STATIC
  su2/action.cpp
  lattice/domain.cpp
  foam/cluster_weights.cpp tensor/contraction_plan.cpp foam/cube_shortcuts.cpp foam/foam_weight.cpp
  foam/intertwiners.cpp foam/link_tensor.cpp tensor/network.cpp foam/node_tensors.cpp foam/spin_foam.cpp tensor/tensor.cpp
  foam/vertex_graph.cpp foam/vertex_tensors.cpp
  statistics/analysis.cpp statistics/bins.cpp statistics/control_variates.cpp statistics/jackknife.cpp
  statistics/warnings.cpp
  samplers/algorithms.cpp samplers/census.cpp chain/chain.cpp samplers/conventional/conventional.cpp samplers/labelled/dual.cpp
  samplers/labelled/dual_paper.cpp samplers/summed/dual_summed.cpp simd/kernels.cpp samplers/labelled/labelled_state.cpp
  gauge/link_field.cpp samplers/labelled/plane_moves.cpp chain/point.cpp samplers/proposals.cpp chain/random.cpp
  samplers/labelled/site_halo.cpp chain/workspace.cpp)
target_link_libraries(dualym_physics PUBLIC dualym_amplitude Boost::headers spdlog::spdlog)

# One copy of the vector kernels for each instruction set. Only these objects get its flags.
function(dualym_kernels name table lanes)
  add_library(dualym_kernels_${name} OBJECT simd/table.cpp)
  target_include_directories(dualym_kernels_${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(dualym_kernels_${name} PRIVATE DUALYM_LANES=${lanes} DUALYM_KERNELS=${table}
                                                            DUALYM_KERNELS_NAME="${name}")
  target_compile_options(dualym_kernels_${name} PRIVATE ${ARGN})
  target_sources(dualym_physics PRIVATE $<TARGET_OBJECTS:dualym_kernels_${name}>)
endfunction()
dualym_kernels(scalar kScalarKernels 1)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  dualym_kernels(avx2 kAvx2Kernels 4 -mavx2)
  dualym_kernels(avx512 kAvx512Kernels 8 -mavx512f -mavx512dq -mavx512vl)
  target_compile_definitions(dualym_physics PRIVATE DUALYM_X86_KERNELS)
endif()

add_custom_target(dualym_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/version.cpp -P ${PROJECT_SOURCE_DIR}/share/cmake/version.cmake
  BYPRODUCTS version.cpp VERBATIM)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/version.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(dualym_io STATIC
  io/foam_file.cpp io/hdf5.cpp io/output_lock.cpp io/parameter_file.cpp io/report.cpp io/result_reader.cpp
  io/result_writer.cpp io/run_record.cpp io/seal.cpp io/settings.cpp io/text.cpp io/values.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_dependencies(dualym_io dualym_version)
target_link_libraries(dualym_io PUBLIC dualym_physics Threads::Threads PRIVATE HDF5::HDF5)

add_library(dualym_parallel STATIC parallel/layout.cpp parallel/memory.cpp parallel/world.cpp)
target_link_libraries(dualym_parallel PUBLIC dualym_physics PRIVATE Boost::mpi Boost::serialization MPI::MPI_CXX)

add_executable(dualym
  app/checkpoints.cpp app/command_line.cpp app/compare_command.cpp app/job_plan.cpp app/main.cpp app/merge_command.cpp
  app/progress.cpp app/run_command.cpp app/simulation.cpp app/stop.cpp app/summary_command.cpp app/weight_command.cpp)
target_link_libraries(dualym PRIVATE dualym_io dualym_parallel Boost::program_options)
