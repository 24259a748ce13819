"""Records of an escapement index."""

from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.index.finals import FinalStreams, FinalYear, Reopening
from fishtally_sync.index.registers import IndexGoal, IndexSettings, IndexStream, Observer
from fishtally_sync.project import ProjectSettings, Species
from fishtally_sync.records import Catalogue

CATALOGUE = Catalogue(
    kind="index",
    field_days=366,
    records=(
        *(IndexSurvey, Peak),
        *(ProjectSettings, IndexSettings, IndexStream, Species, Observer, IndexGoal),
        *(FinalStreams, FinalYear, Reopening),
    ),
)
