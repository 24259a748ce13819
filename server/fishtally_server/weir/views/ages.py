"""Age, sex and length; and the heads kept for the lab."""

from collections import Counter
from collections.abc import Iterator

from fishtally_estimators.weir import AgeComposition
from fishtally_estimators.weir.ages import AgeClass
from fishtally_server.documents import (
    Bar,
    BarChart,
    BarSeries,
    Block,
    Cell,
    Column,
    Note,
    Notice,
    Notices,
    Row,
    Table,
    formats,
    right,
)
from fishtally_server.weir.scales import RESTS_ON, Place, Scales, heads
from fishtally_server.weir.season import Season
from fishtally_server.weir.views.wording import few, unsettled

_SEXES = {None: "All fish", "F": "Females", "M": "Males"}
_TAGS = {"snout": "In the snout", "back": "In the back", "none": "None found", None: "Not checked"}


def composition_table(found: AgeComposition, units: formats.Units = "metric") -> Table:
    weighed = any(each.weight_g for each in found.totals)
    per_mm, unit, decimals = (1 / 25.4, "in", 2) if units == "us" else (1, "mm", 1)

    def shown(value: float | None, scale: float = 1, places: int = 1) -> str:
        return "–" if value is None else formats.number(value * scale, places)

    def row(each: AgeClass) -> Row:
        cells = [each.age or "All ages", formats.number(each.n)]
        cells += [formats.percent(share, 1) for share in (each.proportion, each.proportion_se)]
        cells.append(formats.estimate(each.proportion * found.passage))
        cells += [shown(mm, per_mm, decimals) for mm in (each.length_mm, each.length_se)]
        cells += [shown(grams, 1, 2) for grams in (each.weight_g, each.weight_se)] * weighed
        return Row(cells, "body" if each.age else "total")

    rows = []
    for total in found.totals:
        rows += [Row([_SEXES.get(total.sex, f"Sex {total.sex}")], "group")] * (
            len(found.totals) > 1
        )
        rows += [row(each) for each in (*found.classes, total) if each.sex == total.sex]
    columns = ["Sampled", "Share", "SE", "Fish", f"Length ({unit})", "SE"]
    return Table(
        ["Age", *right(*columns, *["Weight (g)", "SE"] * weighed)],
        rows,
        caption="Age and size, weighted by each week's passage",
        notes=[Note(f"{found.n:,} aged fish stand for {found.passage:,.0f} counted.")] * bool(rows),
        empty="Too few fish have been aged.",
    )


def weekly_table(found: AgeComposition) -> Table:
    ages = [each.age or "" for each in found.classes if each.sex is None]
    rows = []
    for stratum in found.strata:
        shares = {
            each.age: f"{100 * each.proportion:.0f} ({100 * (each.proportion_se or 0):.0f})"
            for each in stratum.classes
            if each.sex is None
        }
        weeks = " to ".join(map(str, dict.fromkeys((stratum.weeks[0], stratum.weeks[-1]))))
        sizes = map(formats.number, (stratum.passage, stratum.n))
        rows.append([weeks, *sizes, *(shares.get(age, "0") for age in ages)])
    columns = right("Counted", "Aged", *(f"Age {age}" for age in ages))
    return Table(["Week", *columns], rows, caption="Percent at each age, by week (SE)")


def card_notices(scales: Scales) -> list[Notice]:
    def listed(places: list[Place]) -> str:
        return few([f"card {card} number {number}" for card, number in places])

    season = scales.season
    link = f"{season.snapshot.project.url}/weir/lab?year={season.year}"
    link += f"&species={scales.species.code}&stage={scales.stage}"
    notices = []
    if twice := scales.used_twice:
        text = f"{listed(twice)}. These fish get no age until their numbers are corrected."
        notices.append(Notice(text, "bad", "Used twice", f"{link}&card={twice[0][0]}"))
    if strays := scales.without_a_fish:
        notices.append(Notice(f"{listed(strays)}.", "warn", "Lab ages that match no fish", link))
    return notices


def scale_blocks(scales: Scales) -> Iterator[Block]:
    season, found = scales.season, scales.composition()
    notices = unsettled(
        season.unsettled(scales.species.code, *RESTS_ON), season.snapshot.project.url
    )
    if notices := notices + card_notices(scales):
        yield Notices(notices)
    if found.classes:
        ages = [each for each in found.classes if each.sex is None]
        yield BarChart(
            title=f"{scales.name}: share of the run at each age",
            categories=[each.age or "" for each in ages],
            series=[BarSeries("", [_bar(each) for each in ages])],
            percent=True,
            note="Lines reach two standard errors each way.",
        )
    yield composition_table(found, season.snapshot.general.units)
    if found.classes:
        yield weekly_table(found)
    if found.warnings:
        yield Notices([Notice(" ".join(found.warnings), "info")])


def _bar(each: AgeClass) -> Bar:
    reach = 2 * (each.proportion_se or 0)
    return Bar(each.proportion, max(each.proportion - reach, 0), min(each.proportion + reach, 1))


def heads_table(season: Season) -> Table:
    kept, units = heads(season), season.snapshot.general.units
    uses = Counter(each.record.head for each in kept)
    rows: list[list[str | Cell]] = []
    for each in kept:
        fish, link = each.record, f"{season.snapshot.project.url}/records/{each.id}"
        fault = (
            "No number" if not fish.head else f"{fish.head} (used twice)" * (uses[fish.head] > 1)
        )
        rows.append(
            [
                Cell(fault, link, "bad") if fault else Cell(fish.head or "", link),
                formats.day(fish.date),
                season.species[fish.species].name + " (jack)" * (fish.maturity == "jack"),
                _TAGS[fish.tag],
                fish.sex or "",
                formats.length(fish.length_mm, units) if fish.length_mm else "",
                f"{fish.card}, number {fish.number}" if fish.card else "",
            ]
        )
    columns: list[str | Column] = [
        "Head",
        "Date",
        "Species",
        "Tag",
        "Sex",
        *right("Length"),
        "Scale card",
    ]
    return Table(columns, rows, caption="Heads for the lab", empty="No heads have been kept.")
