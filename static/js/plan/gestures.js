// Turns a mouse, a pen or fingers into clicks, drags, panning and zooming.

import { pan, sheet, toMetres, zoom } from "./view.js";

const CLICK_SLACK = { mouse: 4, touch: 10 };
const pressed = new Map();
let gesture = null;
let spaceHeld = false;

/** `pointer` is null while nothing hovers over the sheet, and `drag` is the tool's drag under way. */
export const hand = { pointer: null, drag: null };

function pointerOf(event) {
  const snap = document.getElementById("snap").checked && !event.altKey;
  return { ...toMetres(event), snap, adds: event.shiftKey || event.ctrlKey || event.metaKey, touch: event.pointerType === "touch" };
}

export function abandonDrag() {
  const wasDragging = Boolean(hand.drag);
  hand.drag?.abandon?.();
  hand.drag = gesture = null;
  return wasDragging;
}

function press(event) {
  sheet.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, event);
  if (pressed.size > 1) abandonDrag();
  else gesture = { first: event, start: pointerOf(event), moved: false, onlyPans: event.button !== 0 || spaceHeld };
}

function pinch(before, now) {
  const other = [...pressed.values()].find(({ pointerId }) => pointerId !== now.pointerId);
  const apart = (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY) || 1;
  pan((now.clientX - before.clientX) / 2, (now.clientY - before.clientY) / 2);
  zoom(apart(now) / apart(before), toMetres({ clientX: (now.clientX + other.clientX) / 2, clientY: (now.clientY + other.clientY) / 2 }));
}

function move(event, tool) {
  let before = pressed.get(event.pointerId);
  if (before) pressed.set(event.pointerId, event);
  if (before && pressed.size === 2) return pinch(before, event);
  if (gesture && !gesture.moved) {
    const { first, start, onlyPans } = gesture;
    if (Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) < CLICK_SLACK[start.touch ? "touch" : "mouse"]) return;
    gesture.moved = true;
    hand.drag = onlyPans ? null : tool.drag?.(start);
    before = first;
  }
  if (gesture && !hand.drag) pan(event.clientX - before.clientX, event.clientY - before.clientY);
  hand.pointer = pointerOf(event);
}

function release(event, tool) {
  const [ended, drag] = [gesture, hand.drag];
  hand.drag = gesture = null;
  if (drag) drag.drop(pointerOf(event));
  else if (ended?.moved === false && event.button === 2) tool.cancel?.();
  else if (ended?.moved === false && !ended.onlyPans) tool.click?.(ended.start);
}

export function watchGestures(currentTool, redraw) {
  const on = (type, handle, options) => sheet.addEventListener(type, (event) => (handle(event), redraw()), options);
  on("pointerdown", (event) => {
    // Focus is set by hand, so that the click's own end does not take it back from a field.
    event.preventDefault();
    sheet.focus({ preventScroll: true, focusVisible: false });
    press(event);
  });
  on("pointermove", (event) => move(event, currentTool()));
  on("pointerup", (event) => pressed.delete(event.pointerId) && release(event, currentTool()));
  on("pointercancel", (event) => pressed.delete(event.pointerId) && abandonDrag());
  on("pointerleave", () => (hand.pointer = null));
  on("contextmenu", (event) => event.preventDefault());
  on("wheel", (event) => {
    event.preventDefault();
    // A pinch on a trackpad comes as Ctrl with small steps. Some browsers count lines, not pixels.
    const pixels = event.deltaY * (event.deltaMode ? 33 : 1) * (event.ctrlKey ? 5 : 1);
    zoom(Math.exp(-Math.max(-150, Math.min(150, pixels)) / 500), toMetres(event));
  }, { passive: false });
  document.addEventListener("keydown", ({ key }) => (spaceHeld ||= key === " "));
  document.addEventListener("keyup", ({ key }) => (spaceHeld &&= key !== " "));
  window.addEventListener("blur", () => (spaceHeld = false));
}
