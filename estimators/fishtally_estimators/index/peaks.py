"""The survey to propose as a stream's peak for a year."""

import numpy as np

from fishtally_estimators.columns import Columns, Table

_CODES = ("01", "02", "03", "04")


def propose_peak(surveys: Columns) -> int | None:
    """The row of the largest complete or uncoded survey by an index observer, if there is one.

    `surveys` has the column total, which is blank where fish were present but not counted. It may
    have usage (01 is incomplete), calibration (by default 1) and index_observer (by default yes).
    Surveys are compared after calibration, and the first of equals is proposed.

    >>> propose_peak({"total": [500, 9000, 4000, None], "usage": ["02", "01", None, "02"]})
    2
    >>> propose_peak({"total": [500, 9000, 4000], "index_observer": ["yes", "no", None]})
    2
    """
    table = Table("surveys", surveys, ("total",))
    totals = table.numbers("total", blanks=True)
    factors = table.numbers("calibration")
    table.refuse(factors == 0, "calibration", "it must be more than 0")
    usage = table.labels("usage")
    codes = np.array([*(name.zfill(2) for name in usage.names), "02"])[usage.codes]
    table.refuse(~np.isin(codes, _CODES), "usage", "{} is not 01, 02, 03 or 04")
    usable = ~np.isnan(totals) & (codes != "01")
    usable &= table.yes_or_no("index_observer") | (table.labels("index_observer").codes < 0)
    adjusted = np.where(usable, totals * np.nan_to_num(factors, nan=1), -1)
    return int(adjusted.argmax()) if usable.any() else None
