// Which part of the network is shown, and moving about in it.

// Above this, a drag or a zoom moves the last picture, and the network is drawn again once it has stopped.
const MOST_LINKS_DRAWN_LIVE = 8000;
const stage = byId("stage"), network = byId("network"), overlay = byId("overlay");
let view = { scale: 1, x: 0, y: 0 }, drawnView = null, width = 0, height = 0, timer = 0;

const screenX = (point) => points[2 * point] * view.scale + view.x;
const screenY = (point) => points[2 * point + 1] * view.scale + view.y;
const isVisible = (p) => screenX(p) >= 0 && screenX(p) <= width && screenY(p) >= 0 && screenY(p) <= height;

/** Whether a link may come within this part of the screen. One that bends stays within `reach` of its tail. */
function mayTouch(link, left, top, right, bottom) {
  const x0 = screenX(tail(link)), x1 = screenX(head(link)), slack = reach[link] * view.scale;
  if (Math.max(x0, x1) + slack < left || Math.min(x0, x1) - slack > right) return false;
  const y0 = screenY(tail(link)), y1 = screenY(head(link));
  return Math.max(y0, y1) + slack >= top && Math.min(y0, y1) - slack <= bottom;
}
const reach = new Float32Array(bends.length).map((_, link) => {
  let most = 0;
  for (let i = 2 * firstBend[link]; i < 2 * firstBend[link + 1]; i++) {
    most = Math.max(most, Math.abs(points[i] - points[2 * tail(link) + i % 2]));
  }
  return most;
});

/** The place on the screen halfway along a link, with the link's length and direction there. */
function middle(link) {
  const line = shape(link).map((point) => [screenX(point), screenY(point)]);
  const steps = line.slice(1).map(([x, y], i) => Math.hypot(x - line[i][0], y - line[i][1]));
  const size = steps.reduce((sum, step) => sum + step);
  let left = size / 2, i = 0;
  while (i < steps.length - 1 && left > steps[i]) left -= steps[i++];
  const [x, y] = line[i], dx = line[i + 1][0] - x, dy = line[i + 1][1] - y, along = left / (steps[i] || 1);
  return { x: x + along * dx, y: y + along * dy, size, angle: Math.atan(dy / dx) || 0 };
}

function box(shown) {
  let left = Infinity, right = -Infinity, top = Infinity, bottom = -Infinity;
  for (const point of shown) {
    const x = points[2 * point], y = points[2 * point + 1];
    left = Math.min(left, x); right = Math.max(right, x); top = Math.min(top, y); bottom = Math.max(bottom, y);
  }
  return { left, right, top, bottom };
}
const everything = box(new Uint32Array(points.length / 2).keys());

/** Shows these points, in a square at least `around` typical links wide. If they fill much of the network, all of it. */
function fit(shown = [], around = 10) {
  const least = around / Math.sqrt(names.length), room = (size) => Math.max(size - 90, size / 2);
  const scaleFor = (b, side) => Math.min(room(width) / Math.max(b.right - b.left, side), room(height) / Math.max(b.bottom - b.top, side));
  const part = box(shown), isSmall = shown.length && scaleFor(part, least) > 1.5 * scaleFor(everything, 0.01);
  const { left, right, top, bottom } = isSmall ? part : everything, scale = isSmall ? scaleFor(part, least) : scaleFor(everything, 0.01);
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
  if (lengths.length <= MOST_LINKS_DRAWN_LIVE) return draw();
  const by = view.scale / drawnView.scale;
  network.style.transform = `translate(${view.x - drawnView.x * by}px, ${view.y - drawnView.y * by}px) scale(${by})`;
  drawOverlay();
  clearTimeout(timer);
  timer = setTimeout(draw, 180);
}

/** A round number of metres. As a share of the map's width, it stays right on paper. */
function showScale() {
  if (!data.network.metres) return;
  const perPixel = data.network.metres / view.scale, power = 10 ** Math.floor(Math.log10(140 * perPixel));
  const metres = [5, 2, 1].map((digit) => digit * power).find((round) => round <= 140 * perPixel) ?? power;
  const text = metres < 1000 ? figure(metres, "m") : figure(metres / 1000, "km");
  Object.assign(byId("scale"), { hidden: false, textContent: text }).style.width = `${100 * metres / perPixel / width}%`;
}

// Pointing

function gap(x, y, from, to) {
  const x0 = screenX(from), y0 = screenY(from), dx = screenX(to) - x0, dy = screenY(to) - y0;
  const along = Math.min(1, Math.max(0, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

function linkAt(x, y) {
  let found = -1, least = 6;
  for (const link of linksWhere((each) => mayTouch(each, x - 8, y - 8, x + 8, y + 8))) {
    const apart = shape(link).reduce((near, point, i, line) => (i ? Math.min(near, gap(x, y, line[i - 1], point)) : near), Infinity);
    // Among links that are about as near, the harmful one is meant.
    const score = apart - (valueWithout[link] > shading?.harmless ? 2 : 0);
    if (score < least) { found = link; least = score; }
  }
  return found;
}

function showTip(x, y) {
  const link = linkAt(x, y), tip = byId("tip");
  tip.hidden = link < 0;
  if (link < 0) return;
  tip.textContent = [streetName(link), endsOf(link), sizeOf(link), shading && `${shading.heading}: ${harmOf(link)}`].filter(Boolean).join("\n");
  tip.style.left = `${Math.max(0, Math.min(x + 14, width - tip.offsetWidth))}px`;
  tip.style.top = `${Math.min(y + 14, height - tip.offsetHeight)}px`;
}

let grip = null;
overlay.onpointerdown = (event) => {
  grip = { x: event.offsetX, y: event.offsetY, view };
  overlay.setPointerCapture(event.pointerId);
};
overlay.onpointercancel = () => { grip = null; };
overlay.onpointerup = ({ offsetX: x, offsetY: y }) => {
  const link = grip && Math.hypot(x - grip.x, y - grip.y) < 4 ? linkAt(x, y) : -1;
  grip = null;
  if (link >= 0) chooseLink(link);
};
overlay.onpointerleave = () => { byId("tip").hidden = true; };
overlay.onpointermove = ({ offsetX: x, offsetY: y }) => {
  if (grip) moveTo({ scale: view.scale, x: grip.view.x + x - grip.x, y: grip.view.y + y - grip.y }); else showTip(x, y);
};
overlay.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
}, { passive: false });
overlay.onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const [dx, dy] = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }[event.key] ?? [];
  const button = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "zoom-all" }[event.key];
  if (button) byId(button).click();
  else if (dx !== undefined) moveTo({ scale: view.scale, x: view.x + dx, y: view.y + dy });
  else return;
  event.preventDefault();
};
byId("zoom-in").onclick = () => zoom(1.6);
byId("zoom-out").onclick = () => zoom(1 / 1.6);
byId("zoom-all").onclick = () => fit();
