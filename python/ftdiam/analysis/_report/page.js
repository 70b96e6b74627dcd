"use strict";
// Names come from users' files, so they are only ever set as text.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const RAMP = ["#f3c64b", "#f2a33c", "#ea7d2e", "#d85726", "#b5371f", "#831c18"];
const MOST_VERTICES_DRAWN = 2500;
const MOST_VERTICES_NAMED = 150;
const MOST_STOPS_LISTED = 24;
// Above this, a drag or a zoom moves the last picture, and the network is drawn again once it has stopped.
const MOST_EDGES_DRAWN_LIVE = 15000;

function unpack(text, Type) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Type(bytes.buffer);
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// The network

const points = unpack(data.points, Float32Array);
const ends = unpack(data.ends, Uint32Array);
const lengths = unpack(data.lengths, Float64Array);
const everyVertex = Uint32Array.from(data.names.keys());
const tail = (edge) => ends[2 * edge], head = (edge) => ends[2 * edge + 1];
const edgeName = (edge) => `${data.names[tail(edge)]} ${data.directed ? "→" : "–"} ${data.names[head(edge)]}`;

const intact = data.harm.intact, harmValues = unpack(data.harm.values, Float64Array);
const valueWithout = new Float64Array(lengths.length).fill(intact);
unpack(data.harm.edges, Uint32Array).forEach((edge, rank) => { valueWithout[edge] = harmValues[rank]; });
unpack(data.harm.cuts, Uint32Array).forEach((edge) => { valueWithout[edge] = Infinity; });
const mostHarm = harmValues.length ? harmValues[0] - intact : 0;

// Layers are drawn in this order, so that harmful links lie on top.
const layers = [colour("harmless"), colour("cut"), ...RAMP].map((stroke, index) => (
  { stroke, width: [1, 2.2][index] ?? 1.2 + 0.5 * index, edges: [] }
));
valueWithout.forEach((value, edge) => {
  const step = Math.min(RAMP.length - 1, Math.floor(RAMP.length * (value - intact) / mostHarm));
  layers[value === intact ? 0 : value === Infinity ? 1 : 2 + step].edges.push(edge);
});

// In a small network, links that join the same two vertices are bent apart.
const bends = new Int16Array(lengths.length);
if (lengths.length <= MOST_EDGES_DRAWN_LIVE) {
  const bundles = new Map();
  lengths.forEach((_, edge) => {
    const key = [tail(edge), head(edge)].sort().join();
    bundles.set(key, [...bundles.get(key) ?? [], edge].slice(-8));
  });
  for (const bundle of bundles.values()) {
    bundle.forEach((edge, i) => { bends[edge] = (2 * i + 1 - bundle.length) * (tail(edge) < head(edge) ? 1 : -1); });
  }
}

// The view

const stage = byId("stage"), network = byId("network"), overlay = byId("overlay");
let view = { scale: 1, x: 0, y: 0 }, drawnView = null, drawnNames = [], width = 0, height = 0, chosen = null, timer = 0;
const screenX = (vertex) => points[2 * vertex] * view.scale + view.x;
const screenY = (vertex) => points[2 * vertex + 1] * view.scale + view.y;
const isVisible = (v) => screenX(v) >= 0 && screenX(v) <= width && screenY(v) >= 0 && screenY(v) <= height;

function fit(vertices) {
  let left = Infinity, right = -Infinity, top = Infinity, bottom = -Infinity;
  for (const vertex of vertices) {
    const x = points[2 * vertex], y = points[2 * vertex + 1];
    left = Math.min(left, x); right = Math.max(right, x); top = Math.min(top, y); bottom = Math.max(bottom, y);
  }
  const least = 0.5 / Math.sqrt(everyVertex.length), room = (size) => Math.max(size - 110, size / 2);
  const scale = Math.min(room(width) / Math.max(right - left, least), room(height) / Math.max(bottom - top, least));
  view = { scale, x: (width - scale * (left + right)) / 2, y: (height - scale * (top + bottom)) / 2 };
  draw();
}

function zoom(factor, x = width / 2, y = height / 2) {
  const scale = Math.min(Math.max(view.scale * factor, 40), 2e7), by = scale / view.scale;
  moveTo({ scale, x: x - (x - view.x) * by, y: y - (y - view.y) * by });
}

