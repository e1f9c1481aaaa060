// Pan and zoom. The drawing is in metres, and `pixel` is the size of one screen pixel in metres.

export const sheet = document.getElementById("sheet");
const frame = sheet.parentElement;
export const view = { x: 0, y: 0, pixel: 0.05 };

const NEAREST = 0.002;
const LARGEST_MARK = 0.11;
const MARGIN = 28;
const CONTROLS = 30;
const ROUND_LENGTHS = [-2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
const MANY_SHAPES = 60;
const PAUSE = 150;
let shown = null;
let applied = { ...view };
let pause;

/** The shortest round length that covers so many pixels. */
export const roundLength = (pixels) => ROUND_LENGTHS.find((metres) => metres >= pixels * view.pixel) ?? pixels * view.pixel;

/** The box that is on screen. */
export function viewed() {
  const { x, y } = middle();
  return { x, y, width: 2 * (x - view.x), depth: 2 * (y - view.y) };
}

export function element(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function toMetres({ clientX, clientY }) {
  const { left, top } = frame.getBoundingClientRect();
  return { x: view.x + (clientX - left) * view.pixel, y: view.y + (clientY - top) * view.pixel };
}

export function pan(right, down) {
  view.x -= right * view.pixel;
  view.y -= down * view.pixel;
  glide();
}

export function zoom(factor, about = middle()) {
  const farthest = 8 * Math.max(fitted().pixel, 0.1);
  const pixel = Math.min(Math.max(view.pixel / factor, NEAREST), farthest);
  const kept = pixel / view.pixel;
  Object.assign(view, { pixel, x: about.x - (about.x - view.x) * kept, y: about.y - (about.y - view.y) * kept });
  glide();
}

export function fit() {
  Object.assign(view, fitted());
  apply();
}

export function bringIntoView({ x, y }) {
  const centre = middle();
  if (Math.abs(x - centre.x) < centre.x - view.x && Math.abs(y - centre.y) < centre.y - view.y) return;
  pan((centre.x - x) / view.pixel, (centre.y - y) / view.pixel);
}

/** Fit the drawing when it is another floor, picture or scale. Says whether it was. */
export function followSheet() {
  if (shown === sheet.dataset.view) return false;
  shown = sheet.dataset.view;
  fit();
  return true;
}

function middle() {
  const { width, height } = frame.getBoundingClientRect();
  return { x: view.x + (width * view.pixel) / 2, y: view.y + (height * view.pixel) / 2 };
}

function fitted() {
  const [x, y, wide, deep] = sheet.dataset.bounds.split(" ").map(Number);
  const { width, height } = frame.getBoundingClientRect();
  const needed = Math.max(wide / (width - 2 * MARGIN), deep / (height - 2 * MARGIN - CONTROLS));
  // One small room must not fill the screen, but a picture should.
  const pixel = Math.max(needed, sheet.querySelector("#picture, #layers") ? NEAREST : 0.03);
  return { pixel, x: x + (wide - width * pixel) / 2, y: y + (deep - (height - CONTROLS) * pixel) / 2 };
}

/** A large drawing is slow to lay out, so it slides as one image until the hand pauses. */
function glide() {
  if (Number(sheet.dataset.size) < MANY_SHAPES) return apply();
  const [right, down] = ["x", "y"].map((axis) => (applied[axis] - view[axis]) / view.pixel);
  sheet.style.transform = `translate(${right}px, ${down}px) scale(${applied.pixel / view.pixel})`;
  sheet.style.willChange = "transform";
  clearTimeout(pause);
  pause = setTimeout(apply, PAUSE);
}

function apply() {
  applied = { ...view };
  sheet.style.transform = sheet.style.willChange = "";
  const { width, height } = frame.getBoundingClientRect();
  const [wide, deep] = [width * view.pixel, height * view.pixel];
  sheet.setAttribute("viewBox", `${view.x} ${view.y} ${wide} ${deep}`);
  sheet.style.setProperty("--pixel", view.pixel);
  sheet.style.setProperty("--mark", Math.max(Math.min(view.pixel, LARGEST_MARK), 0.45 * view.pixel));

  const step = roundLength(14);
  const marks = (from, length) => Array.from({ length: length / step + 1 }, (_, index) => (Math.ceil(from / step) + index) * step);
  const lines = [...marks(view.x, wide).map((x) => `M${x} ${view.y}v${deep}`), ...marks(view.y, deep).map((y) => `M${view.x} ${y}h${wide}`)];
  document.getElementById("grid").setAttribute("d", lines.join(""));

  const ruler = document.getElementById("ruler");
  ruler.textContent = `${roundLength(55).toLocaleString("en-GB")} m`;
  ruler.style.width = `${roundLength(55) / view.pixel}px`;
  sheet.dispatchEvent(new Event("plan:viewed"));
}

let size;
new ResizeObserver(([{ contentRect: now }]) => {
  // A narrower window, or a tablet that is turned, must not leave the plan out of sight.
  if (size && Math.abs(now.width - size.width) > 0.25 * size.width) fit();
  else apply();
  size = now;
}).observe(frame);
// The view belongs to the browser, so a redraw from the server must leave it alone.
htmx.config.morphIgnore.push("viewBox", "style");
