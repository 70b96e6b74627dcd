"""The HTML report, in a headless browser."""

import io
import itertools
import re
import shutil
import sys

import numpy as np
import pytest

import brute
import ftdiam as fd

playwright = pytest.importorskip("playwright.sync_api")

FRAME = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
IS_PAINTED = """([canvas, link, style]) => {
    const { x, y } = middle(link), wanted = LINES[style].stroke.match(/\\w\\w/g).map((hex) => parseInt(hex, 16));
    const near = byId(canvas).getContext("2d").getImageData(x - 4, y - 4, 9, 9).data;
    const isLike = (at) => wanted.every((part, i) => Math.abs(near[at + i] - part) < 12);
    return near.some((alpha, at) => at % 4 === 3 && alpha > 60 && isLike(at - 3));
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
    faults, path = [], tmp_path / "report.html"
    page = browser.new_page(offline=True, viewport={"width": 1400, "height": 900})
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: None if request.url == path.as_uri() else faults.append(request.url))

    def show(result, **options):
        result.to_html(path, **options)
        page.goto(path.as_uri())
        page.evaluate(FRAME)
        return page

    yield show
    page.close()
    assert faults == []


def is_painted(page, canvas, link, style):
    """In an undirected graph, a link's number is its edge's id."""
    return page.evaluate(IS_PAINTED, [canvas, link, style])


def cells(page, where):
    return page.eval_on_selector_all(f"{where} .row", "(rows) => rows.map((row) => row.innerText.trim().split('\\n'))")


def middle(page, link):
    return page.evaluate("(link) => (({ x, y }) => ({ x, y }))(middle(link))", link)


def test_links_are_shaded_and_the_worst_scenario_is_chosen(show, geant):
    oracle = fd.ExactOracle(geant)
    result = fd.sweep(oracle, 2, top=10, limit=7000)
    page, worst = show(result, unit="km"), result.ranking[0]
    assert "1,653 scenarios" in page.inner_text("header") and "coordinates" in page.inner_text("#legend")
    assert is_painted(page, "network", geant.edge_ids("DE", "CY")[0], "ramp5")
    assert is_painted(page, "network", geant.edge_ids("SE", "FI")[0], "cut")
    assert [row[2] for row in cells(page, "#rows")] == [str(scenario.value) for scenario in result.ranking]

    explained = oracle.explain(worst.failures)
    assert is_painted(page, "overlay", geant.edge_ids("IL", "LT")[0], "after")
    assert all(is_painted(page, "overlay", edge, "failed") for edge in worst.failures)
    assert page.inner_text("#detail .pair") == f"Worst pair: {worst.source} to {worst.target}"
    for key, length, path in (
        ("before", explained.intact_distance, explained.intact_path),
        ("after", worst.value, explained.path),
    ):
        title, stops = page.inner_text(f"#detail p.{key}").splitlines()
        assert title.endswith(f": {length} km")
        assert [geant.edge_ids(u, v)[0] for u, v in itertools.pairwise(stops.split(" › "))] == path

    page.locator("#rows .row").nth(1).click()
    assert f"After: {result.ranking[1].value}" in page.inner_text("#detail")
    page.get_by_text("Disconnecting (294)").click()
    assert "After: no route" in page.inner_text("#detail") and "And 194 more" in page.inner_text("#rows")
    assert not is_painted(page, "overlay", geant.edge_ids("IL", "LT")[0], "after")
    pairs_cut = [int(row[2]) for row in cells(page, "#rows")]
    assert pairs_cut == sorted(pairs_cut, reverse=True) and pairs_cut[0] > pairs_cut[-1]


def test_the_keyboard_reaches_everything(show, geant):
    result = fd.sweep(fd.ExactOracle(geant))
    page = show(result)

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
        return page.inner_text("#detail")

    assert f"Failed: {result.ranking[1].name}" in press("Tab", "Tab", "Tab", "Tab", "ArrowDown")
    assert f"Failed: {result.ranking[-1].name}" in press("End")
    assert "no route" in press("Shift+Tab", "Enter")
    press("Tab", "Tab", "Tab")
    scale, x = page.evaluate("[view.scale, view.x]")
    press("ArrowLeft")
    assert page.evaluate("view.x") > x
    press("+")
    assert page.evaluate("view.scale") > scale
    press("0")
    assert page.evaluate("[view.scale, view.x]") == [scale, x]
    assert "SE – FI" in press("/", "f", "i", "Enter") and "disconnects; length" in page.inner_text("#detail")
    press("Escape")
    assert page.input_value("#search") == "" and len(cells(page, "#rows")) == result.n_disconnecting


def test_labels_stay_text(show):
    labels = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<!--<script>", "$data &lt; \ud800"]
    graph = fd.Graph(zip(labels, labels[1:] + labels[:1], strict=True))
    groups = {f"<b>{label}": [edge] for edge, label in enumerate(labels)}
    result = fd.criticality(fd.DemandOracle.between(graph, limit=2), candidates=groups)
    page = show(result, title="</title><i>$script", unit="<img src=x>")
    page.hover("#overlay", position=middle(page, 0))
    assert page.title() == page.inner_text("h1") == "</title><i>$script"
    assert [row[1] for row in cells(page, "#rows")][:3] == list(groups)[:3]
    assert f"{labels[0]} – {labels[1]}" in page.inner_text("#tip")
    assert f"{labels[0]} to {labels[1]}" in page.inner_text("#detail") and labels[0] in page.inner_text("#lead")
    page.fill("#search", "<img")
    page.keyboard.press("Enter")
    assert page.locator("img").count() == 0 and page.locator("script").count() == 2


@pytest.fixture
def town(tmp_path):
    """As OSMnx saves it: two arcs for each street. Bow Lane arches 1.1 km to the north of its ends."""
    networkx = pytest.importorskip("networkx")
    corners = {1: (0, 0), 2: (0.02, 0), 3: (0.02, -0.01), 4: (0, -0.01), 5: (0.03, -0.01)}
    streets = [
        (1, 2, "Bow Lane"),
        (2, 3, "Église Road"),
        (3, 4, "['Mill Way', \"St John's\"]"),
        (4, 1, ""),
        (3, 5, "Close"),
    ]
    graph = networkx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((vertex, {"x": x, "y": y}) for vertex, (x, y) in corners.items())
    for u, v, name in streets:
        for tail, head in (u, v), (v, u):
            line = [corners[tail], *[(0.01, 0.01)] * (name == "Bow Lane"), corners[head]]
            shape = f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})"
            graph.add_edge(tail, head, length=1000 + u / 3, name=name, ref="" if name else "B 7", geometry=shape)
    networkx.write_graphml(graph, tmp_path / "town.graphml")
    return fd.read(tmp_path / "town.graphml")


def test_streets_have_their_names_their_shapes_and_a_scale(show, town):
    pytest.importorskip("geopandas")
    page = show(fd.sweep(fd.ExactOracle(town), candidates="links"), unit="m")
    assert {tuple(row[1:3]) for row in cells(page, "#rows")} == {
        ("Bow Lane", "between B 7 and Église Road"),
        ("B 7", "between Bow Lane and Mill Way / St John's"),
        ("Église Road", "between Bow Lane and Mill Way / St John's"),
        ("Mill Way / St John's", "between Église Road and B 7"),
    }
    assert page.evaluate("lengths.length") == 5 and "end of Close" in page.inner_text("#detail")

    bow, west = middle(page, 0), page.evaluate("({ x: screenX(0), y: screenY(0) })")
    assert page.inner_text("#scale") == "500 m"
    metres_a_pixel = 500 / page.locator("#scale").bounding_box()["width"]
    assert (west["y"] - bow["y"]) * metres_a_pixel == pytest.approx(1106, rel=0.02)
    page.hover("#overlay", position=bow)
    assert page.inner_text("#tip").startswith("Bow Lane\n") and "length 1000.34 m" in page.inner_text("#tip")
    page.click("#overlay", position=bow)
    assert "Failed: Bow Lane" in page.inner_text("#detail")

    page.fill("#search", "eglise r")
    page.keyboard.press("Enter")
    assert page.inner_text("#detail b") == "Église Road" and is_painted(page, "overlay", 2, "found")
    page.fill("#search", "nowhere")
    assert page.inner_text("#rows") == "Nothing has that name."


def test_without_the_extra_streets_keep_their_names(show, town, monkeypatch):
    monkeypatch.setitem(sys.modules, "geopandas", None)
    page = show(fd.sweep(fd.ExactOracle(town)))
    assert ["Bow Lane", "one way from B 7 to Église Road"] in [row[1:3] for row in cells(page, "#rows")]
    assert page.is_hidden("#scale") and "coordinates" in page.inner_text("#legend")


def test_a_street_is_shaded_by_what_fails(show):
    """One direction of the street from 0 to 1 does harm, and the other, which comes first, does none."""
    graph = fd.Graph([(1, 0, 1), (0, 1, 1), (0, 2, 2), (2, 1, 2), (0, 2, 3)], directed=True)
    page = show(fd.sweep(fd.ExactOracle(graph, [0], [1])))
    page.hover("#overlay", position=middle(page, 0))
    assert page.inner_text("#tip").endswith("If one direction of a link fails alone: longest distance 4")
    one, other = middle(page, 1), middle(page, 3)
    assert np.hypot(one["x"] - other["x"], one["y"] - other["y"]) > 10


def test_dead_ends_are_faint_and_a_causeway_is_not(show):
    """Two rings, joined by a chain. One has a spur, and the other a spur with a loop at its end."""
    rings = [(start + step, start + (step + 1) % 100) for start in (0, 100) for step in range(100)]
    causeway, spurs = [(0, 200), (200, 201), (201, 100)], [(50, 202), (150, 203)]
    graph = fd.Graph([*causeway, *spurs, (203, 204), (204, 205), (205, 203), *rings])
    for result in fd.sweep(fd.ExactOracle(graph), top=1), fd.criticality(fd.DemandOracle.nearest(graph, [1])):
        page = show(result)
        assert page.evaluate("[[...layers.cut], [...layers.deadEnd]]") == [[0, 1, 2], [3, 4]]
    page.get_by_text("Worst without loss (203)").click()
    assert {row[2] for row in cells(page, "#rows")} == {"0"}


def test_a_large_network_is_laid_out_and_can_be_zoomed(show):
    graph = brute.grid(100, 100, lambda count: np.random.default_rng(0).integers(1, 100, count))
    result = fd.sweep(fd.ExactOracle(graph, [0, 5], [9999]), top=3)
    page = show(result)
    assert "layout" in page.inner_text("#legend") and page.is_hidden("#scale")
    whole = page.evaluate("view.scale")
    page.get_by_text("Detour").click()
    page.get_by_label("Zoom in").click()
    page.get_by_label("Zoom out").click()
    page.wait_for_selector("#network:not([style*=transform])")
    assert page.evaluate("view.scale") > whole
    assert is_painted(page, "overlay", result.ranking[0].failures[0], "failed")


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
        (lambda g: fd.sweep(fd.ExactOracle(fd.Graph([], vertices=[1])), candidates="vertices"), "of 1 vertex"),
    ],
)
def test_every_kind_of_result_has_a_report(show, geant, analyse, says):
    page = show(analyse(geant))
    page.locator("#rows .row").last.click()
    page.get_by_text("Detour").click()
    assert says in page.inner_text("header") and "Failed" in page.inner_text("#detail")
    assert page.evaluate("[...points, view.scale, view.x].every(Number.isFinite)")


def test_the_places_that_suffer_are_listed_and_marked(show):
    graph = fd.Graph([("clinic", "a", 1), ("a", "b", 1), ("b", "hospital", 5), ("b", "farm", 1)])
    people = {"a": 9, "b": 2, "farm": 1}
    oracle = fd.DemandOracle.nearest(graph, ["clinic", "hospital"], volumes=people, limit=5, direction="from")
    page = show(fd.criticality(oracle, top=2), unit="min")
    marks = "chosen.marks.map(({ vertex, state }) => [names[vertex], state])"
    assert is_painted(page, "network", 3, "cut") and is_painted(page, "network", 0, "ramp5")
    assert cells(page, "#detail") == [["farm", "1", "3", "no route"]] and page.evaluate(marks) == [["farm", "lost"]]
    assert page.evaluate("data.terminals.facility.map((vertex) => names[vertex])") == ["clinic", "hospital"]

    page.locator("#rows .row").nth(1).click()
    detail = page.inner_text("#detail")
    assert "clinic › a" in detail and "hospital › b › a" in detail
    assert "Late: 2 places (volume 10). Only slower: 1 place (volume 2). Total delay: 54 volume × min." in detail
    assert cells(page, "#detail") == [["a", "9", "1", "6"], ["farm", "1", "3", "6"], ["b", "2", "2", "5"]]
    assert page.evaluate(marks) == [["a", "late"], ["farm", "late"], ["b", "slower"]]
    page.locator("#detail .row").last.click()
    assert page.evaluate("names[found.vertices[0]]") == "b"

    # A sweep's own limit makes demands late too.
    page = show(fd.sweep(oracle, limit=4))
    assert "After: 6" in page.inner_text("#detail") and "Late: 3 places" in page.inner_text("#detail")


def test_the_worst_case_and_availability_have_reports(show, geant):
    demands = fd.DemandOracle(geant, [("UK", "CY"), ("PT", "FI")])
    for oracle in fd.ExactOracle(geant), demands:
        worst = fd.worst_case(oracle, 2)
        page = show(worst)
        assert f"After: {worst.value}" in page.inner_text("#detail") and "proven" in page.inner_text("#lead")
        assert is_painted(page, "overlay", worst.failures[0], "failed")
    page = show(fd.availability(demands, 0.001))
    assert is_painted(page, "network", *geant.edge_ids("SE", "FI"), "ramp5")
    assert cells(page, "#rows")[0][1:4] == ["PT to FI", "main cause: SE-FI", "99.899%"]
    page.get_by_text("Causes").click()
    assert "Failed: SE-FI" in page.inner_text("#detail") and cells(page, "#detail")[0][0] == "PT to FI"


@pytest.mark.parametrize("lacking", ["protanopia", "deuteranopia"])
def test_colours_need_no_red_or_green(show, geant, lacking):
    """Chromium shows a row of the page's colours as such eyes see them."""
    images = pytest.importorskip("matplotlib.image")
    page = show(fd.sweep(fd.ExactOracle(geant), top=1))
    lines = [f"LINES.{name}.stroke" for name in ("harmless", "ramp2", "ramp5", "cut", "after")]
    marks = [f"MARKS.{name}.fill" for name in ("lost", "late", "slower", "facility")]
    page.context.new_cdp_session(page).send("Emulation.setEmulatedVisionDeficiency", {"type": lacking})
    for styles in lines, marks:
        paint = "(fillStyle, i) => Object.assign(overlay.getContext('2d'), { fillStyle }).fillRect(10 * i, 0, 10, 10)"
        page.evaluate(f"[{', '.join(styles)}].forEach({paint})")
        seen = images.imread(io.BytesIO(page.locator("#overlay").screenshot()))[5, 5::10, :3][: len(styles)]
        assert min(np.linalg.norm(one - other) for one, other in itertools.combinations(seen, 2)) > 0.25


