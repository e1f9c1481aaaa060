// Typing straight after drawing a room names it. Until the next click, keys go to a field that floats under it.

import { chosenPlace, send } from "./drawing.js";
import { sheet, view } from "./view.js";

export const nameField = document.getElementById("new-name");
let room = null;
let answered = null;

/** Save a new room, and take a name for it meanwhile. `at` is null when it has a name already. */
export function sendNew(path, query, values, outcome, at) {
  const made = { at };
  if (at) {
    room = made;
    nameField.hidden = false;
    placeNameField();
    nameField.focus({ preventScroll: true });
  }
  const saving = send(path, query, values, outcome, { onSaved: () => (answered = made) });
  saving.then((saved) => saved || room !== made || dropName());
}

// The server numbers the room, and answers with the plan on which it is chosen.
document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
  if (answered) answered.name = new URL(ctx.response.raw.url).searchParams.get("room");
  answered = null;
});

export function placeNameField() {
  if (!room) return;
  const { x, y, depth = 0 } = (room.name && chosenPlace()?.parts?.[0].box) || room.at;
  const lowest = nameField.offsetParent.clientHeight - 48;
  nameField.style.left = `${(x - view.x) / view.pixel}px`;
  nameField.style.top = `${Math.min((y + depth / 2 - view.y) / view.pixel, lowest)}px`;
}

export function dropName() {
  nameField.value = "";
  sheet.focus({ preventScroll: true, focusVisible: false });
}

nameField.addEventListener("blur", () => {
  const [named, value] = [room, nameField.value.trim()];
  room = null;
  nameField.value = "";
  nameField.hidden = true;
  if (named && value) send("/places/name", {}, { value }, null, { lateValues: () => (named.name ? { name: named.name } : null) });
});

nameField.addEventListener("keydown", (event) => {
  if (event.key === "Enter") sheet.focus({ preventScroll: true, focusVisible: false });
  if (event.key === "Escape" && nameField.value) {
    event.stopPropagation();
    dropName();
  }
});
