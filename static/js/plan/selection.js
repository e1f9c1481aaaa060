// Choosing several things, by lasso, by click or by typing, and the panel that acts on what is chosen.

import { announceChange, choose, chosenPlace, drawing, editor, keyOf, selected, selectionFields } from "./drawing.js";
import { areaOf, boxOf, contains, corners } from "./geometry.js";
import * as sketch from "./sketch.js";
import { placeAt } from "./snap.js";
import { bringIntoView, sheet } from "./view.js";

const byId = (id) => document.getElementById(id);
const counted = (amount, noun) => `${amount.toLocaleString("en-GB")} ${noun}${amount === 1 ? "" : "s"}`;
const usesOf = (place) => place.parts?.map(({ use }) => use) ?? [place.kind];
export const isRoom = (place) => usesOf(place)[0] === "room";
/** One hall or store will do too, since an entrance is seldom a room. */
const canBeGiven = (places) => places.some(isRoom) || (places.length === 1 && ["circulation", "service"].includes(usesOf(places[0])[0]));
const areaIn = (place) => place.parts?.reduce((sum, { area }) => sum + area, 0) ?? place.width * place.depth;
const squareMetres = (places) => `${places.reduce((sum, place) => sum + areaIn(place), 0).toLocaleString("en-GB", { maximumFractionDigits: 1 })} m²`;

export function chooseAll(places) {
  if (places.length < 2) return choose(places[0]);
  drawing.several = new Set(places.map(keyOf));
  announceChange();
}

export function toggle(place) {
  const others = selected().filter((other) => other !== place);
  if (place) chooseAll(others.length < selected().length ? others : [...others, place]);
}

/** A drag that catches what it goes round. One that runs nearly straight is a box's diagonal. */
export function lassoing(start) {
  const [trail, kept] = [[start], start.adds ? selected() : []];
  function loop(pointer) {
    if (trail.at(-1) !== pointer) trail.push(pointer);
    const box = boxOf(trail);
    return Math.abs(areaOf(trail)) < 0.2 * box.width * box.depth ? corners(boxOf([start, pointer])) : trail;
  }
  function caught(ring) {
    const inside = drawing.places.filter((place) => place.name && usesOf(place)[0] !== "ignored" && contains([ring], place));
    // Whoever goes round rooms does not mean the corridor between them.
    return [...new Set([...kept, ...(inside.some(isRoom) ? inside.filter((place) => usesOf(place)[0] !== "circulation") : inside)])];
  }
  return {
    sketch: (pointer) => [sketch.polygon([loop(pointer)], "lasso")],
    drop: (pointer) => chooseAll(caught(loop(pointer))),
  };
}

export const lasso = { click: (pointer) => toggle(placeAt(pointer)), drag: lassoing };

const namesOf = (place) => [place.name, ...(place.parts ?? []).map(({ name }) => name)];
const wordsOf = (place) => [...namesOf(place), place.clinic, ...(place.parts ?? []).map(({ label }) => label)].filter(Boolean);

/** A whole number finds that room alone. Anything else is looked for in numbers, labels and clinics. */
function matching(typed) {
  const terms = typed.toLowerCase().split(",").map((term) => term.trim()).filter(Boolean);
  return [...new Set(terms.flatMap((term) => {
    const exact = drawing.places.filter((place) => namesOf(place).some((name) => name?.toLowerCase() === term));
    return exact.length ? exact : drawing.places.filter((place) => wordsOf(place).some((words) => words.toLowerCase().includes(term)));
  }))];
}

export function describe(place) {
  const { label } = place.parts?.[0] ?? {};
  return [...new Set([place.name, label, place.clinic, areaIn(place) && squareMetres([place])])].filter(Boolean).join(" · ");
}

function showSelection() {
  const places = selected();
  const rooms = places.filter(isRoom);
  const states = { "has-several": places.length > 1, "has-chosen": places.some(areaIn) || places.length > 1, "has-room": canBeGiven(places), "has-rooms": rooms.length > 1, "has-held": places.some(({ clinic }) => clinic) };
  for (const [state, holds] of Object.entries(states)) document.body.classList.toggle(state, holds);
  if (!byId("selection")) return;
  const others = places.length - rooms.length;
  const words = [rooms.length && `${counted(rooms.length, "room")}, ${squareMetres(rooms)}`, others && counted(others, rooms.length ? "other" : "space")];
  const summary = places.length === 1 ? describe(places[0]) : words.filter(Boolean).join(", and ");
  if (byId("selection-summary").textContent !== summary) byId("selection-summary").textContent = summary;
  const uses = new Set(places.flatMap(usesOf));
  if (document.activeElement !== byId("selection-use")) byId("selection-use").value = uses.size === 1 ? [...uses][0] : "";
}

editor.addEventListener("plan:changed", showSelection);

document.addEventListener("htmx:config:request", ({ target, detail: { ctx } }) => {
  if (!target.matches("[data-on-selection]")) return;
  for (const [name, value] of Object.entries(selectionFields())) ctx.request.body.set(name, value);
});

document.addEventListener("htmx:after:request", ({ target, detail: { ctx } }) => {
  if (!target.matches?.("[data-on-selection]") || ctx.response.status >= 400) return;
  if (target.dataset.onSelection !== "keeps") drawing.several.clear();
  sheet.focus({ preventScroll: true });
});

editor.addEventListener("submit", (event) => {
  if (event.target.id !== "find") return;
  event.preventDefault();
  const field = event.target.elements.words;
  const places = matching(field.value);
  field.setCustomValidity(places.length ? "" : "Nothing on this floor is called that.");
  if (!field.reportValidity()) return field.addEventListener("input", () => field.setCustomValidity(""), { once: true });
  chooseAll(places);
  bringIntoView(places[0]);
  (canBeGiven(places) && byId("selection") ? byId("selection").querySelector("[name=clinic]") : sheet).focus();
});

editor.addEventListener("click", ({ target }) => {
  const { chooseClinic } = target.closest("button")?.dataset ?? {};
  if (chooseClinic) chooseAll(drawing.places.filter(({ clinic }) => clinic === chooseClinic));
});

/** The next place in reading order, instead of what is chosen or as well as it. */
export function chooseNext(step, adds) {
  const index = drawing.places.indexOf(drawing.several.size ? selected().at(-1) : chosenPlace());
  const place = drawing.places.at(index < 0 ? Math.min(step, 0) : (index + step) % drawing.places.length);
  if (!place) return;
  chooseAll(adds ? [...selected().filter((other) => other !== place), place] : [place]);
  bringIntoView(place);
}
