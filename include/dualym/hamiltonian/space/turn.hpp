// The legs of a site, and the steps that an event makes on them.
#pragma once

#include <cstdint>

namespace dualym::hamiltonian {

/// A site's legs are up to six links, and last a static charge.
inline constexpr int kLegs = 7;
inline constexpr int kChargeLeg = 6;

/// What one event does at one site: it steps two legs up or down by 1/2.
class Turn {
 public:
  static constexpr int kCount = 4 * 8 * kChargeLeg;

  Turn() = default;
  Turn(int leg, int step, int other, int other_step)
      : code_(leg < other ? encode(leg, step, other, other_step) : encode(other, other_step, leg, step)) {}

  [[nodiscard]] int code() const { return code_; }
  [[nodiscard]] int lower_leg() const { return legs() / 8; }
  [[nodiscard]] int upper_leg() const { return legs() % 8; }
  /// A number for the pair.
  [[nodiscard]] int legs() const { return code_ / 4; }

  [[nodiscard]] unsigned leg_bits() const { return 1U << lower_leg() | 1U << upper_leg(); }

  /// -1, 0 or 1.
  [[nodiscard]] int step(int leg) const {
    return (leg == lower_leg() ? 1 : 0) * ((code_ & 2) - 1) + (leg == upper_leg() ? 1 : 0) * (2 * (code_ & 1) - 1);
  }

  /// With the step of one of its legs reversed.
  [[nodiscard]] Turn reversing(int leg) const { return from_code(code_ ^ (leg == lower_leg() ? 2 : 1)); }
  /// The same for a bit for each leg.
  [[nodiscard]] Turn reversing_all(unsigned legs) const {
    return from_code(code_ ^ static_cast<int>((legs >> lower_leg() & 1) << 1 | (legs >> upper_leg() & 1)));
  }
  [[nodiscard]] Turn inverse() const { return from_code(code_ ^ 3); }

  static Turn from_code(int code) {
    Turn turn;
    turn.code_ = static_cast<std::uint8_t>(code);
    return turn;
  }

  bool operator==(const Turn&) const = default;

 private:
  static std::uint8_t encode(int lower, int step, int upper, int upper_step) {
    return static_cast<std::uint8_t>(4 * (8 * lower + upper) + (step > 0 ? 2 : 0) + (upper_step > 0 ? 1 : 0));
  }

  std::uint8_t code_ = 0;
};

}  // namespace dualym::hamiltonian
