// Taking a step back, and the list of all the decisions.
const LISTED_AT_A_TIME = 200;
const steps = []; // what each of this visit's decisions and strokes has replaced
let listedCount = LISTED_AT_A_TIME;

function takeStep(change) {
  const { verb, frame, decision, struck } = restoreDecision(change.verb, change.frame);
  steps.push("struck" in change ? { verb, frame, struck } : { verb, frame, decision });
  decide([change]);
  drawDecided();
}

function undo() {
  const step = steps.pop();
  if (!step) return say("There is nothing to undo. The list of decisions has those of earlier visits.");
  decide([step]);
  say(`Undone: ${step.verb} ${step.frame}.`);
  returnToQueue(step);
  if (verbsByName.has(step.verb)) goToFrame(verbsByName.get(step.verb), step.frame);
  drawDecided();
}

// The row in focus loses its decision. If it has none, the last step is undone, wherever that was.
function undoAt(row) {
  const last = steps.at(-1);
  const isLast = last?.verb === row?.dataset.verb && last?.frame === row?.dataset.frame;
  if (row?.dataset.decision && !isLast) decideRow(row, "");
  else undo();
}

function makeListedDecision({ verb, frame, decision, note, struck }) {
  function onclick(event) {
    event.preventDefault();
    byId("list").close();
    if (verbsByName.has(verb)) goToFrame(verbsByName.get(verb), frame);
  }

  const said = [VERDICTS[decision], note, struck.length && `${countThings(struck.length, "example")} struck out`];
  const takeBack = () => takeStep({ verb, frame, decision: "", rival: undefined });
  return make("li", {},
    make("a", { href: linkTo({ name: verb }), onclick }, `${verb} `, makeNotation(frame)), ` ${said.filter(Boolean).join("; ")} `,
    decision ? make("button", { type: "button", onclick: takeBack }, "Take back") : "");
}

// The latest first.
function drawDecisionList() {
  if (!byId("list").open) return;
  const rows = listDecisions().reverse();
  byId("listed").replaceChildren(...rows.slice(0, listedCount).map(makeListedDecision));
  byId("earlier").hidden = rows.length <= listedCount;
  byId("none").hidden = rows.length > 0;
}

function openDecisionList() {
  listedCount = LISTED_AT_A_TIME;
  byId("list").showModal();
  drawDecisionList();
}

function listEarlierDecisions() {
  listedCount += LISTED_AT_A_TIME;
  drawDecisionList();
}
