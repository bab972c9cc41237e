// Turns fits' quotes into the layers of a chart: the market's, and a line for each model.

/** Returns the quotes of some kinds, each with its fit. */
const quotesOf = (fits, kinds) =>
  fits.flatMap((fit) => (fit.quotes ?? []).filter((quote) => kinds.includes(quote.kind)).map((quote) => ({ ...quote, fit })));

/** Returns a layer's columns, with the first of the rows at each x. Each of the fields names a property of a row. */
function columnsOf(rows, fields) {
  const points = sortedBy(groupBy(rows, (row) => row[fields.x]).map(([first]) => first), (row) => row[fields.x]);
  return Object.fromEntries(Object.entries(fields).map(([column, field]) => [column, points.map((row) => row[field])]));
}

const MARKET_LABELS = { call: "quoted calls", put: "quoted puts", default_rate: "observed" };

function quoteLayers(quotes, x) {
  const market = groupBy(quotes, (quote) => quote.kind).map((some) => ({
    label: MARKET_LABELS[some[0].kind] ?? "quoted",
    colour: some[0].kind === "call" ? "market-call" : "market", quotes: true,
    ...columnsOf(some, { x, y: "market", low: "bid", high: "ask" }),
  }));
  // A put and a call have the same vol, and so share a line, but not the same price.
  const models = groupBy(quotes, (quote) => [quote.fit.label, quote.unit === "price" && quote.kind]).map((some) => ({
    label: some[0].fit.caption, colour: colourOf(some[0].fit.label), dots: x !== "strike" || some.length === 1,
    ...columnsOf(some, { x, y: "model" }),
  }));
  return [...market, ...models];
}
