"""Short ways to write a weir's records, in 2019 unless a date says otherwise."""

import io

from pypdf import PdfReader

from fishtally_server.weir.template import DORSAL, RIGHT
from fishtally_sync.weir.fieldwork import Fish, Recovery, Tally, WeirDay


def on(day):
    return day if len(day) == 10 else f"2019-{day}"


def tally(day, count=1, species="sockeye", **more):
    return Tally(date=on(day), species=species, count=count, **more)


def close(day, status="tight", **more):
    return WeirDay(date=on(day), status=status, **more)


def fish(day, species="sockeye", **more):
    return Fish(date=on(day), species=species, **more)


def recovery(day, count, clip=None, **more):
    return Recovery(date=on(day), stream="cobb", species="sockeye", count=count, clip=clip, **more)


# 10,000 counted. Chapman's estimate is 1001 * 601 / 61 - 1 = 9,861, and Darroch's is 10,000.
TIGHT_SEASON = [
    *(tally("07-01", 4_500), tally("07-01", 500, clip=RIGHT)),
    *(tally("08-05", 4_500), tally("08-05", 500, clip=DORSAL)),
    *(recovery("09-02", 20, RIGHT), recovery("09-02", 10, DORSAL), recovery("09-03", 270)),
    *(recovery("09-09", 10, RIGHT), recovery("09-09", 20, DORSAL), recovery("09-09", 270)),
    *(recovery("09-09", 7, RIGHT, left_out="resampled"), recovery("09-09", 5, left_out="jack")),
]


def pdf_words(content):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()
    )
