// What lies under the pointer, and where a point should land. A point may carry `guides` to draw.

import { drawing } from "./drawing.js";
import { contains, corners, distance, foot, isNear, nearest, sidesOf, turned } from "./geometry.js";
import { fabric } from "./spaces.js";
import { roundLength, view } from "./view.js";

const WAYPOINTS = ["junction", "stairs", "lift"];
export const toCentimetre = (metres) => Math.round(metres * 100) / 100;
export const reach = (pointer, pixels) => view.pixel * pixels * (pointer.touch ? 1.8 : 1);

export const waypointAt = (pointer) =>
  nearest(drawing.places.filter(({ kind }) => WAYPOINTS.includes(kind)), (place) => distance(place, pointer) - (place.kind === "junction" ? 0 : 4 * view.pixel), reach(pointer, 8));
export const corridorAt = (pointer) => nearest(drawing.corridors, (line) => distance(pointer, foot(pointer, line)), reach(pointer, 7));

/** A plain rectangle, or else the smallest space. A roof over everything counts last. */
export function roomAt(pointer) {
  const under = fabric.spaces.filter(({ box, rings }) => isNear(pointer, box) && contains(rings, pointer));
  const space = nearest(under, ({ area, use }) => area + (use === "ignored" ? 1e9 : 0), Infinity);
  return drawing.places.findLast((place) => place.width && isNear(pointer, place)) ?? (space && drawing.places.find(({ parts }) => parts?.includes(space)));
}

export const placeAt = (pointer) => waypointAt(pointer) ?? roomAt(pointer);
/** A traced corridor may run over a hall, and then it is the one that is meant. */
export const thingAt = (pointer) => (placeAt(pointer)?.loose === false ? placeAt(pointer) : (corridorAt(pointer) ?? placeAt(pointer)));

const spacesNear = (point, margin, except = []) => {
  const skipped = new Set(except.flatMap(({ parts }) => parts ?? []));
  return fabric.spaces.filter((space) => space.use !== "ignored" && isNear(point, space.box, margin) && !skipped.has(space));
};

export function wallAt(pointer, limit, except) {
  const sides = spacesNear(pointer, limit, except).flatMap(({ rings }) => rings.flatMap(sidesOf));
  return nearest(sides, (side) => distance(pointer, foot(pointer, side)), limit);
}

/** The corner opposite the one under the pointer: it stays put while the room is sized. */
export function anchorAt(pointer, room) {
  const all = corners(room);
  const limit = Math.min(reach(pointer, 9), Math.max(room.width, room.depth) / 3);
  const held = nearest(all, (corner) => distance(corner, pointer), limit);
  return held && all[(all.indexOf(held) + 2) % 4];
}

export const wallsExcept = (name) => drawing.places.filter((place) => place.width && (!name || place.name !== name)).flatMap(corners);
export const centresExcept = (name) => drawing.places.filter((place) => !place.loose && (!name || place.name !== name));

/** Corners to line up with. Among true shapes, those further off would leave no spot free. */
export function spaceCorners(point, except) {
  const near = 120 * view.pixel;
  return spacesNear(point, near, except).flatMap(({ rings }) => rings[0].filter((corner) => distance(corner, point) < near));
}

export function wallsNear(point, except = []) {
  return [...drawing.places.filter((place) => place.width && !except.includes(place)).flatMap(corners), ...spaceCorners(point, except)];
}

/** Where an outline's next corner goes: on another's corner or wall, square to its last side, or in line. */
export function cornerPoint(pointer, ring, own) {
  const [walls, last] = [wallsNear(pointer, own && [own]), ring.at(-1)];
  if (!pointer.snap) return lineUp(pointer, []);
  const corner = nearest(walls, (other) => distance(other, pointer), reach(pointer, 7));
  if (corner) return { x: corner.x, y: corner.y, meets: corner, guides: [] };
  const [lined, wall] = [lineUp(pointer, [...ring, ...walls], { first: last }), wallAt(pointer, reach(pointer, 6), own && [own])];
  if (wall) return { ...foot(lined, wall), guides: [] };
  return (ring.length > 1 && squareTo(ring, pointer)) || lined;
}

/** For a slanted wing: at a right angle to the last side, and then level with the first corner too. */
function squareTo(ring, pointer) {
  const [last, side] = [ring.at(-1), { x: ring.at(-1).x - ring.at(-2).x, y: ring.at(-1).y - ring.at(-2).y }];
  if (!side.x || !side.y) return undefined;
  const [from, to] = [90, -90].map((degrees) => turned({ x: last.x + 100 * side.x, y: last.y + 100 * side.y }, last, degrees));
  const point = [foot(ring[0], { from, to }), foot(pointer, { from, to })].find((each) => distance(each, pointer) < reach(pointer, 8));
  return point && { ...point, guides: [] };
}

/**
 * Line a point up with one of `targets`, or else with the grid. `first` is tried before the others.
 * With `half`, the point is the centre of a box whose sides line up.
 */
export function lineUp(pointer, targets, { first, half } = {}) {
  if (!pointer.snap) return { x: toCentimetre(pointer.x), y: toCentimetre(pointer.y), guides: [] };
  const point = { guides: [] };
  for (const axis of ["x", "y"]) {
    const sides = half ? [-half[axis], half[axis]] : [0];
    const stops = (points) => points.flatMap((target) => sides.map((side) => ({ target, side, at: target[axis] - side })));
    // Of two targets in one line, the nearer gives the clearer guide.
    const miss = ({ target, at }) => Math.abs(at - pointer[axis]) + distance(target, pointer) * 1e-6;
    const stop = (first && nearest(stops([first]), miss, reach(pointer, 10))) ?? nearest(stops(targets), miss, reach(pointer, 6));
    const step = roundLength(3);
    point[axis] = stop ? Number(stop.at.toFixed(6)) : toCentimetre(Math.round((pointer[axis] + sides[0]) / step) * step) - sides[0];
    if (stop) point.guides.push({ axis, target: stop.target });
  }
  return point;
}

/** Where a corridor's next point goes. It `meets` what is there, if anything is. */
export function corridorPoint(pointer, previous) {
  const place = placeAt(pointer);
  if (place && !place.loose) return { x: place.x, y: place.y, meets: place, guides: [] };
  return pointOnCorridor(pointer, previous) ?? lineUp(pointer, centresExcept(), { first: previous });
}

export function pointOnCorridor(pointer, previous) {
  const line = corridorAt(pointer);
  if (!line) return undefined;
  const square = pointer.snap && previous && foot(previous, line);
  const isSquare = square && distance(square, pointer) < reach(pointer, 14);
  const lined = isSquare ? { guides: [] } : lineUp(pointer, centresExcept());
  return { ...(isSquare ? square : foot(lined, line)), meets: line, guides: [] };
}
