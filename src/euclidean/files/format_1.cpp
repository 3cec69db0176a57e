#include "dualym/euclidean/files/format_1.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <set>

#include "dualym/engine/store/descriptor.hpp"

namespace dualym {
namespace {

constexpr off_t kTrailerBytes = 44;

std::string trailer_of(const Descriptor& file, off_t length) {
  boost::crc_32_type crc;
  std::vector<char> buffer(1 << 20);
  for (off_t done = 0, got = 1; done < length && got > 0; done += got) {
    got = system_checked(
        pread(file.number(), buffer.data(), std::min(buffer.size(), static_cast<std::size_t>(length - done)), done));
    crc.process_bytes(buffer.data(), got);
  }
  return fmt::format("\ndualym-crc32 {:020} {:08x}\n", length, crc.checksum());
}

}  // namespace

Trailer check_trailer(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  const off_t length = system_checked(lseek(file.number(), 0, SEEK_END)) - kTrailerBytes;
  std::string stored(kTrailerBytes, '\0');
  if (length <= 0 || system_checked(pread(file.number(), stored.data(), stored.size(), length)) != kTrailerBytes ||
      !stored.starts_with("\ndualym-crc32 ")) {
    return Trailer::kAbsent;
  }
  return stored == trailer_of(file, length) ? Trailer::kIntact : Trailer::kWrong;
}

Family format_1_family(const Hdf5File& file, const Model& model, const Algorithm& algorithm,
                       std::vector<std::int64_t>& state_lengths) {
  Family family{.name = kVacuum, .schema = algorithm.design(model).family(kVacuum).schema};
  std::erase_if(family.schema.observables, [&](const Observable& one) { return !file.has("/bins/" + one.name); });
  if (algorithm.name == "conventional") {
    family.moves = {"heat_bath", "metropolis", "overrelaxation"};
    family.state = {"step"};
    state_lengths = {1};
    family.site_bytes = 128;
  } else if (algorithm.name == "dual-summed") {
    const std::int64_t top = model.cutoff.value();
    family.moves = {"cube", "homology"};
    family.state = {"sign", "cursor", "next_birth", "random_position", "noise", "estimator"};
    state_lengths = {1, 1, 1, 1, 50, 1 + 21 * (19 + top) + 19 * top};
    family.site_bytes = 6;
  } else {
    family.moves = {"cube", "edge", "homology"};
    family.site_bytes = 28;
  }
  return family;
}

bool is_of_format_1(const std::string& path, const Hdf5File& migrated) {
  static const std::set<std::string> attributes{"@format",
                                                "@format_version",
                                                "@version",
                                                "@commit",
                                                "@lattice",
                                                "@extents",
                                                "@beta",
                                                "@action",
                                                "@cutoff",
                                                "@algorithm",
                                                "@sweeps",
                                                "@thermalization",
                                                "@replicas",
                                                "@seed",
                                                "@overrelaxation",
                                                "@estimator",
                                                "@complete",
                                                "@merged",
                                                "@output",
                                                "@ranks",
                                                "@grid",
                                                "@vector",
                                                "@time_limit",
                                                "@checkpoint_every",
                                                "@memory",
                                                "@contraction_memory",
                                                "@contraction_work",
                                                "@halo_bytes_per_sweep",
                                                "@halo_messages_per_sweep",
                                                "@reductions_per_sweep"};
  static const std::set<std::string> groups{"/results", "/diagnostics", "/bins", "/chains", "/checkpoint"};
  return attributes.contains(path) || (groups.contains(path.substr(0, path.find('/', 1))) && migrated.has(path));
}

}  // namespace dualym
