import re

import pytest


@pytest.fixture
def show(browser, cli, tmp_path):
    """Run a command with --plot, and give its page and the addresses that the page asked for."""
    context = browser.new_context(offline=True)
    errors = []

    def run(*arguments, width=1200, height=760):
        cli(*arguments, "--plot", tmp_path / "map.html")
        page = context.new_page()
        asked = []
        page.route(re.compile("^https?:"), lambda route: (asked.append(route.request.url), route.abort()))
        page.on("pageerror", errors.append)
        page.set_viewport_size({"width": width, "height": height})
        page.goto((tmp_path / "map.html").as_uri())
        # Pictures are all that the page may fetch. Playwright's "networkidle" sometimes never comes for it.
        page.evaluate("Promise.allSettled([...document.images].map(picture => picture.decode()))")
        return page, asked

    yield run
    context.close()
    assert not errors
