"""What a user does to the editor's page, in a real browser."""

from playwright.sync_api import expect

from uav_surveillance_planner import load_mission

HOSTILE = "<img src=x onerror=document.title='run'>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def click_map(page, *pixels):
    for x, y in pixels:
        page.locator("#map").click(position={"x": x, "y": y})


def drag(page, title, right, down):
    """Drag a handle, and wait until the changed mission is drawn."""
    handle = page.locator(f'.handle[aria-label="{title}"]').element_handle()
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=4)
    page.mouse.up()
    handle.wait_for_element_state("hidden")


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