function moveTo(next) {
  view = next;
  byId("tip").hidden = true;
  if (lengths.length <= MOST_EDGES_DRAWN_LIVE) return draw();
  const by = view.scale / drawnView.scale;
  network.style.transform = `translate(${view.x - drawnView.x * by}px, ${view.y - drawnView.y * by}px) scale(${by})`;
  drawOverlay();
  clearTimeout(timer);
  timer = setTimeout(draw, 180);
}

// Drawing

function cleared(canvas) {
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textAlign = "center";
  pen.lineJoin = "round";
  return pen;
}

/** The point halfway along a link; with `reach` 2, the control point of its curve. */
function middle(edge, reach = 1) {
  const x = screenX(tail(edge)), y = screenY(tail(edge)), dx = screenX(head(edge)) - x, dy = screenY(head(edge)) - y;
  const aside = reach * bends[edge] * Math.min(0.1, 5 / (Math.hypot(dx, dy) || 1));
  return [x + dx / 2 - dy * aside, y + dy / 2 + dx * aside];
}

function strokeEdges(pen, edges, stroke, lineWidth) {
  Object.assign(pen, { strokeStyle: stroke, lineWidth, lineCap: lineWidth > 1 ? "round" : "butt" });
  let pending = 0;
  pen.beginPath();
  for (const edge of edges) {
    const x0 = screenX(tail(edge)), y0 = screenY(tail(edge)), x1 = screenX(head(edge)), y1 = screenY(head(edge));
    if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > width || Math.max(y0, y1) < 0 || Math.min(y0, y1) > height) continue;
    pen.moveTo(x0, y0);
    if (bends[edge]) pen.quadraticCurveTo(...middle(edge, 2), x1, y1); else pen.lineTo(x1, y1);
    // Browsers draw many short paths far faster than one long one.
    if (++pending % 256 === 0) { pen.stroke(); pen.beginPath(); }
  }
  pen.stroke();
}

/** The vertices that `edges` visit from `start` on. */
function stops(start, edges) {
  const visited = [start];
  for (const edge of edges) visited.push(tail(edge) === visited.at(-1) ? head(edge) : tail(edge));
  return visited;
}

/** As one line, so that dashes run on over short links. */
function strokeRoute(pen, start, edges, stroke, lineWidth, dash = []) {
  Object.assign(pen, { strokeStyle: stroke, lineWidth, lineCap: "round" }).setLineDash(dash);
  pen.beginPath();
  stops(start, edges).forEach((vertex, i) => {
    if (i) pen.quadraticCurveTo(...middle(edges[i - 1], 2), screenX(vertex), screenY(vertex));
    else pen.moveTo(screenX(vertex), screenY(vertex));
  });
  pen.stroke();
  pen.setLineDash([]);
}

