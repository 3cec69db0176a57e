#pragma once

#include <span>
#include <string_view>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym {

// Each is defined beside its sampler. A new one needs a line here, and a place in the list of algorithms.cpp.
const Algorithm& dual_algorithm();
const Algorithm& dual_paper_algorithm();
const Algorithm& dual_summed_algorithm();
const Algorithm& conventional_algorithm();

/// The numbers that key the samplers' random streams. They never change.
enum SamplerKey { kDualKey = 0, kDualPaperKey = 1, kDualSummedKey = 2, kConventionalKey = 3 };

std::span<const Algorithm* const> algorithms();
/// Null if there is none of that name.
const Algorithm* find_algorithm(std::string_view name);

template <class Kind>
std::unique_ptr<Sampler> make_sampler(const SamplerSetup& setup) {
  return std::make_unique<Kind>(setup);
}

/// With no cut-off, the dual side runs at its limit, and check_cutoff() says if that may matter.
inline Model within_dual_limit(Model model) {
  model.cutoff = model.cutoff.value_or(kMaxTwoJ);
  return model;
}

template <class Kind>
std::unique_ptr<Sampler> make_dual_sampler(const SamplerSetup& setup) {
  SamplerSetup limited = setup;
  limited.model = within_dual_limit(setup.model);
  return std::make_unique<Kind>(limited);
}

}  // namespace dualym
