"""How long a made-up report takes to render, as a PDF and as a console page."""

import io
import time
from collections.abc import Callable
from dataclasses import replace

from pypdf import PdfReader

from fishtally_server.documents import typeface
from fishtally_server.documents.html import render_html
from fishtally_server.documents.pdf import render_pdf
from tests.server.documents.specimens import CHARTS, REPORT, long_table


def seconds(render: Callable[[], object]) -> float:
    """The median of five, each with no text shaped beforehand."""
    times = []
    for _ in range(5):
        typeface.shape.cache_clear()
        start = time.process_time()
        render()
        times.append(time.process_time() - start)
    return sorted(times)[2]


def main() -> None:
    report = replace(REPORT, blocks=[*REPORT.blocks, long_table(90)])
    pages = len(PdfReader(io.BytesIO(render_pdf(report))).pages)
    print(f"A report of {pages} pages with {len(CHARTS)} charts, in CPU seconds")
    print(f"PDF   {seconds(lambda: render_pdf(report)):.3f}  (target 0.5)")
    print(f"HTML  {seconds(lambda: render_html(report.blocks)):.3f}")


if __name__ == "__main__":
    main()
