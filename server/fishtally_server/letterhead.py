"""What every report says about where it came from."""

from collections.abc import Sequence

from fishtally_server import clock
from fishtally_server.documents import Block, Document
from fishtally_server.storage.snapshot import Snapshot


def on_letterhead(
    snapshot: Snapshot, title: str, blocks: Sequence[Block], subtitle: str = "", status: str = ""
) -> Document:
    return Document(
        title=title,
        subtitle=subtitle,
        blocks=blocks,
        project=snapshot.project.name,
        agency=snapshot.general.agency or "",
        data_version=snapshot.version,
        made_at=clock.now().astimezone(snapshot.general.zone),
        simulated=snapshot.general.simulated,
        status=status,
    )
