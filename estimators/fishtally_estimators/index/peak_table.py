"""Peak counts laid out as streams by years, with the streams' groupings."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishtally_estimators.columns import Bools, Columns, Floats, Ints, Labels, Table
from fishtally_estimators.errors import BadInput

GROUPINGS = ("subregion", "area", "district", "stock_group")


@dataclass(frozen=True)
class Streams:
    """In the order of their codes, so that no result depends on the order of a file's rows."""

    codes: tuple[str, ...]
    scales: Mapping[str, Labels]
    """Each stream's unit at the scale `all` and at each of the groupings."""

    def subregions(self) -> list[tuple[str | None, Ints]]:
        """The streams that are imputed together. Those with no sub-region form one group."""
        labels = self.scales["subregion"]
        groups = [np.flatnonzero(labels.codes == code) for code in np.unique(labels.codes)]
        return [(labels.name(rows[0]), rows) for rows in groups]

    def neighbourhoods(self) -> Ints:
        """Stock groups, whose streams tend to be high or low together. Others stand alone."""
        groups = self.scales["stock_group"].codes
        return np.where(groups >= 0, groups, len(groups) + np.arange(len(groups)))


@dataclass(frozen=True)
class PeakTable:
    streams: Streams
    years: Ints
    counts: Floats
    """NaN where a stream has no peak."""


def read_streams(columns: Columns) -> Streams:
    table = Table("streams", columns, ("stream",))
    stream = table.labels("stream")
    table.refuse(_repeats(stream.codes), "stream", "{} is listed twice")
    order = np.argsort(stream.codes)
    scales = {"all": Labels(np.zeros(table.rows, np.int64), ("all",))}
    for scale in GROUPINGS:
        labels = table.labels(scale)
        scales[scale] = Labels(labels.codes[order], labels.names)
    return Streams(stream.names, scales)


def read_peaks(peaks: Columns, streams: Columns | None = None) -> PeakTable:
    table = Table("peaks", peaks, ("stream", "year", "count"))
    if not table.rows:
        raise BadInput("it has no rows", "peaks")
    named = table.labels("stream")
    listed = read_streams({"stream": named.names} if streams is None else streams)
    rows = named.among(listed.codes)
    table.refuse(rows < 0, "stream", "{} is not among the streams")
    year = table.numbers("year", whole=True).astype(np.int64)
    years = np.unique(year)
    places = rows * len(years) + np.searchsorted(years, year)
    if (repeats := _repeats(places)).any():
        row = int(repeats.argmax())
        raise BadInput(f"{named.name(row)} has a second row for {year[row]}", "peaks", row, "year")
    counts = np.full((len(listed.codes), len(years)), np.nan)
    counts.flat[places] = table.numbers("count", blanks=True)
    return PeakTable(listed, years, counts)


def _repeats(places: Ints) -> Bools:
    """Marks each row that has the place of an earlier one."""
    repeats = np.zeros(len(places), bool)
    if len(places) and np.bincount(places).max() > 1:
        repeats[:] = True
        repeats[np.unique(places, return_index=True)[1]] = False
    return repeats


def sum_by(groups: Ints, size: int, values: Floats) -> Floats:
    """Adds up the rows of `values` in each of `size` groups. Rows of group -1 are left out."""
    width = values.shape[1]
    places = (groups[:, None] + 1) * width + np.arange(width)
    sums = np.bincount(places.ravel(), values.ravel(), (size + 1) * width)
    return sums.reshape(size + 1, width)[1:].astype(np.float64, copy=False)
