// Lays out an entity's page.

function drawEntity(main, name, entity) {
  const heading = el("h1", { tabindex: -1, "data-key": "heading" }, name);
  if (entity.series.length === 0) {
    return replaceKeepingFocus(main, el("section.card.empty", heading, el("p", "There are no fits of this entity. ", el("a", { href: "#" }, "See the board."))));
  }
  const severalCurves = distinct(entity.series.map((series) => series.last.curve).filter(Boolean)).length > 1;
  const all = entity.series.map((series) => ({ ...series, label: joinWords(series.last.calibration, severalCurves && series.last.curve) }));
  colouredNames.splice(0, Infinity, ...all.map((series) => series.label));
  const fits = all.map(fitWithNumbers).filter(Boolean);
  const tallies = all.map((series) => ({ stage: series.label, counts: series.last.dropped }));
  replaceKeepingFocus(main, heading, el("div.cards",
    comparisonCard(all),
    pdHistoryCard(all),
    smileCard(fits),
    quotedCurveCards(fits),
    termStructureCard(fits),
    fits.map(migrationCard),
    parameterHistoryCard(all),
    parametersCard(fits),
    droppedCard("Dropped quotes", "By each calibration's last attempt, and on any date when the files were read",
      [...tallies, { stage: "Reading the files", counts: entity.dropped }]),
  ));
}

/** Returns the fit that a series' charts show. Its caption warns of a fit that is suspect, or is not the last. */
function fitWithNumbers(series) {
  const fit = series.earlier ?? series.last;
  const warning = [fit.status === "suspect" && "suspect", series.earlier && `earlier fit, ${fit.date}`].filter(Boolean).join("; ");
  return fit.status !== "failed" && { ...fit, label: series.label, caption: warning ? `${series.label} (${warning})` : series.label };
}

const datesOf = (fits) => distinct(fits.map((fit) => fit.date)).join(", ");
