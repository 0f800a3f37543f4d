"""Edits, saving and outside changes, in a real browser. EDITOR_PAGE_STREAMS sets how many streams are run."""

import codecs
import os
from contextlib import contextmanager

import pytest
from editor_pages import click_map, press, row, type_into
from editor_streams import START, Stream
from editors import MISSION, editing
from playwright.sync_api import expect

from uav_surveillance_planner.editor.live_plan import LivePlan

AREA = "- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}\n"
WEIR = "- {name: weir, x: 900, y: 300}\n"
# Delays each request and each reply, loses some of both, and holds all back while `window.isHeld`.
BAD_LINK = """(seed) => {
  let state = seed + 1;
  const draw = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
  const fetchWell = window.fetch;
  window.fetch = async (address, options) => {
    if (!/^api\\/(do\\/|status|mission)/.test(address)) return fetchWell(address, options);
    await sleep(20 * draw());
    while (window.isHeld) await sleep(10);
    if (draw() < 0.02) throw new TypeError("lost");
    const reply = await fetchWell(address, options);
    await sleep(80 * draw());
    if (address.includes("do/") && draw() < 0.1) throw new TypeError("lost");
    return reply;
  };
}"""
# The page's own `Server` is caught when it next tells of something.
CATCH_SERVER = """async () => {
  const { Server } = await import(new URL("mission/server.js", document.querySelector("script[src$='main.js']").src));
  await new Promise((caught) => {
    Server.prototype.dispatchEvent = function (event) {
      if (this.mission) caught((window.server = this));
      return EventTarget.prototype.dispatchEvent.call(this, event);
    };
  });
}"""
EDIT = """([name, corner, edits]) => {
  const thing = server.mission.things.find((each) => each.name === name);
  const id = name && (corner === null ? thing.id : thing.runs[0].corners[corner]);
  server.edit(edits.map((edit) => ({ thing: id, ...edit })));
}"""


@pytest.fixture(autouse=True)
def _no_planning(monkeypatch):
    monkeypatch.setattr(LivePlan, "follow", lambda *_: None)


def save(page, editor):
    page.keyboard.press("Control+s")
    expect(page.locator("h1")).to_have_text("mission.yaml")
    return editor.path.read_text()


def delete(page, name):
    row(page, name).click()
    page.keyboard.press("Delete")


def hold(page):
    page.evaluate(BAD_LINK, 0)
    page.evaluate("window.isHeld = true")


def open_beside(page, address):
    other = page.context.new_page()
    other.goto(address)
    expect(other.locator("h1")).to_contain_text("mission.yaml")
    return other


def test_a_delete_shows_at_once_and_a_second_takes_nothing_more(open_editor):
    page, editor = open_editor(MISSION + AREA)
    hold(page)
    delete(page, "weir")
    page.keyboard.press("Delete")
    expect(row(page, "weir")).to_be_hidden()
    row(page, "mill").click()
    page.locator("#selection").get_by_role("button", name="Delete").dblclick()
    page.evaluate("window.isHeld = false")
    assert save(page, editor) == MISSION.partition(WEIR)[0] + "# the far one\n" + AREA


def test_keys_and_then_delete_at_once_move_no_other_thing(open_editor):
    page, editor = open_editor()
    page.locator('.handle[aria-label="weir"]').click()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Delete")
    page.wait_for_timeout(500)
    assert save(page, editor) == MISSION.replace(WEIR, "")


def test_a_file_keeps_its_comments_its_mark_and_its_line_ends(open_editor):
    def as_windows(text):
        return codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode()

    zones = "keep_out:\n# Agreed with the tower\n- {name: mast, x: 50, y: 900, radius: 30}\n"
    page, editor = open_editor(as_windows(MISSION + zones).decode())
    delete(page, "mast")
    save(page, editor)
    assert editor.path.read_bytes() == as_windows(MISSION + "# Agreed with the tower\n")


def test_undo_leaves_what_another_program_wrote(open_editor):
    page, editor = open_editor()
    delete(page, "weir")
    editor.path.write_text(save(page, editor) + AREA)
    expect(row(page, "plot")).to_be_visible()
    press(page, "Undo")
    assert save(page, editor) == MISSION + AREA
    expect(page.locator("#undo")).to_be_disabled()


def test_the_undo_of_an_edit_that_is_then_dropped_takes_back_no_other(open_editor):
    page, editor = open_editor(MISSION + AREA)
    delete(page, "plot")
    save(page, editor)
    hold(page)
    row(page, "weir").click()
    page.locator('.handle[aria-label="weir"]').press("ArrowRight")
    page.keyboard.press("Control+z")
    editor.path.write_text(MISSION.replace(WEIR, ""))
    page.evaluate("window.isHeld = false")
    expect(page.locator("#notice")).to_contain_text("An edit was dropped")
    assert save(page, editor) == MISSION.replace(WEIR, "")


def test_a_drawing_that_is_not_finished_is_saved_too(open_editor):
    page, editor = open_editor()
    press(page, "Area")
    click_map(page, (300, 300), (400, 300), (400, 400))
    with page.expect_response("**/do/save"):
        page.keyboard.press("Control+s")
    assert "area 1" in editor.path.read_text()


def test_a_clash_with_another_program_is_asked_about(open_editor):
    page, editor = open_editor()
    row(page, "weir").click()
    type_into(page, "Name", "sluice")
    page.reload()
    expect(row(page, "sluice")).to_be_visible()
    editor.path.write_text(MISSION.replace("weir,", "lock,") + AREA)
    expect(row(page, "plot")).to_be_visible()
    expect(page.locator("#conflict")).to_contain_text("both changed sluice. Its other changes are already here.")
    press(page, "Take the file's")
    expect(row(page, "lock")).to_be_visible()
    assert "sluice" in editor.path.with_name("mission.other-1.yaml").read_text()


