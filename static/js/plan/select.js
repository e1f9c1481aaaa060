// The Select tool: choose, move and size. See tools.js for what a tool is.

import { announceChange, choose, chosenPlace, drawing, editor, keyOf, selected, send, unsaved } from "./drawing.js";
import { gripDrag, saveShift, shifted, shifting } from "./reshaping.js";
import { lassoing, toggle } from "./selection.js";
import * as sketch from "./sketch.js";
import { anchorAt, centresExcept, lineUp, placeAt, spaceCorners, thingAt, toCentimetre, wallsExcept } from "./snap.js";

const SMALLEST_SIDE = 0.3;
const NUDGE_PAUSE = 350;
export const canEdit = () => "editable" in editor.dataset;

/** The room between two opposite corners, or null if it would be a sliver. */
function roomBetween(first, second) {
  const [width, depth] = ["x", "y"].map((axis) => toCentimetre(Math.abs(first[axis] - second[axis])));
  if (Math.min(width, depth) < SMALLEST_SIDE) return null;
  const [x, y] = ["x", "y"].map((axis) => Number(((first[axis] + second[axis]) / 2).toFixed(4)));
  return { x, y, width, depth };
}

function redraw(place, changes, outcome = { ...place, ...changes }) {
  choose(place, { quietly: true });
  send("/places/redraw", { name: place.name }, changes, outcome);
}

/** A drag that pulls a room's corner away from `anchor`, and hands the room to `finish`. */
export function sizing(anchor, walls, finish) {
  return {
    sketch(pointer) {
      const corner = lineUp(pointer, [...walls, ...spaceCorners(pointer)]);
      const sized = roomBetween(anchor, corner);
      return [sketch.guides(corner), sized && sketch.sized(sized)];
    },
    drop(pointer) {
      const sized = roomBetween(anchor, lineUp(pointer, [...walls, ...spaceCorners(pointer)]));
      if (sized) finish(sized, pointer);
    },
  };
}

function moving(place, grip) {
  const targets = place.width ? wallsExcept(place.name) : [...centresExcept(place.name), ...drawing.ghosts];
  const half = place.width ? { x: place.width / 2, y: place.depth / 2 } : undefined;
  const landing = (pointer) => lineUp({ ...pointer, x: place.x + pointer.x - grip.x, y: place.y + pointer.y - grip.y }, targets, { half });
  const farEnds = drawing.corridors.flatMap(({ start, end, from, to }) => (start === place.name ? [to] : end === place.name ? [from] : []));
  return {
    sketch(pointer) {
      const at = landing(pointer);
      return [sketch.guides(at), farEnds.map((end) => sketch.line(end, at)), sketch.outline({ ...place, ...at })];
    },
    drop(pointer) {
      const { x, y } = landing(pointer);
      redraw(place, { x, y });
    },
  };
}

let nudged = null;
let pause;

const isPlain = (places) => places.length === 1 && !places[0].parts;

/** Move what is chosen. A run of key presses is saved as one edit. */
export function nudge(right, down) {
  const places = selected();
  const keys = places.map(keyOf).join();
  if (nudged?.keys !== keys) saveNudge();
  nudged ??= { keys, places, right: 0, down: 0, outcome: isPlain(places) ? { ...places[0] } : {} };
  Object.assign(nudged, { right: nudged.right + right, down: nudged.down + down });
  const [{ x, y }] = nudged.places;
  const moved = { x: Number((x + nudged.right).toFixed(4)), y: Number((y + nudged.down).toFixed(4)) };
  unsaved.add(Object.assign(nudged.outcome, isPlain(places) ? moved : shifted(nudged.places, nudged.right, nudged.down)));
  announceChange();
  clearTimeout(pause);
  pause = setTimeout(saveNudge, NUDGE_PAUSE);
}

export function saveNudge() {
  if (!nudged) return;
  const { places, right, down, outcome } = nudged;
  nudged = null;
  if (isPlain(places)) redraw(outcome, { x: outcome.x, y: outcome.y }, outcome);
  else saveShift(places, right, down, outcome);
}

export const select = {
  click: (pointer) => (pointer.adds ? toggle(placeAt(pointer)) : choose(thingAt(pointer))),
  drag(pointer) {
    if (pointer.adds) return lassoing(pointer);
    if (!canEdit()) return null;
    const [chosen, places] = [chosenPlace(), selected()];
    const anchor = chosen?.width && anchorAt(pointer, chosen);
    if (anchor) return sizing(anchor, wallsExcept(chosen.name), (sized) => redraw(chosen, sized));
    const [place, gripped] = [thingAt(pointer), gripDrag(pointer)];
    if (gripped || !place?.name) return gripped;
    if (places.includes(place) && !isPlain(places)) return shifting(places, pointer);
    // A hand that lands on an architect's plan, or a finger on a crowded one, means to look around.
    return !place.parts && (!pointer.touch || place === chosen) ? moving(place, pointer) : null;
  },
};
