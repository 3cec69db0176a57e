// The algorithms of the four-dimensional theory.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {

// Each is defined beside its sampler. A new one needs a line here, and a place in the list of algorithms.cpp.
const TorusAlgorithm& dual_algorithm();
const TorusAlgorithm& dual_paper_algorithm();
const TorusAlgorithm& dual_summed_algorithm();
const TorusAlgorithm& conventional_algorithm();

std::span<const TorusAlgorithm* const> torus_algorithms();
/// Null if there is none of that name.
const TorusAlgorithm* find_torus_algorithm(std::string_view name);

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

}  // namespace dualym::euclidean
