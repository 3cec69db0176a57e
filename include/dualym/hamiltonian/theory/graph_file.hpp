// The file of --graph, which docs/lattices.md defines.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "dualym/hamiltonian/space/graph.hpp"

namespace dualym::hamiltonian {

/// From the name of a JSON file or of a result file, or from JSON itself. Throws InputError with the entry at fault.
std::shared_ptr<const NamedGraph> read_graph(std::string_view source);

/// As JSON on one line, which read_graph() takes back.
std::string json_of(const NamedGraph& named);

/// Its sizes and a checksum. Positions do not count.
std::string fingerprint_of(const Graph& graph);

}  // namespace dualym::hamiltonian
