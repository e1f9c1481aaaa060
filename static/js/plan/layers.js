// The tools that say which layers of a drawing hold its walls and its rooms. See tools.js for what a tool is.

import { send } from "./drawing.js";
import { distance, foot, nearest } from "./geometry.js";
import * as sketch from "./sketch.js";
import { reach } from "./snap.js";
import { sheet } from "./view.js";

const parsed = new WeakMap();

function linesOf(path) {
  const d = path.getAttribute("d");
  if (parsed.get(path)?.d !== d) {
    const lines = d.split("M").flatMap((words) => {
      const numbers = words.split(" ").map(Number);
      const point = (index) => ({ x: numbers[2 * index], y: numbers[2 * index + 1] });
      return Array.from({ length: numbers.length / 2 - 1 }, (_, index) => ({ from: point(index), to: point(index + 1), path }));
    });
    parsed.set(path, { d, lines });
  }
  return parsed.get(path).lines;
}

const paths = () => [...sheet.querySelectorAll("#layers > path")];

function layerAt(pointer) {
  const limit = reach(pointer, 7);
  const misses = (from, to, at) => Math.min(from, to) - limit > at || Math.max(from, to) + limit < at;
  const near = paths().flatMap((path) => linesOf(path).filter(({ from, to }) => !misses(from.x, to.x, pointer.x) && !misses(from.y, to.y, pointer.y)));
  return nearest(near, (line) => distance(pointer, foot(pointer, line)), limit)?.path;
}

export function layerTool(role) {
  return {
    click(pointer) {
      const layer = layerAt(pointer)?.dataset;
      if (layer) send("/layers", { name: layer.name }, { role: layer.role === role ? "unused" : role });
    },
    sketch(pointer) {
      const under = pointer && layerAt(pointer);
      for (const path of paths()) path.classList.toggle("pointed", path === under);
      return under ? [sketch.note(pointer, `${under.dataset.name}: ${under.dataset.role === role ? "not" : "use as"} ${role}`)] : [];
    },
  };
}