@pytest.mark.parametrize(
    ("network", "weight", "trips"),
    [
        ("road/osmnx/piedmont.graphml", "length", None),
        ("road/tntp/ChicagoSketch_net.tntp", "free_flow_time", "demands/ChicagoSketch_trips.tntp.gz"),
        ("road/dimacs/USA-road-d.NY.gr.gz", "auto", None),
    ],
)
def test_real_networks(show, data, network, weight, trips):
    graph = fd.read(data / network, weight=weight).largest_component()
    limit = {"limit": lambda intact: 3 * intact}
    if trips:
        oracle = fd.DemandOracle(graph, data / trips, **limit)
    else:
        oracle = fd.DemandOracle.nearest(graph, graph.labels[:: graph.n_vertices // 50], **limit)
    result = fd.criticality(oracle, candidates="links", by="delay", top=5)
    page = show(result)
    page.locator("#rows .row").last.click()
    counts = re.findall(r"(?:Lost|Late|Only slower): ([\d,]+) ", page.inner_text("#detail .facts"))
    assert sum(int(count.replace(",", "")) for count in counts) == len(
        oracle.impact(result.ranking[4].failures).demands
    )
    assert not re.search(r"\.\d{7}", page.inner_text("body"))
    assert is_painted(page, "overlay", page.evaluate("chosen.links[0]"), "failed")


def test_the_legend_stays_on_its_side_of_the_limit(show):
    oracle = fd.ExactOracle(fd.Graph([("a", "b", 1), ("a", "b", 123456.25)]))
    assert "up to 123,456.25" in show(fd.sweep(oracle, limit=123456.5)).inner_text("#legend")
    assert "up to 123,457" in show(fd.sweep(oracle, limit=2)).inner_text("#legend")
