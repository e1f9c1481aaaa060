// Points { x, y }, lines { from, to } and rings of points, in metres.

export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
export const pointsOf = (pairs) => pairs.map(([x, y]) => ({ x, y }));
export const sidesOf = (ring) => ring.map((from, index) => ({ from, to: ring[(index + 1) % ring.length] }));
export const halfway = ({ from, to }) => ({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 });
export const pathOf = (rings) => rings.map((ring) => `M${ring.map(({ x, y }) => `${x} ${y}`).join(" ")}z`).join("");
export const areaOf = (ring) => sidesOf(ring).reduce((sum, { from, to }) => sum + from.x * to.y - to.x * from.y, 0) / 2;

/** The item whose `measure` is least, if that is within `limit`. */
export function nearest(items, measure, limit) {
  let best;
  for (const item of items) {
    const apart = measure(item);
    if (apart <= limit) [best, limit] = [item, apart];
  }
  return best;
}

export function foot(point, { from, to }) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const share = Math.min(1, Math.max(0, ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1)));
  return { x: from.x + share * dx, y: from.y + share * dy };
}

export function corners({ x, y, width, depth }) {
  return [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([across, down]) => ({ x: x + (across * width) / 2, y: y + (down * depth) / 2 }));
}

export function boxOf(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, depth: bottom - top };
}

export const isNear = (point, box, margin = 0) => Math.abs(point.x - box.x) < box.width / 2 + margin && Math.abs(point.y - box.y) < box.depth / 2 + margin;

/** Clockwise, as y runs down the plan. */
export function turned({ x, y }, about, degrees) {
  const [sine, cosine] = [Math.sin, Math.cos].map((part) => part((degrees * Math.PI) / 180));
  return { x: about.x + (x - about.x) * cosine - (y - about.y) * sine, y: about.y + (x - about.x) * sine + (y - about.y) * cosine };
}

/** The stretches inside the rings of the line that runs along one axis through `point`, as [from, to]. */
function stretches(rings, point, along = "x", across = "y") {
  const crossings = rings.flatMap(sidesOf)
    .filter(({ from, to }) => from[across] > point[across] !== to[across] > point[across])
    .map(({ from, to }) => from[along] + ((point[across] - from[across]) * (to[along] - from[along])) / (to[across] - from[across]))
    .sort((a, b) => a - b);
  return crossings.flatMap((start, index) => (index % 2 ? [] : [[start, crossings[index + 1]]]));
}

export const contains = (rings, point) => stretches(rings, point).some(([from, to]) => from <= point.x && point.x <= to);

/** A roomy spot inside, with the width and depth that are free through it. An L has none at its middle. */
export function spotIn(rings, box) {
  const spots = [0, -0.3, 0.3].flatMap((share) => {
    const level = { y: box.y + share * box.depth };
    return stretches(rings, level).map(([left, right]) => {
      const x = (left + right) / 2;
      const [top, bottom] = stretches(rings, { x }, "y", "x").find(([from, to]) => from <= level.y && level.y <= to) ?? [level.y, level.y];
      return { x, y: (top + bottom) / 2, width: right - left, depth: bottom - top };
    });
  });
  return spots.reduce((best, spot) => (spot.width * spot.depth > 1.2 * best.width * best.depth ? spot : best), spots[0] ?? box);
}
