"""What each kind of step costs, in nominal seconds.

A nominal second is the work that takes about a second on the machine of the benchmarks. Work is
counted at these costs and never by the clock, so that one thread and a seed fix a result.

A name begins with the activity that it is booked to. `benchmarks/work_costs.py` measures them.
"""

HANDOVER = 1e-4  # the Python around any short piece of work

COLORING_DSATUR_EDGE = 5e-8
COLORING_CARDINALITY_EDGE = 2e-8
COLORING_CORE_ARC = 3e-9  # to set aside the vertices of low degree
COLORING_TABU_STEP = 0.7e-9
COLORING_BYTE_STEP = 1.2e-9
COLORING_TABU_CALL = 1e-5
COLORING_TABU_START = 4e-5
COLORING_WEIGHTED_STEP = 1e-9
COLORING_EDGE_WEIGHT_STEP = 1.6e-9
COLORING_EDGE_STEP = 1.2e-9
OVERFULL_FLOW = 5e-4
OVERFULL_FLOW_ARC = 5e-8
ARRANGING_STEP = 2e-9
CLASH_STEP = 1.5e-9
CLASH_SETUP_ARC = 2e-8  # for a round of annealing, and the check of its result
CLASH_CLIQUE_CELL = 2e-8
CLASH_TREE_STEP = 1e-9
COLORING_RULED_STEP = 2e-9
CLIQUE_GREEDY_STEP = 1e-9
REDUCTIONS_EDGE = 2e-8
FIRST_COLUMNS_WORD = 2e-9

MASTER_SWEEP_ENTRY = 1e-9
MASTER_SWEEP_COLUMN = 5  # in entries
MASTER_PIVOT = 8e-6
MASTER_PIVOT_FACTOR = 1.6e-8  # times rows to the power 1.5, and the factors' fill
MASTER_START = 20  # in pivots
MASTER_DENSE_STEP = 2.2e-10
MASTER_DENSE_CALL = 4e-5
MASTER_CVXPY_CALL = 2e-3

LOCAL_SEARCH_MOVE = 3e-8
LOCAL_SEARCH_MOVE_VERTEX = 1.5e-10
LOCAL_SEARCH_CALL = 1.5e-4
LOCAL_SEARCH_SORTING = 3e-4  # of what it found
EXACT_SEARCH_STEP = 4e-9
EXACT_SEARCH_STEP_WORD = 8e-10
EXACT_SEARCH_CALL = 1e-5
KNAPSACK_CALL = 4e-4
KNAPSACK_CELL = 1e-9
EXACT_SEARCH_SHORTLIST_ENTRY = 1.5e-9
EXACT_SEARCH_SHORTLIST_CALL = 2e-4
EARLY_BOUNDS_CALL = 3e-4
EARLY_BOUNDS_PAIR = 5e-9  # of vertices, to set up a search
EARLY_BOUNDS_STEP = 3e-9
EARLY_BOUNDS_STEP_WORD = 8e-10
THETA_PAIR = 4e-8  # of vertices, in a round
THETA_TRIPLE = 1.8e-10
SCIP_ROW = 3e-5
SCIP_CALL = 2e-3
SCIP_PIVOT = 5e-6
SCIP_PIVOT_ROW = 3e-8

ENUMERATION_LISTING_STEP = 5e-9
ENUMERATION_STEP = 2e-9  # for sets of up to four vertices, and in proportion above
ENUMERATION_CALL = 2e-5
NODE_SETUP = 1e-3  # of a new LP, in branch-and-price or in a dive
NODE_ENTRY = 1e-8
SAT_PROCESS = 0.03
SAT_CLAUSE = 6e-7
SAT_PROPAGATION = 1e-7
SAT_CACHED_CLAUSES = 200_000  # with this many, cache misses double a propagation's price
SAT_CUBE_ENTRY = 2e-9  # of a cube's adjacency matrix
SAT_CONFLICT = 1.2e-5
SYMMETRY_ARC = 1.5e-9
SYMMETRY_VERTEX = 5e-8
SYMMETRY_LITERAL = 1.5e-8
MYCIELSKI_VERTEX = 2e-5
MYCIELSKI_WORD = 2e-9
MYCIELSKI_CALL = 4e-4
MYCIELSKI_EDGE = 4e-8
MYCIELSKI_STEP = 2e-9
MYCIELSKI_COPY = 1.5e-7  # of an edge of the base, in a layer
