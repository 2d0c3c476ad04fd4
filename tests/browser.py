"""The system's Chromium, confined to loopback, for tests that look at real pages.

Playwright's blocking interface runs an event loop of its own, so keep a browser no longer than one test module.
"""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 90_000
OFFLINE = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-features=MediaRouter,DialMediaRouteProvider",
]


@contextmanager
def chromium():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert program, "no Chromium on PATH: run scripts/setup --dev"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        yield browser
        browser.close()


@contextmanager
def watched_page(browser, **options):
    """A page that fails the block if it logs an error. `options` go to `new_context`: viewport, color_scheme..."""
    defaults = {"viewport": {"width": 1280, "height": 800}, "locale": "en-GB", "service_workers": "block"}
    errors = []

    def note(message):
        if message.type == "error":
            errors.append(f"{message.text} at {message.location['url']}")

    with browser.new_context(**defaults | {"reduced_motion": "reduce"} | options) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(f"{error}\n{error.stack}"))
        yield page
        assert not errors, "the browser's console has errors:\n" + "\n".join(errors)
