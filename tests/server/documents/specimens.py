"""Made-up documents that between them use every kind of block and chart."""

import math
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from fishtally_server.documents import (
    Bar,
    BarChart,
    BarSeries,
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Figures,
    Goal,
    Heading,
    LineChart,
    Note,
    Notice,
    Notices,
    Paragraph,
    Point,
    Row,
    Series,
    Table,
    formats,
)

NAMES = ["Rivière", "Tł'ekw", "Ḵéex̱ʼ", "Sḵwx̱wú7mesh", "Ποταμός", "Камчатка", "x̣ʷəƛ̓ą́", "≥ 5 ± 2"]
SECTIONS = [f"{n + 1}. {NAMES[n % 6]} bridge to the {'upper ' * (n % 4)}falls" for n in range(21)]
DAYS = [date(2016, 6, 16) + timedelta(n) for n in range(90)]


def wave(n):
    return 900 + 600 * math.sin(n * 1.7) + 11 * n


def run(n):
    return 14_000 / (1 + math.exp((45 - n) / 9))


def bar(n):
    return Bar(wave(n), wave(n) * 0.75, wave(n) * 1.35)


def line(title, *series, **options):
    return LineChart(title=title, series=series, **options)


def bars(title, values, **options):
    names = ["Chinook", "Coho", "Sockeye", "Pink"][: len(values)]
    return BarChart(title=title, categories=names, series=[BarSeries("Fish", values)], **options)


CHARTS = [
    BarChart(
        title="Effort by section",
        value_label="Angler-hours",
        categories=SECTIONS,
        series=[BarSeries("Effort", [None if n == 6 else bar(n) for n in range(21)])],
        horizontal=True,
        note="Whiskers are 90% intervals.",
    ),
    BarChart(
        title="Harvest by day type",
        value_label="Fish kept",
        categories=["Chinook salmon", "Coho salmon", "Steelhead", "Dolly Varden"],
        series=[
            BarSeries("Weekdays", [bar(1), bar(2), Bar(0, 0, 140), bar(4)]),
            BarSeries("Weekends and holidays", [bar(5), Bar(700, 300), None, bar(8)]),
        ],
    ),
    BarChart(
        title="Ages by week",
        percent=True,
        stacked=True,
        categories=[str(week) for week in range(25, 38)],
        series=[
            BarSeries(age, [share + drift * n for n in range(13)])
            for age, share, drift in [
                ("1.2", 0.1, 0.02),
                ("1.3", 0.6, -0.03),
                ("2.2", 0.1, 0.01),
                ("2.3", 0.2, 0),
            ]
        ],
    ),
    line(
        "Cumulative count",
        Series(
            "Needed for the goal",
            [Point(d, None, run(n) * 0.55, run(n) * 1.2) for n, d in enumerate(DAYS)],
            "band",
        ),
        Series(
            "Counted",
            [Point(d, None if 30 < n < 34 else run(n + 2)) for n, d in enumerate(DAYS[:55])],
        ),
        Series("Projected", [Point(d, run(n + 56)) for n, d in enumerate(DAYS[54:])], "dashed"),
        value_label="Sockeye",
        goals=[Goal("Escapement goal", 8000, 18_000)],
    ),
    line(
        "Daily count",
        Series(
            "Fish",
            [
                Point(
                    d,
                    None if n in (31, 32) else round(wave(n) * (run(n + 1) - run(n)) / 900),
                    style="hollow" if n == 50 else "plain",
                )
                for n, d in enumerate(DAYS)
            ],
            "columns",
        ),
        hollow_label="Weir not fish-tight",
    ),
    line(
        "Index by year",
        Series(
            "Northern",
            [
                Point(
                    1990 + n,
                    wave(n) * 3000,
                    wave(n) * 2600,
                    wave(n) * 3500,
                    "hollow" if n % 7 == 3 else "highlight" if n == 26 else "plain",
                )
                for n in range(27)
            ],
        ),
        Series(
            "Southern",
            [Point(1990 + n, None if n == 9 else 6e6 + wave(n + 2) * 900) for n in range(27)],
        ),
        goals=[Goal("Lower goal", 2.5e6)],
        hollow_label="Imputed",
        highlight_label="This year",
    ),
    line(
        "Calibration",
        Series("Surveys", [Point(n * 410.5, n * 300 + wave(n)) for n in range(30)], "points"),
        Series("Fit", [Point(0, 900), Point(12_000, 9900)]),
        x_label="Weir count",
        value_label="Aerial count",
    ),
]
AWKWARD_CHARTS = [
    bars("No bars", []),
    bars("All unknown", [None, math.nan]),
    bars("All zero", [0, 0, 0]),
    bars("None seen", [Bar(0, 0, 12), Bar(0, 0, 30)]),
    bars("Negative", [Bar(-40, -65, -10), 25, -3], horizontal=True),
    bars("Enormous interval", [Bar(120, 20, 4e9), Bar(80, 60, 110), Bar(30, 5, math.inf)]),
    line("No points", Series("Fish", [])),
    line("One point", Series("Fish", [Point(DAYS[0], 3)])),
    line("One place twice", Series("Fish", [Point(0.3, 1), Point(0.1 + 0.2, 2)], "points")),
    line("One year", Series("Fish", [Point(2016, 0)], "columns")),
    line(
        "Cold water",
        Series("°C", [Point(d, n / 7 - 1.2) for n, d in enumerate(DAYS[:31])]),
        from_zero=False,
    ),
    line(
        "Open band",
        Series(
            "Projection",
            [Point(d, 900, 700, 1e7 / (n + 1) ** 4 + 950) for n, d in enumerate(DAYS[:20])],
            "band",
        ),
    ),
]


