from fishtally_server.weir.attention import attention
from fishtally_sync.weir.office import LabAge
from tests.server.weir.records import fish, tally
from tests.site import words


def sample(number, length_mm, card="007", **more):
    return fish("07-01", card=card, number=number, length_mm=length_mm, sex="female", **more)


def lab(number, age, card="7"):
    return LabAge(year=2019, species="sockeye", stage="adult", card=card, number=number, age=age)


async def test_lab_ages_are_typed_by_card_cleared_and_typed_again(site, weir):
    project, person = await weir(
        tally("07-01", 100), sample(1, 500), sample(2, 560), sample(3, 580)
    )
    url = f"{project.url}/weir/lab?card=7"
    assert "3 fish still to age" in await person.reads(url)
    await person.post(url, {"age1": "1.2", "age2": "1.3", "age3": "R"})
    assert "1.3 1 50.0%" in await person.reads(f"{project.url}/weir/ages")

    assert "1 fish still to age" in words(await person.post(url, {"age3": "", "was3": "R"}))
    await person.post(url, {"age3": "1.3"})
    assert "1.3 2 66.7% 32.8% 67 570.0" in await person.reads(f"{project.url}/weir/ages")


async def test_a_number_used_twice_is_flagged_and_gets_no_age(site, weir):
    project, person = await weir(
        *(tally("07-01", 100), sample(1, 500), sample(2, 520), sample(3, 560), sample(3, 570, "7")),
        *(lab(1, "1.2"), lab(2, "1.2"), lab(3, "1.3"), lab(9, "1.3")),
    )
    page = await person.reads(f"{project.url}/weir/ages")
    assert "Used twice card 7 number 3" in page
    assert "match no fish card 7 number 9" in page
    assert "1.2 2 100.0%" in page
    [item] = await attention(site.database, project)
    assert item.text == "1 scale number used twice (Sockeye adults)"
    assert "Used twice Correct" in await person.reads(item.url)


async def test_smolt_are_estimated_by_age_alone_with_their_weights(weir):
    smolt = [
        fish("05-01", maturity="smolt", age="1", length_mm=length, weight_g=weight)
        for length, weight in ((70, 3.0), (80, 4.0))
    ]
    project, person = await weir(tally("05-01", 500, maturity="smolt"), *smolt)
    assert "1 2 100.0% 0.0% 500 75.0 5.0 3.50" in await person.reads(f"{project.url}/weir/ages")


async def test_the_list_of_heads_shows_numbers_that_are_missing_or_repeated(weir):
    kept = [fish("09-01", "coho", fate="kept", head=head) for head in ("12", "12", None)]
    project, person = await weir(*kept, fish("09-01", "coho", adipose="present"))
    page = await person.reads(f"{project.url}/weir/heads")
    assert (page.count("12 (used twice)"), page.count("No number"), page.count("Coho")) == (2, 1, 3)


async def test_the_sample_size_page_gives_the_plans_sizes(weir):
    project, person = await weir()
    url = f"{project.url}/weir/sizes"
    assert "Take scales from 600 fish to age 510" in await person.reads(url)
    assert "Cannot be more than the run" in words(await person.get(f"{url}?run=50&marked=60"))
