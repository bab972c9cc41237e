// Lists each fit's parameters, with their standard errors and states.

const parameterValue = (p) => el("span", { title: p.value }, formatNumber(p.value));

const standardError = (p) => p.std_error != null && `± ${formatNumber(p.std_error, 2)}`;

const parameterState = (p) => el(`span.state.${p.state}`, p.state.replace("_", " "));

const PARAMETER_COLUMNS = [
  { label: "Parameter", cell: (p) => el("code", p.name) },
  { label: "Value", numeric: true, cell: parameterValue },
  { label: "Std. error", numeric: true, cell: standardError },
  { label: "State", cell: parameterState },
];

function parametersCard(fits) {
  const blocks = (belongs, draw) => fits.flatMap((fit) => {
    const parameters = (fit.parameters ?? []).filter(belongs);
    return parameters.length > 0 ? el("div", el("h3", swatch("line", colourOf(fit.label)), fit.caption), draw(parameters)) : [];
  });
  const own = blocks((p) => !p.member, (parameters) => table(PARAMETER_COLUMNS, parameters));
  const members = blocks((p) => p.member, membersTable);
  const note = "Rates, volatilities and probabilities are fractions, and time is in years";
  return card("Parameters", { note, wide: own.length > 1 || members.length > 0 },
    own.length > 0 && el("div.panels.tables", own), members.length > 0 && el("div.members", members));
}

/** Gives each member of a group a row. */
function membersTable(parameters) {
  const cell = (p) => p && [parameterValue(p), small(standardError(p)), el("div", parameterState(p))];
  const columns = distinct(parameters.map((p) => p.name)).map((name) => ({
    label: name, numeric: true, cell: (row) => cell(row.find((p) => p.name === name)),
  }));
  return table([{ label: "Member", cell: (row) => el("strong", row[0].member) }, ...columns], groupBy(parameters, (p) => p.member));
}
