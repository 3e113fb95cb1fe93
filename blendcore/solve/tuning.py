"""The search's tuning constants, each with its reason. They bear on speed, never on soundness.

*Work* is counted, not timed, in rough seconds of one core. Profits are in the model's money, in
which a typical transfer earns about 1.
"""

# What a model's size allows

SMALL_MODEL = 5000  # rows up to which the whole horizon can be dived at once, in a second or two
LARGE_MODEL = 8000  # rows from which the first relaxation takes longer than a plan by grades
INTERIOR_ROWS = 2000  # from here on, the interior point method beats a cold simplex
DEVEX_ROWS = 500  # from here on, steepest edge costs more at each restored basis than it saves
ROOT_WORK = 4e-7  # HiGHS's root takes about this much, times the square of the rows
LINEAR_SHARE = 0.05  # of that work goes to its first linear program
ROOT_SHARE = 1 / 3  # of the time limit at most, as HiGHS's root cannot be paused

# Sharing a core between the finder and the prover

HEAD_START = 3.0  # work that the prover forgoes until a large plant has a schedule
PACE_MEMORY = 10.0  # work after which a gain counts for a third, so old luck is soon forgotten
HOPE = 1 / 300  # the share of the gap that an idle finder is expected to close per unit of work
PROVER_NODES = 20  # in one turn: enough to outweigh the switch, few enough to report often
PROVER_WORK = 0.5  # after which a turn ends early, as trials make the first nodes slow
FARM_SHARE = 0.1  # of the finder's work, for a tree too large to move the bound
LEAD_SHARE = (0.1, 6.0)  # with finders beside it: its least share, and that at the hoped-for pace
LEAD_IDLE = 50  # searches in vain, after which that pace counts twice
PROVER_TRIAL = 300  # nodes, before which its pace says little
IDLE_SEARCHES = 5  # in vain, after which the best schedule is likelier found than not
MOST_PROVER_SHARE = 8.0  # times the finder's work, so that a stalled finder still gets a turn

# A finder's core, lent to the prover

LENDING_IDLE = 100  # searches in vain, after which it lends half its time at the hoped-for pace
MOST_LENT_SHARE = 4.0  # times its own time: a better schedule may still come, and close nodes too
LOAN_SECONDS = 1.0  # several of the prover's turns, so that little is lost at the ends
MOST_LENDERS = 3  # a fifth of the tree's time is outside HiGHS, where its threads take turns

# The tree

FRACTIONAL = 1e-6  # a binary further from whole is branched on; ten times HiGHS's tolerance
# Trials start the pseudocosts: so many of a node's likeliest branches, for so many iterations. One
# that is cut short understates its loss, and that branch is then never chosen.
THOROUGH_TRIALS = (20, 300)  # they halve the nodes for a given bound
BRIEF_TRIALS = (6, 30)  # for a tree too small or too slow to earn the others back
COUNT_MERIT = 0.25  # a count's branch takes about twice the iterations of a binary's, on each side
STREAM_MERIT = 0.01  # a tank's stream may move to another connection, but its mix binds them all
COUNT_LEVELS = 3  # with a record of their own; few counts go higher
MOST_ROUNDS = 50  # of adding rare rows at a node; it takes one or two, unless HiGHS is in trouble
COUNT_DEPTH = 40  # rows that branches have added, after which counts only slow the programs
COUNT_FRACTION = 0.01  # a count nearer to whole hardly moves on one side
MOST_LOSS = 5.0  # what a dead end is taken to have cost, so that one does not swamp the average
PLUNGE = 0.8  # a dive goes on while its bound is this far from the profit to the best bound
PROVING_PLUNGE = 0.9  # the same for the prover, to which nodes far below the bound are no use
ROUNDING_INTERVAL = 12  # nodes between guesses at all binaries; each costs about one node
WAITING_BYTES = 4e8  # beyond this the search goes depth first, which needs little memory

# Drafts

PENALTY = 10.0  # for a unit spilled or missing, in largest margins: no sale may pay for a fault
MENDED, SMALL_FAULT = 0.3, 0.2  # a search aims to remove this share of the faults, or of so much
LAWFUL_NODES = 500  # for HiGHS to find any point, more each time; it mostly needs a third
LAWFUL_SEEDS = 3  # of one attempt; about every other one can be repaired
MOST_STARTS = 3  # that are repaired; they come best first, and each costs a repair

# Grades

FEWEST_PERIODS = 4  # a shorter plan has too few fills for grades to save anything
GRADE_PERIODS = 4  # a grade may be made this long before it is needed: about one tank's turn
LEFTOVER_PERIODS = 2  # after its season, so that a tank need not be refilled at once
CLOSING_PERIODS = 4  # in which a tank may take stock that is never drawn; each adds binaries
MOST_GRADES = 12  # of one tank, as its heels need a column for each pair

