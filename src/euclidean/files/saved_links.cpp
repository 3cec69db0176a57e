#include "dualym/euclidean/files/saved_links.hpp"

#include <spdlog/fmt/fmt.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/parallel/world.hpp"
#include "dualym/engine/store/checksums.hpp"
#include "dualym/euclidean/files/formats.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/files/layout.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/options/option_table.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/theory/theory.hpp"

namespace dualym::euclidean {
namespace {

constexpr std::size_t kSiteWords = sizeof(LinkField::SiteLinks) / sizeof(std::int64_t);

/// On every member. Only a site's owner adds to its words.
std::vector<std::int64_t> gather_links(Chain& chain, const Domain& domain, const SiteRange& piece) {
  std::vector<std::int64_t> words(piece.count * kSiteWords);
  for (const SiteRange& own : owned_ranges(domain, piece)) {
    const std::span to = std::span(words).subspan((own.first - piece.first) * kSiteWords);
    chain.sampler().save_sites(own, std::as_writable_bytes(to).data());
  }
  chain.setup().team->sum(words);
  return words;
}

void write_links(Chain& chain, const Parameters& own, const GaugeLabel& label, const std::filesystem::path& path) {
  const Domain domain = own.domain(chain.setup().member);
  std::optional<GaugeWriter> writer;
  if (chain.setup().member == 0) writer.emplace(path, static_cast<GaugeFormat>(own.files.save_format), label);
  for (const SiteRange& piece : site_pieces(site_shape_of(own.model.torus), sizeof(LinkField::SiteLinks))) {
    const std::vector<std::int64_t> words = gather_links(chain, domain, piece);
    if (writer) writer->write(std::as_bytes(std::span(words)));
  }
  if (writer) writer->commit(false);
}

/// Of all that shapes the chain, but its point, seed and replica. Saved files are named by it, so it never changes.
std::uint32_t shaping_crc(const Parameters& parameters, const ChainRecord& chain) {
  const Settings settings{.theory = &euclidean_theory(),
                          .model = parameters,
                          .algorithm = std::string(conventional_algorithm().name),
                          .thermalization = chain.thermalization};
  std::string text = std::to_string(parameters.files.start_crc);
  for (const char* name :
       {"lattice", "cutoff", "action", "polyakov", "wilson-loop", "flux-tube", "polyakov-map", "algorithm",
        "arithmetic", "thermalization", "overrelaxation", "multilevel", "start", "estimator"})
    text += " " + settings.theory->find_option(name)->shown(settings);
  return crc_of(std::vector(text.begin(), text.end()));
}

}  // namespace

void save_links_if_due(Chain& chain) {
  const Parameters& own = parameters_of(*chain.setup().model);
  const std::int64_t sweeps = chain.record().sweeps_done - chain.record().thermalization;
  if (own.files.save_every == 0 || sweeps <= 0 || sweeps % own.files.save_every != 0) return;

  const GaugeLabel label{own.model.torus.extents, ensemble_label(own, chain.record()), sweeps};
  const std::filesystem::path path =
      std::filesystem::path(own.files.save_to) /
      fmt::format("{}_{:010}.{}", label.ensemble, sweeps, kGaugeFormatNames[own.files.save_format]);
  try {
    write_links(chain, own, label, path);
  } catch (const MessageError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", printable(path.string()), error.what()));
  }
}

std::string ensemble_label(const Parameters& parameters, const ChainRecord& chain) {
  return fmt::format("{}_beta{}_seed{}_{:08x}_r{}", format_extents(parameters.model.torus.extents),
                     beta_of(chain.id.couplings), chain.id.seed, shaping_crc(parameters, chain), chain.id.replica);
}

}  // namespace dualym::euclidean
