"""Every flag that an estimate can carry, in plain words."""

from dataclasses import dataclass

from fishtally_estimators.creel import Flag
from fishtally_server.documents import Severity


@dataclass(frozen=True)
class Meaning:
    title: str
    severity: Severity
    words: str


def _of(flag: Flag, title: str, severity: Severity) -> dict[str, Meaning]:
    return {flag: Meaning(title, severity, flag.words)}


# Gravest first. The codes are in exported estimates, so they are permanent.
MEANINGS: dict[str, Meaning] = {
    **_of(Flag.NO_SAMPLED_DAY, "Not sampled", "bad"),
    **_of(Flag.UNKNOWN_RATE, "Catch unknown", "bad"),
    "month_not_surveyed": Meaning(
        "Month not surveyed",
        "bad",
        "The season was open in a month with no schedule and no records. Totals leave it out.",
    ),
    "open_conflict": Meaning(
        "Open conflict",
        "bad",
        "Two people gave different values for a record or setting. The first is used until a "
        "supervisor chooses.",
    ),
    "held_change": Meaning(
        "Held change",
        "bad",
        "A record, catch line or correction arrived but could not be applied. It is not in the "
        "numbers until a supervisor mends it.",
    ),
    "unknown_section": Meaning(
        "Unknown section",
        "bad",
        "Work was recorded in a section that the project does not have. It is left out.",
    ),
    "in_progress": Meaning(
        "Month in progress",
        "warn",
        "The month is not over. Its numbers cover only the days so far, and will change.",
    ),
    "future_date": Meaning(
        "Dated in the future", "warn", "Work is dated after today. It is left out."
    ),
    "not_received": Meaning(
        "Nothing received",
        "warn",
        "A scheduled day has no records and no reason. They may still be on a phone.",
    ),
    "late_draw": Meaning(
        "Drawn late",
        "warn",
        "The schedule was drawn after the month began. Earlier days had no chance of being "
        "sampled, and are assumed to be like later ones.",
    ),
    "unscheduled": Meaning(
        "Unscheduled work",
        "warn",
        "A day that was not drawn at random is included. If it was chosen for being busy or "
        "quiet, the estimate is biased.",
    ),
    **_of(Flag.DUPLICATE_PASS, "Pass recorded twice", "warn"),
    **_of(Flag.OFF_CALENDAR, "Work on a closed day", "warn"),
    **_of(Flag.ASSUMED_NO_CATCH, "No catch assumed", "warn"),
    **_of(Flag.ONE_SAMPLED_DAY, "One sampled day", "warn"),
    **_of(Flag.BORROWED_RATE, "Borrowed catch rate", "info"),
    "unscheduled_left_out": Meaning(
        "Unscheduled work left out",
        "info",
        "Work on a day that was not drawn is left out, as the project's settings ask.",
    ),
    "excluded": Meaning(
        "Records excluded", "info", "A supervisor excluded records, and gave a reason."
    ),
    "unfinished_pass": Meaning(
        "Unfinished pass",
        "info",
        "A pass was abandoned or is still running. It is left out, and not taken as zero.",
    ),
    **_of(Flag.ONE_COUNT, "One count", "info"),
    **_of(Flag.NEIGHBOURING_COUNTS, "Counts made back to back", "info"),
    **_of(Flag.ONE_INTERVIEW, "One interview", "info"),
    **_of(Flag.NO_COUNT, "Interviews but no count", "info"),
    **_of(Flag.NO_ANGLERS, "No anglers", "info"),
    **_of(Flag.NONE_SEEN, "None seen", "info"),
    **_of(Flag.UNCHECKED_MARKS, "Marks not checked", "info"),
}
MEANINGS |= {
    flag: Meaning(flag.replace("_", " ").capitalize(), "info", flag.words)
    for flag in Flag
    if flag not in MEANINGS
}
