#include "dualym/hamiltonian/samplers/foam_sampler.hpp"

#include <boost/crc.hpp>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace dualym::hamiltonian {
namespace {

/// It tells the models apart, and never changes.
std::uint32_t key_of(const Model& model) {
  std::vector<int> numbers;
  for (int mu = 0; mu < model.shape.dimensions; ++mu) {
    numbers.insert(numbers.end(),
                   {model.shape.extents[mu], model.shape.periodic[mu] ? 1 : 0, model.sector.winding[mu] ? 1 : 0});
    if (model.sector.charges)
      numbers.insert(numbers.end(), {(*model.sector.charges)[0][mu], (*model.sector.charges)[1][mu]});
  }
  boost::crc_32_type crc;
  crc.process_bytes(numbers.data(), numbers.size() * sizeof(int));
  return crc.checksum();
}

/// Beyond those of the four-dimensional samplers.
constexpr std::uint32_t kKindOfChain = 1 << 24;

}  // namespace

EnsemblePlan EnsemblePlan::parse(const std::string& text) {
  EnsemblePlan plan;
  std::string key;
  std::istringstream(text) >> key >> plan.time >> key >> plan.distance;
  if (plan.text() != text || !(plan.time > 0)) throw std::runtime_error("an ensemble's definition is malformed");
  return plan;
}

FoamSampler::FoamSampler(const ChainSetup& setup)
    : model_(model_of(*setup.model)),
      setting_(setup.id.couplings),
      plan_(EnsemblePlan::parse(setup.definition)),
      foam_(model_.shape, with_pair(model_.sector, model_.shape, plan_.distance), setting_, plan_.time,
            setup.workspace->shared<SiteTable>()),
      sweep_(foam_),
      key_(setup.id, kKindOfChain, key_of(model_)),
      instructions_(setup.workspace->instructions) {}

}  // namespace dualym::hamiltonian
