// Every action asks the server for the page that follows from it. The moves are in the address.
import { showMessage } from "../page.js";

const page = () => document.getElementById("trying");
let queue = Promise.resolve();

export const selected = () => page().dataset.selected;
export const movesOneRoom = () => new URLSearchParams(page().dataset.query).has("only");

/** `values` may be a function, to read the page only once the actions before it have been drawn. */
export function act(values) {
  queue = queue.then(() => page() && request(typeof values === "function" ? values() : values)).catch(reportError);
  return queue;
}

async function request(values) {
  if (!values) return;
  const query = new URLSearchParams(page().dataset.query);
  for (const [name, value] of Object.entries(values)) query.set(name, value);
  document.body.classList.toggle("solving", query.has("solve"));
  document.getElementById("messages").replaceChildren();
  const source = document.body.appendChild(document.createElement("span"));
  source.addEventListener("htmx:error", () => showMessage("Wardwalk did not answer. Check that it is running, then try again."));
  try {
    await htmx.ajax("GET", `${location.pathname}?${query}`, { source, target: "#page", select: "#page", swap: "outerMorph" });
  } finally {
    source.remove();
    document.body.classList.remove("solving");
    // A redraw in place leaves a list showing what was chosen in it before.
    for (const option of page()?.querySelectorAll("option") ?? []) option.selected = option.defaultSelected;
  }
}
