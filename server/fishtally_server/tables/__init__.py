"""Reading and writing tables as people keep them. Nothing here touches the database.

COUNTS = Table("counts", (Column("date", "date"), Column("count", "integer", least=0)))

@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@reading_options
def total(file: Path, reading: Reading) -> None:
    counts = read_file(file, COUNTS, reading)
    refuse(row.problem("count", "is odd") for row in counts if row["count"] % 2)
    print(sum(counts.column("count")), counts.warnings)
"""

from fishtally_server.tables.finding import read_file, read_folder
from fishtally_server.tables.options import Reading, reading_options
from fishtally_server.tables.problems import BadFiles, FileProblem, refuse
from fishtally_server.tables.rows import Row, Rows
from fishtally_server.tables.spec import Column, Table
from fishtally_server.tables.writing import Filled, as_csv, as_json, as_workbook, dictionary

__all__ = [
    "BadFiles",
    "Column",
    "FileProblem",
    "Filled",
    "Reading",
    "Row",
    "Rows",
    "Table",
    "as_csv",
    "as_json",
    "as_workbook",
    "dictionary",
    "read_file",
    "read_folder",
    "reading_options",
    "refuse",
]
