"""One stream: its surveys through a season, and its peaks through the years."""

from fishtally_server import documents
from fishtally_server.documents import LineChart, Point, formats
from fishtally_server.index.season import Counted, StreamYear
from fishtally_server.index.series import Series


def total_in_words(survey: Counted, *, adjusted: bool = False) -> str:
    if survey.raw is None:
        return "not counted"
    total = formats.number(survey.adjusted if adjusted else survey.raw)
    return f"at least {total}" if survey.fields.get("uncounted") else total


def season_chart(stream: StreamYear) -> LineChart:
    peak = stream.peak.survey if stream.peak and not stream.peak.fault else None
    starred = peak or (stream.proposal and stream.proposal.state.id)

    def point(survey: Counted) -> Point:
        if survey.state.id == starred:
            return Point(survey.day, survey.adjusted, style="highlight")
        return Point(survey.day, survey.adjusted, style="hollow" if survey.bar else "plain")

    series = [documents.Series("Total", [point(survey) for survey in stream.surveys], "points")]
    usable = [point(survey) for survey in stream.surveys if not survey.bar]
    if any(survey.factor != 1 for survey in stream.surveys):
        raw = [Point(survey.day, survey.raw) for survey in stream.surveys]
        series.append(documents.Series("Before calibration", raw, "points"))
    elif len(usable) == len(stream.surveys):
        series = [documents.Series("Total", usable)]
    return LineChart(
        title=f"Surveys in {stream.year}",
        value_label="Fish",
        series=series,
        hollow_label="Cannot be the peak",
        highlight_label="Peak" if peak else "Proposed peak",
        empty="No surveys in this year.",
    )


def history_chart(series: Series, stream: str) -> LineChart:
    place = series.places[stream]
    points = [
        Point(
            year.year, year.counts[place], style="hollow" if year.codes[place] == "05" else "plain"
        )
        for year in series.years.values()
    ]
    return LineChart(
        title="In the index, year by year",
        value_label="Fish",
        series=[documents.Series("Peak", points)],
        hollow_label="Imputed (05)",
    )


def in_the_index(series: Series, stream: str, year: int) -> str:
    """What the index holds for a stream and year, which may not be what the surveys now say."""
    if stream not in series.places:
        return "This stream is not in the index."
    figures = series.years.get(year)
    if figures is None:
        return f"The index has no {year}" + (
            ", which was passed over." if year <= series.last_final else " yet."
        )
    count, code = (each[series.places[stream]] for each in (figures.counts, figures.codes))
    if count is None:
        return f"This stream cannot be imputed in {year}."
    how = "imputed, code 05" if code == "05" else f"code {code}"
    holds = f"The {figures.status} index for {year} holds {formats.number(float(count))} ({how})."
    return (
        f"{holds} A change here moves nothing until the year is reopened."
        if figures.final
        else holds
    )
