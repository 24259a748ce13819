"""A person's role in one project. Each role can see all that the ones before it can."""

from enum import IntEnum
from typing import Self

from fishtally_server.errors import BadRequest


class Role(IntEnum):
    CREW = 1
    VIEWER = 2
    SUPERVISOR = 3
    ADMIN = 4

    @classmethod
    def named(cls, name: str) -> Self:
        if name.upper() not in cls.__members__:
            raise BadRequest(f'"{name}" is not a role. Choose crew, viewer, supervisor or admin.')
        return cls[name.upper()]

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def description(self) -> str:
        return {
            Role.CREW: "Field crew: sees the schedule and enrols their own phone",
            Role.VIEWER: "Viewer: reads records, estimates and reports",
            Role.SUPERVISOR: "Supervisor: also edits, settles, imports and enrols phones",
            Role.ADMIN: "Admin: also decides who is in the project",
        }[self]
