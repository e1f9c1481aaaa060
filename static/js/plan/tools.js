// The tools. Each may have `click(pointer)`, `sketch(pointer)` for what a click would do, `finish()`, `back()`,
// `cancel()`, and `drag(pointer)`, which gives { sketch, drop, abandon }, or null to let the drag pan. A pointer is in metres.

import { choose, drawing, send } from "./drawing.js";
import { corners, distance, nearest } from "./geometry.js";
import { layerTool } from "./layers.js";
import { sendNew } from "./naming.js";
import { detect, door, hasOutlines, nextFromTable, outline, putOutline, split } from "./outlines.js";
import { select, sizing } from "./select.js";
import { lasso } from "./selection.js";
import * as sketch from "./sketch.js";
import { centresExcept, corridorPoint, lineUp, pointOnCorridor, roomAt, toCentimetre, wallsExcept, wallsNear, waypointAt } from "./snap.js";
import { view } from "./view.js";

const byId = (id) => document.getElementById(id);
let lastSize = { width: 6, depth: 5 };

function nextPlace() {
  const option = nextFromTable();
  const { kind = "room", width, depth } = option?.dataset ?? {};
  const size = { width: Number(width) || lastSize.width, depth: Number(depth) || lastSize.depth };
  return { name: option?.value ?? "", kind, ...(kind === "room" ? size : { width: 0, depth: 0 }) };
}

function put(place, pointer) {
  const { name = "", kind, x, y, width, depth } = place;
  if (width && hasOutlines()) return putOutline(corners(place), pointer, "room");
  choose(null, { quietly: true });
  sendNew("/places", { kind, name }, width ? { x, y, width, depth } : { x, y }, { ...place, loose: false }, width && !name && !pointer.touch && place);
}

function stamped(pointer) {
  const place = nextPlace();
  return { ...place, ...lineUp(pointer, wallsNear(pointer), { half: { x: place.width / 2, y: place.depth / 2 } }) };
}

const room = {
  click: (pointer) => (roomAt(pointer) ? choose(roomAt(pointer)) : put(stamped(pointer), pointer)),
  sketch(pointer) {
    if (!pointer || roomAt(pointer)) return [];
    const place = stamped(pointer);
    return [sketch.outline(place, "guide"), place.name && sketch.note(place, place.name)];
  },
  drag(start) {
    const walls = wallsExcept();
    return sizing(lineUp(start, wallsNear(start)), walls, (drawn, pointer) => {
      lastSize = drawn;
      put({ ...nextPlace(), ...drawn }, pointer);
    });
  },
};

let chainEnd = null;

function continueChain(point) {
  chainEnd = point;
  byId("finish").hidden = !point;
  byId("finish").textContent = "Finish corridor";
}

const corridor = {
  click(pointer) {
    const [from, to] = [chainEnd, corridorPoint(pointer, chainEnd)];
    if (!from) return continueChain(to);
    if (distance(from, to) < Math.max(0.05, 6 * view.pixel)) return continueChain(null);
    // Reaching a room, stairs, a lift or another corridor ends the chain.
    continueChain(to.meets ? null : to);
    send("/corridors/trace", {}, { x1: from.x, y1: from.y, x2: to.x, y2: to.y }, { from, to }).then((saved) => saved || continueChain(null));
  },
  sketch(pointer) {
    const point = pointer && corridorPoint(pointer, chainEnd);
    const ahead = point && [sketch.guides(point), chainEnd && sketch.measured(chainEnd, point), sketch.ring(point, point.meets ? 8 : 3)];
    return [chainEnd && sketch.ring(chainEnd), ...(ahead ?? [])];
  },
  cancel() {
    const wasTracing = Boolean(chainEnd);
    continueChain(null);
    return wasTracing;
  },
};

function shaft(kind) {
  function spot(pointer) {
    const ghost = nearest(drawing.ghosts.filter((other) => other.kind === kind), (other) => distance(other, pointer), 16 * view.pixel);
    const { x, y, guides = [] } = ghost ?? waypointAt(pointer) ?? pointOnCorridor(pointer) ?? lineUp(pointer, centresExcept());
    return { kind, x, y, guides, width: 0, depth: 0, linksTo: ghost?.name };
  }
  return {
    click(pointer) {
      const there = waypointAt(pointer);
      if (there && there.kind !== "junction") choose(there);
      else put(spot(pointer));
    },
    sketch(pointer) {
      const at = pointer && spot(pointer);
      return at ? [sketch.guides(at), sketch.outline(at), at.linksTo && sketch.note({ x: at.x, y: at.y - 10 * view.pixel }, `Links to ${at.linksTo}`)] : [];
    },
  };
}

let span = [];

function setSpan(points) {
  span = points;
  document.body.classList.toggle("has-span", span.length === 2);
}

/** Exactly where the pointer is, unless that is almost level with the first point. */
function spanPoint(pointer) {
  const level = (axis) => (span.length === 1 && pointer.snap && Math.abs(pointer[axis] - span[0][axis]) < 5 * view.pixel ? span[0] : pointer)[axis];
  return { x: level("x"), y: level("y") };
}

const scale = {
  click(pointer) {
    setSpan(span.length === 1 ? [span[0], spanPoint(pointer)] : [spanPoint(pointer)]);
    if (span.length === 2) byId("scale-form").elements.metres.focus();
  },
  sketch(pointer) {
    const [from, to = pointer && spanPoint(pointer)] = span;
    return [from && to && sketch.line(from, to), span.map((point) => sketch.ring(point))];
  },
  cancel() {
    const wasMeasuring = span.length > 0;
    setSpan([]);
    return wasMeasuring;
  },
};

// Without two points, the form sends the picture's own width.
document.addEventListener("htmx:config:request", ({ target, detail: { ctx } }) => {
  if (target.id !== "scale-form" || span.length < 2) return;
  const [from, to] = span;
  for (const [name, value] of Object.entries({ x1: from.x, y1: from.y, x2: to.x, y2: to.y })) ctx.request.body.set(name, value);
});

const picture = {
  drag(grip) {
    const image = byId("picture");
    const [left, top] = ["x", "y"].map((axis) => Number(image.getAttribute(axis)));
    const corner = (pointer) => ({ x: toCentimetre(left + pointer.x - grip.x), y: toCentimetre(top + pointer.y - grip.y) });
    const showAt = ({ x, y }) => Object.entries({ x, y, transform: `rotate(${image.dataset.rotation} ${x} ${y})` }).forEach((pair) => image.setAttribute(...pair));
    const putBack = () => showAt({ x: left, y: top });
    return {
      sketch(pointer) {
        showAt(corner(pointer));
        return [];
      },
      drop: (pointer) => send("/picture/move", {}, corner(pointer)).then((saved) => saved || putBack()),
      abandon: putBack,
    };
  },
};

export const tools = {
  select, lasso, room, outline, detect, split, door, corridor, scale, picture,
  stairs: shaft("stairs"), lift: shaft("lift"), walls: layerTool("walls"), rooms: layerTool("rooms"),
};
