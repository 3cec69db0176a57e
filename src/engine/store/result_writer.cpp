#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/store/run_datasets.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {

ResultWriter::ResultWriter(const std::filesystem::path& target, const RunRecord& run, const std::vector<Point>& points)
    : target_(target),
      run_(&run),
      replacement_(target),
      file_(replacement_.partial(), Hdf5File::Mode::kCreate),
      checked_(file_) {
  write_run(checked_, run, points);
  if (run.merged) return;
  for (const Family& family : run.design.families) make_room_for_states(family);
}

void ResultWriter::make_room_for_states(const Family& family) {
  const std::span<const ChainRecord> chains = run_->chains_of(family.name);
  for (std::size_t row = 0; row < chains.size(); ++row) {
    if (chains[row].has_state) states_[chains[row].id] = StoredState::of(*run_, family, row);
  }
  if (family.site_bytes == 0) return;
  const StoredState sites = StoredState::of(*run_, family, 0);
  Hdf5File::Shape shape = sites.block({.count = sites_within(sites.shape)}).count;
  shape[0] = chains.size();
  checked_.create(sites.path, shape);
}

void ResultWriter::write_sites(const ChainId& chain, const SiteRange& piece, std::span<const std::byte> bytes) {
  StoredState& sites = states_.at(chain);
  const SiteBlock block = sites.block(piece);
  file_.write_part(sites.path, block.start, block.count, bytes.data());
  if (piece.first == 0) crc_.reset();
  crc_.process_bytes(bytes.data(), bytes.size());
  sites.crc = crc_.checksum();
}

void ResultWriter::write_bytes(const ChainId& chain, const Bytes& bytes) {
  StoredState& state = states_.at(chain);
  checked_.write(state.path, bytes);
  state.crc = crc_of(bytes);
}

// The target is looked at afresh, so that what was added while the job ran is kept too.
void ResultWriter::carry_foreign() {
  std::filesystem::path kept = target_.string() + ".annotated";
  for (int number = 2; exists(symlink_status(kept)); ++number)
    kept = fmt::format("{}.annotated.{}", target_.string(), number);
  std::vector<std::string> losses;
  try {
    const Hdf5File older(target_, Hdf5File::Mode::kRead);
    const bool listed = older.has(kChecksumsPath);
    const std::set<std::string> paths = listed ? listed_paths(older) : std::set<std::string>{};
    const auto ours = [&](const std::string& path) {
      return listed ? paths.contains(path) : run_->theory->files().is_of_format_1(path, file_);
    };
    losses = file_.copy_foreign(older, ours, kept.filename().string());
  } catch (const std::runtime_error& error) {  // the run's own work must still be saved
    losses = {error.what()};
  }
  if (losses.empty()) return;
  std::filesystem::copy_file(target_, kept);
  constexpr std::size_t kMostNamed = 4;
  const std::size_t named = std::min(kMostNamed, losses.size());
  spdlog::warn("what was added to {} could not all be carried over ({}{}); it is kept in {}",
               in_quotes(target_.string()), joined(std::span(losses).first(named), "; ", printable),
               losses.size() > named ? fmt::format(", and {} more", losses.size() - named) : "",
               in_quotes(kept.string()));
}

StateIndex ResultWriter::commit(bool keep_foreign) {
  for (const Family& family : run_->design.families) {
    if (run_->merged) continue;
    checked_.write_each<std::int64_t>(
        family_path("/checkpoint", family.name) + "/crc32", run_->chains_of(family.name),
        [&](const ChainRecord& chain) { return chain.has_state ? states_.at(chain.id).crc : 0; });
  }
  checked_.finish();
  if (keep_foreign && exists(target_)) carry_foreign();
  file_.close();
  replacement_.commit();
  return states_;
}

}  // namespace dualym
