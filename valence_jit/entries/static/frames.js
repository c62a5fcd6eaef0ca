// The row of one frame: its figures, its examples, and the reader's decision on it. A row holds its `frame`.
const VERDICTS = { accept: "accepted", reject: "rejected" };

function drawDecision(row) {
  const { decision, note } = getDecision(row.dataset.verb, row.dataset.frame);
  row.dataset.decision = decision;
  for (const button of row.querySelectorAll(".decide button")) {
    button.ariaPressed = String(button.value === decision);
  }
  const field = row.querySelector(".note");
  if (field.value !== note) field.value = note;
  field.dataset.drawn = note;
}

function drawExamples(row) {
  const verb = verbsByName.get(row.dataset.verb);
  const isOpen = row.querySelector(".count").ariaExpanded === "true";
  row.querySelector(".examples").replaceChildren(...(isOpen ? makeConcordance : makeBestExamples)(verb, row.frame));
}

function toggleConcordance(row) {
  const button = row.querySelector(".count");
  if (button.disabled) return;
  button.ariaExpanded = String(button.ariaExpanded !== "true");
  drawExamples(row);
}

function strikeFirstExample(row) {
  const verb = verbsByName.get(row.dataset.verb);
  const [example] = listGoodExamples(verb, row.frame);
  if (example) strike(verb, row.frame, example);
}

function decideRow(row, decision) {
  takeStep({ verb: row.dataset.verb, frame: row.dataset.frame, decision, rival: undefined });
  if (decision) leadOn(row);
}

// Pressing it again takes the decision back. The second click of a double one would land on the queue's next frame.
function makeDecisionButton(row, decision, text) {
  function onclick(event) {
    if (event.detail > 1) return;
    row.focus({ preventScroll: true });
    decideRow(row, row.dataset.decision === decision ? "" : decision);
  }
  return make("button", { type: "button", value: decision, onclick }, text);
}

// If another tab has changed the note since this field was drawn, both notes stay.
function writeNote({ verb, frame }, field) {
  const stored = restoreDecision(verb, frame).note;
  const note = stored === field.dataset.drawn ? field.value : joinNotes(stored, field.value);
  decide([{ verb, frame, note }]);
  field.dataset.drawn = note;
  if (field.value !== note) field.value = note;
}

function makeDecisionControls(row) {
  const oninput = (event) => writeNote(row.dataset, event.target);
  return make("div", { className: "decide" },
    makeDecisionButton(row, "accept", "Accept"),
    makeDecisionButton(row, "reject", "Reject"),
    make("input", { className: "note", ariaLabel: "Note", placeholder: "note", oninput }));
}

function makeFigures(row, frame, greatestCount) {
  const bar = make("span", {});
  bar.style.width = `${100 * frame.count / (greatestCount || 1)}%`;
  const button = { type: "button", className: "count", title: "Its clauses, as a concordance (e)", disabled: !frame.count };
  const figures = make("span", { className: "figures" },
    make("button", { ...button, ariaExpanded: "false", onclick: () => toggleConcordance(row) }, formatNumber(frame.count)),
    frame.documents ? make("small", {}, `in ${countThings(frame.documents, "document")}`) : "",
    make("span", { className: "bar" }, bar));
  if (frame.score !== null) figures.append(make("small", {}, `score ${frame.score.toFixed(2)}`));
  return figures;
}

function makeFrameRow(verb, frame) {
  const row = make("section", { className: "frame", tabIndex: -1, frame });
  row.dataset.verb = verb.name;
  row.dataset.frame = frame.frame;

  const top = make("div", { className: "top" }, makeNotation(frame.frame));
  if (frame.isNew) top.append(make("span", { className: "new" }, "not in the gold"));
  if (frame.basis) top.append(make("small", { className: "basis" }, frame.basis));
  top.append(makeFigures(row, frame, verb.frames.reduce((count, each) => Math.max(count, each.count), 0)));
  row.append(top, make("div", { className: "examples" }), makeDecisionControls(row));
  return row;
}
