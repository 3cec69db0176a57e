// The one file that names the theories.

#include "dualym/app/program.hpp"
#include "dualym/euclidean/theory/theory.hpp"
#include "dualym/hamiltonian/theory/theory.hpp"

int main(int argc, char** argv) {
  return dualym::run_program({&dualym::euclidean::euclidean_theory(), &dualym::hamiltonian::hamiltonian_theory()}, argc,
                             argv);
}
