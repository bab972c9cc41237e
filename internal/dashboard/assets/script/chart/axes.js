// Gives uPlot its scales and axes.

const AXIS_FONT = "11px system-ui, sans-serif";

/** A log axis spans at most so many powers of ten, since a sound firm's PD can be 1e-30. */
const MOST_DECADES = 6;

function horizontalScale(axis, values) {
  const [first, last] = [values[0], values.at(-1)];
  if (axis.time) return { time: true, range: axis.range ?? (first < last ? [first, last] : [first - SECONDS_PER_DAY, last + SECONDS_PER_DAY]) };
  const margin = 0.03 * (axis.fromZero ? last : last - first) || 0.2 * last || 1;
  const whole = [axis.fromZero ? 0 : first - margin, last + margin];
  // uPlot passes the extent of the data, unless the reader has zoomed in.
  return { time: false, range: (_, min, max) => (first === last || (min === first && max === last) ? whole : [min, max]) };
}

function verticalScale(axis) {
  return axis.log ? { distr: 3, range: logRange } : { range: (_, min, max) => linearRange(axis, min, max) };
}

function logRange(_, min, max) {
  if (!(max > 0 && max < Infinity)) return [10 ** -MOST_DECADES, 1];
  const top = Math.ceil(Math.log10(max));
  const bottom = Math.min(Math.floor(Math.log10(min)), top - 1);
  return [10 ** Math.max(bottom, top - MOST_DECADES), 10 ** top];
}

function linearRange(axis, min, max) {
  if (min == null) return [0, 1];
  const margin = 0.07 * (axis.fromZero ? max : max - min) || 0.1 * Math.abs(max) || 1;
  const bottom = min >= 0 && (axis.fromZero || min < margin) ? 0 : min - margin;
  return [bottom, Math.min(max + margin, axis.most ?? Infinity)];
}

const plainAxis = () => ({
  font: AXIS_FONT, labelFont: AXIS_FONT, stroke: themeColour("muted"),
  grid: { stroke: themeColour("grid"), width: 1 }, ticks: { show: false }, gap: 6,
});

function horizontalAxis(axis) {
  if (!axis.time) return { ...plainAxis(), size: 22, space: 56, label: axis.label, labelSize: 16, values: (_, ticks) => ticks.map((t) => formatNumber(t, 6)) };
  return { ...plainAxis(), size: 26, space: 76, values: (_plot, ticks, _axis, _space, step) => ticks.map((t) => timeTick(t, step)) };
}

function timeTick(seconds, step) {
  const [date, days] = [formatDate(seconds), step / SECONDS_PER_DAY];
  if (days >= 360) return date.slice(0, 4);
  if (days >= 28) return date.slice(0, 7);
  return seconds % SECONDS_PER_DAY === 0 ? date : formatTime(seconds).slice(11, step < 60 ? 19 : 16) + "Z";
}

function verticalAxis(axis) {
  const plain = {
    ...plainAxis(), space: 32,
    values: (_, ticks) => ticks.map((tick) => axis.format(tick)),
    size: (_, labels) => 12 + 6.6 * Math.max(3, ...(labels ?? []).map((label) => label.length)),
  };
  if (!axis.log) return plain;
  const values = (_, ticks) => ticks.map((tick, i) => (i === 0 ? "≤ " : "") + axis.format(tick));
  return { ...plain, values, splits: (_plot, _axis, min, max) => logTicks(min, max), filter: (_, ticks) => ticks };
}

function logTicks(min, max) {
  const [bottom, top] = [Math.round(Math.log10(min)), Math.round(Math.log10(max))];
  const multiples = top - bottom <= 2 ? [1, 2, 5] : [1];
  const ticks = [];
  for (let power = bottom; power < top; power++) ticks.push(...multiples.map((multiple) => multiple * 10 ** power));
  return [...ticks, max];
}