# The planner. Its stake is one period's share of the profit.

EAGER = (0.0, 0.3)  # a dive's style: round up unless that is ruinous; quickest, and rarely stuck
THRIFTY = (0.4, 1e-4)  # try both sides of all that costs anything, which saves fills
EAGER_SHARE = 0.2  # of the windows without faults; the thrifty ones gain more
IN_TIME_ORDER = 0.7  # of the windows; the others take the surest binary first, for variety
LEAST_GAIN = 1e-3  # of the stake; less is not worth a dive
BACKTRACKS = 4  # dives without a point, of which one starts from the best node and not the last
MOST_SOLVES = 200  # of a dive that has no point yet, before it counts as a dead end
WHOLE_PERIODS, KEPT_PERIODS = 3, 2  # of a step; keeping all left no tank ready to take over
FORESIGHT = 2  # whole periods more in every other attempt, for rules such as settling
RELAXED_PERIODS = 3  # seen beyond those; prices value the rest, and more only cost time
ADJUSTABLE_PERIODS = 1  # before a step, whose amounts may still make room for it
SETBACKS = 4  # dead ends of one pass; each goes further back, and widens the steps up to it
PRICE_TOLERANCE = 1e-6  # prices only guide, so the interior point method may stop early
WINDOW_PERIODS = (3, 7)  # the range of an improving window's width: one to two tanks' turns
WIDENING = 3  # periods more for each idle pass, and for a plan far off, which has the wrong rhythm
FAR_OFF = 0.03  # below the relaxation, as a share; good plans of tank farms come within a third
PROGRESS = 0.005  # of the way to the relaxation; a smaller gain does not put off a new attempt
MARGIN_PERIODS = 4  # on each side of it, whose amounts may follow
WINDOW_SOLVES = 60  # about two dives; more are allowed the longer nothing has improved
IDLE_PASSES = 2.0  # over the horizon without a gain, after which a new attempt does better
PLANS_PER_TRACK = 5  # on a large farm, where a few searches on sources cost as much as a plan
SEARCH_PER_OFFER = 5  # times the work of making a schedule of a point, before the next is made

# Inlets

INLETS_PER_FILL = 0.6  # the share of a tank's inlets that a typical recipe uses
SLOPE_STEPS = 4  # of slope scaling; after these hardly an inlet changes
UNTRIED = 0.1  # of its limit is what an unused inlet is assumed to carry, so few are opened

# Lenient drafts. A strictness of 1 prices a miss at what throwing out its cause would cost.

FIRST_STRICTNESS = (0.15, 2.0)  # low finds cheap routes, high keeps poor sources apart
STRICTER, LAST_STRICTNESS = 2.5, 20.0  # small steps let the plan follow; few misses outlast these
NEARLY_ON_SPEC = 1e-3  # of a spec: the repair closes a miss of this size
LENIENT_PATIENCE = 20  # searches without a gain, after which the first price rises
BRIEF_PATIENCE = 8  # the same at the later prices, where little is left to find
HURRIED_SEARCHES = 8  # at each price, while there is no schedule at all
SHUT = 0.1  # the share of the relaxation's connections that a varied attempt does without
MOST_KEPT = 4  # schedules to rework; a run has time for few
BEHIND = 0.5  # of the way from the best schedule to the relaxation: a plan so far below is dropped
FRUITLESS = 0.1  # of that way is what a schedule loses in rank with each fruitless reworking

# Neighbourhoods on tracked sources

# A search's nodes, its branches on splits, and its trials of a branch. With firm specs, the repair
# is quicker than more such branches. With lenient ones, many short searches gain the most.
FIRM_SEARCH, LENIENT_SEARCH = (60, 4, BRIEF_TRIALS), (25, 1, (0, 0))
MOST_WIDENING = 3  # times as many nodes again, as a search gets more the longer nothing improves
NEAR_TOLERANCE = 1e-5  # of a spec, from where the repair nearly always succeeds
NEAR_SIZES = (16, 50)  # the fewest binaries that a search frees, and how many at first
NEAR_GROWTH = 1.2  # of that number after a finished search, so that about half do finish
PROBED = 250  # binaries that a linearised program may switch; all would cost more than the search
PROBE_SPREAD = 4  # periods, over which the unused ones among those are scattered
PATIENCE = 15  # searches without a gain, after which a new draft does better
WORTHWHILE = 1e-4  # a smaller share of the profit does not count as a gain
