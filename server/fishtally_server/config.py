"""An installation's settings. The command line fills them from options and the environment."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Config:
    data: Path
    database_url: str | None = None
    """PostgreSQL, in place of the SQLite file in `data`."""
    public_url: str | None = None
    """The address that users see, where it is not the one that requests arrive at."""
    trust_url: str | None = None
    """In a field camp, the page where a phone gets the server's certificate."""
    syncs_per_minute: int = 1_200
    """For each token, in each server process."""

    @property
    def sqlite_file(self) -> Path:
        return self.data / "fishtally.sqlite3"

    @property
    def backups(self) -> Path:
        return self.data / "backups"