function dot(pen, vertex, radius, fill, stroke, lineWidth = 1.2) {
  Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth }).beginPath();
  pen.arc(screenX(vertex), screenY(vertex), radius, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

function cross(pen, x, y) {
  for (const [strokeStyle, lineWidth] of [["white", 7], [colour("failed"), 3.5]]) {
    Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round" }).beginPath();
    for (const side of [-7, 7]) { pen.moveTo(x - 7, y + side); pen.lineTo(x + 7, y - side); }
    pen.stroke();
  }
}

function write(pen, text, x, y, font) {
  Object.assign(pen, { font: `${font} system-ui, sans-serif`, fillStyle: colour("ink"), strokeStyle: "white", lineWidth: 3 });
  pen.strokeText(text, x, y, 220);
  pen.fillText(text, x, y, 220);
}

function draw() {
  clearTimeout(timer);
  const pen = cleared(network), visible = everyVertex.filter(isVisible), isCrowded = visible.length > MOST_VERTICES_DRAWN;
  for (const { edges, stroke, width } of layers) strokeEdges(pen, edges, stroke, isCrowded ? Math.max(0.7 * width, 0.7) : width);
  const radius = visible.length <= MOST_VERTICES_NAMED ? 3.5 : 1.6, faint = colour("faint");
  if (!isCrowded) for (const vertex of visible) dot(pen, vertex, radius, "white", faint, radius / 3);
  for (const [mark, side] of [["▲", data.sources], ["▼", data.targets]]) {
    const shown = side.filter(isVisible);
    if (shown.length > MOST_VERTICES_DRAWN) continue;
    for (const vertex of shown) write(pen, mark, screenX(vertex), screenY(vertex) + 4, shown.length > 30 ? "9px" : "13px");
  }
  drawnView = view;
  drawnNames = visible.length <= MOST_VERTICES_NAMED ? visible : [];
  network.style.transform = "";
  drawOverlay();
}

function drawOverlay() {
  const pen = cleared(overlay), pair = chosen?.pair ?? [];
  network.style.opacity = chosen ? 0.75 : 1;
  if (chosen) {
    if (chosen.after.edges) {
      strokeRoute(pen, chosen.after.start, chosen.after.edges, "white", 8);
      strokeRoute(pen, chosen.after.start, chosen.after.edges, colour("after"), 5);
    }
    strokeEdges(pen, chosen.edges, colour("failed"), 3);
    if (chosen.before.edges) strokeRoute(pen, chosen.before.start, chosen.before.edges, colour("before"), 3, [0.1, 6.5]);
    for (const vertex of pair) dot(pen, vertex, 6.5, "white", colour("after"), 3.5);
  }
  // A name that would cover an earlier one is left out.
  const taken = [];
  for (const vertex of new Set([...pair, ...drawnNames])) {
    const isEnd = pair.includes(vertex), font = isEnd ? "bold 14px" : "11px";
    const x = screenX(vertex), y = screenY(vertex) - (isEnd ? 13 : 8);
    pen.font = `${font} system-ui, sans-serif`;
    const half = Math.min(pen.measureText(data.names[vertex]).width, 220) / 2;
    if (!isEnd && taken.some((other) => Math.abs(other.y - y) < 11 && Math.abs(other.x - x) < other.half + half)) continue;
    taken.push({ x, y, half });
    write(pen, data.names[vertex], x, y, font);
  }
  for (const edge of chosen?.edges ?? []) cross(pen, ...middle(edge));
  for (const vertex of chosen?.vertices ?? []) cross(pen, screenX(vertex), screenY(vertex));
}

// Pointing

function gap(x, y, x0, y0, x1, y1) {
  const dx = x1 - x0, dy = y1 - y0;
  const along = Math.min(1, Math.max(0, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

function edgeAt(x, y) {
  let found = -1, least = 6;
  for (let edge = 0; edge < lengths.length; edge++) {
    const x0 = screenX(tail(edge)), x1 = screenX(head(edge));
    if (Math.min(x0, x1) > x + 30 || Math.max(x0, x1) < x - 30) continue;
    const half = middle(edge);
    const apart = Math.min(gap(x, y, x0, screenY(tail(edge)), ...half), gap(x, y, ...half, x1, screenY(head(edge))));
    // Among links that are about as near, the harmful one is meant.
    const score = apart - (valueWithout[edge] > intact ? 2 : 0);
    if (score < least) { found = edge; least = score; }
  }
  return found;
}

function showTip(x, y) {
  const edge = edgeAt(x, y), tip = byId("tip"), value = valueWithout[edge];
  tip.hidden = edge < 0;
  if (edge < 0) return;
  const harm = value === Infinity ? "disconnects" : value === intact ? "no change" : value;
  tip.textContent = `${edgeName(edge)}\nid ${edge}, length ${lengths[edge]}\nIf it fails alone: ${harm}`;
  tip.style.left = `${Math.max(0, Math.min(x + 14, width - tip.offsetWidth))}px`;
  tip.style.top = `${Math.min(y + 14, height - tip.offsetHeight)}px`;
}

let grip = null;
overlay.onpointerdown = (event) => {
  grip = { x: event.offsetX - view.x, y: event.offsetY - view.y };
  overlay.setPointerCapture(event.pointerId);
};
overlay.onpointerup = overlay.onpointercancel = () => { grip = null; };
overlay.onpointerleave = () => { byId("tip").hidden = true; };
overlay.onpointermove = ({ offsetX: x, offsetY: y }) => {
  if (grip) moveTo({ scale: view.scale, x: x - grip.x, y: y - grip.y }); else showTip(x, y);
};
overlay.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
}, { passive: false });
byId("zoom-in").onclick = () => zoom(1.6);
byId("zoom-out").onclick = () => zoom(1 / 1.6);
byId("zoom-all").onclick = () => fit(everyVertex);
byId("zoom-route").onclick = () => {
  const [before, after] = [chosen.before, chosen.after].map((route) => new Set(route.edges));
  const changed = after.size ? [...before, ...after].filter((edge) => before.has(edge) !== after.has(edge)) : [];
  const vertices = [...chosen.vertices, ...[...chosen.edges, ...changed].flatMap((edge) => [tail(edge), head(edge)])];
  fit(vertices.length ? vertices : everyVertex);
};

// The panel

function shortened(items, separator) {
  if (items.length <= MOST_STOPS_LISTED) return items.join(separator);
  return [...items.slice(0, 5), `(${items.length - 10} more)`, ...items.slice(-5)].join(separator);
}

function describe(row) {
  const line = (key, title, text) => element("p", key, element("i", key), element("b", "", title), element("small", "", text));
  const failed = [...row.vertices.map((vertex) => data.names[vertex]), ...row.edges.map(edgeName)];
  const lines = [line("failed", "Failed", shortened(failed, ", ") || "nothing")];
  if (row.pair.length) {
    const [source, target] = row.pair.map((vertex) => data.names[vertex]);
    lines.unshift(element("p", "pair", "Worst pair: ", element("b", "", source), " to ", element("b", "", target)));
    for (const [key, title] of [["before", "Before"], ["after", "After"]]) {
      const route = row[key], names = route.edges ? stops(route.start, route.edges).map((v) => data.names[v]) : [];
      lines.push(line(key, `${title}: ${route.edges ? route.length : "no route"}`, shortened(names, " › ")));
    }
  }
  if (row.note) lines.push(element("p", "", `In all: ${row.note}`));
  if (row.pairsCut) lines.push(element("p", "", `Pairs cut apart: ${row.pairsCut.toLocaleString("en")}`));
  return lines;
}

function choose(row, button) {
  chosen = row;
  for (const other of byId("rows").querySelectorAll("button")) other.setAttribute("aria-pressed", other === button);
  byId("zoom-route").disabled = !row;
  const hint = "Choose a scenario to see what fails, and the route of the worst pair before and after.";
  byId("detail").replaceChildren(...row ? describe(row) : [element("p", "", hint)]);
  if (row && width && ![...row.pair, ...row.vertices, ...row.edges.map(tail)].every(isVisible)) fit(everyVertex);
  else drawOverlay();
}

function showList(list, tab) {
  for (const other of byId("tabs").children) other.setAttribute("aria-pressed", other === tab);
  const buttons = list.rows.map((row, index) => {
    const cells = Object.entries({ rank: String(index + 1), name: row.name, value: row.value, increase: row.increase });
    const button = element("button", row.isOver ? "row over" : "row", ...cells.map(([key, text]) => element("span", key, text)));
    button.title = row.name;
    button.onclick = () => (row === chosen ? choose(null) : choose(row, button));
    return button;
  });
  const more = list.total - buttons.length;
  const note = more > 0 ? `and ${more.toLocaleString("en")} more` : buttons.length ? "" : "None.";
  byId("rows").replaceChildren(...buttons, element("p", "", note));
  choose(null);
}

byId("rows").onkeydown = (event) => {
  const next = { ArrowDown: event.target.nextElementSibling, ArrowUp: event.target.previousElementSibling }[event.key];
  if (next?.tagName !== "BUTTON") return;
  event.preventDefault();
  next.focus();
  next.click();
};

byId("summary").textContent = data.lines.join(" ");
byId("placement").textContent = data.isMap ? "Placed by coordinates" : "Placed by a layout; not a map";
byId("ramp-text").textContent = `adds up to ${Number(mostHarm.toPrecision(12))}`;
document.querySelector("i.ramp").style.background = `linear-gradient(to right, ${RAMP})`;
const keys = { ramp: mostHarm, cut: layers[1].edges.length, source: data.sources.length, target: data.targets.length };
for (const [key, isUsed] of Object.entries(keys)) byId(`${key}-key`).hidden = !isUsed;
for (const list of data.lists) {
  const tab = element("button", "", list.heading + (list.total === null ? "" : ` (${list.total.toLocaleString("en")})`));
  tab.onclick = () => showList(list, tab);
  byId("tabs").append(tab);
}
byId("tabs").children[Math.max(0, data.lists.findIndex((list) => list.rows.length))].click();
new ResizeObserver(() => {
  ({ clientWidth: width, clientHeight: height } = stage);
  fit(everyVertex);
}).observe(stage);
