// The network on one canvas, and what is chosen on another above it.

const rootStyle = getComputedStyle(document.documentElement);
const colour = (name) => rootStyle.getPropertyValue(`--${name}`).trim();
// It darkens and widens, so that it needs no sense of hue.
const RAMP = ["#f0cf86", "#eeb04c", "#e28a24", "#c9640f", "#9e4408", "#6b2a04"];
const MOST_VERTICES_DRAWN = 2500;
const MOST_VERTICES_NAMED = 150;
const MOST_STREETS_NAMED = 40;
const STATES = ["lost", "late", "slower"];

const LINES = {
  harmless: { stroke: colour("harmless"), width: 1 },
  deadEnd: { stroke: colour("deadEnd"), width: 1.2, dash: [3, 2.5] },
  ...Object.fromEntries(RAMP.map((stroke, step) => [`ramp${step}`, { stroke, width: 1.4 + 0.6 * step }])),
  cut: { stroke: colour("cut"), width: 2.6, dash: [6, 3] },
  found: { stroke: colour("found"), width: 9, cap: "round" },
  casing: { stroke: "white", width: 8, cap: "round" },
  after: { stroke: colour("route"), width: 5, cap: "round" },
  before: { stroke: colour("ink"), width: 2.8, dash: [0.1, 7], cap: "round" },
  failed: { stroke: colour("failed"), width: 4, cap: "round" },
};
/** Polygons by their corners and the turn of the first; without corners, circles. */
const MARKS = {
  vertex: { fill: "white", stroke: colour("faint") },
  end: { fill: "white", stroke: colour("route"), width: 3.5 },
  found: { fill: colour("found"), stroke: colour("ink") },
  source: { corners: 3, turn: -0.25, fill: colour("ink"), stroke: "white" },
  target: { corners: 3, turn: 0.25, fill: colour("ink"), stroke: "white" },
  facility: { corners: 4, turn: 0.125, fill: colour("route"), stroke: "white", hasPlus: true },
  lost: { corners: 4, turn: 0, fill: colour("failed"), stroke: "white" },
  late: { fill: colour("late"), stroke: colour("ink") },
  slower: { fill: "#cfe6fb", stroke: colour("route") },
};

// In the order of drawing, so that harmful links lie on top. Most links do little harm, so the root spreads them out.
const layers = { harmless: linksWhere((link) => valueWithout[link] === (shading?.harmless ?? 0)), deadEnd: deadEnds };
RAMP.forEach((_, step) => { layers[`ramp${step}`] = []; });
for (const link of raising) {
  const share = (valueWithout[link] - shading.harmless) / (mostRaised - shading.harmless);
  layers[`ramp${Math.min(RAMP.length - 1, Math.floor(RAMP.length * Math.sqrt(share)))}`].push(link);
}
layers.cut = cuts;

/** `chosen` is a scenario with its routes and marks unpacked; `found` has the links and vertices that were looked up. */
let chosen = null, found = null, nearby = { vertices: [], links: [] };

