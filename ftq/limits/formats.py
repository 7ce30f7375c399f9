"""What the readers refuse, so that no file can exhaust time, memory or the stack.

Each is far above what real models need. docs/limits.md states them.
"""

# Of all of a model's files together. They are held in memory, and parsing takes many times their size.
MAX_MODEL_BYTES = 128 * 2**20
# XML elements, YAML values or words in a file, with what it includes. Each becomes a Python object.
MAX_DOCUMENT_NODES = 4_000_000
# Nested XML elements or YAML mappings. Formulas are read by recursion, which must fit Python's stack.
MAX_NESTING = 128
# YAML values that a file's aliases stand for. Aliases of aliases grow exponentially in a few lines.
MAX_ALIASED_VALUES = 1_000_000
# Includes in a model. Fragments that each include the next twice grow exponentially too.
MAX_INCLUDES = 1000
# XML fragments inside one another, which are spliced in by recursion.
MAX_INCLUDE_DEPTH = 32
# Cells of an event table, empty ones included: a spreadsheet may save a million empty rows.
MAX_TABLE_CELLS = 20_000_000
# Rows of titles and remarks above a table's header. The search is repeated for each possible separator.
MAX_ROWS_ABOVE_HEADER = 100
# Gates of a Galileo tree, times its gates that are triggers: each trigger on a cycle may take a copy of all.
MAX_UNROLLED_GATES = 200_000
