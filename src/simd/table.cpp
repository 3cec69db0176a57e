// Compiled once for each instruction set, with DUALYM_LANES, DUALYM_KERNELS and DUALYM_KERNELS_NAME set to suit.
#include "../gauge/link_kernels.cpp"
#include "../samplers/labelled/cube_kernels.cpp"

namespace dualym {

extern const Kernels DUALYM_KERNELS;
const Kernels DUALYM_KERNELS{DUALYM_KERNELS_NAME, fill_random, draw_cube_words, screen_cubes,      heat_bath,
                             overrelax,           metropolis,  reflect,         measure_plaquettes};

}  // namespace dualym
