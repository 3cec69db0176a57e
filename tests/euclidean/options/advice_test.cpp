#include "dualym/euclidean/options/advice.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "euclidean/parse_anything.hpp"

namespace dualym::euclidean {
namespace {

/// The options of each command that a text offers.
std::vector<GivenOptions> offered_runs(const std::string& text) {
  std::vector<GivenOptions> runs;
  for (std::size_t start = text.find("'dualym run"); start != std::string::npos;
       start = text.find("'dualym run", start + 1)) {
    GivenOptions& options = runs.emplace_back();
    std::string name;
    for (const std::string& word : words(text.substr(start + 11, text.find('\'', start + 1) - start - 11), " ")) {
      const bool is_a_flag = word.starts_with("--");
      if (is_a_flag) name = word.substr(2);
      options[name] = {is_a_flag ? "true" : word, name};
    }
  }
  return runs;
}

GivenOptions random_options(std::mt19937& random) {
  const std::map<std::string, std::vector<std::string>> choices{
      {"lattice", {"2", "8", "2x2x2x16"}},
      {"beta", {"2.0,3.0", "1", "0.5:2.5:1", "1.0,2.0"}},
      {"cutoff", {"", "1/2", "3/2", "none"}},
      {"action", {"", "wilson"}},
      {"algorithm", {"", "dual", "dual-summed", "dual-paper", "conventional"}},
      {"polyakov", {"", "", "1"}},
      {"target", {"", "twist", "plain_plaquette", "spin_distribution:1.5", "binder_cumulant", "potential:1"}},
      {"target-error", {"", "1%", "1e-3"}},
      {"time-limit", {"", "90s"}},
      {"sweeps", {"", "1e3"}}};
  GivenOptions given;
  for (const auto& [name, values] : choices) {
    if (const std::string& value = values[random() % values.size()]; !value.empty()) given[name] = {value, name};
  }
  return given;
}

std::string advice_for(const GivenOptions& given) {
  try {
    return joined(advise(make_settings(euclidean_theory(), given), given), "\n", &Note::text);
  } catch (const InputError&) {
    return "";
  }
}

TEST(Advice, EveryCommandThatItOffersIsAccepted) {
  std::mt19937 random(21);
  int offers = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string advice = advice_for(random_options(random));
    for (const GivenOptions& offer : offered_runs(advice)) {
      ++offers;
      ASSERT_NO_THROW(advise(make_settings(euclidean_theory(), offer), offer)) << advice;
    }
  }
  EXPECT_GT(offers, 300);
}

TEST(Advice, SaysWhenItLeavesTheTheoryAndWhenLinksHaveASign) {
  const std::string model = "cutoff = 1/2\nlattice = 2x2x2x16\n";
  EXPECT_THAT(advice_for(testing::options_from(model + "beta = 2.0\nalgorithm = dual-summed")),
              ::testing::HasSubstr("another theory"));
  EXPECT_THAT(advice_for(testing::options_from(model + "beta = 1.1\nalgorithm = conventional")),
              ::testing::HasSubstr("sign problem of their own"));
  EXPECT_THAT(advice_for(testing::options_from(model + "beta = 1.0\nalgorithm = conventional")),
              ::testing::Not(::testing::HasSubstr("sign problem")));
}

}  // namespace

}  // namespace dualym::euclidean
