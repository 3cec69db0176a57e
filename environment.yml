# All that dualym needs, from conda-forge, for a machine with no root or no Debian. docs/installing.md tells how to use it.
name: dualym
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build the program.
  - c-compiler
  - cxx-compiler
  - cmake >=3.20
  - make
  - openmpi
  - libboost-devel
  - libboost-mpi
  - hdf5
  - eigen >=3.4
  - spdlog >=1.10
  # For the module.
  - python >=3.9
  - pip
  - h5py
  - matplotlib-base
  - numpy
  - scipy
  # For the tests and the notebooks.
  - git
  - gtest
  - gmock
  - pytest
  - pandas
  - mpi4py
  - ipykernel
  - nbclient
