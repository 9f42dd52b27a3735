"""axe-core, loaded once for any number of pages."""

from axe_playwright_python.sync_playwright import Axe

# Loaded without a window, as under Node, axe takes the one of the element that it is given.
_LOAD = """() => {
    const module = {exports: {}};
    (function (window) { %s\n}).call({});
    window.axe = module.exports;
    window.inspected = open(location.href);
}"""
# A rule's impact is that of all its findings, so the milder rules need not run.
_RUN = """async () => {
    const mild = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
    const result = await axe.run(inspected.document.documentElement, {
        rules: Object.fromEntries(mild.map((rule) => [rule.id, {enabled: false}])),
        resultTypes: ["violations"],
        selectors: false,
    });
    return result.violations;
}"""


class Inspector:
    """Checks its `page` from a second window, where axe stays compiled and takes half the time."""

    def __init__(self, window):
        self._window = window
        window.goto("/healthz")
        with window.expect_popup() as opened:
            window.evaluate(_LOAD % Axe().axe_script)
        self.page = opened.value
        self.page.wait_for_load_state()

    def serious_violations(self):
        return [
            f"{violation['id']}: {node['html'][:200]}"
            for violation in self._window.evaluate(_RUN)
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"][:3]
        ]
