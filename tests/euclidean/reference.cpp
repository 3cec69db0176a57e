#include "euclidean/reference.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/euclidean/options/model_values.hpp"

namespace dualym::testing {
namespace {

std::vector<std::string> reference_lines(const std::string& name) {
  return words(read_text_file(std::string(DUALYM_TESTS_DIR) + "/reference/" + name, 1 << 20), "\n");
}

}  // namespace

std::vector<std::vector<std::string>> reference_table(const std::string& name) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : reference_lines(name)) rows.push_back(split(line, "\t"));
  rows.erase(rows.begin());
  return rows;
}

std::vector<ReferenceFoam> reference_foams(const std::string& file) {
  std::vector<ReferenceFoam> foams;
  for (const std::string& line : reference_lines(file)) {
    const std::vector<std::string> fields = words(line, "{}[]:,\" ");  // name, lattice, any source, weight, plaquettes
    const std::size_t weight = std::ranges::find(fields, "weight") - fields.begin();
    ReferenceFoam& foam =
        foams.emplace_back(ReferenceFoam{{parse_lattice(fields[3])}, fields[1], std::stod(fields[weight + 1])});
    if (fields[4] == "polyakov")
      foam.loops = {Loop::polyakov(foam.torus, 0), Loop::polyakov(foam.torus, std::stoi(fields[5]))};
    if (fields[4] == "wilson_loop")
      foam.loops = {Loop::wilson(std::stoi(fields[5]), std::stoi(split(fields[5], "x")[1]))};
    for (std::size_t k = weight + 3; k < fields.size(); k += 7) {
      const auto number = [&](std::size_t offset) { return std::stoi(fields[k + offset]); };
      const auto* plane = std::ranges::find(kPlanes, std::array{number(4), number(5)});
      foam.plaquettes.push_back(
          {{number(0), number(1), number(2), number(3)}, static_cast<int>(plane - kPlanes.begin()), number(6)});
    }
  }
  return foams;
}

ReferenceValue reference_value(const Model& model, double beta) {
  const bool wilson = model.action == Action::kWilson;
  for (const auto& row : reference_table(wilson ? "wilson-plaquette.tsv" : "mean-spin.tsv")) {
    if (row[0] != format_extents(model.torus.extents) || std::stod(row[1]) != beta) continue;
    if (wilson) return {std::stod(row[2]), std::stod(row[3])};
    if (parse_cutoff(row[2]) == model.cutoff) return {std::stod(row[3]), std::stod(row[4])};
  }
  throw std::out_of_range("there is no such reference value");
}

}  // namespace dualym::testing
