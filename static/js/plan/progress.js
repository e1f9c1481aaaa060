// While a drawing is being read, say how far that is, and redraw the page when it is done.

import { redrawFrom } from "../page.js";

const PAUSE = 350;
let watching = false;

async function watch() {
  if (watching) return;
  watching = true;
  for (let note; (note = document.querySelector("[data-progress]")); ) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    const state = await fetch(note.dataset.progress).then((answer) => answer.json().catch(() => ({})), () => ({ reading: true, words: "Wardwalk is not answering" }));
    if (state.reading) note.textContent = state.words;
    else if (state.reading === false && document.getElementById("editor")) await redrawFrom("GET", location.href);
    else return location.reload();
  }
  watching = false;
}

document.addEventListener("htmx:after:swap", watch);
watch();
