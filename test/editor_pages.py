"""What a user does to the editor's page, in a real browser."""

from playwright.sync_api import expect

from uav_surveillance_planner import load_mission

HOSTILE = "<img src=x onerror=document.title='run'>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def click_map(page, *pixels):
    for x, y in pixels:
        page.locator("#map").click(position={"x": x, "y": y})


def handle(page, title):
    return page.locator(f'.handle[aria-label="{title}"]')


def centre(page, title):
    """Return the pixel of the page at which a handle is."""
    box = handle(page, title).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag_from(page, pixel, right, down):
    x, y = pixel
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def drag(page, title, right, down):
    """Drag a handle, and wait until the server has the edit."""
    with page.expect_response("**/do/edit"):
        drag_from(page, centre(page, title), right, down)


def type_into(page, label, text):
    field = page.locator("aside, #finding").get_by_label(label, exact=True).filter(visible=True).first
    field.fill(text)
    field.press("Enter")


def row(page, name):
    return page.locator("#things [role=option]", has_text=name)


def saved(page, editor):
    """Save with the keyboard, which waits its turn behind any edit, and return the mission."""
    with page.expect_response("**/do/save"):
        page.keyboard.press("Control+s")
    expect(page.locator("h1")).to_have_text("mission.yaml")
    return load_mission(editor.path)


def planned(page):
    expect(page.locator("#download")).to_be_enabled()
