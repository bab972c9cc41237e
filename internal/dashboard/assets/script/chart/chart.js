// Draws layers of data with uPlot.
//
// A layer is {label, colour, x, y}, with x rising, and may have:
//   low, high          a band, or for quotes the bid and ask
//   quotes             marks with no line between them
//   dashed, dots       the style of a line
//   statuses, reasons  the verdict of each point of a history
// An axis is {label, format}, and may have log, fromZero, time, range and onZoom.

const OUT_OF_VIEW_MILLISECONDS = 100;

/** What to call to release the charts on the page. */
const chartClosers = [];

function closeCharts() {
  for (const close of chartClosers.splice(0)) close();
}

const themeColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Returns a figure that draws itself once it is on the page. A guide is a labelled vertical line, {x, label}. */
function chart({ title, note, size = "regular", ...spec }) {
  const name = joinWords(title, note, spec.y.label, `by ${spec.x.label}`);
  const frame = el(`div.plot.${size}`, { tabindex: 0, role: "group", "aria-label": `${name}. Arrow keys read out the values.`, "data-key": name });
  let plot, waiting;
  const fit = () => {
    const { clientWidth: width, clientHeight: height } = frame;
    if (plot) plot.setSize({ width, height });
    else plot = newPlot(spec, frame, width, height);
  };
  // What is in view is painted first.
  const observer = new ResizeObserver(() => {
    clearTimeout(waiting);
    if (plot || frame.getBoundingClientRect().top < innerHeight) fit();
    else waiting = setTimeout(fit, OUT_OF_VIEW_MILLISECONDS);
  });
  observer.observe(frame);
  chartClosers.push(() => {
    observer.disconnect();
    clearTimeout(waiting);
    plot?.destroy();
  });
  return el("figure", el("figcaption", title && el("strong", title), el("span", joinWords(note, spec.y.label))), frame);
}

/** Each layer takes three series of the plot, after that of x: its values, its lows and its highs. */
const seriesPlace = (layerPlace) => 1 + 3 * layerPlace;

function newPlot(spec, frame, width, height) {
  const { layers, x, y } = spec;
  const column = (layer, values) => layer.x.map((_, i) => values?.[i] ?? null);
  const data = uPlot.join(layers.map((layer) => [layer.x, ...[layer.y, layer.low, layer.high].map((v) => column(layer, v))]));
  const readout = el("div.readout", { "aria-live": "polite", hidden: "" });
  const plot = new uPlot({
    width, height,
    padding: [10, 14, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), "Etc/UTC"),
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: !x.onZoom } },
    scales: { x: horizontalScale(x, data[0]), y: verticalScale(y) },
    axes: [horizontalAxis(x), verticalAxis(y)],
    series: [{}, ...layers.flatMap(layerSeries)],
    bands: layers.flatMap(layerBand),
    hooks: {
      drawAxes: [(plot) => drawBackdrop(plot, spec)],
      draw: [(plot) => drawVerdicts(plot, layers)],
      setCursor: [(plot) => showReadout(plot, spec, readout)],
      setSelect: [(plot) => reportZoom(plot, x)],
    },
  }, data, frame);
  frame.append(readout);
  followKeys(plot, frame);
  return plot;
}

function layerSeries(layer) {
  const stroke = themeColour(layer.colour);
  const unseen = { points: { show: false }, width: 0, ...(hasBand(layer) ? {} : { paths: () => null }) };
  if (layer.quotes) return [unseen, unseen, unseen];
  const points = { show: layer.dots ?? layer.x.length <= 30, size: 5, width: 0, fill: stroke };
  const dash = layer.dashed ? [5 * uPlot.pxRatio, 3 * uPlot.pxRatio] : undefined;
  return [{ stroke, pxAlign: 0, width: layer.x.length > 500 ? 1.25 : 1.75, dash, points }, unseen, unseen];
}

const hasBand = (layer) => !layer.quotes && Boolean(layer.low?.some((value) => value != null));

function layerBand(layer, place) {
  const values = seriesPlace(place);
  return hasBand(layer) ? [{ series: [values + 2, values + 1], fill: `${themeColour(layer.colour)}2b` }] : [];
}

function reportZoom(plot, x) {
  const { left, width } = plot.select;
  // The page is redrawn, which must wait until uPlot has finished with this plot.
  if (x.onZoom && width > 5) setTimeout(x.onZoom, 0, [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
}
