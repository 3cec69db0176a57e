# Where the first revision of the Hamiltonian's sampler could miss a mode. The program compiles these lines too.
from .finding import Wording

# Above this g^2 it lost loops that wrap time, and strings kept their places. One that winds did so earlier.
STRONG = 3.0
STRONG_FOR_A_WINDING = 2.0
# Above this g^2 T its sweep could go round in a closed cycle.
HOT = 20.0
# Below this g^2, and above the lowest cut-off, it seldom or never redrew a link's spins.
WEAK = 0.7

OLD_SAMPLER = Wording("old-sampler",
                      "this run began with a sampler that could miss states at such a coupling, so its values may be "
                      "wrong by many sigmas")
