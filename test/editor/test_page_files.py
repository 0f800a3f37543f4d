"""Adding files, in a real browser."""

from editor_pages import planned, press
from playwright.sync_api import expect


def test_a_dropped_spreadsheet_becomes_targets(open_editor):
    page, _ = open_editor(None)
    page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["name,lat,lon\\nbarn,47.39,8.54\\nsilo,47.395,8.55\\n"], "sites.csv"));
        document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }""")
    press(page, "Add")
    planned(page)
    expect(page.get_by_label("silo", exact=True)).to_be_in_viewport()
