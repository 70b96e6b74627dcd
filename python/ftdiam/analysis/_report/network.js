"use strict";
// The page's data. Names come from users' files, so the scripts only ever set them as text.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function unpack([kind, text]) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new { u1: Uint8Array, u2: Uint16Array, u4: Uint32Array, f4: Float32Array, f8: Float64Array }[kind](bytes.buffer);
}

const { names, labels, streets, ids } = data.network;
const [points, bends, ends, isOneWay, lengths, streetOf] = (
  ["points", "bends", "ends", "isOneWay", "lengths", "streetOf"].map((name) => unpack(data.network[name]))
);
const everyVertex = new Uint32Array(names.length).map((_, vertex) => vertex);
const tail = (link) => ends[2 * link], head = (link) => ends[2 * link + 1];

// A vertex is the point with its own number. The bends of the links follow.
const firstBend = new Uint32Array(bends.length + 1).fill(names.length);
bends.forEach((count, link) => { firstBend[link + 1] = firstBend[link] + count; });

/** The points of a link, from its tail to its head. */
function shape(link) {
  const line = [tail(link)];
  for (let point = firstBend[link]; point < firstBend[link + 1]; point++) line.push(point);
  line.push(head(link));
  return line;
}

/** A route's links, the vertices that it visits, and all of its points. */
function follow(route) {
  const links = [...unpack(route.links)], stops = [route.start];
  const line = links.flatMap((link) => {
    const along = tail(link) === stops.at(-1) ? shape(link) : shape(link).reverse();
    stops.push(along.at(-1));
    return along;
  });
  return { links, stops, line };
}

// What each link does alone

const shading = data.shading, valueWithout = new Float64Array(lengths.length).fill(shading?.harmless ?? 0);
const [raising, raised, cuts, deadEnds] = ["raising", "values", "cut", "deadEnd"].map((name) => (shading ? unpack(shading[name]) : []));
raising.forEach((link, i) => { valueWithout[link] = raised[i]; });
for (const list of [cuts, deadEnds]) for (const link of list) valueWithout[link] = Infinity;
const mostRaised = raised.reduce((most, value) => Math.max(most, value), 0);

/** As the figures that come with the page: six digits, upwards, and all whole ones. */
function figure(value, unit) {
  const digits = { maximumSignificantDigits: 6, maximumFractionDigits: 0, roundingPriority: "morePrecision" };
  const text = Number(value.toPrecision(15)).toLocaleString("en", { ...digits, roundingMode: "ceil", useGrouping: "min2" });
  return `${text} ${unit}`.trim();
}

/** With every digit where rounding would hide which side of the limit it is on. */
function shade(value) {
  const { limit, unit } = shading, isNear = limit !== null && figure(value, unit) === figure(limit, unit);
  return isNear ? `${value.toLocaleString("en", { maximumSignificantDigits: 17, useGrouping: "min2" })} ${unit}`.trim() : figure(value, unit);
}

function harmOf(link) {
  const value = valueWithout[link];
  if (value === shading.harmless) return "no change";
  return value === Infinity ? "disconnects" : `${shading.measure} ${shade(value)}`;
}

const endsOf = (link) => `${names[tail(link)]} ${isOneWay[link] ? "→" : "–"} ${names[head(link)]}`;
const streetName = (link) => streets[streetOf[link]];

const sizeOf = (link) => `length ${figure(lengths[link], data.unit)}${ids ? `, link ${ids[link]}` : ""}`;

// Search

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const foldedLists = new Map();

/** The positions of the first `most` texts that hold `wanted`; one that is equal to it comes first. */
function matches(texts, wanted, most) {
  if (!foldedLists.has(texts)) foldedLists.set(texts, (texts ?? []).map(folded));
  const plain = foldedLists.get(texts), found = new Set([plain.indexOf(wanted)].filter((at) => at >= 0));
  for (let at = 0; at < plain.length && found.size < most; at++) if (plain[at].includes(wanted)) found.add(at);
  return [...found];
}

function linksWhere(test) {
  const found = [];
  for (let link = 0; link < lengths.length; link++) if (test(link)) found.push(link);
  return found;
}

/** Streets, links and vertices by name. Each can list its links. */
function findOnMap(wanted, most) {
  const vertices = new Set([...matches(names, wanted, most), ...matches(labels, wanted, most)]);
  return [
    ...matches(streets, wanted, most).map((street) => (
      { name: streets[street], kind: "street", vertices: [], links: () => linksWhere((link) => streetOf[link] === street) }
    )),
    ...matches(ids, wanted, most).filter((link) => ids[link] !== streetName(link)).map((link) => (
      { name: ids[link], kind: "link", vertices: [], links: () => [link] }
    )),
    ...[...vertices].map((v) => (
      { name: names[v], kind: "place", vertices: [v], links: () => linksWhere((link) => tail(link) === v || head(link) === v) }
    )),
  ];
}
