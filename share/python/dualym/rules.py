# The constants and the words of the error analysis, which docs/errors.md explains. The program is built from this very
# file, so keep to what C++ reads alike: numbers, plain strings, and comments on lines of their own.

# It rises whenever the same bins would give other errors or warnings. Python analyses an older file anew.
REVISION = 1

BLOCK_IN_TAUS = 50
MOST_BLOCKS = 256
FEWEST_BLOCKS = 16
# Of an observable with more entries, only the sum is watched. The largest of so many times would be mostly noise.
MOST_WATCHED = 64
# Shifts below this share of their mean are rounding.
ROUNDING = 1e-13
# Where ensembles only feed formulas, the replicas' variance counts beyond this many of its own standard deviations.
# Otherwise a ladder would add up the chance excesses of all its rungs.
CHANCE_EXCESS = 2.0
FEW_EVENTS = 40
# The sign drops by 2, but for a sixth of the time that an unseen event is given.
SIGN_EVENT = 0.3333333333333333
# Episodes have a long tail of lengths. A run with many short ones may still have missed one of this many taus.
LONG_EPISODE_IN_TAUS = 8
UNDERFLOW = 1e-300
# With links in single precision, no sigma of a mean m is below this times (1 + beta) |m| (1 + |ln |m||).
SINGLE_ROUNDING = 5e-7

SHORT_RUN_IN_TAUS = 100
SHORT_START_IN_TAUS = 10
SHORT_BLOCK_IN_TAUS = 10
FALSE_ALARM = 2e-4
FEW_MOVES = 200
FEW_CUBE_MOVES = 500
FEW_EPISODES = 50
NEGLIGIBLE_LOSS = 0.01
# Up to this loss of sign, few episodes do no harm unless they make over this share of some variance.
SMALL_LOSS = 0.1
HARMLESS_SHARE = 0.3
# A lost sign that reads above this may only need more sweeps.
PROMISING_SIGN = 0.2
DENSE_SPIN = 0.15
TOP_SPIN_SHARE = 0.1
# With no cut-off the dual runs at spin 6. Twice the spin that counts as near it:
NEAR_THE_LIMIT = 10
ROUGH_OVERLAP = 0.1
FEW_CLASS_CHANGES = 20
# G is flat where L0 is under this many of its decay lengths. At the transition, a cube has about 3.
FLAT_DECAYS = 2.5
# The Wilson action's critical beta: at L3 = 2, at L3 = 4, and its slope in ln L3 from there, fitted to L3 = 6 and 8.
CRITICAL_AT_2 = 1.8738
CRITICAL_AT_4 = 2.299
CRITICAL_SLOPE = 0.31
CRITICAL_MARGIN = 0.005

# Wrapped sheets need a worm if their weight may be over the first, and plane moves would take over the second, in
# sweeps, to remove one. With no worm, the third is flagged whatever the twist's sigma.
LEAST_WRAPPED = 1e-5
LONGEST_WRAPPED_LIFE = 100
HEAVY_WRAPPED = 0.01
# Every plane of an orientation is tried in every sweep if a flat one has over this weight.
LIGHTEST_PLANE = 1e-8
# The string tension of the Wilson action at strong coupling is -ln u, less these times the powers of u. They are
# Munster and Weisz's, from memory.
SERIES_4 = 4.0
SERIES_8 = 176.0 / 3
SERIES_10 = 10936.0 / 405
SERIES_12 = 1532044.0 / 1215
SERIES_14 = 3596102.0 / 5103
# Taken down by this, that series is below the measured tension up to the Wilson beta of 2.
TENSION_SAFETY = 0.95
FEW_TRIPS = 100

NO_DATA = "no-data: no sweep has been measured yet"
ALL_DISCARDED = "no-data: the discard leaves no sweep"
NO_SIGNAL = "no-signal: the sign, {:.2g} +- {:.2g} (3 sigma), cannot be told from zero, so there is no result"
FROZEN = "frozen: nothing ever changed, so there is no error bar"
TOO_FEW_MOVES = "few-moves: only {} {}moves were accepted, too few for an error bar"
TOO_FEW_EPISODES = ("few-events: the sign rests on about {:.0f} independent episodes of negative weight, so the error "
                    "bars may be too small")
STILL_FIELD = "few-events: some places of the flux tube never changed, so their error bars may be too small"
SHORT_RUN = ("short-run: {:.0f} sweeps a replica is under {} autocorrelation times of at least {:.3g} sweeps, so the "
             "error bars may be too small")
SHORT_BLOCKS = ("short-blocks: {:.0f} sweeps is under {} autocorrelation times of {:.3g} sweeps, so the error bars may "
                "be too small; give --block-sweeps {:.0f}, or leave it out")
SHORT_START = ("short-thermalization: {} sweeps, in {} of {} chains, is under {} autocorrelation times of {:.3g} "
               "sweeps, so the start may bias the result")
SHARED_START = ("shared-start: the replicas start from one file, and are not independent until they have thermalized, "
                "so their agreement proves nothing")
DRIFT = "drift: {} still drifts, so the start is not in equilibrium"
DISAGREE = "replicas-disagree: in {}, the replicas scatter more than their own errors allow, so some mode is slow"
DENSE = "dense-phase: {} of {} chains fell into the false dense phase, where the sign is zero"
CUTOFF = "cutoff: the top spin carries {:.0f}% of <j>, so the cut-off matters"
NEAR_LIMIT = "near-limit: spins of 5 or more occurred, so the dual's limit of 6 may matter"
POOR_OVERLAP = ("poor-overlap: a step seldom crosses: the share of foams that pair off with the next rung is {:.2g} +- "
                "{:.2g} (3 sigma)")
HOMOLOGY = "homology: {}, and may be up to {:.1g} of the result, which is not far below sigma"
FAR_LEFT_OUT = "the sheet that goes round the other way is left out"
FAR_SELDOM = "the classes do not mix: the sheet that goes round the other way was seldom reached"
RUNGS_HELD = "the ladder has no worm, so sheets that wrap the torus are out of its reach"
WOUND_SELDOM = "the classes do not mix: a string that winds round direction {} was seldom reached"
WRAPPED = ("homology: sheets that wrap the plane {} may be in {:.1g} of the foams, and plane moves cannot reach them, "
           "so the twist and every other value may be wrong")
TOO_FEW_TRIPS = "few-trips: the worm has made only {} round trips to its far corner, so the error bars may be too small"
DECONFINED = "deconfined: {}, so there is no string, and string_tension is not one"
FLAT = "G is flat, as in the deconfined phase"
PAST_CRITICAL = "this beta is past the transition, which is at about {:.2f} for L3 = {}"
WITHHELD = "withheld: these rest on a value that has no signal, and are left out: {}"
UNDERFLOWN = "underflow: these are below 1e-300, too small to store, and are left out, but their logarithms stand: {}"
IN_OTHERS = "{}: in {} of the {} ensembles beside the vacuum, such as {},{}"

RUN_ON = "'dualym run --output {} --target-error {}'"
AFRESH = "'dualym run {} --target-error any --output {}-{}-{:.12g}.h5'"
TO_RESUME = "; {} goes on"
TO_LENGTHEN = "; it needs about {:.0f} sweeps a replica, and {} runs until it has enough"
TO_SETTLE = "; it needs about {:.0f} sweeps a replica, and {} runs on and sets its own --discard"
TO_DISCARD = "; leave that out with 'dualym summary {} --beta {:.12g} --discard {}'"
TO_AVOID = "; to avoid that, start anew with {}"
IF_SHORT = "; or, if the run is merely short, go on with {}"
