"""The index as blocks, for pages and reports alike."""

CAVEAT = (
    "An index tracks trends. It is a sum of peak survey counts, and not a number of spawners. "
    "Its interval allows for imputation alone, not for how well observers count."
)
