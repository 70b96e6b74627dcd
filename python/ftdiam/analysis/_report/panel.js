// The lists, the search, the legend, and what is said about the chosen scenario.

const MOST_STOPS_LISTED = 24;
const MOST_FOUND = 20;
const count = (number) => number.toLocaleString("en");
const search = byId("search");
let shownList = null;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter(Boolean));
  return made;
}

/** Rows are buttons. Tab reaches one of them, and the arrows choose among them. */
function table(columns, rows) {
  const cells = (texts) => texts.map((text) => element("span", "cell", text));
  const buttons = rows.map(({ lead, name, where, cells: texts, isOver, onChoose }, index) => {
    const title = element("span", "name", name, where && element("small", "", where));
    const button = element("button", isOver ? "row over" : "row", element("span", "rank", lead), title, ...cells(texts));
    Object.assign(button, { title: [name, where].filter(Boolean).join(", "), tabIndex: index ? -1 : 0 });
    button.onclick = () => {
      for (const other of buttons) other.tabIndex = other === button ? 0 : -1;
      for (const other of made.parentNode.querySelectorAll(".row")) other.setAttribute("aria-pressed", other === button);
      onChoose();
    };
    return button;
  });
  const heads = element("div", "columns", element("span", ""), element("span", "name", columns[0]), ...cells(columns.slice(1)));
  const made = element("div", "table", heads, ...buttons);
  made.onkeydown = (event) => {
    const all = [...made.parentNode.querySelectorAll(".row")], at = all.indexOf(event.target);
    const next = all[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: all.length - 1 }[event.key]];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  };
  return rows.length ? made : "";
}

const more = (left, remark = "") => (left > 0 || remark ? element("p", "", left > 0 && `And ${count(left)} more. `, remark) : "");

// The chosen scenario

/** By its streets where they have names, and else by its stops. */
function itinerary({ links, stops }) {
  const roads = links.map(streetName).filter(Boolean);
  const items = (roads.length ? roads : stops.map((vertex) => names[vertex])).filter((name, i, all) => name !== all[i - 1]);
  const isLong = items.length > MOST_STOPS_LISTED;
  return (isLong ? [...items.slice(0, 5), `(${items.length - 10} more)`, ...items.slice(-5)] : items).join(" › ");
}

function describe({ failed, facts, victims, pair, marks, ...routes }, nMarks) {
  const bold = (text) => element("b", "", text), lines = [element("p", "failed", key("failed"), bold("Failed: "), failed)];
  const remark = marks.length < nMarks && ` The map marks only ${count(marks.length)} of the ${count(nMarks)} places.`;
  lines.push(element("p", "facts", facts.join(" "), remark));
  if (pair.length) {
    lines.push(element("p", "pair", victims ? "Route shown: " : "Worst pair: ", bold(names[pair[0]]), " to ", bold(names[pair[1]])));
    for (const [kind, title] of [["before", "Before"], ["after", "After"]]) {
      const route = routes[kind], stops = route && element("small", "", itinerary(route));
      lines.push(element("p", kind, key(kind), bold(`${title}: ${route?.length ?? "no route"}`), stops));
    }
  }
  if (!victims) return lines;
  const rows = victims.rows.map(({ name, state, cells, ends: vertices }) => {
    const lead = Object.assign(key(state), { role: "img", ariaLabel: state, title: state });
    return { lead, name, cells, isOver: state !== "slower", onChoose: () => point({ links: [], vertices }) };
  });
  // Who suffers matters more than the way of one of them.
  lines.splice(2, 0, element("div", "victims", table(victims.columns, rows), more(victims.total - rows.length)));
  return lines;
}

function choose(row) {
  const [before, after] = [row.before, row.after].map((route) => route && { ...follow(route), length: route.length });
  const [vertices, states, sizes] = ["vertices", "states", "sizes"].map((name) => (row.marks ? unpack(row.marks[name]) : []));
  chosen = { ...row, before, after, marks: [...vertices].map((vertex, i) => ({ vertex, state: STATES[states[i]], size: sizes[i] })) };
  found = null;
  byId("zoom-route").disabled = false;
  byId("detail").replaceChildren(...describe(chosen, row.marks?.total));
  byId("detail").scrollTop = 0;
  showChosen();
}

const failedPoints = () => [...chosen.vertices, ...chosen.links.flatMap(shape)];

function showChosen() {
  if (!width) return;
  const routes = [chosen?.before, chosen?.after].flatMap((route) => route?.line ?? []);
  fit(chosen ? [...failedPoints(), ...routes, ...chosen.marks.map(({ vertex }) => vertex)] : []);
}

byId("zoom-route").onclick = () => {
  const [before, after] = [chosen.before, chosen.after].map((route) => new Set(route?.links));
  const changed = after.size ? [...before, ...after].filter((link) => before.has(link) !== after.has(link)) : [];
  fit([...failedPoints(), ...changed.flatMap(shape)], 2);
};

// What was looked up

