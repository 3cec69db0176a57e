#include "dualym/engine/parallel/memory.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

#include "dualym/engine/support/limits.hpp"

namespace dualym {
namespace {

double positive_or(const char* text, double otherwise) {
  const double value = text == nullptr ? 0 : std::strtod(text, nullptr);
  return value > 0 ? value : otherwise;
}

/// The tightest limit on this process's control group or any above it, in either version of the interface.
double control_group_limit() {
  double limit = kInfinity;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);;
         group = group.parent_path()) {
      std::string text;
      std::ifstream(unified ? "/sys/fs/cgroup" + group.string() + "/memory.max"
                            : "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes") >>
          text;
      limit = std::min(limit, positive_or(text.c_str(), kInfinity));
      if (group == group.parent_path()) break;
    }
  }
  return limit;
}

double limit_on(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ? kInfinity
                                                                             : static_cast<double>(limit.rlim_cur);
}

bool has_ulimit() { return std::min(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA)) < kInfinity; }

}  // namespace

double share_of_memory(int ranks_on_node) {
  const auto variable = [](const char* name, double otherwise) { return positive_or(std::getenv(name), otherwise); };
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double job =
      0x1p20 * std::min(variable("SLURM_MEM_PER_NODE", kInfinity),
                        variable("SLURM_MEM_PER_CPU", kInfinity) * variable("SLURM_CPUS_ON_NODE", ranks_on_node));
  return std::min({0.9 * physical, job, control_group_limit()}) / ranks_on_node;
}

double room_within_ulimit() {
  enum { kMapped, kData = 5, kFields };
  std::array<double, kFields> pages{};
  std::ifstream sizes("/proc/self/statm");
  for (double& field : pages) sizes >> field;
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  constexpr double kUsable = 0.8;  // large arrays are aligned to 2 MiB, and the gaps count too
  return kUsable * std::min(limit_on(RLIMIT_AS) - page * pages[kMapped], limit_on(RLIMIT_DATA) - page * pages[kData]);
}

void spare_address_space() {
#ifdef M_ARENA_MAX
  if (has_ulimit()) mallopt(M_ARENA_MAX, 1);
#endif
}

std::string out_of_memory() {
  return has_ulimit() ? "out of memory within the limit of ulimit -v or -d; raise that, or give a lower --memory"
                      : "out of memory";
}

}  // namespace dualym
