// What every page does: save edits, show messages, local times, menus and dropped files.

const page = () => document.getElementById("page");
const messages = () => document.getElementById("messages");
const isEdit = (ctx) => ctx.request.method !== "GET";
const succeeded = (ctx) => ctx.response?.status < 400 && !ctx.foreign;
let editsUnderWay = 0;

export function showMessage(text) {
  const toast = Object.assign(document.createElement("div"), { className: "toast" });
  const dismiss = Object.assign(document.createElement("button"), { className: "quiet small", textContent: "Dismiss" });
  dismiss.dataset.dismiss = "";
  toast.append(Object.assign(document.createElement("p"), { textContent: text }), dismiss);
  messages().replaceChildren(toast);
}

/** Post an edit after any earlier ones, and redraw the page in place. Resolves to whether it was saved. */
export const save = (url, values, hooks) => redrawFrom("POST", url, { values, ...hooks });

/**
 * `lateValues` is asked when the request's turn comes, and null calls it off. `onSaved` runs before the redraw.
 * `onRefused` gets the message before it is shown, and keeps it off the page by returning false.
 */
export function redrawFrom(method, url, { values, lateValues = () => ({}), onSaved, onRefused } = {}) {
  const source = document.createElement("span");
  source.setAttribute("hx-sync", "body:queue all");
  document.body.append(source);
  source.addEventListener("htmx:before:request", (event) => {
    const late = lateValues();
    if (late === null) event.preventDefault();
    for (const [name, value] of Object.entries(late ?? {})) event.detail.ctx.request.body.set(name, value);
  });
  source.addEventListener("htmx:after:request", (event) => {
    const { ctx } = event.detail;
    if (succeeded(ctx)) return onSaved?.();
    const toast = !ctx.foreign && new DOMParser().parseFromString(ctx.text, "text/html").querySelector(".toast");
    if (toast && onRefused?.(toast) === false) event.preventDefault();
  });
  return new Promise((resolve) => {
    source.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
      queueMicrotask(() => source.remove());
      resolve(succeeded(ctx));
    });
    htmx.ajax(method, url, { source, values, target: "#page", select: "#page", swap: "outerMorph" });
  });
}

/** Post a form as an ordinary page load. A value may be text or a FileList. */
export function submit(action, values) {
  const form = Object.assign(document.createElement("form"), { method: "post", action, enctype: "multipart/form-data", hidden: true });
  for (const [name, value] of Object.entries(values)) {
    const content = value instanceof FileList ? { type: "file", files: value } : { type: "hidden", value };
    form.append(Object.assign(document.createElement("input"), { name }, content));
  }
  document.body.append(form);
  form.submit();
}

document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  if (!isEdit(ctx)) return;
  editsUnderWay += 1;
  document.body.classList.add("saving");
});

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  if (!isEdit(ctx)) return;
  // Read as late as this, so that an edit in the queue counts the one before it as seen.
  if (page().dataset.revision) ctx.request.headers["X-Revision"] = page().dataset.revision;
  // An edit that is sent as the planner leaves the page must still arrive. Browsers allow that up to 64 kB.
  ctx.request.keepalive = ctx.request.body instanceof URLSearchParams && `${ctx.request.body}`.length < 30000;
});

// A proxy's own page, such as "502 Bad Gateway", must neither replace this one nor pass for a save.
document.addEventListener("htmx:after:request", (event) => {
  const { ctx } = event.detail;
  const { status, headers } = ctx.response;
  const lacksPage = ctx.select === "#page" && !headers.has("HX-Redirect") && !ctx.text.includes('id="page"');
  ctx.foreign = status >= 400 ? !headers.has("HX-Retarget") : lacksPage;
  if (!ctx.foreign) return;
  event.preventDefault();
  const cause = `Something between you and Wardwalk answered in its place (${status}).`;
  showMessage(isEdit(ctx) ? `Not saved. ${cause} Wait a moment, then make the change again.` : `${cause} Try again in a moment.`);
}, { capture: true });

// While later edits wait their turn, this answer is already behind what the planner has typed.
let redrawOwed = false;
document.addEventListener("htmx:before:swap", (event) => {
  const { ctx } = event.detail;
  if (ctx.select !== "#page") return;
  redrawOwed = isEdit(ctx) && editsUnderWay > 1;
  if (!redrawOwed) return;
  event.preventDefault();
  page().dataset.revision = ctx.text.match(/data-revision="(\d*)"/)[1];
});

let afterSaving = null;
document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  if (!isEdit(ctx)) return;
  const saved = succeeded(ctx);
  editsUnderWay -= 1;
  if (ctx.fetch) document.body.classList.toggle("unsaved", !saved); // Not when the planner thought better of it.
  if (saved) {
    // A message stays for as long as the cell that it is about stays wrong.
    if (!document.querySelector("[aria-invalid]")) messages().replaceChildren();
    if (ctx.sourceElement.matches("form[data-reset]")) ctx.sourceElement.reset();
  } else {
    afterSaving = null;
  }
  if (editsUnderWay) return;
  document.body.classList.remove("saving");
  if (afterSaving) afterSaving();
  else if (redrawOwed) redrawFrom("GET", location.href);
  afterSaving = null;
});

document.addEventListener("htmx:error", ({ detail: { ctx } }) => {
  if (ctx && isEdit(ctx) && !ctx.response) {
    showMessage("Not saved: Wardwalk did not answer. Check that it is running, then make the change again.");
  }
});

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.closest("[data-dismiss]")) messages().replaceChildren();
  if (target.closest("[data-reload]")) location.reload();
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);
  const link = target.closest("a[href]:not([hx-get], [target])");
  if (link && editsUnderWay && !event.ctrlKey && !event.metaKey) {
    // The next page must show the cell that was being typed.
    event.preventDefault();
    afterSaving = () => location.assign(link.href);
  }
});

document.addEventListener("keydown", (event) => {
  const menu = document.querySelector(".menu[open]");
  if (event.key === "Escape" && menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit-on-change]")) target.form.requestSubmit();
});

const dropTarget = (event) => event.dataTransfer.types.includes("Files") && document.querySelector("[data-drop-to]");
document.addEventListener("dragover", (event) => {
  if (!dropTarget(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  const target = dropTarget(event);
  if (!target) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  const { dropTo, table } = target.dataset;
  submit(dropTo, { files: event.dataTransfer.files, ...(table && { table }) });
});

const localTime = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
function showLocalTimes() {
  for (const time of document.querySelectorAll("time")) time.textContent = localTime.format(new Date(time.dateTime));
}
showLocalTimes();
document.addEventListener("htmx:after:swap", showLocalTimes);

// A section that the planner opened stays open when the page is redrawn.
htmx.config.morphIgnore.push("open");

// Importing a script that has run does nothing, and importing one that failed fails again.
document.addEventListener("DOMContentLoaded", () => {
  const imports = [...document.querySelectorAll('script[type="module"]')].map(({ src }) => import(src));
  Promise.all(imports).then(() => document.getElementById("no-scripts").remove(), console.error);
});
