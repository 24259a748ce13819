"""Restates an estimator's refusal in terms of the files and options that it came from."""

from collections.abc import Mapping

from fishtally_estimators.errors import BadInput
from fishtally_server.errors import BadRequest
from fishtally_server.tables.problems import BadFiles, FileProblem
from fishtally_server.tables.rows import Rows


def placed(error: BadInput, read: Mapping[str, Rows]) -> BadRequest | BadFiles:
    """`read` holds the rows that the estimator was given, under its names for the tables."""
    if error.table is None or error.table not in read:
        return BadRequest(f"--{(error.column or '').replace('_', '-')}: {error.cause}")
    rows = read[error.table]
    if error.row is not None and error.row < len(rows):
        return BadFiles([rows[error.row].problem(error.column, error.cause)])
    return BadFiles([FileProblem(rows.file, None, error.column, error.cause)])
