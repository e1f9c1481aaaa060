// The Try changes page: its buttons and lists, and the way back to changes that were left unsaved.
import { act } from "./actions.js";
import "./dragging.js";
import "./keyboard.js";

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button[data-act]:not([aria-disabled=true])");
  if (button && !document.body.matches(".solving")) act(Object.fromEntries(new URLSearchParams(button.dataset.act)));
});

document.addEventListener("submit", (event) => {
  if (!event.target.matches("form[data-act]")) return;
  event.preventDefault();
  act(Object.fromEntries(new FormData(event.target))).then(showSelected);
});

function showSelected() {
  // On a narrow screen the panel is under the plan, and would be scrolled away from.
  if (getComputedStyle(document.querySelector(".trying-panel")).position !== "sticky") return;
  document.querySelector('.square[aria-pressed="true"]')?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function rememberChanges() {
  const resume = document.getElementById("resume");
  if (!resume) return;
  const { changed, query } = document.getElementById("trying").dataset;
  if (changed) sessionStorage.setItem(location.pathname, query);
  // Changes that were undone here are not offered again.
  else if (resume.dataset.seenChanges) sessionStorage.removeItem(location.pathname);
  resume.dataset.seenChanges ||= changed;
  const earlier = sessionStorage.getItem(location.pathname);
  resume.hidden = Boolean(changed) || !earlier;
  resume.href = `?${earlier}`;
}
rememberChanges();
document.addEventListener("htmx:after:swap", rememberChanges);

// An enlarged plan would otherwise open on its top left corner, which may be empty.
function showFirstRooms(frame) {
  const view = frame.getBoundingClientRect();
  const selected = frame.querySelector('.square[aria-pressed="true"]')?.getBoundingClientRect();
  const rooms = [...frame.querySelectorAll(".square")].map((square) => square.getBoundingClientRect());
  const tops = rooms.filter(({ left }) => left < view.right).map(({ top }) => top);
  if (selected) frame.scrollBy(selected.left - view.left - view.width / 2, selected.top - view.top - view.height / 3);
  else frame.scrollBy(0, Math.min(...tops) - view.top - 40);
}

document.querySelectorAll(".board-scroll.enlarged").forEach(showFirstRooms);
