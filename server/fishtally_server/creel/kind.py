"""Registers creel surveys with the server."""

from fishtally_server.accounts.roles import Role
from fishtally_server.creel import signing
from fishtally_server.creel.demo import demo
from fishtally_server.creel.exchange import EXCHANGE
from fishtally_server.creel.pages import draws, estimates, plan, reports, review, schedule
from fishtally_server.creel.standing import attention
from fishtally_server.creel.vetting import vet
from fishtally_server.kinds import Kind, Tab
from fishtally_sync.creel.calendar import CalendarSettings
from fishtally_sync.creel.methods import EstimateSettings, SamplingSettings
from fishtally_sync.creel.registers import Mark, Period, Section
from fishtally_sync.project import Species

KIND = Kind(
    title="Creel survey",
    description="Roving counts and angler interviews, for effort and harvest.",
    tabs=[
        Tab("Schedule", "/schedule", Role.CREW),
        Tab("Review", "/review"),
        Tab("Estimates", "/estimates"),
        Tab("Reports", "/reports"),
    ],
    routes=[
        route
        for page in (schedule, draws, review, estimates, reports, plan)
        for route in page.ROUTES
    ],
    settings=[Section, Species, Mark, CalendarSettings, Period, SamplingSettings, EstimateSettings],
    starter=lambda: [
        Mark(code="adipose", name="Adipose clip", hatchery=True),
        Mark(code="unmarked", name="Unmarked"),
    ],
    attention=attention,
    report=signing.edition,
    edition=signing.edition,
    vet=vet,
    demo=demo,
    exchange=EXCHANGE,
)
