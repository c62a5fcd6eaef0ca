// One verb's entry: its schemata, and one click further its frames and its matrix.
const WIDEST = 30; // arguments in a matrix
const VERDICTS = { accept: "accepted", reject: "rejected" };

function drawDecision(row) {
  const { decision, note } = decisionOn(row.dataset.verb, row.dataset.frame);
  row.dataset.decision = decision;
  for (const button of row.querySelectorAll("button")) button.ariaPressed = String(button.value === decision);
  row.querySelector(".note").value = note;
  const card = row.closest(".schema");
  if (card) drawTally(card);
}

function drawTally(card) {
  const made = [...card.querySelectorAll(".frame")].map((row) => row.dataset.decision);
  const counts = Object.entries(VERDICTS).map(([decision, word]) => [made.filter((each) => each === decision).length, word]);
  const parts = [[made.length, made.length === 1 ? "frame" : "frames"], ...counts].filter(([count]) => count);
  card.querySelector("summary").textContent = parts.map((part) => part.join(" ")).join(", ");
  card.classList.toggle("rejected", made.every((each) => each === "reject"));
}

function change(row, values) {
  decide([{ verb: row.dataset.verb, frame: row.dataset.frame, ...values }]);
  drawDecision(row);
}

function frameRow(verb, frame, most) {
  const bar = make("span", {});
  bar.style.width = `${100 * frame.count / (most || 1)}%`;
  const toggle = (decision) => change(row, { decision: row.dataset.decision === decision ? "" : decision });
  const button = (value, text) => make("button", { type: "button", value, onclick: () => toggle(value) }, text);
  const row = make("section", { className: "frame", tabIndex: -1 },
    make("div", { className: "top" },
      notation(frame.frame),
      frame.isNew ? make("span", { className: "new" }, "not in the gold") : "",
      frame.basis ? make("small", { className: "basis" }, frame.basis) : "",
      make("span", { className: "figures" },
        make("span", { className: "count", title: "count" }, number(frame.count)),
        make("span", { className: "bar" }, bar),
        frame.score === null ? "" : make("small", {}, `score ${frame.score.toFixed(2)}`))),
    ...frame.examples.map(example),
    make("div", { className: "decide" }, button("accept", "Accept"), button("reject", "Reject"),
      make("input", { className: "note", ariaLabel: "Note", placeholder: "note", oninput: (event) => (
        decide([{ verb: verb.name, frame: frame.frame, note: event.target.value }])
      ) })));
  Object.assign(row.dataset, { verb: verb.name, frame: frame.frame });
  drawDecision(row);
  return row;
}

function schemaCard(verb, schema, frames, isOpen) {
  const most = verb.frames.reduce((count, frame) => Math.max(count, frame.count), 0);
  const shown = new Set(frames.flatMap((frame) => frame.args));
  const words = schema.words.filter(([argument]) => shown.has(argument));
  const card = make("section", { className: "schema" },
    make("div", { className: "top" },
      schema.gloss ? make("span", { className: "gloss" }, schema.gloss) : "",
      make("code", {}, schema.slots),
      make("span", { className: "figures", title: "clauses" }, number(frames.reduce((sum, frame) => sum + frame.count, 0)))),
    ...words.filter(([, , fixed]) => fixed).map(([, , fixed]) => make("p", { className: "fixed" }, fixed)),
    frames.includes(schema.shown) ? example(schema.shown.examples[0]) : "",
    make("dl", { className: "heads" }, ...words.flatMap(([argument, heads]) => (
      [make("dt", {}, argument), make("dd", {}, heads.join(", "))]
    ))),
    make("details", { open: isOpen }, make("summary", {}), ...frames.map((frame) => frameRow(verb, frame, most))));
  drawTally(card);
  return card;
}

function lemmaPart(verb, lemma, passes, isOpen) {
  const cards = verb.schemata.filter((schema) => schema.lemma === lemma && schema.frames.some(passes));
  const adjuncts = verb.adjuncts.filter((adjunct) => adjunct.lemma === lemma).map(({ argument, gloss, count }) => (
    `${gloss ?? argument} (${number(count)})`
  ));
  return cards.length ? [
    lemma === verb.name ? "" : make("h3", { className: "lemma" }, lemma),
    ...cards.map((schema) => schemaCard(verb, schema, schema.frames.filter(passes), isOpen)),
    adjuncts.length ? make("p", { className: "adjuncts" }, `Frequent, but no argument: ${adjuncts.join(", ")}`) : "",
  ] : [];
}

// Frames that the reader decided on, and that the dictionary lacks.
function addedPart(verb, redraw) {
  const own = new Set(verb.frames.map((frame) => frame.frame));
  const added = listDecided().filter((row) => row.verb === verb.name && !own.has(row.frame));
  const field = make("input", { id: "add", ariaLabel: "A frame to add", placeholder: "np(nom), o+np(loc)", autocapitalize: "none" });
  const onsubmit = (event) => {
    event.preventDefault();
    if (!field.value.trim()) return;
    const frame = tidyFrame(field.value);
    const strange = splitFrame(frame).filter((name) => !known.includes(name));
    say(strange.length ? `No other frame has ${strange.join(", ")}. Check the spelling.` : "");
    decide([{ verb: verb.name, frame, decision: "accept" }]);
    redraw(frame);
  };
  return [
    added.length ? make("h3", {}, "Added") : "",
    ...added.map(({ frame }) => frameRow(verb, { frame, count: 0, score: null, examples: [] }, 1)),
    make("form", { className: "decide", onsubmit }, field, make("button", {}, "Add a frame")),
  ];
}

function relation(frames, a, b) {
  const having = (...names) => frames.filter((frame) => names.every((name) => frame.args.includes(name))).length;
  const both = having(a, b);
  if (!both) return "excludes";
  if (both === having(a)) return both === having(b) ? "cooccurs" : "implies";
  return both === having(b) ? "implied" : "independent";
}

function matrix(frames) {
  const possible = [...new Set(frames.flatMap((frame) => frame.args))];
  const required = possible.filter((a) => frames.every((frame) => frame.args.includes(a)));
  const names = possible.slice(0, WIDEST);
  const cell = (a, b, name = relation(frames, a, b)) => make("td", { title: `${a} ${name} ${b}` }, data.symbols[name]);
  return names.length ? make("details", { id: "matrix" },
    make("summary", {}, "Arguments and their matrix"),
    make("p", {}, "Possible: ", make("code", {}, possible.join(", ")), make("br", {}),
      "Required: ", make("code", {}, required.join(", ") || "none")),
    make("div", { className: "matrix", tabIndex: 0, role: "region", ariaLabel: "Co-occurrence matrix" }, make("table", {},
      make("tr", {}, make("td", {}), ...names.map((name, i) => make("th", { scope: "col", title: name }, i + 1))),
      ...names.map((a, i) => make("tr", {},
        make("th", { scope: "row" }, `${i + 1} `, make("code", {}, a)), ...names.map((b) => cell(a, b)))))),
  ) : "";
}
