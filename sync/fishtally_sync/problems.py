"""What is wrong with a record, in words that a clerk can act on."""

from dataclasses import dataclass

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fishtally_sync.fields import CLOCK_PATTERN, ONE_LINE, UUID_PATTERN


@dataclass(frozen=True, slots=True)
class Problem:
    """`fields` are all that the check reads; the message belongs beside the first."""

    fields: tuple[str, ...]
    message: str
    crosses_fields: bool = True

    def __str__(self) -> str:
        if self.crosses_fields or not self.fields:
            return self.message
        return f"{self.fields[0]}: {self.message}"


_WORDING = {
    "missing": "is needed",
    "extra_forbidden": "is not a field that this server knows",
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be {ge:,} or more",
    "less_than": "must be less than {lt:,}",
    "less_than_equal": "must be {le:,} or less",
    "int_type": "must be a whole number",
    "float_type": "must be a number",
    "finite_number": "must be a number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "string_too_short": "cannot be empty",
    "string_too_long": "can be at most {max_length:,} characters long",
    "too_short": "needs at least {min_length}",
    "too_long": "can hold at most {max_length:,}",
    "literal_error": "must be {expected}",
    "date_type": "must be a date, such as 2025-09-06",
    "date_parsing": "must be a date, such as 2025-09-06",
    "datetime_type": "must be a date and time, such as 2025-09-06T07:10:00-07:00",
    "datetime_parsing": "must be a date and time, such as 2025-09-06T07:10:00-07:00",
    "timezone_aware": "must carry its offset, as in 2025-09-06T07:10:00-07:00",
    "value_error": "{error}",
}

_PATTERN_WORDING = {
    UUID_PATTERN: "must be a UUID",
    ONE_LINE: "must be one line, with no space at either end",
    CLOCK_PATTERN: "must be a time of day, such as 07:10",
}


def _wording(error: ErrorDetails) -> str:
    # A float field's limits are worded as the phone words them: 10, not 10.0.
    context = {
        name: int(value) if isinstance(value, float) and value.is_integer() else value
        for name, value in error.get("ctx", {}).items()
    }
    if error["type"] == "string_pattern_mismatch":
        return _PATTERN_WORDING.get(str(context["pattern"]), "is not in the expected form")
    template = _WORDING.get(error["type"])
    return template.format(**context) if template else error["msg"]


def field_problems(error: ValidationError) -> list[Problem]:
    """A nested field is named by its path, such as `checkpoints.2.km`."""
    return [
        Problem(
            (".".join(str(step)[:80] for step in detail["loc"]),) if detail["loc"] else (),
            _wording(detail),
            crosses_fields=False,
        )
        for detail in error.errors(include_url=False)
    ]


def in_words(problems: list[Problem]) -> str:
    return "; ".join(str(problem) for problem in problems[:10])
