// Shows an entity's calibrations side by side.

function errorsOf(fit) {
  const markets = [
    fit.options_rmse != null && `options ${formatError(fit.options_rmse, "vol")}`,
    fit.cds_rmse_bp != null && `CDS ${formatError(fit.cds_rmse_bp, "bp")}`,
    fit.equity_vol_error != null && `equity ${formatError(fit.equity_vol_error, "vol")}`,
  ].filter(Boolean);
  return markets.length > 0 ? markets.map((text) => el("div", text)) : formatError(fit.rmse, fit.rmse_unit);
}

function oneYearPDs(fit) {
  const rows = (fit.default_probabilities ?? []).filter((p) => p.horizon_years === 1 && !p.member);
  return rows.length > 0 && rows.map((p) => el("div.measured", formatPD(p.pd), small(MEASURES[p.measure])));
}

const COMPARISON_COLUMNS = [
  {
    label: "Calibration",
    cell: ({ label, last }) => [el("span.name", swatch("line", colourOf(label)), label), small(joinWords(last.model, last.method, last.curve))],
  },
  { label: "Status", cell: ({ last }) => badge(last.status) },
  { label: "Date", numeric: true, cell: ({ last }) => el("span", { title: `As of ${formatTime(secondsOf(last.as_of))}` }, last.date) },
  { label: "Error", note: "RMSE", numeric: true, cell: ({ last }) => errorsOf(last) },
  { label: "PD 1y", numeric: true, cell: ({ last }) => oneYearPDs(last) },
  { label: "Observations", numeric: true, cell: ({ last }) => last.observations > 0 && [formatCount(last.observations), small(last.fitted_to)] },
  { label: "Log-likelihood", numeric: true, cell: ({ last }) => formatFixed(last.log_likelihood, 1) },
  { label: "AIC", numeric: true, cell: ({ last }) => formatFixed(last.aic, 1) },
  { label: "BIC", numeric: true, cell: ({ last }) => formatFixed(last.bic, 1) },
  { label: "Condition", note: "number", numeric: true, cell: ({ last }) => formatNumber(last.condition_number, 3) },
  { label: "Flags", cell: ({ last }) => last.flags?.length > 0 && last.flags.map((flag) => el("code.flag", flag)) },
  { label: "Run", numeric: true, cell: ({ last }) => el("code", { title: last.run_id }, last.run_id.slice(0, 8)) },
];

function comparisonCard(all) {
  const note = all.length > 1 && "The last attempt of each. Errors, AIC and BIC compare only between fits to the same data.";
  return card("Calibrations", { note, wide: true }, el("div.comparison.stacks", table(COMPARISON_COLUMNS, all)), all.map(remarks));
}

function remarks({ label, last, earlier, pin }) {
  const remark = (status, ...text) => el(`p.callout.${status}`, el("strong", label), ": ", text);
  return [
    last.reason && remark(last.status, last.reason),
    earlier && remark("suspect", `The charts and parameters are those of the ${earlier.status} fit of ${joinWords(earlier.date, earlier.reason)}.`),
    pin && remark("suspect", describePin(pin)),
  ];
}
