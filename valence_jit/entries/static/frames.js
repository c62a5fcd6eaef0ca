// The row of one frame: its figures, its examples, and the reader's decision on it.
const VERDICTS = { accept: "accepted", reject: "rejected" };

// Such as "3 frames, 1 rejected", on the card of a schema.
function drawTally(card) {
  const made = [...card.querySelectorAll(".frame")].map((row) => row.dataset.decision);
  const parts = [made.length === 1 ? "1 frame" : `${made.length} frames`];
  for (const [decision, verdict] of Object.entries(VERDICTS)) {
    const count = made.filter((each) => each === decision).length;
    if (count) parts.push(`${count} ${verdict}`);
  }
  card.querySelector("summary").textContent = parts.join(", ");
  card.classList.toggle("rejected", made.every((each) => each === "reject"));
}

function drawDecision(row) {
  const { decision, note } = getDecision(row.dataset.verb, row.dataset.frame);
  row.dataset.decision = decision;
  for (const button of row.querySelectorAll("button")) {
    button.ariaPressed = String(button.value === decision);
  }
  const field = row.querySelector(".note");
  if (field.value !== note) field.value = note;
  field.dataset.drawn = note;
  const card = row.closest(".schema");
  if (card) drawTally(card);
}

function decideRow(row, decision) {
  decide([{ verb: row.dataset.verb, frame: row.dataset.frame, decision, rival: undefined }]);
  drawConflicts();
  drawDecision(row);
}

// Pressing it again takes the decision back.
function makeDecisionButton(row, decision, text) {
  const onclick = () => decideRow(row, row.dataset.decision === decision ? "" : decision);
  return make("button", { type: "button", value: decision, onclick }, text);
}

// If another tab has changed the note since this field was drawn, both notes stay.
function writeNote(row, field) {
  const { verb, frame } = row.dataset;
  const stored = restoreDecision(verb, frame).note;
  decide([{ verb, frame, note: stored === field.dataset.drawn ? field.value : joinNotes(stored, field.value) }]);
  drawDecision(row);
}

function makeDecisionControls(row) {
  const oninput = (event) => writeNote(row, event.target);
  return make("div", { className: "decide" },
    makeDecisionButton(row, "accept", "Accept"),
    makeDecisionButton(row, "reject", "Reject"),
    make("input", { className: "note", ariaLabel: "Note", placeholder: "note", oninput }));
}

function makeFigures(frame, greatestCount) {
  const bar = make("span", {});
  bar.style.width = `${100 * frame.count / (greatestCount || 1)}%`;
  const figures = make("span", { className: "figures" },
    make("span", { className: "count", title: "count" }, formatNumber(frame.count)),
    frame.documents ? make("small", {}, `in ${formatNumber(frame.documents)} document${frame.documents > 1 ? "s" : ""}`) : "",
    make("span", { className: "bar" }, bar));
  if (frame.score !== null) figures.append(make("small", {}, `score ${frame.score.toFixed(2)}`));
  return figures;
}

function makeFrameRow(verb, frame, greatestCount) {
  const top = make("div", { className: "top" }, makeNotation(frame.frame));
  if (frame.isNew) top.append(make("span", { className: "new" }, "not in the gold"));
  if (frame.basis) top.append(make("small", { className: "basis" }, frame.basis));
  top.append(makeFigures(frame, greatestCount));

  const row = make("section", { className: "frame", tabIndex: -1 }, top, ...frame.examples.map(makeExample));
  row.dataset.verb = verb.name;
  row.dataset.frame = frame.frame;
  row.append(makeDecisionControls(row));
  drawDecision(row);
  return row;
}
