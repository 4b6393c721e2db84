"""Bounds on input. Each lies well above real use; docs/case-file.md states them."""

FILE_BYTES = 64 * 1024 * 1024
NESTING = 32
ENTRIES = 500_000  # of one list or mapping, and elements in all
SEPARATORS = 2_000_000  # lines and commas in one file, which bounds its values
ALIASED_VALUES = 2_000_000  # that aliases expand to
UNPACKED_BYTES = 256 * 1024 * 1024  # of a workbook
DESCRIPTION_BYTES = 16 * 1024 * 1024  # of its styles, or its list of sheets
CELLS = 2_000_000  # that are not empty, in the sheets that are read
TEXT_LENGTH = 10_000
QUANTITY_LENGTH = 200
PARALLEL = 10_000
SAMPLES = 200_000
FLOWS = 1_000_000  # faults times elements
PROBLEMS = 50

# Products of such numbers stay far inside the range of a float.
LARGEST = 1e15
SMALLEST = 1e-30
