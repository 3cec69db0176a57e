# The constants and the words of the error analysis, which docs/errors.md explains. The program is built from this very
# file, so keep to what C++ reads alike: numbers, plain strings, Wording, and comments on lines of their own.

from .finding import Wording

# It rises whenever the same bins would give other errors or warnings. Python analyses an older file anew.
REVISION = 4

# Where NAME_is_bound is not 0, that entry of NAME is only an upper bound.
BOUND_SUFFIX = "_is_bound"
# Up to format 4, files do not mark their covariances, which are these.
UNMARKED_COVARIANCES = "plaquette_susceptibility heat_capacity"

BLOCK_IN_TAUS = 50
MOST_BLOCKS = 256
FEWEST_BLOCKS = 16
# Blocks of this many taus grow only while that leaves twice as many, as the noise of sigma then outweighs its bias.
FAIR_BLOCK_IN_TAUS = 16
# A run that stops itself looks at its sign up to a hundred times, so that must be this many sigma above zero.
SIGNAL_IN_SIGMAS = 5
# It also picks its own luck. An ensemble that makes all of the target's variance must have this many taus in all.
TRUSTED_RUN_IN_TAUS = 3200
# Of an observable with more entries, only the sum is watched. The largest of so many times would be mostly noise.
MOST_WATCHED = 64
# Shifts below this share of their mean are rounding.
ROUNDING = 1e-13
# Where ensembles only feed formulas, the replicas' variance counts beyond this many of its own standard deviations.
# Otherwise a ladder would add up the chance excesses of all its rungs.
CHANCE_EXCESS = 2.0
FEW_EVENTS = 40
# A covariance rests on at most one event in so many taus, whatever skewness its run has seen. For the variance of a
# Gaussian it would be 16.
COVARIANCE_EVENT_IN_TAUS = 32
# The share of an event that is allowed for in a paired mean. More made no miss rarer, and doubled the sigma of loops.
PAIRED_CAUTION = 0.25
# The sign drops by 2, but for a sixth of the time that an unseen event is given.
SIGN_EVENT = 0.3333333333333333
# Episodes have a long tail of lengths. A run with many short ones may still have missed one of this many taus.
LONG_EPISODE_IN_TAUS = 8
UNDERFLOW = 1e-300

SHORT_RUN_IN_TAUS = 100
SHORT_START_IN_TAUS = 10
SHORT_BLOCK_IN_TAUS = 10
FALSE_ALARM = 2e-4
FEW_MOVES = 200
FEW_EPISODES = 50
NEGLIGIBLE_LOSS = 0.01
# Up to this loss of sign, few episodes do no harm unless they make over this share of some variance.
SMALL_LOSS = 0.1
HARMLESS_SHARE = 0.3
# A lost sign that reads above this may only need more sweeps.
PROMISING_SIGN = 0.2
# One that reads above this is lost only for want of sweeps: a hundred independent ones would put it 5 sigma above zero.
GOOD_SIGN = 0.5

NO_DATA = Wording("no-data", "no sweep has been measured yet")
ALL_DISCARDED = Wording("no-data", "the discard leaves no sweep")
NO_SIGNAL = Wording("no-signal", "the sign, {sign:.2g} +- {error:.2g} (3 sigma), is too small or too uncertain to "
                    "divide by, so there is no result")
SHORT_FOR_THE_SIGN = Wording("short-run", "{sweeps:.0f} sweeps a replica is too few to be sure of the sign, "
                             "{sign:.2g} +- {error:.2g} (3 sigma), so there is no result yet")
FROZEN = Wording("frozen", "nothing ever changed, so there is no error bar")
TOO_FEW_MOVES = Wording("few-moves", "only {accepted} {moves} were accepted, too few for an error bar")
TOO_FEW_EPISODES = Wording("few-events", "the sign rests on about {episodes:.0f} independent episodes of negative "
                           "weight, so the error bars may be too small")
SHORT_RUN = Wording("short-run", "{sweeps:.0f} sweeps a replica is under {taus} autocorrelation times of at least "
                    "{tau:.3g} sweeps, so the error bars may be too small")
SHORT_BLOCKS = Wording("short-blocks", "{sweeps:.0f} sweeps is under {taus} autocorrelation times of {tau:.3g} sweeps, "
                       "so the error bars may be too small; give --block-sweeps {needed:.0f}, or leave it out")
SHORT_START = Wording("short-thermalization", "{sweeps} sweeps, in {count} of {all} chains, is under {taus} "
                      "autocorrelation times of {tau:.3g} sweeps, so the start may bias the result")
SHARED_START = Wording("shared-start", "the replicas start from one file, and are not independent until they have "
                       "thermalized, so their agreement proves nothing")
DRIFT = Wording("drift", "{name} still drifts, so the start is not in equilibrium")
DISAGREE = Wording("replicas-disagree", "in {name}, the replicas scatter more than their own errors allow, so some "
                   "mode is slow")
WITHHELD = Wording("withheld", "these rest on a value that has no signal, and are left out: {results}")
UNDERFLOWN = Wording("underflow", "these are below 1e-300, too small to store, and are left out, but their logarithms "
                     "stand: {results}")

LEFT_OUT = Wording("left-out", "a higher {coupling} has no signal, so {name} is taken from {coupling} {value}")
NOTHING_HIGHER = Wording("left-out", "no {coupling} above {value} has a signal to compare it with, so its {name} is "
                         "withheld")
DOUBTFUL_SHIFT = Wording("doubtful-shift", "{name} is taken from {coupling} {value}, which has a warning")
IN_OTHERS = "in {count} of the {all} ensembles beside the vacuum, such as {name}, "
RUN_ON = "'dualym run --output {file} --target-error {error}'"
AFRESH = "'dualym run {options} --target-error any --output {stem}-{code}-{values}.h5'"
TO_RESUME = "; {command} goes on"
TO_LENGTHEN = "; it needs about {sweeps:.0f} sweeps a replica, and {command} runs until it has enough"
TO_SETTLE = "; it needs about {sweeps:.0f} sweeps a replica, and {command} runs on and sets its own --discard"
DISCARD = "'dualym summary {file} {point} --discard {sweeps}'"
TO_DISCARD = "; leave that out with {command}"
TO_AVOID = "; to avoid that, start anew with {command}"
ANOTHER_MODEL = ", which is another model, with other values"
IF_SHORT = "; or, if the run is merely short, go on with {command}"
