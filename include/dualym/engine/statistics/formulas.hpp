// Derived results as formulas over the means of ensembles. They are stored as text in the result file, so that any
// reader can redo their error analysis. docs/file-format.md defines the text.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace dualym {

/// A formula being written, in postfix order. Its value is a list of numbers; a list of one stands for a scalar.
class Formula {
 public:
  Formula(double number);

  /// The mean of an observable, weighted with the sign.
  static Formula mean(std::string_view ensemble, std::string_view observable);
  /// Its logarithm. That is withheld, with all that follows from it, where the mean is not 3 sigma above zero.
  static Formula log_mean(std::string_view ensemble, std::string_view observable);
  /// A line that an earlier sheet has defined.
  static Formula line(const std::string& name);
  /// A list of so many entries that do not apply.
  static Formula undefined(std::size_t entries);
  /// The parts, one after another.
  static Formula list(const std::vector<Formula>& parts);

  [[nodiscard]] Formula take(const std::vector<int>& entries) const;
  /// So many entries, from the first on.
  [[nodiscard]] Formula slice(int first, int count) const;
  Formula operator[](int entry) const { return take({entry}); }

  friend Formula operator+(const Formula& a, const Formula& b) { return apply({a, b}, "add"); }
  friend Formula operator-(const Formula& a, const Formula& b) { return apply({a, b}, "sub"); }
  friend Formula operator*(const Formula& a, const Formula& b) { return apply({a, b}, "mul"); }
  friend Formula operator/(const Formula& a, const Formula& b) { return apply({a, b}, "div"); }
  /// It never rounds to zero, so that an underflow can be told.
  friend Formula exp(const Formula& a) { return apply({a}, "exp"); }
  friend Formula log(const Formula& a) { return apply({a}, "log"); }
  friend Formula sum(const Formula& a) { return apply({a}, "sum"); }
  /// ln(e^a + e^b), which neither underflows nor overflows.
  friend Formula log_add(const Formula& a, const Formula& b) { return apply({a, b}, "logadd"); }
  /// The x >= 0 for which ln cosh((n + 1) x) - ln cosh(n x) = a.
  friend Formula cosh_rate(const Formula& a, const Formula& n) { return apply({a, n}, "coshrate"); }
  /// See top_eigenvector().
  friend Formula eigenvector(const Formula& a, const Formula& b) { return apply({a, b}, "eigenvector"); }

 private:
  friend class FormulaSheet;
  Formula() = default;
  static Formula apply(const std::vector<Formula>& arguments, const std::string& word);

  std::string text_;
};

/// Named formulas, one on a line. A later one may use an earlier one.
class FormulaSheet {
 public:
  /// Returns a formula that stands for it.
  Formula define(const std::string& name, const Formula& formula);
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// A sheet that is ready to be worked out.
class FormulaProgram {
 public:
  /// By entry and then by sample. An entry that is the same in every sample has just one.
  using Values = std::vector<std::vector<double>>;
  struct Input {
    std::string ensemble;
    std::string observable;
    bool logarithm;
    bool operator==(const Input&) const = default;
  };

  /// Throws std::runtime_error if the text is malformed.
  explicit FormulaProgram(const std::string& text);

  [[nodiscard]] const std::vector<Input>& inputs() const { return inputs_; }
  /// The number of a line. Throws std::runtime_error if there is none.
  [[nodiscard]] std::size_t line(const std::string& name) const;
  [[nodiscard]] const std::string& name(std::size_t line) const { return lines_[line].name; }
  [[nodiscard]] std::size_t lines() const { return lines_.size(); }
  /// The lines that depend on some of the inputs, in order.
  [[nodiscard]] std::vector<std::size_t> lines_using(const std::function<bool(const Input&)>& chosen) const;
  /// Works out one line from the inputs' means and the earlier lines.
  [[nodiscard]] Values evaluate(std::size_t line, const std::vector<Values>& means,
                                const std::vector<Values>& earlier) const;

 private:
  struct Step {
    enum Kind { kNumber, kInput, kLine, kUnary, kBinary, kSum, kEigenvector, kList, kTake } kind;
    double number = 0;
    std::size_t index = 0;  ///< of the input or the line, or the length of the list
    double (*function)(double, double) = nullptr;
    std::vector<std::size_t> entries;
  };
  struct Line {
    std::string name;
    std::vector<Step> steps;
  };
  Step parse(const std::string& word);

  std::vector<Input> inputs_;
  std::vector<Line> lines_;
};

}  // namespace dualym
