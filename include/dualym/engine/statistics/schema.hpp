// What is measured, in words and shapes. A result file holds this, so its reader needs to know no observable.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace dualym {

/// One index of an observable. Its name and labels hold no spaces, commas or equals signs.
struct Axis {
  std::string name;
  std::vector<std::string> labels;

  static Axis counting(std::string name, int first, int last);
  bool operator==(const Axis&) const = default;
};

/// Where an observable is shown. An ingredient only feeds derived results, and a diagnostic belongs to the sampler
/// and not to the theory.
enum class Role { kResult, kTabled, kIngredient, kDiagnostic };

struct Observable {
  std::string name;
  std::string meaning;
  std::vector<Axis> axes;  ///< the last runs fastest
  Role role = Role::kResult;
  /// How far one rare event moves a sweep's value. It bounds the error of an entry that has hardly ever moved.
  double event = 0;
  double resolution = 0;  ///< the rounding of a measurement, below which sigma never goes
  std::string condition;  ///< two observables of one name are comparable only if this is the same
  /// A scalar whose signed sum is this one's denominator, in place of the sign's. Noise that they share then cancels
  /// before any caution is applied.
  std::string per;
  bool hollow = false;  ///< its first entry is undefined by definition
  /// For a derived result that is taken across points: that result, less its value where that coupling is highest.
  std::string shift_of;
  std::string shift_along;
  /// It enters a covariance, whose terms nearly cancel. A caution for one of them alone would undo that, so all such
  /// entries of a family share one.
  bool moment = false;
  /// It is only ever divided by its like in another ensemble, so rare events push the result both ways.
  bool paired = false;
  /// A derived result that is made of moments. It gets the caution against few events that they cannot have.
  bool covariance = false;

  [[nodiscard]] int width() const;
  /// The labels of one entry, one for each axis.
  [[nodiscard]] std::vector<std::string> labels(int entry) const;
  bool operator==(const Observable&) const = default;
};

/// The handle of an observable: its place in a measurement.
struct Columns {
  int first = 0;
  int width = 0;

  template <class Values>
  auto of(Values& values) const {
    return std::span(values).subspan(first, width);
  }
};

inline Observable moment(std::string name, std::string meaning, std::vector<Axis> axes = {}) {
  return {.name = std::move(name),
          .meaning = std::move(meaning),
          .axes = std::move(axes),
          .role = Role::kIngredient,
          .moment = true};
}

/// The first observable is a scalar that follows the state as a whole. The warnings watch it.
struct Schema {
  std::vector<Observable> observables;

  [[nodiscard]] int width() const;
  /// Null if there is none.
  [[nodiscard]] const Observable* find(std::string_view name) const;
  /// Throws std::out_of_range.
  [[nodiscard]] Columns columns(std::string_view name) const;
  /// For each column of `part`, the column of the same observable here.
  [[nodiscard]] std::vector<int> columns_of(const Schema& part) const;
  bool operator==(const Schema&) const = default;
};
inline constexpr int kWatchedColumn = 0;

/// What one sweep yields.
struct Measurement {
  int sign = 1;
  std::vector<double> values;
  /// Empty, or terms of zero mean to add to sign * values, which cancel part of their noise.
  std::vector<double> corrections;
};

}  // namespace dualym
