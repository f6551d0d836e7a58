"""Runs axe-core on a page."""


def serious_findings(page, node_modules):
    page.evaluate((node_modules / "axe-core" / "axe.min.js").read_text("utf-8"))
    violations = page.evaluate("axe.run({preload: false})")["violations"]
    return [(own["id"], own["nodes"][0]["html"]) for own in violations if own["impact"] in ("serious", "critical")]
