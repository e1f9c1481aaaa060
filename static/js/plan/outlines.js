// The tools for true shapes: outline, detect, split and door. See tools.js for what a tool is.

import { choose, drawing, selected, selectionFields, send, unsaved } from "./drawing.js";
import { boxOf, distance, foot, halfway, nearest, pathOf } from "./geometry.js";
import { sendNew } from "./naming.js";
import * as sketch from "./sketch.js";
import { cornerPoint, reach, roomAt, wallAt } from "./snap.js";
import { fabric } from "./spaces.js";

const DOOR_WIDTH = 0.9;
const byId = (id) => document.getElementById(id);

export const cornersField = (ring) => ({ corners: JSON.stringify(ring.map(({ x, y }) => [x, y])) });
export const partOf = (rings) => ({ rings, path: pathOf(rings) });

/** The next option from the table that is not being saved already. Its value is blank for a new room. */
export function nextFromTable() {
  const list = byId("next-room");
  return [...(list?.options ?? [])].slice(list?.selectedIndex).find(({ value }) => ![...unsaved].some(({ name }) => name === value));
}

/** What the next outline is: a room from the table, or a new space. */
function nextSpace(use = byId("draw-use").value) {
  const option = use === "room" ? nextFromTable() : null;
  return { use, name: option && option.dataset.kind !== "junction" ? option.value : "" };
}

const wantsName = ({ use, name }, pointer) => use === "room" && !name && !pointer.touch;

export function putOutline(ring, pointer, use) {
  const space = nextSpace(use);
  choose(null, { quietly: true });
  sendNew("/spaces", space, cornersField(ring), { name: space.name, parts: [partOf([ring])] }, wantsName(space, pointer) && boxOf(ring));
}

let ring = [];
let lastPointer = null;

function setRing(points) {
  ring = points;
  byId("finish").hidden = ring.length < 3;
  byId("finish").textContent = "Finish outline";
}

const closes = (pointer) => ring.length > 2 && [ring[0], ring.at(-1)].some((corner) => distance(corner, pointer) < reach(pointer, 8));

export const outline = {
  click(pointer) {
    lastPointer = pointer;
    if (closes(pointer)) outline.finish();
    else if (!ring.length || distance(ring.at(-1), pointer) >= reach(pointer, 4)) setRing([...ring, cornerPoint(pointer, ring)]);
  },
  sketch(pointer) {
    const next = pointer && (closes(pointer) ? { ...ring[0], guides: [], meets: true } : cornerPoint(pointer, ring));
    const ahead = next ? [sketch.guides(next), ring.length && sketch.measured(ring.at(-1), next), sketch.ring(next, next.meets ? 8 : 3)] : [];
    return [ring.length && sketch.polygon([next ? [...ring, next] : ring]), ring.map((corner) => sketch.ring(corner, 3)), ...ahead];
  },
  finish() {
    const drawn = ring;
    setRing([]);
    if (drawn.length > 2) putOutline(drawn, lastPointer);
  },
  back() {
    const wasDrawing = ring.length > 0;
    setRing(ring.slice(0, -1));
    return wasDrawing;
  },
  cancel() {
    const wasDrawing = ring.length > 0;
    setRing([]);
    return wasDrawing;
  },
};

export const detect = {
  click(pointer) {
    if (roomAt(pointer)) return choose(roomAt(pointer));
    const [space, { x, y }] = [nextSpace(), pointer];
    choose(null, { quietly: true });
    sendNew("/picture/outline", space, { x, y }, { name: space.name, x, y }, wantsName(space, pointer) && pointer);
  },
};

let cutFrom = null;

function cut(from, to) {
  cutFrom = null;
  const crossed = roomAt(halfway({ from, to }));
  send("/spaces/split", {}, { ...selectionFields(crossed ? [crossed] : selected()), x1: from.x, y1: from.y, x2: to.x, y2: to.y });
}

const cutting = (from) => ({
  sketch(pointer) {
    const to = cornerPoint(pointer, [from]);
    const crossed = roomAt(halfway({ from, to }));
    return [crossed && sketch.outline(crossed), sketch.guides(to), sketch.measured(from, to)];
  },
  drop: (pointer) => cut(from, cornerPoint(pointer, [from])),
});

export const split = {
  click: (pointer) => (cutFrom ? cutting(cutFrom).drop(pointer) : (cutFrom = cornerPoint(pointer, []))),
  drag: (start) => cutting(cornerPoint(start, [])),
  sketch: (pointer) => (pointer && cutFrom ? cutting(cutFrom).sketch(pointer) : [(cutFrom ?? pointer) && sketch.ring(cutFrom ?? cornerPoint(pointer, []), 3)]),
  cancel() {
    const wasCutting = Boolean(cutFrom);
    cutFrom = null;
    return wasCutting;
  },
};

const doorAt = (pointer) => nearest(fabric.doors, (line) => distance(pointer, foot(pointer, line)), Math.min(0.5, reach(pointer, 8)));

export const door = {
  click(pointer) {
    const [there, wall] = [doorAt(pointer), wallAt(pointer, reach(pointer, 12))];
    const { x, y } = there ? halfway(there) : wall ? foot(pointer, wall) : pointer;
    send(there ? "/doors/remove" : "/doors", {}, { x, y });
  },
  sketch(pointer) {
    const [there, wall] = pointer ? [doorAt(pointer), wallAt(pointer, reach(pointer, 12))] : [];
    if (there) return [sketch.line(there.from, there.to, "chosen"), sketch.note(halfway(there), "Remove this door")];
    if (!wall) return [];
    const [at, share] = [foot(pointer, wall), DOOR_WIDTH / 2 / distance(wall.from, wall.to)];
    const jamb = (side) => foot({ x: at.x + side * share * (wall.to.x - wall.from.x), y: at.y + side * share * (wall.to.y - wall.from.y) }, wall);
    return [sketch.line(jamb(-1), jamb(1), "chosen")];
  },
};

export const hasOutlines = () => drawing.places.some(({ parts }) => parts);
