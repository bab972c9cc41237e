// Draws default probabilities, parameters and errors through time. All such charts show the same period.

const STATUS_OF_LETTER = { o: "ok", s: "suspect", f: "failed" };

/** Returns the columns that the layers of a history share. Fits are placed at their dates, unless a date has several. */
function timeline(history) {
  const intraday = history.days.includes(0, 1);
  let time = 0;
  return {
    x: intraday ? history.steps.map((step) => (time += step)) : history.days.map((days) => (time += days * SECONDS_PER_DAY)),
    statuses: Array.from(history.statuses, (letter) => STATUS_OF_LETTER[letter]),
    reasons: history.reasons,
  };
}

/** Returns the axis of the chosen period, and the buttons that choose it. Dragging over a chart chooses one too. */
function period(layers) {
  const first = Math.min(...layers.map((layer) => layer.x[0]));
  const last = Math.max(...layers.map((layer) => layer.x.at(-1)));
  const spans = [[1, "1d"], [31, "1m"], [366, "1y"], [1827, "5y"]].filter(([days]) =>
    days * SECONDS_PER_DAY < last - first && (days > 1 || last % SECONDS_PER_DAY !== 0));
  const dragged = Array.isArray(choices.get("Period")) ? choices.get("Period") : null;
  const [days, buttons] = chooser("Period", [...spans, [0, "All"], ...(dragged ? [[dragged, "Zoomed"]] : [])], 0);
  const format = (seconds) => (seconds % SECONDS_PER_DAY === 0 ? formatDate(seconds) : formatTime(seconds));
  const range = dragged ?? (days ? [last - days * SECONDS_PER_DAY, last] : null);
  return [{ label: "date", time: true, format, range, onZoom: (chosen) => choose("Period", chosen) }, buttons];
}

function pdHistoryCard(all) {
  const everyHorizon = all.flatMap(({ label, history }) => {
    const shared = timeline(history);
    return history.traces.filter((trace) => trace.kind === "pd").map((trace) => ({
      ...shared, ...pdStyle(label, label, trace.member, trace.name), years: trace.horizon_years, y: trace.values, low: trace.low, high: trace.high,
    }));
  });
  if (everyHorizon.length === 0) return null;
  const horizons = sortedBy(distinct(everyHorizon.map((layer) => layer.years)), Number);
  const [years, horizonButtons] = chooser("Horizon", horizons.map((horizon) => [horizon, `PD ${formatYears(horizon)}`]));
  const [scale, scaleButtons] = chooser("Scale of the history", SCALES);
  const layers = everyHorizon.filter((layer) => layer.years === years);
  const [x, periodButtons] = period(layers);
  const y = { label: `Probability of default within ${plural(years, "year")}`, format: formatPercent, log: scale === "log", fromZero: true, most: 1 };
  return card("PD history", { note: "Drag to zoom", controls: [horizonButtons, scaleButtons, periodButtons], wide: true },
    legend(layers), chart({ x, y, layers, size: "tall" }));
}

/** An error below this, in any unit, is the rounding of an exact fit. */
const NEGLIGIBLE_ERROR = 1e-6;

/** Returns the parameters, and the error, that are worth a chart. */
function movingTraces({ history }) {
  const moves = ({ kind, values }) => {
    const known = values.filter((value) => value != null);
    return known.some((value) => (kind === "error" ? value > NEGLIGIBLE_ERROR : value !== known[0]));
  };
  return history.traces.filter((trace) => trace.kind !== "pd" && moves(trace));
}

function parameterHistoryCard(all) {
  const candidates = all.map((series) => ({ ...series, traces: movingTraces(series) })).filter((series) => series.traces.length > 0);
  if (candidates.length === 0) return null;
  const richest = sortedBy(candidates, (series) => -series.traces.length)[0];
  const [label, seriesButtons] = chooser("Calibration", candidates.map((series) => [series.label, series.label]), richest.label);
  const { history, traces } = candidates.find((series) => series.label === label);
  const shared = timeline(history);
  const [x, periodButtons] = period([shared]);
  const layer = ({ member, values }) => ({ ...shared, label: joinWords(label, member), colour: colourOf(joinWords(label, member)), y: values });
  const panels = groupBy(traces, (trace) => [trace.kind, trace.name])
    .map((some) => ({ x, size: "short", ...traceHeading(some[0]), layers: some.map(layer) }));
  const note = `${plural(shared.x.length, "fit")}; what never changed is left out`;
  return card("Parameter history", { note, controls: [seriesButtons, periodButtons], wide: true },
    legend(panels.flatMap((panel) => panel.layers)), el("div.panels", panels.map(chart)));
}

function traceHeading({ kind, name }) {
  if (kind === "error") return { title: "Error", y: { label: "RMSE", format: (error) => formatError(error, name), fromZero: true } };
  return { title: name, y: { label: "", format: (value) => formatNumber(value) } };
}
