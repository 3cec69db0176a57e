#include "dualym/euclidean/files/saved_links.hpp"

#include <spdlog/fmt/fmt.h>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/parallel/world.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"

namespace dualym {

void save_links_if_due(const Settings& settings, std::uint32_t start_crc, const Domain& domain, Team& team,
                       Chain& chain) {
  constexpr std::size_t kSiteWords = sizeof(LinkField::SiteLinks) / sizeof(std::int64_t);
  const Configurations& files = settings.configurations;
  const std::int64_t sweeps = chain.record().sweeps_done - settings.method.thermalization;
  if (files.save_every == 0 || sweeps <= 0 || sweeps % files.save_every != 0) return;
  const Torus& torus = domain.torus();
  const GaugeLabel label{torus.extents, ensemble_label(settings.model, settings.method, chain.record().id, start_crc),
                         sweeps};
  const std::filesystem::path path =
      std::filesystem::path(files.save_to) /
      fmt::format("{}_{:010}.{}", label.ensemble, sweeps, kGaugeFormatNames[files.save_format]);
  try {
    std::optional<GaugeWriter> writer;
    if (domain.owned().lower == Coord{}) writer.emplace(path, static_cast<GaugeFormat>(files.save_format), label);
    std::vector<std::int64_t> words;
    for (const Box& piece : site_pieces(torus, sizeof(LinkField::SiteLinks))) {
      words.assign(volume(piece.size) * kSiteWords, 0);  // only a site's owner adds to its words
      overlap(piece, domain.owned()).for_each([&](const Coord& x) {
        const std::size_t site = torus.number(x) - torus.number(piece.lower);
        chain.sampler().save_site(x, std::as_writable_bytes(std::span(words).subspan(site * kSiteWords)).data());
      });
      team.sum(words);
      if (writer) writer->write(std::as_bytes(std::span(words)));
    }
    if (writer) writer->commit(false);
  } catch (const MessageError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", printable(path.string()), error.what()));
  }
}

}  // namespace dualym
