#include "dualym/hamiltonian/uncut/pair_loops.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "dualym/engine/simd/instruction_set.hpp"

namespace dualym::hamiltonian {
namespace {

/// Each distance has its own span: 8, 4 and 2 steps of 1/4.
class UnequalLoops : public ::testing::Test {
 protected:
  /// By the observable's row and by distance.
  static constexpr std::array<int, 12> kSteps{8, 4, 2, 16, 8, 4, 4, 2, 2, 8, 4, 4};

  Model model_{.shape = {2, {4, 4, 1}, {true, true, true}}, .polyakov = 3, .uncut = Uncut::kAll};
  Setting setting_ = model_.at({kInfinity, 1, 0});
  StepPlan plan_ = StepPlan::parse("time 8 steps 32 parts 16 spans 4 2 1");
};

// A field that is uniform and abelian has no plaquettes, so smearing leaves it as it is.
TEST_F(UnequalLoops, AreTheMeanOverBothAxesOfTheFluxThroughThem) {
  constexpr std::array kFields{0.02, 0.05};
  const Lattice& lattice = model_.lattice();
  Paths paths(lattice.link_count(), 0, plan_.steps + 1);
  for (int link = 0; link < lattice.link_count(); ++link) {
    for (int slice = 0; slice <= plan_.steps; ++slice) {
      WalkerMatrices& matrix = paths.field().links[link * paths.slices() + slice];
      std::ranges::fill(matrix.w.of, std::cos(kFields[link % 2] * slice));
      std::ranges::fill(matrix.z.of, std::sin(kFields[link % 2] * slice));
    }
  }
  const PathWeight weight(lattice, setting_, plan_.step());
  std::vector<double> loops(kSteps.size());
  PairLoops(find_instruction_set("scalar")->kernels<PathKernels>(), weight, model_, setting_, plan_)
      .measure(paths, loops);
  for (std::size_t entry = 0; entry < loops.size(); ++entry) {
    const auto area = static_cast<double>(kSteps[entry] * (entry % 3 + 1));
    EXPECT_NEAR(loops[entry], (std::cos(kFields[0] * area) + std::cos(kFields[1] * area)) / 2, 1e-5) << entry;
  }
}

TEST_F(UnequalLoops, GiveThePotentialAndTheForceOfAnAreaLaw) {
  constexpr std::array kPotential{0.3, 0.5, 0.65};
  FormulaProgram::Values means;
  for (std::size_t entry = 0; entry < kSteps.size(); ++entry)
    means.push_back({0.9 * std::exp(-kPotential[entry % 3] * kSteps[entry] * plan_.step())});
  FormulaSheet sheet;
  sheet.define("both", Formula::list({PairLoops::potential(model_, setting_, kVacuum, plan_),
                                      PairLoops::force(model_, setting_, kVacuum, plan_)}));
  const FormulaProgram::Values found = FormulaProgram(sheet.text()).evaluate(0, {means}, {});
  constexpr std::array kExpected{0.3, 0.5, 0.65, 0.2, 0.15};
  ASSERT_EQ(found.size(), kExpected.size());
  for (std::size_t entry = 0; entry < found.size(); ++entry) EXPECT_NEAR(found[entry].front(), kExpected[entry], 1e-12);
}

}  // namespace
}  // namespace dualym::hamiltonian
