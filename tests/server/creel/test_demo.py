import datetime as dt

from fishtally_server.creel.demo import demo
from fishtally_server.creel.progress import duties
from fishtally_server.creel.sample import Sample
from fishtally_server.demo import CLERK
from tests.server.creel.survey import River


async def test_the_demo_has_finished_months_and_work_for_today_whenever_it_is_run(site, today):
    for date in ("2026-01-01", "2026-01-09", "2026-02-28"):
        today(date)
        project = await demo(site.database)
        sample = Sample(await site.snapshot(project))
        found = duties(sample)
        assert len(sample.sections) == 21
        assert [d.status for d in found if (d.shift.date, d.clerk) == (date, CLERK)] == ["coming"]
        past = [duty.status for duty in found if duty.date < dt.date.fromisoformat(date)]
        assert set(past) == {"done", "missed"}
    await demo(site.database)
    assert (await site.snapshot(project, [])).version == sample.snapshot.version

    river = River(site, project, await site.person(), None)
    report = await river.pdf("/reports/2025-11/pdf")
    for text in ("Simulated data", "Signed off", "Hatchery-marked share", "Not yet looked at: 0"):
        assert text in report
    assert "Likely duplicates" in await river.reads("/review?month=2025-12")