/** Highlights links and vertices, and moves only if it has to. */
function point(at) {
  found = at;
  const shown = [...at.vertices, ...at.links.flatMap(shape)], isFar = view.scale < 15 * Math.sqrt(names.length);
  if (isFar || !shown.every(isVisible)) fit(shown); else drawOverlay();
}

function chooseOnMap(title, links, vertices) {
  chosen = null;
  byId("zoom-route").disabled = true;
  const worst = links.toSorted((a, b) => valueWithout[b] - valueWithout[a] || 0).slice(0, MOST_FOUND);
  const rows = worst.map((link) => ({
    name: endsOf(link), where: shading ? `${harmOf(link)}; ${sizeOf(link)}` : sizeOf(link), cells: [],
    onChoose: () => point({ links: [link], vertices: [] }),
  }));
  byId("detail").replaceChildren(element("p", "", element("b", "", title)), table([shading?.heading], rows), more(links.length - rows.length));
  point({ links, vertices });
}

/** A click on the map: the link's own scenario if the list has one, and else its facts. */
function chooseLink(link) {
  for (const list of new Set([shownList, ...data.lists])) {
    const rank = list.rows.findIndex((row) => row.links.length === 1 && row.links[0] === link);
    if (rank >= 0) return showList(list, rank);
  }
  for (const row of byId("rows").querySelectorAll(".row")) row.setAttribute("aria-pressed", false);
  chooseOnMap(streetName(link) || endsOf(link), [link], []);
}

// The lists

function scenarios(list, isWanted) {
  const rows = list.rows.map((row, rank) => ({ ...row, lead: String(rank + 1), onChoose: () => choose(row) }));
  return table(isWanted ? list.columns.with(0, list.heading) : list.columns, rows.filter(isWanted ?? Boolean));
}

function pressTab(list) {
  [...byId("tabs").children].forEach((tab, i) => tab.setAttribute("aria-pressed", data.lists[i] === list));
}

function showList(list, rank = 0) {
  shownList = list;
  search.value = "";
  pressTab(list);
  const isEmpty = !list.rows.length && !list.total;
  byId("rows").replaceChildren(scenarios(list), more(list.total - list.rows.length, isEmpty ? "None." : list.remark));
  const button = byId("rows").querySelectorAll(".row")[rank];
  byId("rows").scrollTop = 0;
  button?.click();
  if (rank) button.scrollIntoView({ block: "nearest" });
}

search.oninput = () => {
  const wanted = folded(search.value.trim());
  if (!wanted) return showList(shownList);
  const words = (row) => [row.name, row.where, ...row.pair.map((v) => names[v]), ...row.victims?.rows.map(({ name }) => name) ?? []];
  const lists = data.lists.map((list) => scenarios(list, (row) => words(row).some((word) => folded(word).includes(wanted))));
  const isExact = ({ name }) => folded(name) === wanted;
  const places = findOnMap(wanted, MOST_FOUND).sort((a, b) => isExact(b) - isExact(a)).map(({ name, kind, links, vertices }) => (
    { name, cells: [kind], onChoose: () => chooseOnMap(name, links(), vertices) }
  ));
  const tables = [table(["On the map", ""], places.slice(0, lists.some(Boolean) ? 3 : undefined)), ...lists].filter(Boolean);
  pressTab(null);
  byId("rows").replaceChildren(...tables, more(0, tables.length ? "" : "Nothing has that name."));
};
search.onkeydown = (event) => {
  const first = byId("rows").querySelector(".row");
  if (!first || !["Enter", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  first.focus();
  first.click();
};
document.onkeydown = (event) => {
  if (event.key === "Escape" && search.value) showList(shownList);
  else if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
};

// The start

function legend() {
  const entry = (kind, text) => element("span", "", key(kind), text), hasMarks = data.lists.some((list) => list.rows[0]?.marks);
  const shades = shading ? [
    element("b", "", `${shading.heading}:`),
    layers.harmless.length && entry("harmless", "no change"),
    raising.length && entry("ramp", `${shading.measure} up to ${shade(mostRaised)}`),
    cuts.length && entry("cut", "disconnects"),
    deadEnds.length && entry("deadEnd", "cuts off a dead end"),
  ] : [];
  const marks = [entry("failed", "failed"), entry("before", "route before"), entry("after", "route after")];
  for (const kind of Object.keys(data.terminals)) marks.push(entry(kind, kind));
  if (hasMarks) marks.push(element("b", "", data.terminals.facility ? "Places:" : "Ends of demands:"), ...STATES.map((kind) => entry(kind, kind)));
  return [element("div", "", ...shades), element("div", "", ...marks, element("span", "placement", data.network.placement))];
}

byId("legend").append(...legend());
for (const list of data.lists) {
  const tab = element("button", "", list.heading + (list.total === null ? "" : ` (${count(list.total)})`));
  tab.onclick = () => showList(list);
  byId("tabs").append(tab);
}
showList(data.lists.find((list) => list.rows.length) ?? data.lists[0]);
new ResizeObserver(() => {
  ({ clientWidth: width, clientHeight: height } = stage);
  stage.style.setProperty("--shape", width / height);
  showChosen();
}).observe(stage);
