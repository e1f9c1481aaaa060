// Fields that save one value each, as the cells of a spreadsheet do.

const typedIn = new WeakSet();
document.addEventListener("input", ({ target }) => typedIn.add(target));
document.addEventListener("change", ({ target }) => typedIn.delete(target));

// Enter has saved the value already, by changing it.
document.addEventListener("submit", (event) => {
  if (event.target.matches("[data-saves-on-change]")) event.preventDefault();
});

document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  // So that the same file can be chosen again, for another page of it.
  for (const input of ctx.sourceElement.querySelectorAll("[type=file]")) input.value = "";
  // A redraw does not untick a box that was clicked, as Undo or a refusal must.
  if (!document.body.matches(".saving")) {
    for (const box of document.querySelectorAll("[data-saves-on-change] [type=checkbox]")) box.checked = box.defaultChecked;
    for (const option of document.querySelectorAll("[data-saves-on-change] option[selected]")) option.selected = true;
  }
  if (!(ctx.response?.status < 400)) return;
  if (ctx.sourceElement.id === "new-corridor") ctx.sourceElement.elements.start.focus();
  // A redraw leaves the focused field alone, though the edit may have changed it: width changes area.
  const focused = document.activeElement;
  if (focused.matches("[data-saves-on-change] input:not([type=checkbox])") && !typedIn.has(focused) && focused.value !== focused.defaultValue) {
    focused.value = focused.defaultValue;
    focused.select();
  }
});

const ROW_STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };
document.addEventListener("keydown", (event) => {
  const step = ROW_STEPS[event.key];
  if (!step || !event.target.matches(".corridor-table [name=metres]")) return;
  const cells = [...document.querySelectorAll(".corridor-table [name=metres]")];
  const next = cells[cells.indexOf(event.target) + step];
  if (next || event.key !== "Enter") event.preventDefault();
  next?.focus();
  next?.select();
});
