"""The HTML report, in a headless browser."""

import itertools
import shutil

import numpy as np
import pytest

import brute
import ftdiam as fd

playwright = pytest.importorskip("playwright.sync_api")

FAILED, AFTER, CUT, MOST_HARM = (209, 17, 43), (8, 119, 201), (123, 63, 179), (131, 28, 24)
COLOUR_AT_EDGE = """([canvas, edge]) => {
    const [x, y] = middle(edge).map(Math.floor);
    return [...document.getElementById(canvas).getContext("2d").getImageData(x, y, 1, 1).data];
}"""


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as session:
        installed = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
        try:
            browser = session.chromium.launch(executable_path=installed)
        except playwright.Error:
            if installed:
                raise
            pytest.skip("Chromium is not installed")
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's report offline. The page must raise no error, open no dialog and fetch nothing."""
    page, faults, path = browser.new_page(offline=True), [], tmp_path / "report.html"
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: None if request.url == path.as_uri() else faults.append(request.url))

    def show(result, **options):
        result.to_html(path, **options)
        page.goto(path.as_uri())
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return page

    yield show
    page.close()
    assert faults == []


def is_painted(page, canvas, edge, colour):
    *found, alpha = page.evaluate(COLOUR_AT_EDGE, [canvas, edge])
    return alpha > 128 and np.abs(np.subtract(found, colour)).max() < 30


def test_links_are_shaded_and_a_scenario_shows_its_routes(show, geant):
    oracle = fd.ExactOracle(geant)
    result = fd.sweep(oracle, 2, top=10, limit=7000)
    page, worst = show(result), result.ranking[0]
    assert "1,653 scenarios" in page.inner_text("header") and "coordinates" in page.inner_text("#legend")
    assert is_painted(page, "network", geant.edge_ids("DE", "CY")[0], MOST_HARM)
    assert is_painted(page, "network", geant.edge_ids("SE", "FI")[0], CUT)
    assert page.locator(".row .value").all_inner_texts() == [str(scenario.value) for scenario in result.ranking]

    explained = oracle.explain(worst.failures)
    longest_detour = max(set(explained.path) - set(explained.intact_path), key=lambda edge: geant.edge(edge)[2])
    assert not is_painted(page, "overlay", longest_detour, AFTER)
    page.locator(".row").first.click()
    assert is_painted(page, "overlay", longest_detour, AFTER)
    assert all(is_painted(page, "overlay", edge, FAILED) for edge in worst.failures)
    assert page.inner_text("#detail .pair") == f"Worst pair: {worst.source} to {worst.target}"
    for key, length, path in (
        ("before", explained.intact_distance, explained.intact_path),
        ("after", worst.value, explained.path),
    ):
        title, stops = page.inner_text(f"#detail p.{key}").splitlines()
        stops = stops.split(" › ")
        assert title.endswith(f": {length}")
        assert [geant.edge_ids(u, v)[0] for u, v in itertools.pairwise(stops)] == path

    page.keyboard.press("ArrowDown")
    assert f"After: {result.ranking[1].value}" in page.inner_text("#detail")
    page.get_by_text("Disconnecting (294)").click()
    page.locator(".row").first.click()
    assert "After: no route" in page.inner_text("#detail") and "and 194 more" in page.inner_text("#rows")


def test_labels_stay_text(show):
    labels = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<!--<script>", "$data &lt; \ud800"]
    graph = fd.Graph(zip(labels, labels[1:] + labels[:1], strict=True))
    groups = {f"<b>{label}": [edge] for edge, label in enumerate(labels)}
    page = show(fd.sweep(fd.ExactOracle(graph), candidates=groups), title="</title><i>$script")
    page.locator(".row").first.click()
    x, y = page.evaluate("middle(0)")
    page.hover("#overlay", position={"x": x, "y": y})
    assert page.title() == page.inner_text("h1") == "</title><i>$script"
    assert page.locator(".row .name").all_text_contents()[:3] == list(groups)[:3]
    for shown in ("#detail", "#tip"):
        assert f"{labels[0]} – {labels[1]}" in page.inner_text(shown)
    assert page.locator("img").count() == 0 and page.locator("script").count() == 2


