// Draws a floor's spaces and doors from the server's data. Spaces that look alike share one path, and
// only those in view get labels, so that thousands stay quick.

import { areaOf, boxOf, distance, isNear, nearest, pathOf, pointsOf, spotIn } from "./geometry.js";
import { element, sheet, view, viewed } from "./view.js";

/** A space has its `rings`, `box`, `area` and label `spot`, and the server's facts. A door is a line. */
export const fabric = { spaces: [], doors: [] };

const LOWEST_FIRST = ["ignored", "circulation", "service", "stairs", "lift", "room"];
const TYPE = { largest: 13, smallest: 8, second: 10.5 };
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "560 100px Inter, sans-serif" });
const widths = new Map();
const source = {};

function spaceOf([facts, pairs]) {
  const rings = pairs.map(pointsOf);
  const box = boxOf(rings[0]);
  return { marks: [], ...facts, rings, box, path: pathOf(rings), area: rings.reduce((sum, ring) => sum + areaOf(ring), 0), spot: spotIn(rings, box) };
}

/** Follow the server's data, if it has changed. */
export function readFabric() {
  const { spaces, doors } = document.getElementById("fabric").dataset;
  if (doors !== source.doors) {
    fabric.doors = JSON.parse(doors).map(([x1, y1, x2, y2]) => ({ from: { x: x1, y: y1 }, to: { x: x2, y: y2 } }));
    const d = fabric.doors.map(({ from, to }) => `M${from.x} ${from.y} ${to.x} ${to.y}`).join("");
    document.getElementById("doors").replaceChildren(element("path", { class: "doorway", d }), element("path", { class: "door", d }));
  }
  if (spaces !== source.spaces) {
    fabric.spaces = JSON.parse(spaces).map(spaceOf);
    drawSpaces();
    drawLabels();
  }
  Object.assign(source, { spaces, doors });
}

function drawSpaces() {
  const paths = (spaces, look, attributes) =>
    [...Map.groupBy(spaces, look).values()].map((alike) => element("path", { ...attributes(alike[0]), d: alike.map(({ path }) => path).join("") }));
  const inOrder = fabric.spaces.toSorted((a, b) => LOWEST_FIRST.indexOf(a.use) - LOWEST_FIRST.indexOf(b.use));
  const fills = paths(inOrder, ({ use, colour }) => use + colour, ({ use, colour }) => ({ class: `space use-${use}`, ...(colour && { fill: colour }) }));
  document.getElementById("spaces").replaceChildren(...fills);
  const marked = fabric.spaces.flatMap(({ marks, path }) => marks.map((mark) => ({ mark, path })));
  document.getElementById("marks").replaceChildren(...paths(marked, ({ mark }) => mark, ({ mark }) => ({ class: mark })));
}

function text(words, { x, y }, size, style, lines = 0) {
  const at = { x: ((x - view.x) / view.pixel).toFixed(1), y: ((y - view.y) / view.pixel + lines * size).toFixed(1) };
  return element("text", { ...at, class: style, "font-size": size.toFixed(1) }, words);
}

/** At a type size of 1. */
function widthOf(words) {
  if (!widths.has(words)) widths.set(words, ruler.measureText(words).width / 100);
  return widths.get(words);
}

const sizeFor = (words, { spot }, most) => Math.min(most, (spot.width / view.pixel - 3) / widthOf(words), spot.depth / view.pixel / 1.2);

function drawLabels() {
  const screen = viewed();
  const inView = fabric.spaces.filter(({ spot, use }) => use !== "ignored" && isNear(spot, screen));
  const [labels, named] = [[], new Set()];
  for (const space of inView) {
    const isShaft = space.room && space.use !== "room";
    const [first, second] = space.use === "room" ? [space.room ?? space.name, space.clinic ?? space.label] : [space.label ?? space.name];
    const size = sizeFor(first, space, space.use === "room" ? TYPE.largest : TYPE.second);
    if (isShaft || size < TYPE.smallest) continue;
    const small = second && (second === space.clinic || !first.startsWith(second)) && space.spot.depth > 26 * view.pixel ? sizeFor(second, space, TYPE.second) : 0;
    const both = small >= TYPE.smallest;
    labels.push(text(first, space.spot, size, space.use === "room" ? "number" : "words", both ? -0.15 : 0.35));
    if (both) labels.push(text(second, space.spot, small, "words", 1.1));
    if (both) named.add(space.clinic);
  }
  // A clinic whose name fits in none of its rooms is named once, across them.
  for (const [clinic, held] of Map.groupBy(inView.filter(({ colour, clinic }) => colour && !named.has(clinic)), ({ clinic }) => clinic)) {
    const middle = boxOf(held.map(({ spot }) => spot));
    const { spot } = nearest(held, (space) => distance(space.spot, middle), Infinity);
    labels.push(text(clinic, spot, TYPE.second, "holder", spot.depth > 26 * view.pixel ? 1.45 : 0.35));
  }
  const transform = `translate(${view.x} ${view.y}) scale(${view.pixel})`;
  document.getElementById("labels").replaceChildren(element("g", { transform }, ...labels));
}

sheet.addEventListener("plan:viewed", drawLabels);
