// Usage: toy_run FILE SEED extra|new
// Writes a run with observables, moves and state that dualym has never heard of: either `dual` with one more
// observable, or a new sampler with two ensembles and a derived result. tests/program reads it with the unchanged
// tools.
#include <string_view>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "support/simulate.hpp"

namespace dualym {
namespace {

const Observable kToy{
    "toy", "entry [a][b] has the mean 10 a + b", {Axis::counting("a", 1, 2), Axis::counting("b", 0, 2)}};

void measure_toy(const Schema& schema, double noise, Measurement& measurement) {
  const auto toy = schema.columns("toy").of(measurement.values);
  for (int k = 0; k < 6; ++k) toy[k] = 10 * (1 + k / 3) + k % 3 + noise;  // NOLINT(bugprone-integer-division)
}

Design dice_design(const Model& /*model*/) {
  const Family dice{kVacuum, 7, {{{"pips", "a throw of a die"}, kToy}}, {"throw"}, {"last"}, 1};
  Family loaded = dice;
  loaded.name = "loaded";
  return {{dice, loaded},
          {{.name = "advantage", .meaning = "pips of a loaded die over a fair one", .role = Role::kTabled}}};
}

Recipe dice_recipe(const Model& /*model*/, double /*beta*/) {
  FormulaSheet sheet;
  sheet.define("advantage", Formula::mean("doubled", "pips") / Formula::mean(kVacuum, "pips"));
  return {{{}, {"doubled", "loaded"}}, sheet.text()};
}

Design extended_design(const Model& model) {
  Design design = dual_algorithm().design(model);
  design.families[0].schema.observables.push_back(kToy);
  return design;
}

/// Throws a die in every sweep, beside whatever its inner sampler does.
class ToySampler final : public Sampler {
 public:
  explicit ToySampler(const SamplerSetup& setup)
      : inner_(setup.method.algorithm == "dual" ? dual_algorithm().make(setup) : nullptr),
        schema_((inner_ ? extended_design : dice_design)(setup.model).families[0].schema),
        key_(setup.model, 99, setup.id),
        factor_(setup.id.ensemble == kVacuum ? 1 : 2) {}

  bool advance(std::int64_t sweep, MoveCounts& counts) override {
    last_ = 1 + philox(key_.stream(sweep, 0), 0, 0)[0] % 6;
    if (inner_) return inner_->advance(sweep, counts);
    counts.add(0, 2, 1);
    return true;
  }
  void measure(Measurement& measurement) override {
    measurement.values[0] = factor_ * last_;
    if (inner_) inner_->measure(measurement);
    measurement.values.resize(schema_.width());
    measure_toy(schema_, last_ - 3.5, measurement);
  }
  void save_site(const Coord& /*x*/, std::byte* /*to*/) const override {}
  void load_site(const Coord& /*x*/, const std::byte* /*from*/) override {}
  void restore(const State& /*state*/) override {}

 private:
  std::unique_ptr<Sampler> inner_;
  Schema schema_;
  ChainKey key_;
  double factor_;
  double last_ = 0;
};

void write_toy(const char* path, std::uint64_t seed, bool extra) {
  Algorithm algorithm = extra ? dual_algorithm() : Algorithm{.name = "dice", .recipe = dice_recipe};
  algorithm.design = extra ? extended_design : dice_design;
  algorithm.make = make_sampler<ToySampler>;
  testing::Experiment experiment("dual", "2", 1.2, "1", 100, 2000);
  experiment.algorithm = &algorithm;
  experiment.method.algorithm = algorithm.name;
  Workspace workspace;
  const RunRecord run = experiment.run(workspace, 4, seed);
  ResultWriter(path, run, reduce(run, &algorithm)).commit();
}

}  // namespace
}  // namespace dualym

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  if (argc != 4) return 2;
  dualym::write_toy(argv[1], std::stoull(argv[2]), argv[3] == std::string_view("extra"));
}
