// `dualym` with a second theory that no line of the engine names: a gas of particles in a harmonic well.
//
// It has two couplings, two ensembles and a derived result. Its state is bytes that grow with every sweep, and
// entries that are empty or NaN. tests/program/test_toy.py takes it through every tool.

#include <algorithm>
#include <any>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <map>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/app/program.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/options/common_options.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/euclidean/theory/theory.hpp"

namespace dualym::toy {
namespace {

struct Gas {
  std::int64_t growth = 0;  ///< bytes for each sweep
};

constexpr const char* kDoubled = "doubled";
constexpr Wording kCrowded{"crowded", "the well holds {count:.0f} particles"};

Schema gas_observables() {
  Schema schema{{{"number", "of particles, whose mean is the fugacity"},
                 {"spread", "the sum of x^2, whose mean is the fugacity over 3 stiffness"},
                 {"echo", "a byte of the state from long ago"}}};
  schema.observables.front().moment = std::getenv("TOY_HAS_A_MOMENT") != nullptr;
  // An older release would have measured less.
  if (std::getenv("TOY_LACKS_GRID") == nullptr)
    schema.observables.push_back(
        {"grid", "entry [a][b] has the mean 10 a + b", {Axis::counting("a", 1, 2), Axis::counting("b", 0, 2)}});
  return schema;
}

class GasSampler final : public Sampler {
 public:
  explicit GasSampler(const ChainSetup& setup)
      : key_(setup.id, 0, 0),
        fugacity_(setup.id.couplings[0] * (setup.id.ensemble == kDoubled ? 2 : 1)),
        stiffness_(setup.id.couplings[1]),
        growth_(std::any_cast<Gas>(*setup.model).growth) {}

  bool advance(std::int64_t sweep, MoveCounts& counts) override {
    constexpr int kMoves = 8;
    PlaceRandom random(key_.stream(sweep, 0), 0);
    for (int move = 0; move < kMoves; ++move) counts.add(0, 1, add_or_remove(random) ? 1 : 0);
    diary_.insert(diary_.end(), growth_, static_cast<std::byte>(random()));
    noise_ = uniform(random()) - 0.5;
    return true;
  }

  void measure(Measurement& measurement) override {
    std::vector<double>& values = measurement.values;
    values[0] = static_cast<double>(places_.size());
    values[1] = std::inner_product(places_.begin(), places_.end(), places_.begin(), 0.0) / stiffness_;
    const std::size_t middle = diary_.size() / 2;
    values[2] = static_cast<double>(diary_[middle]);
    for (int k = 0; k + 3 < std::ssize(values); ++k) values[3 + k] = 10 * (k < 3 ? 1 : 2) + k % 3 + noise_;
  }

  Bytes save_bytes() const override { return diary_; }
  void load_bytes(std::span<const std::byte> bytes) override { diary_.assign(bytes.begin(), bytes.end()); }
  double memory_bytes() const override { return static_cast<double>(diary_.size()); }

  State save_state() const override { return {{"places", places_}, {"empty", {}}, {"undefined", {kUndefined, 1}}}; }

  void restore(const State& state) override {
    places_ = state.at("places");
    require(state.at("empty").empty(), "an empty entry comes back");
    require(std::isnan(state.at("undefined").at(0)) && state.at("undefined").at(1) == 1, "a NaN comes back");
  }

  void check_invariants() const override {
    require(std::ranges::all_of(places_, [](double x) { return x > 0 && x < 1; }), "every particle is in the well");
  }

 private:
  bool add_or_remove(PlaceRandom& random) {
    const auto count = static_cast<std::uint32_t>(places_.size());
    if (happens(0.5, random)) {
      if (!happens(fugacity_ / (count + 1), random)) return false;
      places_.push_back(uniform(random()));
      return true;
    }
    if (!happens(count / fugacity_, random)) return false;
    places_.erase(places_.begin() + below(random, count));
    return true;
  }

  ChainKey key_;
  double fugacity_;
  double stiffness_;
  std::int64_t growth_;
  std::vector<double> places_;
  Bytes diary_;
  double noise_ = 0;
};

class BirthAndDeath final : public Algorithm {
 public:
  BirthAndDeath() {
    name = "birth-and-death";
    default_thermalization = 500;
  }

  Design design(const AnyModel& /*model*/) const override {
    const Family vacuum{kVacuum, 1, gas_observables(), {"birth"}, {"places", "empty", "undefined"}};
    Family doubled = vacuum;
    doubled.name = kDoubled;
    return {{vacuum, doubled},
            {{.name = "ratio", .meaning = "of the numbers at twice the fugacity and at once", .role = Role::kTabled}}};
  }

  Recipe recipe(const AnyModel& /*model*/, const Couplings& /*point*/) const override {
    FormulaSheet sheet;
    sheet.define("ratio", Formula::mean(kDoubled, "number") / Formula::mean(kVacuum, "number"));
    return {{{.signed_weights = false}, {kDoubled, kDoubled, false, "twice the fugacity"}}, sheet.text()};
  }

  std::unique_ptr<Sampler> make_sampler(const ChainSetup& setup) const override {
    return std::make_unique<GasSampler>(setup);
  }

  double memory_bytes(const AnyModel& /*model*/, const Couplings& /*point*/) const override { return 0; }

  /// One particle, at the rim of the well.
  std::map<std::string, double> missed_excitations(const AnyModel& /*model*/, const Couplings& point,
                                                   const std::string& /*ensemble*/,
                                                   const std::string& /*definition*/) const override {
    return {{"number", 1}, {"spread", 1 / point[1]}};
  }

  void check_point(const AnyModel& /*model*/, Point& point) const override {
    constexpr double kRoomFor = 5;
    if (point["number"].mean > kRoomFor) point.findings.push_back({kCrowded, {{"count", point["number"].mean}}});
  }
};

class GasTheory final : public Theory {
 public:
  GasTheory() {
    name = "gas";
    implied_by = "fugacity";
    blank_model = Gas{};
    couplings = {"fugacity", "stiffness"};
    required = {"fugacity"};
    algorithms = {&algorithm_};
    first_csv_fields = couplings;
    options = with_common_options(
        {coupling_option("fugacity", "Z", "", "the mean number of particles", parse_decimal),
         coupling_option("stiffness", "K", "1", "of the well", parse_decimal),
         {"growth", RunOption::kPool, "N", "1", "bytes that the state gains in a sweep",
          [](std::string_view v, Settings& s) { std::any_cast<Gas&>(s.model).growth = parse_count(v, 1, 1 << 20); },
          [](const Settings& s) { return std::to_string(std::any_cast<Gas>(s.model).growth); }}});
  }

  Description describe(const AnyModel& /*model*/) const override { return {"one well", "no interaction"}; }

  Fields identify(const AnyModel& /*model*/, const Couplings& point) const override {
    return {{"theory", std::string(name)}, {"fugacity", point[0]}, {"stiffness", point[1]}};
  }

 private:
  BirthAndDeath algorithm_;
};

}  // namespace
}  // namespace dualym::toy

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  const dualym::toy::GasTheory gas;
  return dualym::run_program({&dualym::euclidean::euclidean_theory(), &gas}, argc, argv);
}
