// The files of tests/reference.
#pragma once

#include <string>
#include <vector>

#include "dualym/euclidean/foam/foam_weight.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::testing {

using namespace euclidean;

/// The rows of a table, without its header.
std::vector<std::vector<std::string>> reference_table(const std::string& name);

struct ReferenceFoam : ListedFoam {
  std::string name;
  double weight = 0;
};
std::vector<ReferenceFoam> reference_foams(const std::string& file = "foam-weights.jsonl");

struct ReferenceValue {
  double mean;
  double sigma;
};
/// <j> for the heat kernel, and the plaquette for the Wilson action.
ReferenceValue reference_value(const Model& model, double beta);

}  // namespace dualym::testing
