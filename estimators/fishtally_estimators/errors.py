"""The one error that every estimator raises for input it cannot use."""


class BadInput(ValueError):
    """Names the place and the cause, in parts that a caller can restate in its own terms.

    `table` is None for an option, whose name is then in `column`. `row` counts from zero.
    """

    def __init__(
        self,
        cause: str,
        table: str | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        super().__init__(cause, table, row, column)
        self.cause = cause
        self.table = table
        self.row = None if row is None else int(row)
        self.column = column

    def __str__(self) -> str:
        place = [
            self.table,
            None if self.row is None else f"row index {self.row}",
            f"column {self.column}" if self.table and self.column else self.column,
        ]
        named = ", ".join(filter(None, place))
        return f"{named}: {self.cause}" if named else self.cause


def check_share(value: float, option: str = "level") -> None:
    if not 0 < value < 1:
        raise BadInput(f"{value} is not between 0 and 1", column=option)
