"""A tablet: real Chromium with touch, reaching the service by a name over plain http.

Under such a name a browser withholds what it grants to localhost, as it does from a Pi.
"""

import shutil
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from support.needs import starts
from support.patience import PATIENCE_S, settles_at

HOST = "axlegauge.test"
SIZES = {"landscape": (1024, 768), "portrait": (768, 1024), "phone": (390, 844)}

expect.set_options(timeout=1000 * PATIENCE_S)

_SMALL_TARGETS = """() => [...document.querySelectorAll("a, button, input, select, summary")]
    .map((one) => (one.type === "radio" ? one.closest("label") : one))
    .filter((one) => one.checkVisibility())
    .filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 48)
    .map((one) => one.outerHTML.slice(0, 120))"""

# Two frames let the charts follow a new size. Colours that are still fading would mislead axe.
_DRAWN = """async () => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const fading = document.getAnimations().filter((one) => one instanceof CSSTransition);
    fading.forEach((one) => one.finish());
}"""

# Axe.run would load axe again each time and hand back its whole report, which takes seconds.
_SERIOUS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter((one) => ["serious", "critical"].includes(one.impact))
    .map((one) => [one.id, one.nodes[0].html])"""


@starts("browser")
@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not installed, so the pages were not tested")
    rules = f"--host-resolver-rules=MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=[rules, "--no-proxy-server"]
        )
        try:
            yield browser
        finally:
            browser.close()


class Tablet:
    """`problems` gathers console errors, uncaught exceptions and requests to other hosts."""

    def __init__(self, browser, client, **options):
        width, height = SIZES["landscape"]
        self.context = browser.new_context(
            viewport={"width": width, "height": height},
            has_touch=True,
            locale="en-GB",
            base_url=f"http://{HOST}:{client.base_url.port}",
            **options,
        )
        self.context.set_default_timeout(1000 * PATIENCE_S)
        self.page, self.problems = self.context.new_page(), []
        self.page.on("console", self._note_error)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("dialog", lambda dialog: (self.problems.append("alert"), dialog.dismiss()))
        self.context.on("request", self._note_other_hosts)

    def _note_error(self, message):
        # A slow service is still busy with the last page's jobs, and the page then asks again.
        if message.type == "error" and "status of 429" not in message.text:
            self.problems.append(message.text)

    def _note_other_hosts(self, request):
        if urlsplit(request.url).hostname != HOST:
            self.problems.append(f"a request to {request.url}")

    def open(self, route):
        self.page.goto(f"/#/{route}")
        return self

    def tap(self, name, exact=False):
        target = self.page.get_by_role("button", name=name, exact=exact)
        target.or_(self.page.get_by_role("link", name=name, exact=exact)).first.tap()

    def fill(self, label, text, within=None):
        scope = self.page.get_by_role("article", name=within).first if within else self.page
        scope.get_by_label(label).fill(str(text))

    def choose(self, words):
        self.page.locator("label", has_text=words).first.tap()

    def sees(self, text):
        found = self.page.get_by_text(text).first
        expect(found).to_be_visible()
        return found

    def audit(self):
        """At every size it fits and can be tapped, and in both themes axe finds nothing serious."""
        page = self.page
        if not page.evaluate("'axe' in window"):
            page.evaluate(Axe().axe_script)
        for (name, size), theme in zip(
            reversed(SIZES.items()), ("light", None, "dark"), strict=True
        ):
            page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
            page.emulate_media(color_scheme=theme)
            settles_at(partial(self._flaws, name, with_axe=bool(theme)), [])
        page.emulate_media(color_scheme="light")

    def _flaws(self, size_name, with_axe):
        page = self.page
        page.evaluate(_DRAWN)
        width = page.evaluate("document.documentElement.scrollWidth")
        flaws = [f"{width} px wide"] * (width > SIZES[size_name][0])
        flaws += page.evaluate(_SMALL_TARGETS)
        flaws += page.evaluate(_SERIOUS) if with_axe else []
        return [(size_name, flaw) for flaw in flaws]
