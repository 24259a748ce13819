"""The four tables of a creel survey, which `estimate creel` reads and a project's files extend."""

from dataclasses import replace

from fishtally_server.tables import Column, Table

SECTION = Column(
    "section",
    description="The section's code.",
    hints=["reach", "water", "water id", "waterbody", "location", "area", "site"],
)
DATE = Column("date", "date", "The survey date, in the project's time zone.")
PERIOD = Column(
    "period",
    description="The shift, where the day has shifts.",
    optional=True,
    aliases=["shift"],
    hints=["tod", "time of day"],
)
DAY_TYPE = Column(
    "day_type",
    description="Such as weekday or weekend.",
    hints=["dow"],
    spellings={"weekday": ["wd"], "weekend": ["we"]},
)
EXCLUDED = Column(
    "excluded", description="Why the record is left out of estimates, if it is.", optional=True
)

CALENDAR = Table(
    "calendar",
    (
        DATE,
        DAY_TYPE,
        Column("hours", "number", "How long the day or shift is.", above=0, most=25, unit="h"),
        Column("section", description="When blank, every section.", optional=True),
        PERIOD,
        Column("start", "time", "When the day or shift starts.", optional=True),
        Column("systematic", "boolean", "Its days were drawn systematically.", optional=True),
    ),
    "A row for each open day or shift, sampled or not.",
    unique=("date", "section", "period"),
)

COUNTS = Table(
    "counts",
    (
        SECTION,
        DATE,
        Column(
            "pass",
            "integer",
            "1 for the day's first count, 2 for its second.",
            least=1,
            hints=["count number", "count no", "cnt num", "run", "pass number"],
        ),
        Column(
            "anglers",
            "integer",
            "Anglers counted. It may be blank only if the pass was not finished.",
            least=0,
            may_be_blank=True,
            hints=["total", "total count", "totcnt", "count", "total anglers"],
        ),
        PERIOD,
        Column("time", "time", "When it began.", optional=True, hints=["count time", "cnt tim"]),
        Column(
            "angler_type",
            description="Such as bank or boat. A pass's rows for different types add up.",
            optional=True,
        ),
        Column("note", optional=True, description="The clerk's note.", hints=["comments"]),
        Column(
            "status",
            description="Only finished passes are estimated. When blank, finished.",
            optional=True,
            choices={"finished": [], "running": [], "abandoned": []},
        ),
        Column(
            "shift_hours",
            "number",
            "How long this sampled day or shift was, in place of the calendar's hours.",
            optional=True,
            above=0,
            most=25,
            unit="h",
            hints=["shift length", "period hours", "period length", "losp"],
        ),
        replace(
            DAY_TYPE,
            description="Weekday or weekend. With no calendar, it shows which holidays were kept.",
            optional=True,
        ),
        Column("neighbours", "boolean", "Made straight before or after another.", optional=True),
        EXCLUDED,
    ),
    "A row for each pass, or for each angler type of a pass.",
)

_INTERVIEW = Column("interview", description="Any name that no other interview has.", link=True)

INTERVIEWS = Table(
    "interviews",
    (
        _INTERVIEW,
        SECTION,
        DATE,
        Column(
            "complete",
            "boolean",
            "The party had finished fishing.",
            spellings={"yes": ["c", "complete", "finished"], "no": ["i", "incomplete"]},
            hints=["completed", "finished", "trip complete"],
        ),
        Column(
            "anglers",
            "integer",
            "Anglers in the party.",
            least=1,
            hints=["party size", "no anglers", "no ind"],
        ),
        Column(
            "hours",
            "number",
            "Hours fished by each angler. It may be blank only for a refusal or a repeat.",
            least=0,
            may_be_blank=True,
            unit="h",
            hints=["hours fished", "hrs", "ind hrs"],
        ),
        PERIOD,
        Column("time", "time", "When the party was interviewed.", optional=True),
        Column("target", "list", "The species fished for, with ; between.", optional=True),
        Column(
            "intent",
            description="Whether the party means to keep or release its fish.",
            optional=True,
            choices={"keep": [], "release": []},
        ),
        Column("every_nth", "integer", "Every Nth party was interviewed.", optional=True, least=1),
        Column("refused", "boolean", "The party would not answer.", optional=True),
        Column("repeat", "boolean", "Already interviewed that day.", optional=True),
        EXCLUDED,
    ),
    "A row for each party.",
)

CATCH = Table(
    "catch",
    (
        _INTERVIEW,
        Column("species", description="The species' code."),
        Column("kept", "integer", "Fish kept.", least=0, hints=["harvest", "harvested", "h", "k"]),
        Column("released", "integer", "Fish released.", least=0, hints=["release", "rel", "r"]),
        Column("mark", description="The fin mark's code. Blank if not checked.", optional=True),
    ),
    "A party's fish of one species and mark. A party with no row caught nothing.",
)

EFFORT_MODEL = Table(
    "effort_model",
    (
        Column("hour", "integer", "By the clock: 7 is 07:00 to 08:00.", least=0, most=23),
        Column("share", "number", "Of the day's angler-hours.", least=0, most=1),
        Column("section", description="When blank, all.", optional=True),
        Column("month", description="2025-09, or 9 for any year. When blank, all.", optional=True),
        Column("day_type", description="When blank, all.", optional=True),
    ),
    "An effort distribution model, for the single-count method.",
    optional=True,
)
