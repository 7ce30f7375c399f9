"""What the readers refuse, to keep time, memory and recursion bounded. docs/model-format.md states them."""

MAX_BYTES = 128 * 2**20  # of all of a model's files together
MAX_NODES = 4_000_000  # XML elements or YAML values in a file, with what it includes
MAX_DEPTH = 128  # nested XML elements or YAML mappings
MAX_ALIASED = 1_000_000  # YAML values that a file's aliases stand for
MAX_INCLUDES = 1000
MAX_INCLUDE_DEPTH = 32
