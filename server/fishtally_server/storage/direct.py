"""Runs the statements of every sync close to the driver.

SQLAlchemy writes them, once. Its work on each call and each row would cost several times what the
database's does. Values pass as the driver has them, so a `Moment` is text.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from sqlalchemy import Boolean, ClauseElement, ColumnElement, Dialect, Table, Text, bindparam
from sqlalchemy.ext.asyncio import AsyncConnection
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement


@lru_cache(maxsize=256)
def _spelt(statement: ClauseElement, dialect: Dialect) -> tuple[str, list[str], dict[str, Any]]:
    """Its SQL, the names of its parameters in order, and the values of the constant ones."""
    compiled = dialect.statement_compiler(dialect, statement)
    constants = {name: bound.value for bound, name in compiled.bind_names.items()}
    return str(compiled), list(compiled.positiontup or ()), constants


async def rows(connection: AsyncConnection, query: ClauseElement, **values: Any) -> list[Any]:
    """`query` is one that was built once, with a `bindparam` for each of `values`."""
    sql, names, constants = _spelt(query, connection.dialect)
    parameters = tuple(values[name] if name in values else constants[name] for name in names)
    if connection.dialect.name != "sqlite":
        return list(await connection.exec_driver_sql(sql, parameters))
    pooled: Any = connection.sync_connection and connection.sync_connection.connection
    return list(await pooled.driver_connection.execute_fetchall(sql, parameters))


async def insert(
    connection: AsyncConnection, table: Table, new: Sequence[Mapping[str, Any]]
) -> None:
    """Each row has every column."""
    if new:
        sql, names, _ = _spelt(_insertion(table), connection.dialect)
        await connection.exec_driver_sql(sql, list(map(itemgetter(*names), new)))


_insertion = lru_cache(Table.insert)


class _Among(FunctionElement[bool]):
    type = Boolean()
    inherit_cache = True


def among(column: ColumnElement[Any], parameter: str) -> ColumnElement[bool]:
    """`column IN (...)`, where one parameter holds all the values, from `listed`."""
    return _Among(column, bindparam(parameter, type_=Text)).as_comparison(1, 2)


def listed(texts: Iterable[str]) -> str:
    return json.dumps(list(texts))


@compiles(_Among)
def _spell_among(element: _Among, compiler: SQLCompiler, **options: Any) -> str:
    column, values = (compiler.process(each, **options) for each in element.clauses)
    if compiler.dialect.name == "sqlite":
        return f"{column} IN (SELECT value FROM json_each({values}))"
    return f"{column} = ANY(ARRAY(SELECT json_array_elements_text(CAST({values} AS json))))"
