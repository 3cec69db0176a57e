#include "dualym/engine/store/option_attributes.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/schema_io.hpp"

namespace dualym {
namespace {

/// Stored as integers, with 0 for "none" or "false".
bool is_integer(std::string_view option) {
  return option == "polyakov" || option == "polyakov-map" || option == "flux-tube" || option == "overrelaxation" ||
         option == "thermalization" || option == "sweeps" || option == "replicas" || option == "save-every";
}

std::vector<std::int64_t> integers_of(const auto& texts) {
  std::vector<std::int64_t> values;
  values.reserve(texts.size());
  for (const std::string& text : texts)
    values.push_back(text == "none" || text == "false" ? 0 : (text == "true" ? 1 : std::stoll(text)));
  return values;
}

std::vector<std::string> read_texts(const Hdf5File& file, const std::string& path, const RunOption& option) {
  if (!is_integer(option.name)) return file.read<std::string>(path);
  std::vector<std::string> texts;
  for (const std::int64_t value : file.read<std::int64_t>(path)) {
    const bool absent = value == 0 && (option.scope == RunOption::kPool || option.scope == RunOption::kExtent);
    texts.push_back(absent ? "none" : std::to_string(value));
  }
  return texts;
}

/// Returns the values that it wrote.
std::set<std::string> write_chain_option(CheckedWriter& file, const RunRecord& run, const RunOption& option) {
  std::set<std::string> found;
  for (const Family& family : run.design.families) {
    std::vector<std::string> texts;
    for (const ChainRecord& chain : run.chains_of(family.name))
      texts.push_back(option.format({.method = chain.method}));
    found.insert(texts.begin(), texts.end());
    const std::string path = family_path("/chains", family.name) + "/" + attribute_name(option.name);
    if (is_integer(option.name)) {
      file.write(path, integers_of(texts));
    } else if (run.merged) {
      file.write(path, texts);
    }
  }
  return found;
}

bool is_plain_attribute(const RunOption& option) {
  return option.scope < RunOption::kJob && option.name != "beta" && option.name != "cutoff" && option.name != "seed";
}

}  // namespace

std::string attribute_name(std::string_view option) {
  std::string name(option);
  std::ranges::replace(name, '-', '_');
  return name;
}

void write_options(CheckedWriter& file, const RunRecord& run) {
  file.write("@beta", run.betas());
  file.set("@cutoff", top_spin(run.model.cutoff));
  file.set("@seed", run.seed);
  file.set("@start_crc32", std::int64_t{run.configurations.start_crc});
  const Settings settings = settings_of(run);
  for (const RunOption& option : run_options()) {
    if (!is_plain_attribute(option)) continue;
    const std::string path = "@" + attribute_name(option.name);
    const std::set<std::string> texts =
        option.scope == RunOption::kMethod ? write_chain_option(file, run, option) : std::set{option.format(settings)};
    if (is_integer(option.name)) {
      std::vector<std::int64_t> values = integers_of(texts);
      std::ranges::sort(values);
      file.write(path, values, values.size() == 1 ? Hdf5File::Shape{} : Hdf5File::Shape{values.size()});
    } else {
      file.set(path, fmt::format("{}", fmt::join(texts, ", ")));
    }
  }
}

void read_options(const Hdf5File& file, RunRecord& run) {
  Settings settings;
  for (const RunOption& option : run_options()) {
    const std::string path = "@" + attribute_name(option.name);
    if (!is_plain_attribute(option) || option.name == "algorithm" || option.name == "replicas" || !file.has(path))
      continue;
    std::string text = read_texts(file, path, option).at(0);
    if (option.scope == RunOption::kMethod) text = split(text, ",").front();
    if (text != "none") option.apply(text, settings);
  }
  const auto cutoff = file.get<double>("@cutoff");
  settings.model.cutoff = parse_cutoff(std::isinf(cutoff) ? "none" : std::to_string(cutoff));
  settings.method.algorithm = file.get<std::string>("@algorithm");  // which may be a later release's
  run.model = settings.model;
  run.method = settings.method;
  run.sweeps = settings.sweeps;
  run.target = settings.target;
  run.configurations = settings.configurations;
  if (file.has("@start_crc32"))
    run.configurations.start_crc = static_cast<std::uint32_t>(file.get<std::int64_t>("@start_crc32"));
  run.replicas = static_cast<int>(file.get<std::int64_t>("@replicas"));  // which may be past the limit, if merged
  run.seed = file.get<std::uint64_t>("@seed");
}

void read_chain_options(const Hdf5File& file, const std::string& group, std::span<ChainRecord> chains) {
  for (const RunOption& option : run_options()) {
    const std::string path = group + attribute_name(option.name);
    if (option.scope != RunOption::kMethod || !file.has(path)) continue;
    const std::vector<std::string> texts = read_texts(file, path, option);
    for (std::size_t k = 0; k < chains.size(); ++k) {
      Settings settings{.method = chains[k].method};
      option.apply(texts.at(k), settings);
      chains[k].method = settings.method;
    }
  }
}

}  // namespace dualym