function cleared(canvas, across = width, down = height) {
  Object.assign(canvas, { width: across * devicePixelRatio, height: down * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
}

function begin(pen, { stroke, width = 1.2, dash = [], cap = "butt", fill = "white" }) {
  Object.assign(pen, { strokeStyle: stroke, lineWidth: width, lineCap: cap, fillStyle: fill }).setLineDash(dash);
  pen.beginPath();
}

function strokeLinks(pen, links, style) {
  let pending = 0;
  begin(pen, style);
  for (const link of links) {
    if (!mayTouch(link, 0, 0, width, height)) continue;
    pen.moveTo(screenX(tail(link)), screenY(tail(link)));
    for (let point = firstBend[link]; point < firstBend[link + 1]; point++) pen.lineTo(screenX(point), screenY(point));
    pen.lineTo(screenX(head(link)), screenY(head(link)));
    // Browsers draw many short paths far faster than one long one.
    if (++pending % 256 === 0) { pen.stroke(); pen.beginPath(); }
  }
  pen.stroke();
}

/** As one line, so that dashes run on over short links. */
function strokeRoute(pen, route, style) {
  begin(pen, style);
  for (const point of route?.line ?? []) pen.lineTo(screenX(point), screenY(point));
  pen.stroke();
}

function mark(pen, kind, x, y, radius) {
  const { corners, turn, hasPlus } = MARKS[kind];
  begin(pen, MARKS[kind]);
  if (!corners) pen.arc(x, y, radius, 0, 2 * Math.PI);
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * (turn + corner / corners);
    pen.lineTo(x + 1.35 * radius * Math.cos(angle), y + 1.35 * radius * Math.sin(angle));
  }
  pen.closePath();
  pen.fill();
  pen.stroke();
  if (!hasPlus) return;
  pen.fillStyle = "white";
  for (const [dx, dy] of [[0.6, 0.17], [0.17, 0.6]]) pen.fillRect(x - dx * radius, y - dy * radius, 2 * dx * radius, 2 * dy * radius);
}

function markVertex(pen, kind, vertex, radius) {
  if (isVisible(vertex)) mark(pen, kind, screenX(vertex), screenY(vertex), radius);
}

function cross(pen, { x, y }, arm = 7) {
  for (const style of [LINES.casing, LINES.failed]) {
    begin(pen, { ...style, width: style.width * arm / 8 });
    for (const side of [-arm, arm]) { pen.moveTo(x - arm, y + side); pen.lineTo(x + arm, y - side); }
    pen.stroke();
  }
}

/** A text that would cover one in `taken` is left out. It is taken to fill a row of small discs. */
function write(pen, taken, text, { x, y, angle = 0 }, font, fill = colour("ink")) {
  pen.font = `${font} system-ui, sans-serif`;
  const half = Math.min(pen.measureText(text).width, 260) / 2, discs = [];
  const margin = half * Math.cos(angle) + 2;
  if (!angle) x = Math.max(margin, Math.min(x, width - margin));
  else if (x < margin || x > width - margin) return false;
  for (let along = -half + 3; along < half + 3; along += 6) discs.push([x + along * Math.cos(angle), y + along * Math.sin(angle)]);
  if (discs.some(([a, b]) => taken.some(([c, d]) => Math.abs(a - c) < 9 && Math.abs(b - d) < 12))) return false;
  taken.push(...discs);
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  begin(pen, { stroke: "white", width: 3.5, fill });
  pen.strokeText(text, 0, 0, 260);
  pen.fillText(text, 0, 0, 260);
  pen.restore();
  return true;
}

function draw() {
  clearTimeout(timer);
  const pen = cleared(network), visible = everyVertex.filter(isVisible), isCrowded = visible.length > MOST_VERTICES_DRAWN;
  // In a crowd, dashes are too short to see, and all but the rare kinds of line get thinner.
  const thinning = Math.min(1, Math.max(0.4, (MOST_VERTICES_DRAWN / visible.length) ** 0.25));
  for (const [name, links] of Object.entries(layers)) {
    const style = LINES[name];
    const isRare = links.length < MOST_VERTICES_DRAWN && name !== "deadEnd";
    strokeLinks(pen, links, isCrowded ? { ...style, dash: [], width: style.width * (isRare ? 1 : thinning) } : style);
  }
  const isNamed = visible.length <= MOST_VERTICES_NAMED;
  if (isNamed) for (const vertex of visible) markVertex(pen, "vertex", vertex, labels ? 2 : 3.2);
  // Among streets, a junction's name or number would only be in the way.
  const vertices = isNamed ? visible.filter((v) => !labels || (labels[v] === names[v] && isNaN(names[v]))) : [];
  const isLabelled = (link) => (streetOf[link] || (isNamed && ids && isNaN(ids[link]))) && mayTouch(link, 0, 0, width, height);
  nearby = { vertices, links: isCrowded ? [] : linksWhere(isLabelled) };
  drawnView = view;
  network.style.transform = "";
  drawOverlay();
}

function drawOverlay() {
  const pen = cleared(overlay);
  network.style.opacity = chosen ? 0.8 : 1;
  strokeLinks(pen, found?.links ?? [], LINES.found);
  if (chosen) {
    for (const style of [LINES.casing, LINES.after]) strokeRoute(pen, chosen.after, style);
    strokeLinks(pen, chosen.links, LINES.failed);
    for (const style of [{ ...LINES.before, stroke: "white", width: 4.6 }, LINES.before]) strokeRoute(pen, chosen.before, style);
    for (const vertex of chosen.pair) markVertex(pen, "end", vertex, 7.5);
    for (const { vertex, state, size } of chosen.marks.toReversed()) markVertex(pen, state, vertex, (chosen.marks.length > 500 ? 1.5 : 2.5) + size / 40);
  }
  for (const [kind, all] of Object.entries(data.terminals)) {
    const shown = all.filter(isVisible);
    if (shown.length <= MOST_VERTICES_DRAWN) for (const vertex of shown) markVertex(pen, kind, vertex, shown.length > 30 ? 4 : 7);
  }
  for (const vertex of found?.vertices ?? []) markVertex(pen, "found", vertex, 7);
  const at = (vertex) => ({ x: screenX(vertex), y: screenY(vertex) });
  const crosses = chosen ? [...chosen.links.map(middle), ...chosen.vertices.map(at)] : [];
  const uncovered = [...chosen?.pair ?? [], ...data.terminals.facility?.filter(isVisible).slice(0, 200) ?? []];
  drawNames(pen, [...crosses, ...uncovered.map(at)].flatMap(({ x, y }) => [[x - 3, y - 3], [x + 3, y + 3]]));
  for (const place of crosses) cross(pen, place);
  showScale();
}

function drawNames(pen, taken) {
  const above = (vertex, by) => ({ x: screenX(vertex), y: screenY(vertex) - by });
  const bold = new Set([...found?.vertices ?? [], ...chosen?.pair ?? []].filter(isVisible));
  for (const vertex of bold) [19, -19, 33, -33].some((by) => write(pen, taken, names[vertex], above(vertex, by), "bold 13px"));
  for (const vertex of nearby.vertices.filter((each) => !bold.has(each) && isVisible(each))) {
    [11, -12, 17, -17].some((by) => write(pen, taken, names[vertex], above(vertex, by), "11px"));
  }
  // Each street is named once, on the longest of its links that has room; what is chosen comes first.
  const named = new Set(), stressed = new Set([...chosen?.links ?? [], ...found?.links ?? []]);
  const weight = ({ link, size }) => size + 1e6 * stressed.has(link);
  const spots = nearby.links.map((link) => ({ link, ...middle(link) })).filter((spot) => weight(spot) > 45);
  for (const { link, x, y, angle } of spots.sort((a, b) => weight(b) - weight(a)).slice(0, 10 * MOST_STREETS_NAMED)) {
    const name = streetName(link) || ids[link], by = stressed.has(link) ? 19 : 8;
    if (named.has(name) || named.size === MOST_STREETS_NAMED || y < 0 || y > height) continue;
    const place = { x: x + by * Math.sin(angle), y: y - by * Math.cos(angle), angle: angle || 1e-9 };
    if (write(pen, taken, name, place, "11px", colour("faint"))) named.add(name);
  }
}

/** A sample of a line or a mark, for the legend and the panel. */
function key(kind) {
  const canvas = Object.assign(document.createElement("canvas"), { className: "key" }), pen = cleared(canvas, 26, 16);
  const lines = kind === "ramp" ? RAMP.map((_, step) => LINES[`ramp${step}`]) : [LINES[kind]];
  if (kind in MARKS) mark(pen, kind, 13, 8, 5.5);
  else if (kind === "failed") cross(pen, { x: 13, y: 8 }, 5);
  else lines.forEach((style, i) => {
    begin(pen, style);
    for (const end of [i, i + 1]) pen.lineTo(2 + 22 * end / lines.length, 8);
    pen.stroke();
  });
  return canvas;
}
