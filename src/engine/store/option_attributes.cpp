#include "dualym/engine/store/option_attributes.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>

#include "dualym/engine/options/common_options.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {
namespace {

std::int64_t as_integer(const std::string& text) {
  if (text == RunOption::kUnset || text == "false") return 0;
  return text == "true" ? 1 : std::stoll(text);
}

/// In the scopes of the method and the chains every option has a value, so 0 is a number there.
std::vector<OptionText> read_texts(const Hdf5File& file, const std::string& path, const RunOption& option) {
  std::vector<OptionText> texts;
  if (option.storage == RunOption::kInteger) {
    const bool may_be_unset = option.scope != RunOption::kMethod && option.scope != RunOption::kChains;
    for (const std::int64_t value : file.read<std::int64_t>(path))
      texts.push_back(may_be_unset ? count_or_unset(value) : std::to_string(value));
  } else {
    for (const std::string& text : file.read<std::string>(path))
      texts.push_back(text == RunOption::kUnset ? std::nullopt : OptionText(text));
  }
  return texts;
}

template <class Method>
auto& value_in(Method& method, const RunOption& option) {
  return std::ranges::find(method, option.name, &NamedValues::value_type::first)->second;
}

/// Returns the values that the chains have.
std::set<std::string> write_chain_option(CheckedWriter& file, const RunRecord& run, const RunOption& option) {
  std::set<std::string> found;
  for (const Family& family : run.design.families) {
    std::vector<std::string> texts;
    for (const ChainRecord& chain : run.chains_of(family.name)) texts.push_back(value_in(chain.method, option));
    found.insert(texts.begin(), texts.end());
    const std::string path = family_path("/chains", family.name) + "/" + attribute_name(option.name);
    if (option.storage == RunOption::kInteger) {
      file.write_each<std::int64_t>(path, texts, as_integer);
    } else if (run.merged) {
      file.write(path, texts);
    }
  }
  return found;
}

void write_attribute(CheckedWriter& file, const RunOption& option, const std::set<std::string>& texts) {
  const std::string path = "@" + attribute_name(option.name);
  if (option.storage == RunOption::kText) return file.set(path, fmt::format("{}", fmt::join(texts, ", ")));
  std::vector<std::int64_t> values(texts.size());
  std::ranges::transform(texts, values.begin(), as_integer);
  std::ranges::sort(values);
  file.write(path, values, values.size() == 1 ? Hdf5File::Shape{} : Hdf5File::Shape{values.size()});
}

bool is_plain_attribute(const RunOption& option) {
  return option.scope < RunOption::kJob && option.storage != RunOption::kSpecial;
}

}  // namespace

std::string attribute_name(std::string_view option) {
  std::string name(option);
  std::ranges::replace(name, '-', '_');
  return name;
}

void write_options(CheckedWriter& file, const RunRecord& run) {
  write_couplings(file, "@", *run.theory, run.points());
  file.set("@algorithm", run.algorithm);
  file.set("@replicas", std::int64_t{run.replicas});
  file.set("@seed", run.seed);
  run.theory->files().write_attributes(file, run.model);

  const Settings settings = settings_of(run);
  for (const RunOption& option : run.theory->options) {
    if (!is_plain_attribute(option)) continue;
    const bool by_chain = option.scope == RunOption::kMethod;
    write_attribute(file, option,
                    by_chain ? write_chain_option(file, run, option)
                             : std::set{option.whole(settings).value_or(RunOption::kUnset)});
  }
}

RunRecord read_options(const Hdf5File& file, const Theory& theory) {
  Settings settings = default_settings(theory);
  for (const RunOption& option : theory.options) {
    const std::string path = "@" + attribute_name(option.name);
    if (!is_plain_attribute(option) || !file.has(path)) continue;
    const OptionText text = read_texts(file, path, option).at(0);
    if (text) option.apply(option.scope == RunOption::kMethod ? split(*text, ",").front() : *text, settings);
  }
  theory.files().read_attributes(file, settings.model);
  return {.theory = &theory,
          .model = settings.model,
          .algorithm = file.get<std::string>("@algorithm"),  // which may be a later release's
          .method = options_of(settings, RunOption::kMethod, RunOption::kMethod),
          .thermalization = settings.thermalization,
          .sweeps = settings.sweeps,
          .replicas = static_cast<int>(file.get<std::int64_t>("@replicas")),  // which may be past the limit, if merged
          .seed = file.get<std::uint64_t>("@seed"),
          .target = settings.target};
}

void read_chain_options(const Hdf5File& file, const std::string& group, const Theory& theory,
                        std::span<ChainRecord> chains) {
  for (const RunOption& option : theory.options) {
    const std::string path = group + attribute_name(option.name);
    if (option.scope != RunOption::kMethod || !file.has(path)) continue;
    const std::vector<OptionText> texts = read_texts(file, path, option);
    for (std::size_t k = 0; k < chains.size(); ++k)
      value_in(chains[k].method, option) = texts.at(k).value_or(RunOption::kUnset);
  }
}

void write_couplings(CheckedWriter& file, const std::string& prefix, const Theory& theory,
                     const std::vector<Couplings>& points) {
  for (std::size_t k = 0; k < theory.couplings.size(); ++k) {
    file.write_each<double>(prefix + attribute_name(theory.couplings[k]), points,
                            [k](const Couplings& point) { return point[k]; });
  }
}

std::vector<Couplings> read_couplings(const Hdf5File& file, const std::string& prefix, const Theory& theory) {
  std::vector<Couplings> points(Hdf5File::entries(file.shape(prefix + attribute_name(theory.couplings.front()))));
  for (const std::string& name : theory.couplings) {
    const std::vector<double> values = file.read<double>(prefix + attribute_name(name), points.size());
    for (std::size_t k = 0; k < points.size(); ++k) points[k].push_back(values[k]);
  }
  return points;
}

}  // namespace dualym
