#include "dualym/samplers/algorithms.hpp"

#include "dualym/samplers/conventional/conventional.hpp"
#include "dualym/samplers/labelled/dual.hpp"
#include "dualym/samplers/labelled/dual_paper.hpp"
#include "dualym/samplers/summed/dual_summed.hpp"

namespace dualym {
namespace {

template <class Kind>
std::unique_ptr<Sampler> make_sampler(const SamplerSetup& setup) {
  return std::make_unique<Kind>(setup);
}

constexpr std::string_view kLabelledAdvice =
    "try --algorithm dual-summed, which keeps its sign to higher beta, or --algorithm conventional";

constexpr std::array<AlgorithmTraits, 4> kAlgorithms{{
    {Algorithm::kDual, "dual", true, true, 2000, LabelledSampler::kSiteBytes, LabelledFoam::kBytesPerSite,
     kLabelledAdvice, dual_observables, make_sampler<DualSampler>},
    {Algorithm::kDualPaper, "dual-paper", false, true, 20000, LabelledSampler::kSiteBytes, LabelledFoam::kBytesPerSite,
     kLabelledAdvice, dual_observables, make_sampler<DualPaperSampler>},
    {Algorithm::kDualSummed, "dual-summed", false, false, 1000, DualSummedSampler::kSiteBytes,
     DualSummedSampler::kBytesPerSite, "try --algorithm conventional", dual_observables,
     make_sampler<DualSummedSampler>},
    {Algorithm::kConventional, "conventional", true, false, 500, ConventionalSampler::kSiteBytes,
     LinkField::kBytesPerSite, "the truncated weight is often negative here, so try a higher --cutoff, or none",
     conventional_observables, make_sampler<ConventionalSampler>},
}};

}  // namespace

std::span<const AlgorithmTraits> algorithms() { return kAlgorithms; }

}  // namespace dualym
