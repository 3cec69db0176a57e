#include "dualym/hamiltonian/exact/sampling_advice.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <map>
#include <utility>
#include <vector>

#include "dualym/engine/chain/remedies.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {
namespace {

void drop_the_options_of_exact(Model& model) {
  model.levels = 0;
  model.region = {};
  model.times.clear();
  model.quench_from.reset();
}

bool can_be_sampled(const Settings& settings) {
  try {
    static_cast<void>(settings.theory->review({}, settings));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::string command_for(const Settings& settings) {
  std::map<std::string, std::string> options;
  for (const auto& [name, value] : invocation_of("", new_run(settings, 0)).model) options[name] = value;
  for (const auto& [name, values] : settings.couplings) options[name] = format_coupling_list(values);
  options.erase("algorithm");
  return fmt::format("'dualym run{} --target-error 1%'", as_arguments(options));
}

}  // namespace

std::string advice_to_sample(Settings settings) {
  Model& model = model_of(settings.model);
  std::vector<std::string> lacking;
  for (const char* name : kOptionsOfExactAlone) {
    if (settings.theory->find_option(name)->format(settings)) lacking.emplace_back(name);
  }
  drop_the_options_of_exact(model);
  for (const auto& [name, result] : {std::pair{"dispersion", &model.dispersion}, std::pair{"gap", &model.gap}}) {
    if (*result && !can_be_sampled(settings)) {
      *result = false;
      lacking.emplace_back(name);
    }
  }
  if (!can_be_sampled(settings)) return "";
  return "; sample it with " + command_for(settings) +
         (lacking.empty() ? "" : fmt::format(", which cannot give --{}", fmt::join(lacking, " or --")));
}

}  // namespace dualym::hamiltonian
