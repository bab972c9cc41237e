// Shows dropped records by reason, on the board and on an entity's page.

/** Each of the tallies is {stage, counts}. */
function droppedCard(title, note, tallies) {
  // Models of the same quotes mostly drop the same ones, and then share their rows.
  const rows = groupBy(tallies, (tally) => tally.counts).flatMap((alike) =>
    sortedBy(alike[0].counts ?? [], (count) => -count.count)
      .map((count) => ({ stage: alike.map((tally) => tally.stage).join(", "), ...count })));
  const most = Math.max(...rows.map((row) => row.count));
  const columns = [
    { label: "Dropped by", cell: (row) => row.stage },
    { label: "Reason", cell: (row) => el("code", row.reason) },
    { label: "Records", numeric: true, cell: (row) => formatCount(row.count) },
    { label: "", cell: (row) => bar(row.count / most) },
    { label: "Examples", cell: (row) => examples(row.examples) },
  ];
  return card(title, { note }, rows.length > 0 && table(columns, rows));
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
