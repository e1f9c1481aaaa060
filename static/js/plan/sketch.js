// Shapes that the browser draws over the plan: what is chosen, and what is being drawn.

import { corners, distance, pathOf } from "./geometry.js";
import { element, view } from "./view.js";

/** Drawn in pixels about a point, whatever the zoom. */
const pinned = ({ x, y }, shape) => element("g", { transform: `translate(${x} ${y})` }, element("g", { class: "fixed" }, shape));
const metres = (length) => length.toLocaleString("en-GB", { maximumFractionDigits: 2 });

export const ring = (point, r = 6, style = "") => pinned(point, element("circle", { r, class: style }));
export const handle = (point) => pinned(point, element("rect", { class: "handle", x: -4, y: -4, width: 8, height: 8 }));
export const turner = (point) => pinned(point, element("path", { class: "turner", d: "M5.2-3A6 6 0 1 0 6 1M6-8v5H1" }));
export const polygon = (rings, style = "draft") => element("path", { class: `area ${style}`, d: pathOf(rings) });
export const note = (point, text) => pinned(point, element("text", { y: -10 }, text));
export const line = (from, to, style = "draft") => element("line", { class: style, x1: from.x, y1: from.y, x2: to.x, y2: to.y });

export function outline(place, style = "draft") {
  const { kind, x, y, width, depth, parts } = place;
  if (parts) return element("path", { class: `area ${style}`, d: parts.map(({ path }) => path).join("") });
  if (!width) return ring(place, kind === "junction" ? 8 : 15);
  return element("rect", { class: style, x: x - width / 2, y: y - depth / 2, width, height: depth });
}

/** Those with true shapes share one path, as there may be thousands. */
export function outlines(places, style) {
  const parts = places.flatMap((place) => place.parts ?? []);
  return [parts.length && outline({ parts }, style), ...places.filter((place) => !place.parts).map((place) => outline(place, style))];
}

export function handles(room) {
  if (Math.min(room.width, room.depth) < 16 * view.pixel) return [];
  return corners(room).map(handle);
}

export const sized = (room) => [outline(room), note({ x: room.x, y: room.y - room.depth / 2 }, `${metres(room.width)} × ${metres(room.depth)} m`)];

export function measured(from, to) {
  const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  return [line(from, to), ...(distance(from, to) ? [note(middle, `${metres(distance(from, to))} m`)] : [])];
}

export const guides = (point) => point.guides.map(({ axis, target }) => line(target, { ...point, [axis]: target[axis] }, "guide"));

export function draw(shapes) {
  const layer = document.getElementById("sketch");
  const fresh = shapes.flat(3).filter(Boolean);
  // Any change repaints the plan, which panning can do without.
  const same = fresh.length === layer.children.length && fresh.every((shape, index) => shape.isEqualNode(layer.children[index]));
  if (!same) layer.replaceChildren(...fresh);
}
