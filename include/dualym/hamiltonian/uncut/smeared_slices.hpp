// A copy of some slices, smoothed in space. Loops of such links overlap far better with the lowest states.
#pragma once

#include <cstdint>
#include <vector>

#include "dualym/hamiltonian/links/path_weight.hpp"
#include "dualym/hamiltonian/links/paths.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

class SmearedSlices {
 public:
  SmearedSlices(const PathKernels& kernels, const PathWeight& weight, std::vector<std::int64_t> chosen);

  /// The steps that smooth a link over about a glueball's size.
  static int steps_for_a_glueball(const Model& model, const Setting& setting);

  void take(const Paths& paths) { now_.copy_slices(paths, chosen_); }
  /// APE's smearing.
  void smear(int steps);
  [[nodiscard]] PathField field() { return now_.field(); }

 private:
  const PathKernels& kernels_;
  const PathWeight& weight_;
  std::vector<std::int64_t> chosen_;
  float weight_of_a_staple_;
  Paths now_;
  Paths next_;
};

}  // namespace dualym::hamiltonian
