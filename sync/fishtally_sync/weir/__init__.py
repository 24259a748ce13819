"""Records of a weir."""

from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Catalogue
from fishtally_sync.streams import Stream, StreamSurvey
from fishtally_sync.weir.fieldwork import Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.office import LabAge, RecaptureChoice, RunTiming
from fishtally_sync.weir.rules import (
    Clip,
    CountType,
    Reach,
    SmoltSettings,
    WeirSettings,
    WeirSpecies,
)

CATALOGUE = Catalogue(
    kind="weir",
    field_days=270,  # the phone shows the season's totals
    records=(
        *(Tally, Fish, WeirDay, Recovery, StreamSurvey),
        *(ProjectSettings, WeirSettings, WeirSpecies, Clip, CountType, Stream, Reach),
        *(SmoltSettings, LabAge, RunTiming, RecaptureChoice),
    ),
)
