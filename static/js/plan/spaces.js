// Draws a floor's spaces and doors from the server's data. Spaces that look alike share one path, and
// only those in view get labels, so that thousands stay quick.

import { areaOf, boxOf, distance, isNear, pathOf, pointsOf, spotIn } from "./geometry.js";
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

/** A line of type, as a box in pixels on the screen. `lines` lowers it from the spot. */
function label(words, { x, y }, size, style, lines = 0) {
  return { words, size, style, x: (x - view.x) / view.pixel, y: (y - view.y) / view.pixel + lines * size, width: size * widthOf(words), depth: size };
}

const collides = (a, b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 2 && Math.abs(a.y - b.y) < (a.depth + b.depth) / 2 + 1;

/** At a type size of 1. */
function widthOf(words) {
  if (!widths.has(words)) widths.set(words, ruler.measureText(words).width / 100);
  return widths.get(words);
}

const sizeFor = (words, { spot }, most) => Math.min(most, (spot.width / view.pixel - 3) / widthOf(words), spot.depth / view.pixel / 1.2);

function labelsIn(space) {
  const isRoom = space.use === "room";
  const [first, second] = isRoom ? [space.room ?? space.name, space.clinic ?? space.label] : [space.label ?? space.name];
  const size = sizeFor(first, space, isRoom ? TYPE.largest : TYPE.second);
  if ((space.room && !isRoom) || size < TYPE.smallest) return [];
  const saysMore = second && (second === space.clinic || !first.startsWith(second));
  const small = saysMore && space.spot.depth > 26 * view.pixel ? sizeFor(second, space, TYPE.second) : 0;
  if (small < TYPE.smallest) return [label(first, space.spot, size, isRoom ? "number" : "words")];
  return [label(first, space.spot, size, "number", -0.5), label(second, space.spot, small, "words", 0.75)];
}

/** A clinic whose name does not fit in most of its rooms is named once across them, clear of other clinics and of stairs. */
function clinicLabels(own) {
  const placed = [];
  const marks = [...document.querySelectorAll("#waypoints .shaft")].map(({ dataset: { x, y } }) =>
    ({ x: (x - view.x) / view.pixel, y: (y - view.y) / view.pixel, width: 14, depth: 10 }));
  const clinics = [...Map.groupBy([...own.keys()].filter(({ colour }) => colour), ({ clinic }) => clinic)];
  for (const [clinic, held] of clinics.sort((a, b) => a[1].length - b[1].length)) {
    if (held.filter((space) => own.get(space).length === 2).length > held.length / 2) continue;
    const middle = boxOf(held.map(({ spot }) => spot));
    const spots = held.map(({ spot }) => spot).sort((a, b) => distance(a, middle) - distance(b, middle));
    const tries = [0, 1.2, -1.2].flatMap((lines) => spots.map((spot) => label(clinic, spot, TYPE.second, "holder", lines)));
    const clearOf = (boxes) => tries.find((each) => !boxes.some((other) => collides(each, other)));
    const free = clearOf([...placed, ...marks]) ?? clearOf(placed);
    if (free) placed.push(free);
  }
  return placed;
}

/** The rectangles, such as an entrance's spot in a hall, as boxes on the screen. They have their own labels. */
const plainRooms = () =>
  [...document.getElementById("rooms").children].map(({ dataset: { x, y, width, depth } }) =>
    ({ x: (x - view.x) / view.pixel, y: (y - view.y) / view.pixel, width: width / view.pixel, depth: depth / view.pixel }));

function drawLabels() {
  const screen = viewed();
  const own = new Map(fabric.spaces.filter(({ spot, use }) => use !== "ignored" && isNear(spot, screen)).map((space) => [space, labelsIn(space)]));
  const clinics = clinicLabels(own);
  const taken = [...clinics, ...plainRooms()];
  const clear = [...own.values()].filter((lines) => !lines.some((line) => taken.some((other) => collides(line, other)))).flat();
  const texts = [...clear, ...clinics].map(({ words, size, style, x, y }) =>
    element("text", { x: x.toFixed(1), y: (y + 0.35 * size).toFixed(1), class: style, "font-size": size.toFixed(1) }, words));
  const transform = `translate(${view.x} ${view.y}) scale(${view.pixel})`;
  document.getElementById("labels").replaceChildren(element("g", { transform }, ...texts));
}

sheet.addEventListener("plan:viewed", drawLabels);
