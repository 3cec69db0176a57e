#include "dualym/hamiltonian/space/model_key.hpp"

#include <spdlog/fmt/fmt.h>

#include <boost/crc.hpp>
#include <string>
#include <vector>

namespace dualym::hamiltonian {
namespace {

/// All that the models of format 4 lack.
std::string further_options(const Model& model) {
  const auto& [a, b, c] = model.coefficients;
  std::string text =
      fmt::format("{} {} {} {} {}", static_cast<int>(model.geometry), model.level, model.charge_spin, a, b);
  for (const Charge& charge : model.sector().charges) text += fmt::format(" {}", charge.site);
  if (model.has_links()) text += " uncut";
  if (!model.graph) return text;
  for (const Link& link : model.lattice().links) text += fmt::format(" {} {} {}", link.from, link.to, link.factor);
  return text;
}

}  // namespace

std::uint32_t key_of(const Model& model) {
  std::vector<int> numbers;
  for (int mu = 0; mu < model.shape.dimensions && !model.graph; ++mu) {
    numbers.insert(numbers.end(), {model.shape.extents[mu], model.shape.periodic[mu] ? 1 : 0,
                                   static_cast<int>(model.windings >> mu & 1)});
    if (model.charges) numbers.insert(numbers.end(), {(*model.charges)[0].cell[mu], (*model.charges)[1].cell[mu]});
  }
  const std::string text = model.is_plain() ? "" : further_options(model);
  boost::crc_32_type crc;
  crc.process_bytes(numbers.data(), numbers.size() * sizeof(int));
  crc.process_bytes(text.data(), text.size());
  return crc.checksum();
}

}  // namespace dualym::hamiltonian
