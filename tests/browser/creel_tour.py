"""A walk through every screen of the phone app, for the usability test and the field guide."""

from fishtally_sync import changes
from fishtally_sync.creel.fieldwork import Count


def tour_project(server, day):
    return server.add_project(
        *day.registers(),
        day.assignment(access_site="Hatchery ramp"),
        day.assignment(days=-2, section="lower"),
        *(day.assignment(days=n, section=("upper", "lower")[n % 2]) for n in (1, 4, 5)),
        name="Simulated River",
    )


def _counting(phone):
    phone.start_count()
    phone.tap("Bank", times=7)
    phone.tap("Boat", times=4)
    yield "count"
    phone.tap("Abandon")
    phone.tap("Abandon the count")
    yield "abandon"
    phone.tap("Close")
    phone.tap("Finish")
    phone.tap("Cloudy")
    yield "finish-count"
    phone.tap("Save count")


def _interviewing(phone):
    phone.tap("Interview Boat party")
    phone.tap("Save as Finished")
    yield "interview-errors"
    phone.tap("Discard")
    phone.begin_interview(2, "08:00")
    phone.tap("Coho", "Fishing for")
    phone.tap("Keep")
    yield "interview"
    phone.add_catch("Coho", kept=1, mark="Adipose clip")
    yield "catch"
    phone.page.get_by_text("Length, sex, scales, tag").tap()
    phone.fill("Length", "61")
    phone.page.get_by_text("Stop time, note and more").tap()
    yield "interview-details"
    phone.tap("Save as Still fishing")
    yield "unusual"
    phone.tap("Yes, save")


def _reviewing(phone, server, project):
    phone.sync()
    server.stop()
    phone.open_record("Count 1")
    phone.tap("Correct")
    phone.tap("Bank anglers: one more")
    yield "correct-count"
    phone.tap("Save count")
    phone.tap("Back")
    phone.go_home()
    phone.interview(3)
    phone.tap("My records")
    yield "records"
    phone.tap("Sync")
    phone.page.get_by_role("button", name="Sync now").tap()
    phone.sees("Could not sync")
    yield "sync"
    [count] = server.snapshot(project).states(Count).values()
    recounted = {"anglers": 13, "angler_types": {"bank": 9, "boat": 4}}
    server.write(project, changes.edit("count", count.id, count.fields, count.fields | recounted))
    server.start()
    phone.sync()
    phone.open_record("Count 1")
    yield "conflict"
    phone.tap("Back")
    phone.open_record("Party of 2")
    yield "record"
    phone.tap("Back")
    phone.go_home()


def _other_days(phone, server, project, day):
    phone.tap("Tomorrow")
    yield "day"
    phone.tap("Report a missed day")
    yield "missed-day"
    phone.tap("Close")
    phone.tap("Back")
    phone.tap("Unscheduled work")
    phone.tap("Tidewater Flats")
    yield "unscheduled"
    phone.tap("Work here")
    yield "today-unscheduled"
    extra = (day.wrapped_assignment(), day.checkpoint_assignment(section="lower", every_nth=3))
    server.write(project, *map(changes.create, extra))
    phone.sync()
    phone.tap(f"Upper Canyon {day.now:%H:%M}")
    yield "today-wrapped"
    phone.tap("Tidewater Flats")
    phone.start_count()
    phone.tap("Bank", times=3)
    phone.interview(2)
    yield "checkpoints"


def tour(phone, server, project, day):
    """Yields a name for each screen, while the phone is showing it."""
    yield "enrol"
    phone.join(server, project)
    yield "today"
    yield from _counting(phone)
    yield from _interviewing(phone)
    yield from _reviewing(phone, server, project)
    yield from _other_days(phone, server, project, day)