def long_table(count, caption="Daily counts"):
    rows = []
    for n in range(count):
        if n % 30 == 0:
            rows.append(Row([f"Period {n // 30 + 1}"], "group"))
        fish = Cell(formats.number(wave(n)), link=f"/days/{n}", mark="a" if n % 9 == 4 else "")
        state = Cell("Missed", emphasis="bad") if n % 11 == 5 else "Done"
        rows.append(
            [
                f"Day {n + 1}.",
                NAMES[n % 8],
                fish,
                formats.interval(wave(n) * 0.8, wave(n) * 1.3),
                state,
            ]
        )
    rows.append(Row(["Total", "", "88,200", "80,100 to 97,300", ""], "total"))
    columns = [
        "Day",
        "Stream",
        Column("Fish counted", "right"),
        Column("90% interval", "right"),
        "State",
    ]
    return Table(columns, rows, caption=caption, notes=[Note("Borrowed from the day before.", "a")])


def wide_table(count):
    columns = ["Section", *(Column(f"Week {n + 1} total", "right") for n in range(count - 1))]
    rows = [
        [name, *(formats.number(wave(n + i) * 30) for i in range(count - 1))]
        for n, name in enumerate(SECTIONS[:5])
    ]
    return Table(columns, rows, caption=f"{count} columns")


METHOD = (
    "Effort is the mean of the day's counts times the length of the fishing day. Days are drawn "
    "at random within each section and day type, and the intervals allow for the days not drawn. "
)
BLOCKS = [
    Paragraph("Anglers fished about 43,800 hours in July and kept about 7,390 fish.", "lead"),
    Figures(
        [
            Figure("Effort", "43,800", "angler-hours", "90% interval 38,100 to 50,400", "/effort"),
            Figure("Harvest", "7,390", "fish kept", "90% interval 6,020 to 9,070"),
            Figure("Days sampled", "18 of 20", "scheduled days"),
        ]
    ),
    Heading("What to know about these numbers"),
    Notices(
        [
            Notice("All counts began on time.", "good"),
            Notice(METHOD, "warn", "Only one weekend day was sampled"),
            Notice("Section 7 was never sampled, so its effort is unknown.", "bad", link="/7"),
            Notice(", ".join(NAMES) + ", 鮭.", "info"),
        ]
    ),
    Heading("Effort and harvest"),
    long_table(6, "First week"),
    *CHARTS,
    Heading("Records"),
    Heading("By day", 2),
    long_table(75),
    wide_table(15),
    Table(
        ["Record", "Reason"],
        [["Count 12", METHOD * 2], ["Count 13", "Duplicate"]],
        caption="Excluded",
    ),
    Table(["Record"], [], caption="Late records", empty="No records arrived after sign-off."),
    Table(["Age", Column("Fish", "right")], [["1.2", "310"], ["1.3", "1,204"]]),
    Heading("Method"),
    Paragraph(METHOD * 3),
    Bullets([METHOD, "Closed days count as no effort."]),
    Bullets(["Draw the schedule.", "Count."], numbered=True),
    Paragraph(METHOD, "note"),
]
REPORT = Document(
    title="Creel survey, July 2016",
    subtitle="Effort and harvest",
    project="Ḵéex̱ʼ River",
    agency="Example Fisheries Department",
    data_version=412,
    made_at=datetime(2016, 8, 2, 9, 5, tzinfo=ZoneInfo("America/Juneau")),
    simulated=True,
    status="Draft",
    blocks=BLOCKS,
)
