"""Bounds on everything that users send. docs/reference/limits.md lists them."""

MEBIBYTE = 1024 * 1024

MAX_BODY_BYTES = 2 * MEBIBYTE
MAX_CONTROL_BODY_BYTES = 256 * MEBIBYTE  # Snapshots and scenarios are large.
MAX_HEAD_BYTES = 64 * 1024
MAX_NESTING = 32
MAX_LIST_ITEMS = 1_000
MAX_ID_LENGTH = 255
MAX_TEXT_LENGTH = 4_096
MAX_NUMBER = 10**12
MAX_NUMBER_LENGTH = 64
DECIMAL_PLACES = 10
MAX_ALIASED_VALUES = 1_000_000
FIRST_YEAR = 1900
LAST_YEAR = 2999
LARGEST_REMEMBERED_SCENARIO = 256 * 1024  # A larger one is read afresh each time that it is named.
LARGE_SCENARIO_ENTRIES = 2_000  # From so many customers, coupons and steps, it is seeded only once.
# These six are for 2 GB of memory. `capacity` raises them where there is more.
MAX_SCENARIO_BYTES = 64 * MEBIBYTE
MAX_SCENARIO_RECORDS = 300_000
MAX_SCENARIO_VALUES = 9_000_000
MAX_SHEET_CELLS = MAX_SCENARIO_VALUES // 2  # A cell may be both read and a custom attribute.
MAX_SNAPSHOT_BYTES = 192 * MEBIBYTE
MAX_INFLATED_WORKBOOK_BYTES = 256 * MEBIBYTE
MAX_HAR_BYTES = 256 * MEBIBYTE
MAX_STUB_FILE_BYTES = 32 * MEBIBYTE  # A cassette or a file of mappings, each of which is parsed whole.
