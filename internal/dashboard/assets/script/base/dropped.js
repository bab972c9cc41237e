// Shows dropped records by reason, on the board and on an entity's page.

/** Each of the tallies is {stage, counts}. Models of the same quotes mostly drop the same ones, and then share a table. */
function droppedCard(title, note, tallies) {
  const blocks = groupBy(tallies.filter((tally) => tally.counts), (tally) => tally.counts).map((alike) => {
    const stages = alike.map((tally) => tally.stage).join(", ");
    return el("div.dropped", stages && el("h3", stages), countsTable(alike[0].counts));
  });
  return card(title, { note }, blocks);
}

function countsTable(counts) {
  const rows = sortedBy(counts, (row) => -row.count);
  return table([
    { label: "Reason", cell: (row) => el("code", row.reason) },
    { label: "Records", numeric: true, cell: (row) => formatCount(row.count) },
    { label: "Share", cell: (row) => bar(row.count / counts.reduce((total, { count }) => total + count, 0)) },
    { label: "Examples", cell: (row) => examples(row.examples) },
  ], rows);
}

function bar(share) {
  const fill = el("span");
  fill.style.width = `${100 * share}%`;
  return el("span.bar", fill);
}

function examples(rejects) {
  const place = (reject) => (reject.line ? `${reject.source}:${reject.line}` : reject.source);
  const line = (reject) => el("li", joinWords(reject.entity, reject.date, reject.detail), small(place(reject)));
  return el("details.examples", el("summary", rejects[0].detail || place(rejects[0])), el("ul", rejects.map(line)));
}
