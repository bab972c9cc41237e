// Says what a chart's marks are: its legend, and the values under the mouse or the keyboard's cursor.

const SERIES_COLOURS = 8;

/** The names that have a colour on this page, in the order in which they got it. */
const colouredNames = [];

function colourOf(name) {
  if (!colouredNames.includes(name)) colouredNames.push(name);
  return `series-${colouredNames.indexOf(name) % SERIES_COLOURS}`;
}

function swatch(shape, colour) {
  const mark = el(`i.swatch.${shape}`);
  mark.style.color = `var(--${colour})`;
  return mark;
}

const layerSwatch = (layer) => swatch(layer.quotes ? "ring" : layer.dashed ? "dashed" : "line", layer.colour);

function legend(layers) {
  const has = (status) => layers.some((layer) => layer.statuses?.includes(status));
  const spread = layers.some((layer) => layer.quotes && layer.low?.some((bid) => bid != null));
  return layers.length > 0 && el("ul.legend",
    groupBy(layers, (layer) => layer.label).map(([layer]) => el("li", layerSwatch(layer), layer.label)),
    spread && el("li", swatch("whisker", "market"), "bid to ask"),
    layers.some(hasBand) && el("li", swatch("band", "market"), "90% band"),
    has("suspect") && el("li", swatch("triangle", "suspect-mark"), "suspect"),
    has("failed") && el("li", swatch("tick", "failed"), "failed"),
  );
}

function showReadout(plot, { layers, x, y }, readout) {
  const { idx, left } = plot.cursor;
  readout.hidden = idx == null || left < 0;
  if (readout.hidden) return;
  const at = plot.data[0][idx];
  const line = (layer, i) => {
    const interval = (layer.low?.[i] ?? layer.high?.[i]) != null && `${y.format(layer.low?.[i])} – ${y.format(layer.high?.[i])}`;
    const status = layer.statuses?.[i] ?? "ok";
    return i >= 0 && el("p",
      layerSwatch(layer), layer.label, el("b", y.format(layer.y[i])), small(interval),
      status !== "ok" && small(joinWords(status, layer.reasons[i])),
    );
  };
  readout.replaceChildren(el("div", el("strong", x.format(at)), layers.map((layer) => line(layer, layer.x.indexOf(at)))));
  placeBeside(readout, plot.over.offsetLeft + left);
}

function placeBeside(readout, cursor) {
  const [gap, width] = [14, readout.offsetWidth];
  const fitsRight = cursor + gap + width <= readout.parentElement.clientWidth;
  readout.style.left = `${fitsRight ? cursor + gap : Math.max(0, cursor - gap - width)}px`;
}

function followKeys(plot, frame) {
  const moveTo = (left) => plot.setCursor({ left, top: left < 0 ? -10 : 0 });
  frame.addEventListener("blur", () => moveTo(-10));
  frame.addEventListener("keydown", (event) => {
    const values = plot.data[0];
    const first = values.findIndex((x) => x >= plot.scales.x.min);
    const last = values.findLastIndex((x) => x <= plot.scales.x.max);
    const [at, step] = [plot.cursor.idx, event.shiftKey ? 20 : 1];
    const targets = { ArrowLeft: at == null ? last : at - step, ArrowRight: at == null ? first : at + step, Home: first, End: last };
    if (event.altKey || !(event.key in targets)) return;
    event.preventDefault();
    moveTo(Math.max(0, plot.valToPos(values[Math.min(Math.max(targets[event.key], first), last)], "x")));
  });
}
