// Kernels are the loops that use vector instructions. Each source of kernels is compiled once for each instruction set,
// and one copy is picked at run time. All copies do the same arithmetic in each lane, so they give identical bits.
//
// A header that kernels include holds no inline code that they call, which the linker might otherwise take from a copy
// that the processor cannot run.
#pragma once

namespace dualym {

/// Names one copy of a table of kernels. A table has a static function `of` for each of 1, 4 and 8 lanes.
template <int Count>
struct Lanes {};

struct InstructionSet {
  const char* name;
  int lanes;

  template <class Table>
  [[nodiscard]] const Table& kernels() const {
#ifdef __x86_64__
    if (lanes == 8) return Table::of(Lanes<8>{});
    if (lanes == 4) return Table::of(Lanes<4>{});
#endif
    return Table::of(Lanes<1>{});
  }
};

/// `name` is auto, scalar, avx2 or avx512. Returns null if this processor or this build lacks it.
const InstructionSet* find_instruction_set(const char* name);

}  // namespace dualym
