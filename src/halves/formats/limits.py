"""The sizes past which a file is refused. docs/formats.md lists them."""

MOST_BYTES = 2**31 - 1  # of a file, unpacked; so its lines, cells and edges can be numbered in 32 bits
LONGEST_ROW = 2**24  # bytes, in the formats that are rows of cells
MOST_VERTICES = 100_000_000  # or elements, where a header gives their number
FREE_SWELLING = 2**27  # bytes to which any compressed file may unpack
MOST_SWELLING = 200  # beyond that, unpacked bytes for each packed one
MOST_IMPLIED = 10_000_000  # edges or cells that a file stands for without listing them
LONGEST_LABEL = 1000  # letters, of one with spaces but no quotes in a printed list
MOST_DEPTH = 200  # of nesting
MOST_DIGITS = 100_000  # of a weight
