// Keeps the plan in step with the list of clinics that stay.

const boxes = () => [...document.querySelectorAll("input[name=stays]")];
const rooms = () => document.querySelectorAll("#today .room");

function shade() {
  const staying = new Set(boxes().filter((box) => box.checked).map((box) => box.value));
  for (const room of rooms()) room.classList.toggle("stays", staying.has(room.dataset.clinic));
  const count = document.getElementById("stay-count");
  if (count) count.textContent = `${staying.size} stay, and ${boxes().length - staying.size} can move`;
}

document.addEventListener("click", ({ target }) => {
  const clinic = target.closest("#today [data-clinic]")?.dataset.clinic;
  boxes().find((box) => box.value === clinic)?.click();
});

document.addEventListener("pointerover", ({ target }) => {
  const clinic = target.closest("[data-clinic]")?.dataset.clinic || target.closest("ul.stays li")?.querySelector("input").value;
  for (const room of rooms()) room.classList.toggle("pointed", room.dataset.clinic === clinic);
});

document.addEventListener("change", shade);
document.addEventListener("htmx:after:swap", shade);
shade();
