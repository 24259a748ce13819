"""The tables that an index is read from, by `estimate index` and by an import alike."""

from fishtally_server.tables import Column, Table

STREAM = Column(
    "stream",
    description="The stream's permanent code, as text.",
    aliases=("stream code", "stream number", "stream no", "stream id"),
    hints=("creek", "river", "code"),
)
YEAR = Column("year", "integer", "The year.", least=1800, most=2199)
SPECIES = Column("species", description="The species' code. Not needed with one.", optional=True)
OBSERVER = Column("observer", description="The observer's permanent code, such as initials.")

STREAMS = Table(
    "streams",
    (
        STREAM,
        Column("name", description="Names may repeat.", optional=True, aliases=("stream name",)),
        Column("stock_group", description="Its stock group.", optional=True),
        Column("district", description="Its district.", optional=True),
        Column("area", description="Its management area.", optional=True, aliases=("mgmt area",)),
        Column("subregion", description="Gaps are imputed within a sub-region.", optional=True),
        Column("in_index", "boolean", "No leaves it out of the index.", optional=True),
    ),
    "A row for each stream.",
    unique=("stream",),
)

PEAKS = Table(
    "peaks",
    (
        STREAM,
        YEAR,
        Column(
            "count",
            "number",
            "The peak count. Blank is missing, and 0 is a count.",
            may_be_blank=True,
            least=0,
            most=1e9,
            aliases=("peak", "peak count"),
        ),
        SPECIES,
        Column(
            "code",
            description="03 by a manager, 04 by research staff (the default), 05 to be imputed.",
            optional=True,
            choices={"03": ["3"], "04": ["4"], "05": ["5"]},
        ),
        Column("survey", description="The id of the peak's survey, if it has one.", optional=True),
    ),
    "A row for each stream and year.",
    unique=("stream", "year", "species"),
)

SURVEYS = Table(
    "surveys",
    (
        STREAM,
        Column("date", "date", "The survey date."),
        SPECIES,
        Column(
            "usage",
            description="01 incomplete, 02 complete, or 03 or 04 to make it the peak.",
            optional=True,
            aliases=("usage code", "code"),
            choices={"01": ["1", "incomplete"], "02": ["2", "complete"], "03": ["3"], "04": ["4"]},
        ),
    ),
    "A row for each species counted on a visit to a stream.",
)

OBSERVERS = Table(
    "observers",
    (
        OBSERVER,
        Column("name", description="The observer's name.", optional=True),
        Column("area", description="The term's management area. Blank for all.", optional=True),
        Column("first_year", "integer", "Blank for no limit.", optional=True),
        Column("last_year", "integer", "Blank for no limit.", optional=True),
        Column("index_observer", "boolean", "No for someone with no term.", optional=True),
        Column("retired", "boolean", "No longer offered on phones.", optional=True),
    ),
    "A row for each of an observer's terms as an index observer.",
)

CALIBRATIONS = Table(
    "calibrations",
    (
        OBSERVER,
        YEAR,
        Column("factor", "number", "Multiplies the year's totals.", above=0, most=100),
    ),
    "A row for each observer and year whose calibration is not 1.",
    unique=("observer", "year"),
)

GOALS = Table("goals", (SPECIES,), "A row for each unit that has a goal or target.")
