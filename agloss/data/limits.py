"""The sizes past which input is refused at once, rather than left to exhaust the machine."""

MOST_ROWS = 50_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 500_000_000
LONGEST_CELL = 32_767
MOST_WORKBOOK_CELLS = 50_000_000
LARGEST_UNPACKED_WORKBOOK = 2 * 1024**3
MOST_SECTORS = 200
MOST_LAYERS = 100
# Each layer of each sector has three variables, with their statistics and charts.
MOST_SECTOR_LAYERS = 4_000
MOST_COVERS = 40
MOST_BANDS = 5_000
LONGEST_TRIANGLE = 240
MOST_PERIODS = 10_000_000
MOST_RUIN_PERIODS = 1_000
MOST_REPLICATES = 20_000
# Periods × layers; and replicates × variables, for the bootstrap. Each keeps its stage under about 2 GB.
MOST_LAYER_PERIODS = 40_000_000
MOST_REPLICATED_VARIABLES = 3_000_000
MOST_PRINTED_CELLS = 200_000
MOST_EXPORTED_CELLS = 100_000_000
MOST_CLAIMS_IN_PERIOD = 1e9
MOST_CLAIMS_WITH_EVENTS = 20_000_000
MOST_SIMULATED_CLAIMS = 1e12
# Amounts outside this range overflow or vanish in the fourth moment.
SMALLEST_AMOUNT = 1e-30
LARGEST_AMOUNT = 1e30
MOST_TABLES = 30  # in a project
