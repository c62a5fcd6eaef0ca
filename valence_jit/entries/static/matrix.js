// A verb's possible and required arguments, and how each two of them co-occur.
const WIDEST_MATRIX = 30; // arguments

function findRelation(frames, a, b) {
  const withA = frames.filter((frame) => frame.args.includes(a));
  const withB = frames.filter((frame) => frame.args.includes(b));
  const withBoth = withA.filter((frame) => frame.args.includes(b));
  const aImpliesB = withBoth.length === withA.length;
  const bImpliesA = withBoth.length === withB.length;
  if (!withBoth.length) return "excludes";
  if (aImpliesB && bImpliesA) return "cooccurs";
  if (aImpliesB) return "implies";
  if (bImpliesA) return "implied";
  return "independent";
}

function makeMatrixTable(frames, names) {
  const numbers = names.map((name, i) => make("th", { scope: "col", title: name }, i + 1));
  const table = make("table", {}, make("tr", {}, make("td", {}), ...numbers));
  for (const [i, a] of names.entries()) {
    const row = make("tr", {}, make("th", { scope: "row" }, `${i + 1} `, make("code", {}, a)));
    for (const b of names) {
      const relation = findRelation(frames, a, b);
      row.append(make("td", { title: `${a} ${relation} ${b}` }, data.symbols[relation]));
    }
    table.append(row);
  }
  return table;
}

function makeMatrixPart(frames) {
  const possible = listArguments(frames);
  if (!possible.length) return [];
  const required = possible.filter((name) => frames.every((frame) => frame.args.includes(name)));
  const lists = make("p", {},
    "Possible: ", make("code", {}, possible.join(", ")), make("br", {}),
    "Required: ", make("code", {}, required.join(", ") || "none"));
  const table = makeMatrixTable(frames, possible.slice(0, WIDEST_MATRIX));
  const region = make("div", { className: "matrix", tabIndex: 0, role: "region", ariaLabel: "Co-occurrence matrix" }, table);
  return [make("details", { id: "matrix" }, make("summary", {}, "Arguments and their matrix"), lists, region)];
}
