"""How far the numbers can be trusted: flags, days worked, exclusions and the method."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fishtally_server.creel.caveats import Caveat
from fishtally_server.creel.flags import MEANINGS
from fishtally_server.creel.progress import STATUS_WORDS, duties
from fishtally_server.creel.reports.view import View, place
from fishtally_server.creel.sample import Sample, is_finished
from fishtally_server.documents import (
    Block,
    Heading,
    Note,
    Notice,
    Notices,
    Paragraph,
    Row,
    Table,
    formats,
    right,
)
from fishtally_server.spans import parse_day
from fishtally_sync.creel.fieldwork import Count
from fishtally_sync.creel.registers import Section

MOST_PLACES = 8


def warnings(view: View, flags_at: str = "") -> Notices:
    """What must be read before the headline."""
    notices = []
    if not view.is_over:
        what = "month" if view.month else "season"
        today = formats.day(view.sample.today)
        text = f"These numbers cover only the days up to {today}, and will change."
        notices.append(Notice(text, "warn", f"The {what} is not over"))
    grave = [f for f in view.letters if MEANINGS[f].severity != "info" and f != "in_progress"]
    if grave:
        listed = "; ".join(f"{MEANINGS[f].title.lower()} ({view.letters[f]})" for f in grave)
        notices.append(
            Notice(
                f"{listed[0].upper()}{listed[1:]}.",
                MEANINGS[grave[0]].severity,
                "Read the flags",
                flags_at,
            )
        )
    return Notices(notices)


def flags(view: View) -> Notices:
    places: dict[str, dict[str, None]] = defaultdict(dict)
    order = {code: rank for rank, code in enumerate(view.sample.sections)}
    for caveat in sorted(
        view.caveats, key=lambda c: (order.get(c.section or "", 0), str(c.date or c.month))
    ):
        if where := _where(view, caveat):
            places[caveat.flag][where] = None
    notices = []
    for flag, letter in view.letters.items():
        meaning, found = MEANINGS[flag], list(places[flag])
        # Routine flags arise on scores of days, and the tables' letters show where.
        most = MOST_PLACES * (1 if meaning.severity == "info" else 5)
        more = f"; and {len(found) - most:,} more" * (len(found) > most)
        where = f" Where: {'; '.join(found[:most])}{more}." * bool(found)
        notices.append(
            Notice(meaning.words + where, meaning.severity, f"{letter}. {meaning.title}")
        )
    return Notices(notices, empty="No estimate carries a flag.")


def _where(view: View, caveat: Caveat) -> str:
    month = formats.month(caveat.month) if caveat.month and not view.month else None
    when = ", ".join(filter(None, [month, caveat.day_type]))
    if caveat.date:
        when = formats.day(caveat.date, year=False)
    one_section = len(view.sample.sections) == 1 and caveat.section in view.sample.sections
    return place(view.sample, None if one_section else caveat.section, when, caveat.period)


def coverage(view: View) -> Iterator[Block]:
    sample = view.sample
    scheduled = [d for d in duties(sample, view.month) if view.section in (None, d.shift.section)]
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for duty in scheduled:
        tallies[duty.shift.section].update(["Scheduled", duty.status])
    for shift, states in sample.used.items():
        if view.month in (None, shift.month):
            counts = [state for state in states if state.type == Count.record_type]
            finished = sum(is_finished(state.fields) for state in counts)
            tally = tallies[shift.section]
            tally["Other days"] += bool(finished) and shift not in sample.assignments
            tally["Counts"] += finished
            tally["Interviews"] += len(states) - len(counts)
    names = {"Scheduled": "Scheduled"} | {str(key): words for key, words in STATUS_WORDS.items()}
    names |= {name: name for name in ("Other days", "Counts", "Interviews")}
    total = sum((tallies[code] for code in view.sections), Counter[str]())
    always = ("Scheduled", "done", "missed") * bool(scheduled) + ("Counts", "Interviews")
    keys = [key for key in names if total[key] or key in always]
    if not scheduled:
        names["Other days"] = "Days sampled"
    rows = [
        Row([sample.name(Section, code), *(formats.number(tallies[code][key]) for key in keys)])
        for code in view.sections
    ]
    if len(rows) > 1:
        rows.append(Row(["All sections", *(formats.number(total[key]) for key in keys)], "total"))
    note = (
        "Scheduled days include replacements. Other days were imported or unscheduled."
        if scheduled
        else "No schedule was drawn in Fishtally for these days."
    )
    shifts = " A shift counts as a day." * any(shift.period for shift in sample.used)
    note += f"{shifts} Interviews include those that give no catch rate, such as refusals."
    yield Table(["Section", *right(*(names[key] for key in keys))], rows, notes=[Note(note)])

    missed = [
        [
            place(sample, duty.shift.section, formats.day(duty.date), duty.shift.period),
            duty.reason,
            f"By {formats.day(parse_day(duty.replacement.fields['date']))}, at random"
            if duty.replacement
            else "No",
        ]
        for duty in scheduled
        if duty.status == "missed"
    ]
    if missed:
        yield Table(["Missed day", "Reason", "Replaced"], missed)


def exclusions(view: View) -> Iterator[Block]:
    sample, rows = view.sample, []
    for shift, states in sorted(sample.work.items(), key=lambda pair: pair[0][:2]):
        if view.month in (None, shift.month) and view.section in (None, shift.section):
            for state in states:
                if decision := sample.exclusions.get(state.id):
                    anglers = formats.plural(state.fields["anglers"], "angler")
                    where = place(
                        sample, shift.section, formats.day(parse_day(shift.date)), shift.period
                    )
                    what = f"{state.type.capitalize()} of {anglers}"
                    rows.append([where, what, decision.reason or "", decision.by])
    if rows:
        yield Heading("Records excluded")
        yield Table(["Where", "Record", "Reason", "By"], rows)


_TOO_NARROW = "; where fish are few, such intervals miss the true total more often than stated"
_INTERVALS = {
    "log-t": "are symmetric on the log scale, with Satterthwaite’s degrees of freedom",
    "normal": "are the estimate plus or minus a multiple of its standard error, and stop at zero"
    + _TOO_NARROW,
    "bootstrap": "come from a seeded bootstrap of days, counts and parties" + _TOO_NARROW,
}


def method(sample: Sample) -> list[Block]:
    settings = sample.settings
    rate = (
        "Catch rates are the ratio of means for finished trips, and the mean of ratios for "
        f"unfinished trips of at least {settings.min_hours:g} hours."
        if settings.rate == "auto"
        else "Catch rates are the ratio of means, with every trip treated as finished."
    )
    gap = (
        "borrows a rate from its section that month"
        if settings.no_interviews == "borrow"
        else "is taken to have no catch"
    )
    even = " Systematically drawn days use successive differences." * bool(sample.systematic)
    return [
        Paragraph(
            "Days are sampled within strata of section, month and day type (and shift, where there "
            "are shifts). A day’s effort is its mean count of anglers times its length in hours, "
            f"and its catch is effort times catch rate. {rate} A day with anglers but no interview "
            f"{gap}. A stratum’s total is its mean day times its open days."
        ),
        Paragraph(
            f"Standard errors allow for variation between days and within them.{even} The "
            f"{settings.level * 100:g}% intervals {_INTERVALS[settings.interval]}. They describe "
            "sampling error only: not anglers whom a clerk cannot see, fishing outside the fishing "
            "day, or fish that go unreported. Estimates are rounded to the digits that mean "
            "something, so parts may not add up to their totals."
        ),
        Paragraph(
            "The estimators follow Griswold and Nielson (2011), Review of the Central Valley "
            "Angler Survey, Western EcoSystems Technology.",
            "note",
        ),
    ]
