// Drags that change what is chosen: a corner of its outline, where it lies, or the way that it faces.

import { selected, selectionFields, send } from "./drawing.js";
import { boxOf, corners, distance, halfway, nearest, sidesOf, turned } from "./geometry.js";
import { cornersField, partOf } from "./outlines.js";
import * as sketch from "./sketch.js";
import { cornerPoint, lineUp, reach, wallsNear } from "./snap.js";
import { view } from "./view.js";

const ringsOf = (place) => place.parts?.flatMap(({ rings }) => rings) ?? (place.width ? [corners(place)] : []);
const carried = (places, move) => ({ parts: [partOf(places.flatMap(ringsOf).map((ring) => ring.map(move)))] });
export const shifted = (places, right, down) => carried(places, ({ x, y }) => ({ x: x + right, y: y + down }));

/** The corners of a single chosen outline, and the middles of its sides, where a new corner can be pulled out. */
function grips(places) {
  const ring = places.length === 1 && places[0].parts?.length === 1 ? places[0].parts[0].rings[0] : [];
  const sides = sidesOf(ring).map((side, index) => ({ ...side, index, pixels: distance(side.from, side.to) / view.pixel }));
  if (!sides.some(({ pixels }) => pixels > 16)) return [];
  const middles = sides.filter(({ pixels }) => pixels > 36).map((side) => ({ ...halfway(side), index: side.index + 1, isNew: true }));
  return [...middles, ...ring.map((corner, index) => ({ ...corner, index }))];
}

function turningGrip(places) {
  const points = places.flatMap(ringsOf).flat();
  const about = points.length && boxOf(points);
  return about && Math.max(about.width, about.depth) > 16 * view.pixel && { x: about.x, y: about.y - about.depth / 2 - 22 * view.pixel, about };
}

export function sketchGrips(places) {
  const grip = turningGrip(places);
  return [grips(places).map((each) => (each.isNew ? sketch.ring(each, 2.5, "handle") : sketch.handle(each))), grip && sketch.turner(grip)].flat();
}

function pulling(place, { index, isNew }) {
  const [{ name, rings: [ring] }] = place.parts;
  const [before, after] = [ring.slice(0, index), ring.slice(isNew ? index : index + 1)];
  const around = [...after, ...before];
  function pulled(pointer) {
    // A corner that is dropped on the next one is removed.
    const merges = around.length > 2 && [around[0], around.at(-1)].some((corner) => distance(corner, pointer) < reach(pointer, 7));
    const corner = cornerPoint(pointer, around, place);
    return { corner, ring: merges ? [...before, ...after] : [...before, corner, ...after] };
  }
  return {
    sketch: (pointer) => [sketch.guides(pulled(pointer).corner), sketch.polygon([pulled(pointer).ring])],
    drop: (pointer) => send("/spaces/reshape", { name }, cornersField(pulled(pointer).ring), { parts: [partOf([pulled(pointer).ring])] }),
  };
}

function turning(places, grip) {
  function turn(pointer) {
    const step = pointer.snap ? 5 : 0.1;
    const exact = (Math.atan2(pointer.x - grip.about.x, grip.about.y - pointer.y) * 180) / Math.PI;
    const degrees = Number((Math.round(exact / step) * step).toFixed(1));
    return { degrees, outcome: carried(places, (point) => turned(point, grip.about, degrees)) };
  }
  return {
    sketch: (pointer) => [sketch.outline(turn(pointer).outcome), sketch.line(grip.about, pointer, "guide"), sketch.note(pointer, `${turn(pointer).degrees}°`)],
    drop(pointer) {
      const { degrees, outcome } = turn(pointer);
      if (degrees) send("/spaces/turn", {}, { ...selectionFields(places), degrees }, outcome);
    },
  };
}

export function gripDrag(pointer) {
  const places = selected();
  const [grip, turner] = [nearest(grips(places), (each) => distance(each, pointer), reach(pointer, 7)), turningGrip(places)];
  if (grip) return pulling(places[0], grip);
  return turner && distance(turner, pointer) < reach(pointer, 11) ? turning(places, turner) : null;
}

export function saveShift(places, right, down, outcome = shifted(places, right, down)) {
  send("/spaces/move", {}, { ...selectionFields(places), right: right.toFixed(4), down: down.toFixed(4) }, outcome);
}

/** The corner nearest to the hand is the one that lines up. */
export function shifting(places, grip) {
  const lead = nearest(places.flatMap(ringsOf).flat(), (corner) => distance(corner, grip), Infinity) ?? grip;
  function landing(pointer) {
    const at = { ...pointer, x: lead.x + pointer.x - grip.x, y: lead.y + pointer.y - grip.y };
    return lineUp(at, wallsNear(at, places));
  }
  return {
    sketch(pointer) {
      const at = landing(pointer);
      return [sketch.guides(at), sketch.outline(shifted(places, at.x - lead.x, at.y - lead.y))];
    },
    drop: (pointer) => saveShift(places, landing(pointer).x - lead.x, landing(pointer).y - lead.y),
  };
}
