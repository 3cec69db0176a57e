#include "dualym/engine/statistics/derived.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <deque>
#include <random>

#include "dualym/engine/statistics/formulas.hpp"

namespace dualym {
namespace {

/// Independent ensembles of independent sweeps. Each measures x, and y = 2 x.
class Ensembles : public ::testing::Test {
 protected:
  static constexpr int kSweeps = 4096;

  void add(const std::string& name, double mean, double spread) {
    std::normal_distribution normal(mean, spread);
    Bins& bins = bins_.emplace_back();
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      const double x = normal(random_);
      bins.add({1, {x, 2 * x}, {}});
    }
    const Sample sample{&schema_, {&bins}};
    samples_[name] = {sample, analyse(sample)};
  }

  /// Two replicas, each with a mean of its own.
  void add_apart(const std::string& name, double first, double second) {
    add(name, first, 0.01);
    add(name, second, 0.01);
    const Sample sample{&schema_, {&bins_[bins_.size() - 2], &bins_.back()}, true, true};
    samples_[name] = {sample, analyse(sample)};
  }

  Estimate estimate(const Formula& formula) {
    sheet.define("result", formula);
    const std::string text = std::exchange(sheet, {}).text();
    return derive(text, {{"result"}}, samples_)[0].values[0];
  }

  FormulaSheet sheet;

 private:
  std::mt19937 random_{1};
  Schema schema_{{{"x"}, {"y"}}};
  std::deque<Bins> bins_;
  std::map<std::string, AnalysedSample> samples_;
};

TEST_F(Ensembles, KeepTheirCorrelationsAndAddTheirVariances) {
  add("a", 1, 0.1);
  add("b", 3, 0.2);
  const double sigma_a = estimate(Formula::mean("a", "x")).sigma_blocks;
  const double sigma_b = estimate(Formula::mean("b", "x")).sigma_blocks;
  EXPECT_NEAR(sigma_a, 0.1 / 64, 0.25 * 0.1 / 64);
  EXPECT_NEAR(estimate(Formula::mean("a", "y") - Formula::mean("a", "x")).sigma_blocks, sigma_a, 1e-12);
  EXPECT_NEAR(estimate(Formula::mean("b", "x") - Formula::mean("a", "x")).sigma_blocks, std::hypot(sigma_a, sigma_b),
              1e-12);
}

TEST_F(Ensembles, AProductOfHundredsOfSmallRatiosDoesNotUnderflow) {
  const auto log_product = [&](int factors) {
    Formula total = 0.0;
    for (int k = 0; k < factors; ++k)
      total = sheet.define("up_to_" + std::to_string(k), total + Formula::log_mean(std::to_string(k), "x"));
    return total;
  };
  for (int k = 0; k < 400; ++k) add(std::to_string(k), 0.1, 0.01);
  const Estimate whole = estimate(log_product(400));
  EXPECT_NEAR(whole.mean, 400 * std::log(0.1), 4 * whole.sigma);
  EXPECT_NEAR(whole.sigma, 20 * 0.1 / 64, 0.002);
  const Estimate tiny = estimate(exp(log_product(256)));
  EXPECT_NEAR(tiny.mean / 1e-256, 1, 4 * 16 * 0.1 / 64);
  EXPECT_NEAR(tiny.sigma / tiny.mean, 16 * 0.1 / 64, 0.002);
}

TEST_F(Ensembles, WithholdWhatRestsOnNoSignal) {
  add("faint", 0.02, 1);
  EXPECT_GT(estimate(Formula::mean("faint", "x")).mean, 0);
  EXPECT_TRUE(std::isnan(estimate(exp(Formula::log_mean("faint", "x")) + 1).mean));
}

TEST_F(Ensembles, KeepTheScatterOfTheirReplicasOrAreWithheld) {
  add_apart("apart", 1.0, 1.2);
  const Formula x = Formula::mean("apart", "x");
  EXPECT_NEAR(estimate(x * 3).sigma, 0.3, 0.03);
  EXPECT_LT(estimate(Formula::mean("apart", "y") / x + x / 1e6).sigma, 2e-7);
  EXPECT_TRUE(std::isnan(estimate(log(x - 1.05)).mean));
}

TEST(Formulas, ComputeWhatTheySay) {
  FormulaSheet sheet;
  const Formula list = sheet.define("list", Formula::list({2, Formula::list({3, 5})}));
  const double ratio = std::log(std::cosh(3 * 0.7) / std::cosh(2 * 0.7));
  sheet.define("all", Formula::list({sum(list * list) / list[0], list.take({2, 0}), log_add(Formula(-1000), -1000),
                                     cosh_rate(Formula(ratio), 2)}));
  const FormulaProgram program(sheet.text());
  const FormulaProgram::Values values = program.evaluate(1, {}, {program.evaluate(0, {}, {})});
  const std::vector<double> expected{19, 5, 2, -1000 + std::log(2), 0.7};
  ASSERT_EQ(values.size(), expected.size());
  for (std::size_t k = 0; k < values.size(); ++k) EXPECT_NEAR(values[k].at(0), expected[k], 1e-12);
  EXPECT_THROW(FormulaProgram("a = 1 frobnicate"), std::runtime_error);
  EXPECT_THROW(std::ignore = FormulaProgram("a = 1 take:5").evaluate(0, {}, {}), std::runtime_error);
}

TEST(Formulas, SolveAGeneralizedEigenvalueProblemInEachSample) {
  FormulaSheet sheet;
  sheet.define("v", eigenvector(Formula::list({2, 2, 2, 8}), Formula::list({Formula::mean("a", "x"), 0, 0, 4})));
  const FormulaProgram::Values v = FormulaProgram(sheet.text()).evaluate(0, {{{1, -1}}}, {});
  EXPECT_NEAR(v.at(0).at(0), std::sqrt(0.5), 1e-12);
  EXPECT_NEAR(v.at(1).at(0), std::sqrt(0.125), 1e-12);
  EXPECT_TRUE(std::isnan(v[0].at(1)));
  EXPECT_THROW(std::ignore = FormulaProgram("a = 1 2 list:2 1 eigenvector").evaluate(0, {}, {}), std::runtime_error);
}

}  // namespace
}  // namespace dualym
