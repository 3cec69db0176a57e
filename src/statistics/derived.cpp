#include "dualym/statistics/derived.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>

#include "dualym/statistics/formulas.hpp"

namespace dualym {
namespace {

class Derivation {
 public:
  Derivation(const std::string& formulas, const std::vector<Observable>& results,
             const std::map<std::string, AnalysedSample>& ensembles)
      : program_(formulas), lines_(program_.lines()) {
    for (const FormulaProgram::Input& input : program_.inputs()) {
      const auto found = ensembles.find(input.ensemble);
      if (found == ensembles.end()) throw std::runtime_error("a formula needs the absent ensemble " + input.ensemble);
      const auto& [sample, analysis] = found->second;
      Values& means = means_.emplace_back();
      for (const Estimate& entry : sample.schema->columns(input.observable).of(analysis.columns)) {
        means.push_back(!input.logarithm || entry.mean > entry.error() ? entry.mean : kUndefined);
      }
    }
    for (std::size_t line = 0; line < lines_.size(); ++line) lines_[line] = program_.evaluate(line, means_, lines_);
    totals_.resize(lines_.size());
    for (const Observable& result : results) {
      const std::size_t line = wanted_.emplace_back(program_.line(result.name));
      if (std::ssize(lines_[line]) != result.width()) throw std::runtime_error(result.name + " has the wrong shape");
      for (const double mean : lines_[line]) totals_[line].push_back({mean, std::abs(mean) > 0 ? std::abs(mean) : 1});
    }
  }

  void add_errors_of(const std::string& name, const AnalysedSample& ensemble) {
    using_ = program_.lines_using(name);
    own_.clear();
    for (std::size_t input = 0; input < means_.size(); ++input) {
      if (program_.inputs()[input].ensemble != name) continue;
      own_.push_back({input, ensemble.sample.schema->columns(program_.inputs()[input].observable), means_[input]});
    }
    if (own_.empty()) return;
    leave_out(ensemble.sample.replicas, ensemble.analysis.block_sweeps, &Total::blocks);
    leave_out(ensemble.sample.replicas, std::numeric_limits<double>::infinity(), &Total::replicas);
    for (const Own& own : own_) {
      for (int k = 0; k < own.columns.width; ++k) {
        const double limit = ensemble.analysis.columns[own.columns.first + k].limit;
        if (limit == 0) continue;
        means_[own.input][k] += limit;
        book(0, &Total::limits);
        means_[own.input][k] = own.means[k];
      }
    }
    for (const std::size_t line : using_) lines_[line] = program_.evaluate(line, means_, lines_);
  }

  [[nodiscard]] std::vector<std::vector<Estimate>> estimates() const {
    std::vector<std::vector<Estimate>> results;
    for (const std::size_t line : wanted_) {
      std::vector<Estimate>& entries = results.emplace_back();
      for (const Total& sums : totals_[line]) {
        Estimate entry{.mean = sums.mean,
                       .sigma_blocks = sums.unit * sums.blocks.sigma(),
                       .sigma_replicas = sums.replicas.variance > 0 ? sums.unit * sums.replicas.sigma() : kUndefined,
                       .sigma_events = sums.unit * std::fmax(sums.blocks.sigma_of_few_events(), sums.limits.sigma())};
        entry.settle();
        const bool defined = std::isfinite(entry.mean) && std::isfinite(entry.sigma_blocks) && entry.sigma > 0;
        entries.push_back(defined ? entry : Estimate{});
      }
    }
    return results;
  }

 private:
  using Values = FormulaProgram::Values;
  struct Total {
    double mean;
    double unit;  ///< of the shifts, whose squares would underflow for a value such as 1e-200
    JackknifeSum blocks;
    JackknifeSum replicas;
    JackknifeSum limits;
  };
  struct Own {
    std::size_t input;
    Columns columns;
    Values means;
  };

  /// Works out the lines again with the means as they now stand, and books their shifts.
  void book(double share, JackknifeSum Total::*which) {
    for (const std::size_t line : using_) {
      lines_[line] = program_.evaluate(line, means_, lines_);
      for (std::size_t k = 0; k < totals_[line].size(); ++k) {
        Total& sums = totals_[line][k];
        (sums.*which).add((lines_[line][k] - sums.mean) / sums.unit, share);
      }
    }
  }

  void leave_out(const Replicas& replicas, double block_sweeps, JackknifeSum Total::*which) {
    const RatioSeries signs = blocked(sign_series(replicas), block_sweeps);
    if (signs.size() < 2 && which == &Total::replicas)
      return;  // leaving out a lone block, though, leaves nothing defined
    std::vector<RatioSeries> blocks;
    std::vector<RatioSum> all;
    for (const Own& own : own_) {
      for (int k = 0; k < own.columns.width; ++k) {
        all.push_back(
            total(blocks.emplace_back(blocked(signed_series(replicas, own.columns.first + k), block_sweeps))));
      }
    }
    const double sweeps = total(signs).sweeps;
    for (std::size_t block = 0; block < signs.size(); ++block) {
      std::size_t column = 0;
      for (const Own& own : own_) {
        for (int k = 0; k < own.columns.width; ++k, ++column) {
          const RatioSum& out = blocks[column][block];
          means_[own.input][k] = RatioSum{all[column].top - out.top, all[column].bottom - out.bottom}.ratio();
        }
      }
      book(signs[block].sweeps / sweeps, which);
    }
    for (const Own& own : own_) means_[own.input] = own.means;
  }

  FormulaProgram program_;
  std::vector<Values> means_;  ///< by input
  std::vector<Values> lines_;
  std::vector<std::size_t> wanted_;
  std::vector<std::vector<Total>> totals_;  ///< by line; empty unless it is wanted
  std::vector<std::size_t> using_;          ///< the lines that use the ensemble in hand
  std::vector<Own> own_;                    ///< and its inputs
};

}  // namespace

std::vector<std::vector<Estimate>> derive(const std::string& formulas, const std::vector<Observable>& results,
                                          const std::map<std::string, AnalysedSample>& ensembles) {
  Derivation derivation(formulas, results, ensembles);
  for (const auto& [name, ensemble] : ensembles) derivation.add_errors_of(name, ensemble);
  return derivation.estimates();
}

}  // namespace dualym
