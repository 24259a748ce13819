"""The stated limits of the sync protocol, each well above what a crew brings."""

FORMAT_VERSION = 1

BODY_BYTES = 4 * 1024 * 1024
BATCH_CHANGES = 2_000
CHANGE_BYTES = 64 * 1024
CHANGE_DEPTH = 8
PAGE_RECORDS = 2_000

CODE_LENGTH = 80
LABEL_LENGTH = 200
NOTE_LENGTH = 4_000
