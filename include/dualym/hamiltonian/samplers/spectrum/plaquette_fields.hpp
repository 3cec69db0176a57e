// Functions of the spins round each plaquette. Sums of them are the operators whose correlators give the low levels.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/sides.hpp"

namespace dualym::hamiltonian {

enum class PlaquetteField {
  kArea,         ///< 1 inside the loops of half-integer spin, where those part a surface
  kPerimeter,    ///< the sum of its links' j (j + 1)
  kLoop,         ///< their product
  kCorners,      ///< the sum of their products at each corner
  kAreaOfLoops,  ///< the area times the loop, which tells a loop round it from a hole
};

class PlaquetteFields {
 public:
  /// Those that a model has, with the most useful first.
  static std::vector<PlaquetteField> of(const Model& model);
  static std::string name_of(PlaquetteField field);

  explicit PlaquetteFields(const Model& model);

  /// From twice the spin of each link.
  void take(const std::vector<int>& spins);
  [[nodiscard]] double at(PlaquetteField field, int plaquette) const {
    return values_[plaquette][static_cast<int>(field)];
  }

 private:
  static constexpr int kFields = 5;

  /// By plaquette.
  const std::vector<double>& areas(const std::vector<int>& spins);

  const Lattice& lattice_;
  std::optional<Sides> sides_;
  std::vector<double> areas_;
  std::vector<std::array<double, kFields>> values_;
};

}  // namespace dualym::hamiltonian