def test_a_broken_or_removed_file_is_told_of_for_as_long_as_it_is_so(open_editor):
    page, editor = open_editor()
    with page.expect_response("**/do/edit"):
        delete(page, "weir")
    editor.path.write_text("targets: [")
    expect(page.locator("#conflict")).to_contain_text("not valid YAML")
    page.keyboard.press("Control+s")
    expect(page.locator("#notice")).to_contain_text("first choose")
    editor.path.unlink()
    expect(page.locator("#notice span")).to_have_text(
        "mission.yaml was removed by another program. Save writes it again."
    )
    editor.path.write_text(MISSION)
    expect(page.locator("#banners")).to_be_hidden()


def test_a_form_that_comes_after_its_thing_is_let_go_is_dropped(open_editor):
    page, _ = open_editor()
    held = []
    page.route("**/api/form", lambda route: held.append(route))
    with page.expect_request("**/api/form"):
        row(page, "weir").click()
    page.keyboard.press("Escape")
    expect(page.locator("#selection")).to_be_hidden()
    with page.expect_request_finished(lambda request: request.url.endswith("/form")):
        held[0].continue_()
    expect(page.locator("#selection input")).to_have_count(0)


def test_undo_and_redo_show_at_once_while_the_server_is_stopped(open_editor):
    page, editor = open_editor(MISSION + AREA)
    editor.stop()
    expect(page.locator("#phase")).to_have_text("Not connected")
    delete(page, "plot")
    delete(page, "weir")
    for key in ("Control+z", "Control+z", "Control+y"):
        page.keyboard.press(key)
    expect(row(page, "weir")).to_be_visible()
    expect(row(page, "plot")).to_be_hidden()
    editor.start()
    other = open_beside(page, editor.address)
    expect(page.locator("#offline")).to_be_hidden()
    assert save(page, editor) == MISSION
    expect(row(other, "plot")).to_be_hidden()


@pytest.mark.parametrize("is_closed", [False, True])
def test_what_is_done_while_the_server_is_stopped_is_delivered_to_the_next(open_editor, is_closed):
    page, editor = open_editor()
    editor.stop()
    delete(page, "mill")
    press(page, "Point")
    click_map(page, (400, 300))
    expect(row(page, "point 1")).to_be_visible()
    expect(page.locator("#offline")).to_contain_text("Not yet delivered: 2 changes, kept in this browser")
    other = page.context.new_page()
    if is_closed:
        page.close()
    editor.start()
    other.goto(editor.address)
    expect(row(other, "point 1")).to_be_visible()
    if not is_closed:
        expect(page.locator("#offline")).to_be_hidden()
    text = save(other, editor)
    assert (text.count("point "), "mill" in text, WEIR in text) == (1, False, True)


def test_two_pages_leave_one_anothers_waiting_edits_alone(open_editor):
    page, editor = open_editor(MISSION + AREA)
    hold(page)
    delete(page, "weir")
    other = open_beside(page, editor.address)
    delete(other, "mill")
    assert WEIR in save(other, editor)
    page.evaluate("window.isHeld = false")
    expect(row(other, "weir")).to_be_hidden()
    expect(row(page, "mill")).to_be_hidden()


def test_two_editors_on_one_file_keep_a_draft_each(open_editor):
    page, editor = open_editor(MISSION + AREA)
    with page.expect_response("**/do/edit"):
        delete(page, "weir")
    with editing(editor.path, None) as second:
        other = open_beside(page, second.address)
        expect(row(other, "weir")).to_be_visible()
        delete(other, "plot")
        assert save(other, second) == MISSION
    editor.stop()
    editor.start()
    page.goto(editor.address)
    expect(page.locator("#notice")).to_contain_text("restored")
    assert save(page, editor) == MISSION.replace(WEIR, "")


class User:
    """Works the page over a bad link, and never waits for the server between edits."""

    def __init__(self, page, editor, seed):
        self.page = page
        self.editor = editor
        self.is_ahead = False
        page.add_init_script(f"({BAD_LINK})({seed} + (sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 99))")
        self.reload()

    def reload(self):
        self.page.reload()
        self.page.evaluate(CATCH_SERVER)

    def edit(self, name, corner, edits):
        # Only the server knows what an undo brings back, so the user waits to see it before editing on.
        if self.is_ahead:
            self.settle()
        self.page.evaluate(EDIT, [name, corner, edits])

    def act(self, action):
        keys = {"undo": "Control+z", "redo": "Control+y", "save": "Control+s"}
        if action in keys:
            self.page.keyboard.press(keys[action])
        else:
            self.page.locator(f"#{action.replace('_', '-')}").click()
        self.is_ahead |= action in ("undo", "redo")

    def settle(self):
        self.is_ahead = False
        return self.page.evaluate("server.settled().then(() => server.status)")

    def shown(self):
        return set(self.page.evaluate("server.mission.things.map((thing) => thing.name)")) - {"launch"}

    @contextmanager
    def hold(self):
        self.page.evaluate("window.isHeld = true")
        yield
        self.page.evaluate("window.isHeld = false")

    @contextmanager
    def restart(self):
        self.editor.stop()
        yield
        self.editor.start()
        open_beside(self.page, self.editor.address).close()


@pytest.mark.parametrize("seed", range(int(os.environ.get("EDITOR_PAGE_STREAMS", "2"))))
def test_over_a_bad_link_the_file_always_equals_the_models(open_editor, seed):
    page, editor = open_editor(START)
    Stream(seed, User(page, editor, seed), editor.path).run(16)
