#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/chain/chain.hpp"

namespace dualym {

/// All that a result file holds, but the sites of its checkpoint and what can be worked out from the rest.
struct RunRecord {
  Model model;
  Method method;
  std::int64_t sweeps = 0;  ///< asked for
  int replicas = 0;
  std::uint64_t seed = 0;
  bool complete = false;
  bool merged = false;
  std::vector<ChainRecord> chains;  ///< by beta, then replica
  /// How the last job ran: its grid, limits and so on. It is written for the user, and never read back.
  std::map<std::string, std::string> execution;

  [[nodiscard]] std::vector<double> betas() const;
};

/// The first parameter in which two runs differ.
struct Difference {
  std::string name;
  std::string first;
  std::string second;
};
/// Looks at the lattice, the action and the cut-off.
std::optional<Difference> model_difference(const RunRecord& a, const RunRecord& b);
/// Looks at all that shapes the chains.
std::optional<Difference> run_difference(const RunRecord& a, const RunRecord& b);

}  // namespace dualym
