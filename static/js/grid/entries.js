// Sends what is typed or pasted, and keeps the cells true to what was saved.

import { save, showMessage, submit } from "../page.js";
import { addressOf, cellsIn, gridOf, isCell, positionOf, rowsOf } from "./cells.js";
import { addBlankRowAfter, isUnnamed } from "./rows.js";

const HEADING = /^(clinic|room|department|special(i)?ty|service|name|floor|level|area|location|current room)s?( (name|no\.?|number))?$/i;

const typing = new WeakSet();
const waiting = new WeakMap(); // cell → its latest entry that the server has not answered
const reasons = new WeakMap(); // cell → why it was refused
const isRefused = (cell) => cell.hasAttribute("aria-invalid");
const isRecord = (cell) => gridOf(cell).dataset.kind === "records";

export const isTyping = (cell) => typing.has(cell);

export function startTyping(cell) {
  typing.add(cell);
  cell.removeAttribute("aria-invalid");
}

export function cancelTyping(cell) {
  typing.delete(cell);
  cell.removeAttribute("aria-invalid");
  cell.value = cell.defaultValue;
}

/** The row's name is read when the entry's turn comes, since the entry before it may be what names the row. */
function send(cell, values, onSaved, onRefused) {
  const mirror = document.querySelector("[data-mirror]")?.checked ?? false;
  return save(gridOf(cell).dataset.grid, { mirror, ...values }, { lateValues: () => lateAddress(cell), onSaved, onRefused });
}

function lateAddress(cell) {
  const [name] = cellsIn(cell.closest("tr"));
  // While a new row's name is refused, the rest of the row waits, and the message about the name stays.
  return isUnnamed(cell.closest("tr")) && cell !== name && name.value.trim() ? null : addressOf(cell);
}

export function commit(cell) {
  if (!typing.delete(cell)) return;
  const row = cell.closest("tr");
  if (isUnnamed(row) && !cell.value.trim()) return;
  if (isUnnamed(row) && !row.nextElementSibling) addBlankRowAfter(row);
  enter(cell);
}

async function enter(cell) {
  const row = cell.closest("tr");
  const entry = { text: cell.value };
  const isName = isRecord(cell) && positionOf(cell)[1] === 0;
  waiting.set(cell, entry);
  const answer = (saved) => {
    if (saved && isName) row.dataset.row = entry.text;
    if (waiting.get(cell) !== entry) return;
    waiting.delete(cell);
    if (!typing.has(cell)) cell.ariaInvalid = saved ? null : "true";
  };
  const saved = await send(cell, entry, () => answer(true), (toast) => void reasons.set(cell, toast.querySelector("p").textContent));
  if (!saved) answer(false);
  if (saved && isName) cellsIn(row).filter(isRefused).forEach(enter);
  else if (isRecord(cell) && !isName && !isUnnamed(row)) retryColumn(cell);
}

/** Two clinics' rooms can only be swapped in one go, so a column's refused cells are tried again together. */
function retryColumn(cell) {
  const column = positionOf(cell)[1];
  const named = [...rowsOf(gridOf(cell))].filter((row) => !isUnnamed(row));
  const refused = named.map((row) => cellsIn(row)[column]).filter(isRefused);
  if (!refused.some((other) => other !== cell)) return;
  const [first, ...rest] = refused;
  const others = JSON.stringify(rest.map((other) => [addressOf(other).row, other.value]));
  // If that fails too, the message about the cell just typed stays.
  send(first, { text: first.value, others }, () => refused.forEach((one) => one.removeAttribute("aria-invalid")), () => false);
}

export async function fill(block, text, pasted = false) {
  block.flat().forEach(cancelTyping);
  const height = block.filter(([cell]) => !isUnnamed(cell.closest("tr"))).length || 1;
  const entry = { text, pasted, height, width: block[0].length };
  const { id } = gridOf(block[0][0]);
  let bad = [];
  const noteBadCells = (toast) => !(bad = JSON.parse(toast.dataset.badCells ?? "[]")).length;
  if (await send(block[0][0], entry, null, noteBadCells)) return;
  const skip = JSON.stringify(bad.map(({ row, column }) => [row, column]));
  if (bad.length && (await send(block[0][0], { ...entry, skip }))) markRefused(document.getElementById(id), bad);
  else if (pasted) document.querySelector(".toast p")?.append(" Nothing was pasted.");
}

/** The cells that a paste left out keep their text, as if they had been typed and refused. */
function markRefused(grid, bad) {
  for (const cell of grid.querySelectorAll("input")) {
    const { row, column } = addressOf(cell);
    const refused = bad.find((each) => each.row === row && each.column === column);
    if (!refused) continue;
    Object.assign(cell, { value: refused.text, ariaInvalid: "true" });
    reasons.set(cell, refused.error);
  }
  const shown = bad.slice(0, 3).map(({ error }) => error).join(" ");
  showMessage(`${bad.length === 1 ? "1 cell was" : `${bad.length} cells were`} left out, and any others were saved. ${shown}`);
}

document.addEventListener("focusin", ({ target }) => {
  if (isCell(target) && isRefused(target) && reasons.has(target)) showMessage(reasons.get(target));
});

/** A block that brings its own headings is a table to import, with a preview. Any other fills the cells. */
export function paste(block, text) {
  const { kind, import: importUrl, table } = gridOf(block[0][0]).dataset;
  const [first, ...rest] = text.replace(/\r?\n$/, "").split(/\r?\n/).map((row) => row.split("\t").map((cell) => cell.trim()));
  const isLabel = (cell) => /^\p{L}/u.test(cell) && !/^([aeioux]|n\/?a)$/i.test(cell);
  const headsFigures = (cell, column) => /^\D+$/.test(cell) && rest.length > 1 && rest.every((row) => /\d/.test(row[column] ?? ""));
  const hasHeadings = {
    records: rest.length && positionOf(block[0][0])[1] === 0 && first.some((cell, column) => HEADING.test(cell) || headsFigures(cell, column)),
    pairs: rest.length && first.length > 1 && first.some(isLabel),
    list: rest.length || first.length > 1,
  }[kind];
  if (hasHeadings && importUrl) submit(importUrl, { text, table });
  else fill(kind === "list" ? [block[0]] : block, text, true);
}

let refusedBeforeRedraw = new Map();
document.addEventListener("htmx:before:swap", () => {
  refusedBeforeRedraw = new Map([...document.querySelectorAll("[data-grid] [aria-invalid]")].map((cell) => [cell, cell.value]));
});

// A redraw leaves alone the cell in focus, and any whose saved text has not changed.
document.addEventListener("htmx:after:swap", ({ detail: { ctx } }) => {
  if (ctx.select !== "#page") return;
  for (const cell of document.querySelectorAll("[data-grid] input")) {
    if (typing.has(cell) || waiting.has(cell)) continue;
    const text = refusedBeforeRedraw.get(cell) ?? cell.defaultValue;
    if (refusedBeforeRedraw.has(cell)) cell.ariaInvalid = "true";
    if (cell.value === text) continue;
    cell.value = text;
    if (cell === document.activeElement) cell.select();
  }
});

// What was refused belongs to its own row and column, not to those that come into view in their place.
document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-pager]")) document.querySelectorAll("[data-grid] [aria-invalid]").forEach(cancelTyping);
});

addEventListener("beforeunload", (event) => {
  if (isCell(document.activeElement)) commit(document.activeElement);
  if (document.querySelector("[data-grid] [aria-invalid]")) event.preventDefault();
});
