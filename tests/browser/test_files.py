from playwright.sync_api import expect

from fishtally_sync.creel.fieldwork import Count

SHEET = b"Canyon counts\nWhen;Run;Heads\n3/4/2025;first;12\n3/4/2025;2;14\n"


def test_a_supervisor_imports_a_sheet_in_their_own_layout_and_undoes_it(console, server):
    project = server.add_project()
    console.goto(f"{project.url}/files")
    sheet = {"name": "april.csv", "mimeType": "text/csv", "buffer": SHEET}
    console.get_by_label("One or more files").set_input_files(sheet)
    console.get_by_role("button", name="Upload and check").click()

    console.get_by_label("This sheet holds").select_option("counts")
    console.get_by_label("section Needed").select_option("The same in every row…")
    console.get_by_label("section in every row").fill("Canyon")
    console.get_by_label("anglers Needed").select_option("Heads")
    passes = console.locator(".source", has=console.get_by_label("pass Needed"))
    passes.get_by_label("pass Needed").select_option("Run")
    passes.get_by_text("Codes").click()
    passes.get_by_label("Codes of pass").fill("first = 1")
    console.get_by_role("button", name="Check again").click()

    expect(console.get_by_label("Problems")).to_contain_text("the day first", timeout=60_000)
    console.get_by_label("Date order").select_option("day-first")
    console.get_by_role("button", name="Check again").click()
    console.get_by_role("button", name="Import ").click()
    console.get_by_role("heading", name="Import 1").wait_for()
    counts = server.snapshot(project).records(Count)
    assert [(c.section, str(c.date), c.pass_number, c.anglers) for c in counts] == [
        ("Canyon", "2025-04-03", 1, 12),
        ("Canyon", "2025-04-03", 2, 14),
    ]

    console.on("dialog", lambda dialog: dialog.accept())
    console.get_by_role("button", name="Undo this import").click()
    console.get_by_role("heading", name="Import 1, undone").wait_for()
    assert server.snapshot(project).records(Count) == []
