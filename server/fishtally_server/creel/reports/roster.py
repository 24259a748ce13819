"""The schedule in words, for the console and for paper."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby

from fishtally_server.creel.progress import STATUS_WORDS, Duty
from fishtally_server.creel.reports.view import place
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import Document, Note, Row, Table, formats
from fishtally_server.letterhead import on_letterhead
from fishtally_sync.creel.decisions import Draw
from fishtally_sync.records import Fields


def clock_time(instant: str) -> str:
    """Instants are stored with the offset that the project's zone had."""
    return formats.clock(dt.datetime.fromisoformat(instant))


def pass_words(drawn: Fields) -> tuple[str, str, str]:
    """Its task, times and direction."""
    count = f"Count {drawn.get('number')}"
    tasks = {"count": count, "count_and_interviews": f"{count} with interviews"}
    times = [f"{clock_time(s['start'])}–{clock_time(s['end'])}" for s in drawn["stretches"]]
    if len(times) == 2:
        # It wraps round the day's end, so the end of its route comes first by the clock.
        times = [f"{times[1]} (end of route) and {times[0]} (start of route)"]
    return tasks.get(drawn["task"], "Interviews"), times[0], drawn["direction"]


def printed_schedule(sample: Sample, duties: Sequence[Duty], whose: str) -> Document:
    rows = []
    for date, same_day in groupby(duties, lambda duty: duty.date):
        rows.append(Row([formats.day(date, weekday=True)], "group"))
        for duty in same_day:
            fields = duty.state.fields
            passes = ["{}, {}, {}".format(*pass_words(each)) for each in fields["passes"]]
            stops = (stop for each in fields["passes"] for stop in each.get("stops", ()))
            notes = [
                "Replacement" * duty.is_replacement,
                STATUS_WORDS[duty.status] * (duty.status == "missed"),
                f"Access: {fields.get('access_site')}" * ("access_site" in fields),
                f"Interview 1 party in {fields.get('every_nth')}"
                * (fields.get("every_nth", 1) > 1),
                *(f"{clock_time(stop['due'])} {stop['name']}" for stop in stops),
            ]
            where = place(sample, duty.shift.section, None, duty.shift.period)
            rows.append(Row([where, duty.clerk, "\n".join(passes), "\n".join(filter(None, notes))]))
    numbers = {duty.state.fields["draw"] for duty in duties}
    notes_below = [Note(f"Times are in {sample.calendar.zone}.")] + [
        Note(f"Draw {draw.number}, seed {draw.seed}, by {draw.by}.")
        for draw in sample.snapshot.records(Draw)
        if draw.number in numbers
    ]
    columns = ["Section", "Clerk", "Passes", "Access and checkpoints"]
    table = Table(columns, rows, notes=notes_below, empty="No day is scheduled.")
    title = f"Schedule for {formats.month(sample.span.first)}"
    return on_letterhead(sample.snapshot, title, [table], whose)
