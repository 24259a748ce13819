"""Records of a creel survey."""

from fishtally_sync.creel.calendar import CalendarSettings, ImportedDay, MonthCalendar
from fishtally_sync.creel.decisions import Decision, Draw, SignOff
from fishtally_sync.creel.fieldwork import Arrival, Catch, Count, Interview, MissedDay
from fishtally_sync.creel.methods import EffortShare, EstimateSettings, SamplingSettings
from fishtally_sync.creel.registers import Mark, Period, Section
from fishtally_sync.creel.schedule import Assignment
from fishtally_sync.project import ProjectSettings, Species
from fishtally_sync.records import Catalogue

CATALOGUE = Catalogue(
    kind="creel",
    field_days=62,
    records=(
        *(Count, Interview, Catch, Arrival, MissedDay),
        *(ProjectSettings, Section, Species, Mark, Period),
        *(CalendarSettings, SamplingSettings, EstimateSettings, EffortShare),
        *(MonthCalendar, ImportedDay, Assignment, Draw, Decision, SignOff),
    ),
)
