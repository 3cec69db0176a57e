// Usage: scheduler_study FILE. The time of the real scheduler over the ideal, on simulated clusters. The costs,
// variances and autocorrelation times are those of the file's last beta, for its target. Looks and checkpoints take the
// time that they take here, for each chain.

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>

#include "dualym/engine/report/report.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/euclidean/theory/theory.hpp"
#include "support/simulated_cluster.hpp"

namespace dualym {
namespace {

void study(const std::string& file) {
  RunRecord run = read_result({&euclidean::euclidean_theory()}, file).run;
  const auto chains = static_cast<double>(run.chains.size());
  double start = wall_seconds();
  const Report report(file, run);
  const double look = (wall_seconds() - start) / chains;
  run.merged = true;  // which has no sites, so those are charged at the rate of the rest
  start = wall_seconds();
  ResultWriter(file + ".study", run, report.points).commit();
  const double save = look + (wall_seconds() - start) / chains * static_cast<double>(std::filesystem::file_size(file)) /
                                 static_cast<double>(std::filesystem::file_size(file + ".study"));
  std::filesystem::remove(file + ".study");

  const Point& point = report.points.back();
  const Result& result = *point.find(run.target.result);
  const int entry = TargetStatus(run.target, point).worst.value_or(0);
  std::map<std::string, testing::SimulatedEnsemble> ensembles;
  for (const auto& [name, cost] : sweep_costs(ensembles_of(run).at(point.couplings), 1)) {
    const EnsembleSummary& summary = point.ensembles.at(name);
    const double share = result.shares.contains(name) ? result.shares.at(name)[entry] : 0;
    ensembles[name] = {cost.thermalizing, cost.measuring, summary.slowest_tau,
                       share * std::pow(result.values[entry].sigma / result.values[entry].mean, 2) *
                           static_cast<double>(summary.sweeps)};
  }
  fmt::print("a look takes {:.2g} s for each chain, and a checkpoint {:.2g} s\n", look, save);
  for (const int ranks : {2, 24, 192, 3072}) {
    for (const double ideal : {600.0, 3600.0, 86400.0}) {
      std::array<double, 9> ratios{};
      for (std::size_t seed = 0; seed < ratios.size(); ++seed) {
        testing::SimulatedCluster cluster(ensembles, run.thermalization, ranks, look, save);
        cluster.random.seed(seed);
        cluster.run.target = {"x", {}, Target::kRelative, 3 * cluster.ideal_sigma(ideal)};
        ratios[seed] = cluster.finish() / ideal;
      }
      std::ranges::sort(ratios);
      fmt::print("{} ranks, ideally {} s: {:.2f} times that, the median of nine from {:.2f} to {:.2f}\n", ranks, ideal,
                 ratios[4], ratios.front(), ratios.back());
    }
  }
}

}  // namespace
}  // namespace dualym

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape)
  if (count != 2) return 2;
  dualym::study(words[1]);
}
