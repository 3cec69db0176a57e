#include "dualym/parallel/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

namespace dualym {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

double positive_or(const char* text, double otherwise) {
  const double value = text == nullptr ? 0 : std::strtod(text, nullptr);
  return value > 0 ? value : otherwise;
}

/// The tightest limit on this process's control group or any above it, in either version of the interface.
double control_group_limit() {
  double limit = kUnlimited;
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
      limit = std::min(limit, positive_or(text.c_str(), kUnlimited));
      if (group == group.parent_path()) break;
    }
  }
  return limit;
}

}  // namespace

double memory_for_rank(int ranks_on_node) {
  const auto variable = [](const char* name, double otherwise) { return positive_or(std::getenv(name), otherwise); };
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double job =
      0x1p20 * std::min(variable("SLURM_MEM_PER_NODE", kUnlimited),
                        variable("SLURM_MEM_PER_CPU", kUnlimited) * variable("SLURM_CPUS_ON_NODE", ranks_on_node));
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min(std::min({0.9 * physical, job, control_group_limit()}) / ranks_on_node,
                  static_cast<double>(address_space.rlim_cur));
}

}  // namespace dualym
