#include "dualym/engine/options/theory.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

template <class Named>
const Named& parse_name(std::string_view text, const std::vector<const Named*>& choices) {
  std::vector<std::string_view> names;
  names.reserve(choices.size());
  for (const Named* choice : choices) names.push_back(choice->name);
  return *choices[parse_choice(text, names)];
}

void check_no_foreign_option(const Theories& theories, const Theory& theory, const GivenOptions& given) {
  for (const auto& [name, entry] : given) {
    if (theory.find_option(name) != nullptr) continue;
    for (const Theory* other : theories) {
      if (other->find_option(name) == nullptr) continue;
      throw InputError(
          fmt::format("{} applies to --theory {} only, and this is {}", entry.origin, other->name, theory.name));
    }
  }
}

RunOption theory_option(const Theories& theories) {
  return {kTheoryOption,
          RunOption::kTheory,
          "NAME",
          "",
          "which theory to simulate; with --help, whose options to list",
          [theories](std::string_view text, Settings& settings) { settings.theory = &parse_name(text, theories); },
          [](const Settings& settings) { return std::string(settings.theory->name); }};
}

}  // namespace

const TheoryFiles& Theory::files() const {
  static const TheoryFiles plain;
  return plain;
}

const RunOption* Theory::find_option(std::string_view option) const {
  const auto found = std::ranges::find(options, option, &RunOption::name);
  return found == options.end() ? nullptr : &*found;
}

const Algorithm* Theory::find_algorithm(std::string_view algorithm) const {
  const auto found = std::ranges::find(algorithms, algorithm, &Algorithm::name);
  return found == algorithms.end() ? nullptr : *found;
}

const Algorithm& Theory::parse_algorithm(std::string_view text) const { return parse_name(text, algorithms); }

std::vector<std::string_view> Theory::algorithms_listing(std::string_view option) const {
  std::vector<std::string_view> names;
  for (const Algorithm* algorithm : algorithms) {
    if (std::ranges::count(algorithm->options, option) > 0) names.push_back(algorithm->name);
  }
  return names;
}

bool Theory::heeds(const Algorithm& algorithm, std::string_view option) const {
  return algorithms_listing(option).empty() || std::ranges::count(algorithm.options, option) > 0;
}

const Theory* find_theory(const Theories& theories, std::string_view name) {
  const auto found = std::ranges::find(theories, name, &Theory::name);
  return found == theories.end() ? nullptr : *found;
}

const Theory* stated_theory(const Theories& theories, const GivenOptions& given) {
  if (const auto named = given.find(kTheoryOption); named != given.end()) {
    const Given& entry = named->second;
    return with_context(entry.origin + " " + in_quotes(entry.value),
                        [&] { return &parse_name(entry.value, theories); });
  }
  const auto implied = std::ranges::find_if(
      theories, [&](const Theory* theory) { return given.contains(std::string(theory->implied_by)); });
  return implied == theories.end() ? nullptr : *implied;
}

const Theory& chosen_theory(const Theories& theories, const GivenOptions& given) {
  const Theory* stated = stated_theory(theories, given);
  const Theory& theory = stated != nullptr ? *stated : *theories.front();
  check_no_foreign_option(theories, theory, given);
  return theory;
}

Settings parse_in_any_theory(const Theories& theories, const GivenOptions& given) {
  if (stated_theory(theories, given) == nullptr) {
    for (const Theory* theory : theories) {
      try {
        check_no_foreign_option(theories, *theory, given);
        return parse_options(*theory, given);
      } catch (const InputError&) {  // if none takes them, the default theory says why
      }
    }
  }
  return parse_options(chosen_theory(theories, given), given);
}

std::vector<RunOption> all_options(const Theories& theories) {
  std::vector<RunOption> all{theory_option(theories)};
  for (const Theory* theory : theories) {
    for (const RunOption& option : theory->options) {
      if (option.is_for_users() && std::ranges::count(all, option.name, &RunOption::name) == 0) all.push_back(option);
    }
  }
  return all;
}

}  // namespace dualym
