// Shows a fit's rating migrations as a shaded matrix.

function migrationCard(fit) {
  if (!fit.migrations) return null;
  const horizons = sortedBy(distinct(fit.migrations.map((cell) => cell.horizon_years)), Number);
  const fitted = fit.migrations.find((cell) => cell.observed != null)?.horizon_years;
  const [years, controls] = chooser(`Horizon of ${fit.label}`, horizons.map((horizon) => [horizon, formatYears(horizon)]), fitted);
  const cells = fit.migrations.filter((cell) => cell.horizon_years === years);
  const columns = distinct(cells.map((cell) => cell.to)).map((to) => ({
    label: to, numeric: true, cell: (row) => migrationCell(row.find((cell) => cell.to === to)),
  }));
  const observed = cells.some((cell) => cell.observed != null) ? ", with the observed figure beneath" : "";
  const note = `${fit.caption}: physical probability after ${plural(years, "year")}, in percent${observed}`;
  const from = { label: "From \\ to", cell: (row) => el("strong", row[0].from) };
  return card("Rating migrations", { note, controls, wide: true }, el("div.matrix", table([from, ...columns], groupBy(cells, (cell) => cell.from))));
}

function migrationCell(cell) {
  if (!cell) return null;
  const shaded = el("div", formatFixed(100 * cell.probability, 2), cell.observed != null && small(formatFixed(100 * cell.observed, 2)));
  // The root keeps the small probabilities, which are most of a matrix, apart.
  shaded.style.setProperty("--shade", `${45 * Math.sqrt(cell.probability)}%`);
  return shaded;
}
