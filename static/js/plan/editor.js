// The floor plan editor. The server draws the plan and does every edit; this adds the hands.

import { announceChange, choose, chosenCorridor, chosenPlace, drawing, editor, isSettled, selected, show, unsaved } from "./drawing.js";
import "./fields.js";
import { abandonDrag, hand, watchGestures } from "./gestures.js";
import { dropName, nameField, placeNameField } from "./naming.js";
import { sketchGrips } from "./reshaping.js";
import { canEdit, nudge, saveNudge } from "./select.js";
import { chooseAll, chooseNext, describe, isRoom } from "./selection.js";
import * as sketch from "./sketch.js";
import { placeAt } from "./snap.js";
import { tools } from "./tools.js";
import { bringIntoView, fit, followSheet, pan, sheet, zoom } from "./view.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const toolName = () => document.body.dataset.tool;
const tool = () => tools[toolName()];
const toolButton = (name) => editor.querySelector(`[name=tool][value=${name}]:enabled`);
const readout = document.getElementById("readout");
const firstTool = () => editor.querySelector("[name=tool]").value;
let whenSettled = null;

function redraw() {
  const [places, corridor] = [selected(), !drawing.several.size && chosenCorridor()];
  const grips = toolName() === "select" && canEdit() && !hand.drag && !unsaved.size;
  const under = hand.pointer && placeAt(hand.pointer);
  const words = under?.name ? describe(under) : "";
  if (readout.textContent !== words) readout.textContent = words;
  placeNameField();
  sketch.draw([
    [...unsaved].map((item) => (item.from ? sketch.line(item.from, item.to) : sketch.outline(item))),
    corridor && sketch.line(corridor.from, corridor.to, "chosen"),
    sketch.outlines(places, "chosen"),
    grips && [places.length === 1 && places[0].width && sketch.handles(places[0]), sketchGrips(places)],
    hand.drag && hand.pointer ? hand.drag.sketch(hand.pointer) : tool().sketch?.(hand.pointer),
  ]);
}

function useTool(name) {
  const button = toolButton(name) ?? toolButton("select");
  tool()?.cancel?.();
  button.checked = true;
  document.body.dataset.tool = button.value;
  redraw();
}

function followServer() {
  history.replaceState(history.state, "", editor.dataset.address);
  const isNewSheet = followSheet();
  if (isNewSheet) drawing.several.clear();
  if (isNewSheet || !toolButton(toolName())) useTool("needsScale" in editor.dataset ? "scale" : firstTool());
  announceChange();
}

/** Submit a form that may not be drawn yet, because the click before it is still on its way. */
function submitWhenSettled(id) {
  whenSettled = () => document.getElementById(id)?.requestSubmit();
  saveNudge();
  announceChange();
}

function escape() {
  if (abandonDrag() || tool().cancel?.()) return;
  if (toolName() === firstTool() || drawing.several.size) choose(null);
  else useTool(firstTool());
}

function finish() {
  (tool().finish ?? tool().cancel)?.();
}

function remove() {
  if (!tool().back?.() && canEdit()) submitWhenSettled(drawing.several.size ? "delete-several" : "delete");
}

function arrow([right, down], far) {
  const step = far ? 1 : 0.1;
  if (selected().length && canEdit()) nudge(right * step, down * step);
  else pan(-60 * right, -60 * down);
}

const KEYS = {
  Escape: escape,
  Enter: finish,
  Delete: remove,
  Backspace: remove,
  PageDown: ({ shiftKey }) => chooseNext(1, shiftKey),
  PageUp: ({ shiftKey }) => chooseNext(-1, shiftKey),
  "/": () => document.querySelector("#find input")?.select(),
  g: () => document.querySelector("#selection [name=clinic]")?.focus(),
  "+": () => zoom(1.43),
  "=": () => zoom(1.43),
  "-": () => zoom(0.7),
  0: fit,
  " ": () => {},
};

function actionFor(event) {
  const { key } = event;
  // Until something is typed for a new room, keys that could not be part of a name work as usual.
  const passes = event.target === nameField && !nameField.value && (event.ctrlKey || event.metaKey ? key === "z" : key in ARROWS || ["Escape", "Delete"].includes(key));
  if (passes) dropName();
  const target = passes ? sheet : event.target;
  if (target.matches("input:not([type=radio], [type=checkbox]), select, textarea")) return null;
  if ((event.ctrlKey || event.metaKey) && key === "a" && target === sheet) return () => chooseAll(drawing.places.filter(isRoom));
  if (event.ctrlKey || event.metaKey) return key === "z" && (() => (tool().cancel?.(), submitWhenSettled("undo")));
  if (event.altKey || !target.matches("#sheet, [name=tool], #snap, #canvas-controls *")) return null;
  if (target !== sheet && (key in ARROWS || key === " " || key === "Enter")) return null;
  if (key in ARROWS) return () => arrow(ARROWS[key], event.shiftKey);
  const button = [...editor.querySelectorAll("[name=tool]:enabled")].find(({ dataset }) => dataset.key === key.toLowerCase());
  return button ? () => useTool(button.value) : KEYS[key];
}

document.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action(event);
  redraw();
});

editor.addEventListener("change", ({ target }) => target.name === "tool" && useTool(target.value));

editor.addEventListener("click", (event) => {
  const { zoom: factor, chooseTool } = event.target.closest("button")?.dataset ?? {};
  if (factor) factor === "fit" ? fit() : zoom(Number(factor));
  if (chooseTool) useTool(chooseTool);
  if (event.target.closest("#finish")) finish();
  const link = event.target.closest("a[data-show]");
  if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    event.stopPropagation();
    drawing.several.clear();
    show(link.href).then(() => {
      const shown = chosenPlace() || chosenCorridor()?.from;
      if (shown) bringIntoView(shown);
    });
  }
  redraw();
});

// A chain must not go on from a junction that Undo has taken away.
document.addEventListener("submit", ({ target }) => target.id === "undo" && tool().cancel?.(), true);

editor.addEventListener("plan:changed", () => {
  redraw();
  document.body.classList.toggle("plan-busy", !isSettled());
  if (!isSettled() || !whenSettled) return;
  const action = whenSettled;
  whenSettled = null;
  action();
});

document.addEventListener("htmx:after:swap", followServer);
watchGestures(tool, redraw);
followServer();
