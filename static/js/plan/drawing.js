// What is on this floor, read from the server's drawing, and the edits that are on their way to it.

import { redrawFrom, save } from "../page.js";
import { fabric, readFabric } from "./spaces.js";
import { sheet } from "./view.js";

export const editor = document.getElementById("editor");
/**
 * A place with a true shape has its spaces as `parts`. It is `loose` when the table of rooms does not list it.
 * `chosen` is { name, loose } for a place, { start, end } for a corridor, or null. The server knows of that one,
 * and only the browser knows the keys of `several`.
 */
export const drawing = { places: [], corridors: [], ghosts: [], chosen: null, several: new Set() };
/** Places and corridors as they will be once saved, so that a quick hand can build on them. */
export const unsaved = new Set();
let requests = 0;

// The page skips the redraw for an edit while later ones wait, so its outcome must stay in view until then.
let savedUnseen = null;
document.addEventListener("htmx:before:swap", (event) => {
  if (event.defaultPrevented) return void (savedUnseen ??= []);
  savedUnseen?.forEach((outcome) => unsaved.delete(outcome));
  savedUnseen = null;
});

export const isSettled = () => requests === 0 && unsaved.size === 0;
export const keyOf = ({ name, loose }) => `${loose ? "space" : "room"} ${name}`;
export const chosenPlace = () => !drawing.several.size && drawing.chosen?.name && drawing.places.findLast((place) => keyOf(place) === keyOf(drawing.chosen));
export const chosenCorridor = () => drawing.chosen?.start && drawing.corridors.find(({ start, end }) => start === drawing.chosen.start && end === drawing.chosen.end);

export function selected() {
  if (!drawing.several.size) return [chosenPlace()].filter(Boolean);
  const byKey = new Map(drawing.places.map((place) => [keyOf(place), place]));
  return [...drawing.several].map((key) => byKey.get(key)).filter(Boolean);
}

export function selectionFields(places = selected()) {
  const names = (loose) => places.filter((place) => place.loose === loose).map(({ name }) => name).join("\n");
  return { rooms: names(false), spaces: names(true) };
}

/** Stairs and lifts have their mark on the plan already, and only gain their outline. */
function withSpaces(marked) {
  const shaped = Map.groupBy(fabric.spaces, ({ room, name }) => keyOf({ name: room ?? name, loose: !room }));
  const places = marked.map((place) => ({ ...place, parts: shaped.get(keyOf(place)) }));
  marked.forEach((place) => shaped.delete(keyOf(place)));
  return [...places, ...[...shaped.values()].map((parts) => {
    const [{ room, name, clinic, spot: { x, y } }] = parts;
    return { name: room ?? name, loose: !room, kind: room ? "room" : "space", clinic, x, y, width: 0, depth: 0, parts };
  })];
}

function placeOf({ dataset: { name, kind, clinic, x, y, width = 0, depth = 0 } }) {
  return { name, kind, clinic, loose: false, x: Number(x), y: Number(y), width: Number(width), depth: Number(depth) };
}

function corridorOf(line) {
  const point = (end) => ({ x: Number(line.getAttribute(`x${end}`)), y: Number(line.getAttribute(`y${end}`)) });
  return { start: line.dataset.start, end: line.dataset.end, from: point(1), to: point(2) };
}

function readDrawing() {
  readFabric();
  const all = (selector, read) => [...sheet.querySelectorAll(selector)].map(read);
  const [places, corridors] = ["kind", "from"].map((field) => [...unsaved].filter((item) => field in item));
  const stored = withSpaces(all("#rooms > g, #waypoints > g", placeOf)).filter(({ name }) => !places.some((place) => place.name === name));
  const corners = corridors.flatMap(({ from, to }) => [from, to]).map(({ x, y }) => ({ kind: "junction", x, y, width: 0, depth: 0 }));
  drawing.places = [...stored, ...places, ...corners];
  drawing.corridors = [...all("#lines > line", corridorOf), ...corridors];
  drawing.ghosts = all("#ghosts > g", placeOf);
  if (!isSettled()) return;
  if (drawing.several.size && !selected().length) drawing.several.clear();
  const panel = editor.querySelector("[data-chosen-place], [data-chosen-start]")?.dataset;
  drawing.chosen = panel ? { name: panel.chosenPlace, loose: "loose" in panel, start: panel.chosenStart, end: panel.chosenEnd } : null;
}

export function announceChange() {
  readDrawing();
  editor.dispatchEvent(new Event("plan:changed"));
}

const address = (path, query) => `${editor.dataset.base}${path}?${new URLSearchParams({ floor: editor.dataset.floor, ...query })}`;

/** Save an edit. `outcome` is the place or corridor to show in the meantime. */
export async function send(path, query, values, outcome, hooks) {
  if (outcome) unsaved.add(outcome);
  requests += 1;
  announceChange();
  const saved = await save(address(path, query), values, hooks);
  requests -= 1;
  if (saved && savedUnseen) savedUnseen.push(outcome);
  else unsaved.delete(outcome);
  announceChange();
  return saved;
}

/** Redraw the page from another address of the editor, after any edits that are under way. */
export async function show(url) {
  requests += 1;
  announceChange();
  await redrawFrom("GET", url);
  requests -= 1;
  announceChange();
}

/** Choose a place or a corridor, or nothing. Do it `quietly` when an edit is about to redraw the page anyway. */
export function choose(thing, { quietly } = {}) {
  const chosen = thing?.name ? { name: thing.name, loose: thing.loose } : thing?.start ? { start: thing.start, end: thing.end } : null;
  const isSame = ["name", "start", "end"].every((field) => chosen?.[field] === drawing.chosen?.[field]) && !chosen?.loose === !drawing.chosen?.loose;
  drawing.several.clear();
  drawing.chosen = chosen;
  if (quietly) return;
  if (isSame) announceChange();
  else show(address("", chosen?.name ? { [chosen.loose ? "space" : "room"]: chosen.name } : chosen));
}
