// Usage: error_study ALGORITHM [CHAINS]. How often a result is over 4 sigma off with no warning, and how often a run
// has no warning at all, over many seeds. The truth is the pool of the longest chains, with its own sigma.

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "euclidean/simulate.hpp"

namespace dualym {

using namespace euclidean;

namespace {

struct Case {
  testing::Experiment experiment;  ///< its sweeps are the ample length
  std::vector<std::int64_t> shorter;
};

std::vector<Case> cases() {
  const Action wilson = Action::kWilson;
  const Action heat = Action::kHeatKernel;
  const Charges charges{.polyakov = 2, .loop_r = 2, .loop_t = 1};
  return {{{"dual", "2", 1.0, "1", 200, 50000}, {200, 2000}},
          {{"dual", "2", 1.5, "1", 1000, 60000}, {200, 2000}},
          {{"dual", "4", 1.4, "1", 200, 10000}, {100, 1000}},
          {{"dual-paper", "2", 1.2, "1", 10000, 200000}, {500, 5000}},
          {{"dual-paper", "2", 1.3, "1", 30000, 200000}, {5000, 20000}},
          {{"dual-summed", "2", 1.0, "1", 200, 50000}, {200, 2000}},
          {{"dual-summed", "2", 1.4, "1", 200, 50000}, {200, 2000}},
          {{"dual-summed", "4", 1.4, "3/2", 200, 10000}, {100, 1000}},
          {{"dual-summed", "6x4x4x4", 1.2, "3/2", 200, 2000, wilson, charges}, {30, 300}},
          {{"conventional", "2", 1.8, "1", 100, 10000}, {20, 200, 1000}},
          {{"conventional", "2", 2.3, "none", 100, 10000, wilson}, {20, 200, 1000}},
          {{"conventional", "4x2x2x2", 1.6, "1", 50, 1000, heat, {.loop_r = 2, .loop_t = 1}}, {20, 200}}};
}

using Seeds = std::vector<std::vector<ChainRecord>>;  ///< for each seed, a chain of each ensemble

/// By length. The shorter chains are the starts of the longer ones, and a tenth of the seeds go on to the end.
std::map<std::int64_t, Seeds> sample(const Case& study, int chains) {
  const testing::Experiment& experiment = study.experiment;
  std::map<std::int64_t, Seeds> lengths;
  Workspace workspace;
  for (int seed = 0; seed < chains; ++seed) {
    std::vector<std::int64_t> stops = study.shorter;
    if (seed < chains / 10) stops.push_back(experiment.sweeps);
    for (const std::int64_t stop : stops) lengths[stop].emplace_back();
    for (const ChainRecord& record : experiment.plan(1, seed).chains) {
      Chain chain = experiment.start(workspace, record);
      for (const std::int64_t stop : stops) {
        while (chain.record().sweeps_done < experiment.thermalization + stop) chain.advance();
        lengths[stop].back().push_back(chain.record());
      }
    }
  }
  return lengths;
}

Point pool(const testing::Experiment& experiment, std::span<const std::vector<ChainRecord>> seeds) {
  RunRecord run = experiment.plan(1);
  run.chains.clear();
  for (const auto& chains : seeds) run.chains.insert(run.chains.end(), chains.begin(), chains.end());
  return reduce(run, experiment.algorithm).front();
}

/// The entries that are over 4 sigma off.
std::vector<std::string> wrong_entries(const Point& point, const Point& truth) {
  std::vector<std::string> wrong;
  for (const Result& result : point.results) {
    for (std::size_t k = 0; k < result.values.size(); ++k) {
      const Estimate& right = truth.values(result.observable.name)[k];
      const double sigma = std::hypot(result.values[k].sigma, right.sigma_blocks);
      const bool given = !std::isnan(result.values[k].sigma);
      if (given && !(std::abs(result.values[k].mean - right.mean) <= 4 * sigma))
        wrong.push_back(fmt::format("{}[{}]", result.observable.name, k));
    }
  }
  return wrong;
}

void report(const Case& study, int chains) {
  const testing::Experiment& experiment = study.experiment;
  const std::map<std::int64_t, Seeds> lengths = sample(study, chains);
  const Point truth = pool(experiment, lengths.at(experiment.sweeps));
  for (const auto& [sweeps, seeds] : lengths) {
    for (const std::size_t replicas : {1, 2, 8}) {
      std::map<std::string, int> misses{{"-", 0}};
      std::map<std::string, int> codes{{"-", 0}};
      int runs = 0;
      int clean = 0;
      for (std::size_t first = 0; first + replicas <= seeds.size(); first += replicas, ++runs) {
        const Point point = pool(experiment, std::span(seeds).subspan(first, replicas));
        for (const Warning& warning : point.warnings) codes[warning.code] += warning.code == "cutoff" ? 0 : 1;
        if (std::ssize(point.warnings) > (point.warns("cutoff") ? 1 : 0)) continue;
        ++clean;
        for (const std::string& entry : wrong_entries(point, truth)) ++misses[entry];
      }
      const auto count = [](const auto& entry) { return entry.second; };
      const auto worst = std::ranges::max_element(misses, {}, count);
      fmt::print("{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\n", experiment.algorithm->name,
                 fmt::join(experiment.model.torus.extents, "x"), experiment.beta, sweeps, replicas, runs, clean,
                 worst->second, worst->first, std::ranges::max_element(codes, {}, count)->first);
    }
  }
  std::fflush(stdout);
}

}  // namespace
}  // namespace dualym

int main(int count, char** words) {
  const std::vector<std::string> arguments(words + 1, words + count);
  if (arguments.empty()) return 2;
  std::puts("algorithm\tlattice\tbeta\tsweeps\treplicas\truns\tclean\twrong\tworst_entry\tcommonest_warning");
  for (const dualym::Case& study : dualym::cases()) {
    if (study.experiment.algorithm->name == arguments[0])
      dualym::report(study, arguments.size() > 1 ? std::stoi(arguments[1]) : 400);
  }
}