def test_a_large_network_is_laid_out_and_can_be_zoomed(show):
    graph = brute.grid(100, 100, lambda count: np.random.default_rng(0).integers(1, 100, count))
    result = fd.sweep(fd.ExactOracle(graph, [0, 5], [9999]), top=3)
    page = show(result)
    assert "layout" in page.inner_text("#legend")
    page.locator(".row").first.click()
    whole = page.evaluate("view.scale")
    page.get_by_text("Detour").click()
    page.get_by_label("Zoom in").click()
    page.get_by_label("Zoom out").click()
    page.wait_for_selector("#network:not([style*=transform])")
    assert page.evaluate("view.scale") > whole
    assert is_painted(page, "overlay", result.ranking[0].failures[0], FAILED)


def with_some_coordinates():
    graph = fd.Graph([(0, 1), (1, 2), (2, 0), (2, 0), (2, 3), (3, 3), (4, 5)], directed=True)
    graph._coordinates = np.array([[0, 0], [1e6, 0], [0, 2e6], [np.nan, np.nan], [np.nan, np.inf], [5e5, 5e5]])
    return graph


@pytest.mark.parametrize(
    ("analyse", "says"),
    [
        (lambda g: fd.simulate(fd.ExactOracle(g), 0.02, samples=300), "Chance of disconnection"),
        (lambda g: fd.simulate(fd.ExactOracle(g), 0, samples=3), "Quantiles"),
        (lambda g: fd.sweep(fd.STDiameterOracle(g, ["UK"], ["CY", "EE"], f=1), top=3), "upper bounds"),
        (lambda g: fd.sweep(fd.ExactOracle(g, ["UK"], ["CY"]), candidates="vertices"), "one vertex fails"),
        (lambda g: fd.sweep(fd.ExactOracle(with_some_coordinates(), unreachable="skip")), "are skipped"),
        (lambda g: fd.sweep(fd.ExactOracle(with_some_coordinates())), "even without failures"),
        (lambda g: fd.sweep(fd.ExactOracle(fd.Graph([], vertices=[1])), candidates="vertices"), "1 scenario "),
    ],
)
def test_every_kind_of_result_has_a_report(show, geant, analyse, says):
    page = show(analyse(geant))
    page.locator(".row").last.click()
    page.get_by_text("Detour").click()
    assert says in page.inner_text("header") and "Failed" in page.inner_text("#detail")
    assert page.evaluate("[...points, view.scale, view.x].every(Number.isFinite)")


def test_criticality_shows_the_demand_that_suffers_most(show):
    graph = fd.Graph([("clinic", "a", 1), ("a", "b", 1), ("b", "hospital", 5), ("b", "farm", 1)])
    oracle = fd.DemandOracle.nearest(graph, ["clinic", "hospital"], volumes={"a": 9, "farm": 1}, direction="from")
    page = show(fd.criticality(oracle, top=2))
    assert is_painted(page, "network", 3, CUT) and is_painted(page, "network", 0, MOST_HARM)
    page.locator("#rows button").nth(1).click()
    detail = page.inner_text("#detail")
    assert "clinic › a" in detail and "hospital › b › a" in detail and "delay 48" in detail
    page = show(fd.sweep(oracle))
    page.locator("#rows button").first.click()
    assert "After: 6" in page.inner_text("#detail")


def test_the_worst_case_and_availability_have_reports(show, geant):
    demands = fd.DemandOracle(geant, [("UK", "CY"), ("PT", "FI")])
    for oracle in fd.ExactOracle(geant), demands:
        worst = fd.worst_case(oracle, 2)
        page = show(worst)
        page.locator("#rows button").first.click()
        assert f"After: {worst.value}" in page.inner_text("#detail") and "proven" in page.inner_text("#summary")
        assert is_painted(page, "overlay", worst.failures[0], FAILED)
    page = show(fd.availability(demands, 0.001))
    assert is_painted(page, "network", *geant.edge_ids("SE", "FI"), MOST_HARM)
    page.locator("#rows button").first.click()
    assert "PT to FI" in page.inner_text("#rows") and "available 99.899%" in page.inner_text("#detail")
