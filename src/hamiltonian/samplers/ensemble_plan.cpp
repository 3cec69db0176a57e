#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"

#include <spdlog/fmt/fmt.h>

#include <sstream>
#include <stdexcept>

namespace dualym::hamiltonian {

// The first revision did not name itself.
std::string EnsemblePlan::text() const {
  return fmt::format("time {} distance {}", time, distance) +
         (revision > 1 ? fmt::format(" revision {}", revision) : "") +
         (missing > 0 ? fmt::format(" missing {}", missing) : "");
}

EnsemblePlan EnsemblePlan::parse(const std::string& text) {
  EnsemblePlan plan{.revision = 1};
  std::string key;
  std::istringstream words(text);
  words >> key >> plan.time >> key >> plan.distance;
  if (words >> key) words >> plan.revision;
  if (words >> key) words >> plan.missing;
  if (plan.text() != text || !(plan.time > 0)) throw std::runtime_error("an ensemble's definition is malformed");
  return plan;
}

}  // namespace dualym::hamiltonian
