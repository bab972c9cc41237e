// Draws what runs by maturity: quoted curves with their models, and the term structure of default probabilities.

const yearsAxis = (label) => ({ label: `${label}, years`, fromZero: true, format: (years) => `${label} ${formatYears(years)}` });

/** For each kind of quote: its card's title, what it measures, and what its time is. */
const QUOTED_CURVES = {
  cds: ["CDS curve", "Spread", "Maturity"],
  rate: ["Zero curve", "Zero rate", "Maturity"],
  default_rate: ["Default rates", "Cumulative default rate, physical", "Horizon"],
};

function quotedCurveCards(fits) {
  const quotes = quotesOf(fits, Object.keys(QUOTED_CURVES));
  return groupBy(quotes, (q) => [q.kind, q.unit, q.fit.date, q.fit.curve, q.member]).map((some) => {
    const [{ kind, unit, member, fit }] = some;
    const [title, measured, time] = QUOTED_CURVES[kind];
    const layers = [...quoteLayers(some, "years"), ...(kind === "cds" && unit === "bp" ? impliedLayers(fits, some) : [])];
    const label = unit === "price" ? "Upfront, fraction of notional" : measured;
    const y = { label, format: UNITS[unit].value, fromZero: layers[0].x.length === 1 };
    return card(title, { note: joinWords(member, fit.curve, fit.date) }, legend(layers), chart({ x: yearsAxis(time), y, layers }));
  });
}

/** Returns the spreads that other markets imply on the date of some CDS quotes. */
function impliedLayers(fits, quotes) {
  const [{ member, fit: { date } }] = quotes;
  return fits.flatMap((fit) => {
    const joint = quotes.some((quote) => quote.fit === fit);
    const rows = (joint ? fit.curves ?? [] : parSpreads(fit, date)).filter((row) => row.member === member);
    // Years are rounded as the quotes' are, so that a readout has both.
    const points = rows.map(({ years, value }) => ({ years: Number(years.toPrecision(5)), value }));
    const label = `${fit.caption}, equity-implied`;
    return points.length === 0 ? [] : { label, colour: colourOf(joint ? label : fit.label), dashed: true, ...columnsOf(points, { x: "years", y: "value" }) };
  });
}

/** Returns the par spreads of a fit of some date to shares or their options alone. */
function parSpreads(fit, date) {
  if (fit.date !== date || !fit.fitted_to.split(",").every((kind) => kind === "equity" || kind === "options")) return [];
  return (fit.default_probabilities ?? []).filter((p) => p.par_spread_bp != null)
    .map((p) => ({ member: p.member, years: p.horizon_years, value: p.par_spread_bp }));
}

/** The name, colour and style of a line of PDs, the same in every chart. */
const pdStyle = (label, caption, member, measure) => ({
  label: `${joinWords(caption, member)}, ${MEASURES[measure]}`,
  colour: colourOf(joinWords(label, member)),
  dashed: measure === "physical",
});

function termStructureCard(fits) {
  const withPDs = fits.filter((fit) => fit.default_probabilities);
  // One fit to a group is named once, and not beside each member.
  const onlyGroup = withPDs.length === 1 && withPDs[0].default_probabilities.every((p) => p.member) && withPDs[0].caption;
  const layers = withPDs.flatMap((fit) =>
    groupBy(fit.default_probabilities, (p) => [p.member, p.measure]).map((rows) => ({
      ...pdStyle(fit.label, !onlyGroup && fit.caption, rows[0].member, rows[0].measure),
      rule: rows[0].default_rule.replace("_", " "),
      ...columnsOf(rows, { x: "horizon_years", y: "pd", low: "pd_low", high: "pd_high" }),
    })));
  const [scale, controls] = chooser("Scale of the term structure", SCALES, "linear");
  const y = { label: "Probability of default", format: formatPercent, log: scale === "log", fromZero: true, most: 1 };
  const atMaturity = withPDs.filter((fit) => fit.default_probabilities[0].default_rule === "at_maturity").map((fit) => fit.model);
  const note = joinWords(onlyGroup, datesOf(withPDs), atMaturity.length > 0 && `${distinct(atMaturity).join(", ")}: default only at the horizon`);
  return layers.length > 0 && card("PD term structure", { note, controls },
    legend(layers), chart({ x: yearsAxis("Horizon"), y, layers }), termStructureTable(layers));
}

function termStructureTable(layers) {
  const cell = (layer, i) => i >= 0 && [
    formatPD(layer.y[i]), layer.low[i] != null && small(`${formatPD(layer.low[i])} – ${formatPD(layer.high[i])}`),
  ];
  const columns = layers.map((layer) => ({
    label: layer.label, note: layer.rule, numeric: true, cell: (years) => cell(layer, layer.x.indexOf(years)),
  }));
  const horizons = sortedBy(distinct(layers.flatMap((layer) => layer.x)), Number);
  const remember = (event) => choices.set("PD table", event.target.open);
  return el("details", { open: choices.get("PD table") ? "" : null, ontoggle: remember },
    el("summary", { "data-key": "PD table" }, "As a table"), table([{ label: "Horizon", cell: formatYears }, ...columns], horizons));
}
