"""One language at one width. Set SCREENSHOTS to a folder, to keep a picture of each checked view."""

import os

import pytest

from tests.web.accessibility import serious_findings
from web.rendering import messages

WIDTHS = {"desk": {"width": 1280, "height": 800}, "phone": {"width": 375, "height": 700}}
EVERY_SCREEN = pytest.mark.parametrize(
    ("language", "width"), [(each, width) for each in ("ar", "en") for width in WIDTHS]
)


class Screen:
    def __init__(self, open_page, node_modules, language, width):
        self.language, self.width, self.node_modules = language, width, node_modules
        self.page = open_page(
            locale=language, viewport=WIDTHS[width], permissions=["clipboard-read", "clipboard-write"]
        )
        self.page.set_default_navigation_timeout(180_000)  # a first search compiles the kernels

    def says(self, key):
        return messages()[key][self.language]

    def button(self, key):
        return self.page.get_by_role("button", name=self.says(key), exact=True)

    def link(self, key):
        return self.page.get_by_role("link", name=self.says(key), exact=True)

    def field(self, key):
        return self.page.get_by_label(self.says(key), exact=True).locator("visible=true")

    def check(self, view):
        """axe-core finds nothing serious, and nothing is wider than the screen."""
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.wait_for_timeout(700)
            self.page.screenshot(path=f"{folder}/{view}-{self.language}-{self.width}.png")
        assert serious_findings(self.page, self.node_modules) == [], view
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), view
