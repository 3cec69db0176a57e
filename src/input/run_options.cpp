#include "dualym/input/run_options.hpp"

#include "dualym/input/values.hpp"

namespace dualym {

NamedValues theory_options(const Model& model) {
  return {{"lattice", format_extents(model.torus.extents)},
          {"action", format_action(model.action)},
          {"cutoff", format_cutoff(model.cutoff)}};
}

NamedValues pooling_options(const Model& model, const Method& method) {
  const auto distance = [](int r) { return r == 0 ? "none" : std::to_string(r); };
  NamedValues values = theory_options(model);
  values.insert(values.end(), {{"algorithm", method.algorithm},
                               {"polyakov", distance(model.charges.polyakov)},
                               {"wilson-loop", format_loop(model.charges)},
                               {"flux-tube", distance(model.charges.flux_tube)}});
  return values;
}

NamedValues method_options(const Method& method) {
  return {{"overrelaxation", std::to_string(method.overrelaxation)},
          {"estimator", format_estimator(method.improved)},
          {"multilevel", format_multilevel(method.multilevel)},
          {"start", format_start(method.hot)}};
}

std::optional<Difference> first_difference(const NamedValues& a, const NamedValues& b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (a[k] != b[k]) return Difference{a[k].first, a[k].second, b[k].second};
  }
  return {};
}

}  // namespace dualym
