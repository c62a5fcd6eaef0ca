// A reader's decisions, which the browser keeps.
const STORE = `valence-jit decisions ${location.pathname}`;
let decisions = new Map(); // of { verb, frame, decision, note }; with a note alone, the decision is ""
let canStore = true;

function say(message) {
  byId("said").textContent = message;
}

function makeKey(verb, frame) {
  return JSON.stringify([verb, frame]);
}

function getDecision(verb, frame) {
  return decisions.get(makeKey(verb, frame)) ?? { verb, frame, decision: "", note: "" };
}

function listDecisions() {
  return [...decisions.values()].filter((row) => row.decision || row.note);
}

// Those that `review` had applied to the dictionary before the page was made.
function listBuiltInDecisions() {
  const rows = [];
  for (const verb of verbs) {
    for (const { frame, decision, note } of verb.frames) {
      if (decision) rows.push({ verb: verb.name, frame, decision, note });
    }
  }
  return rows;
}

function restoreDecisions() {
  let stored;
  try {
    stored = JSON.parse(localStorage.getItem(STORE));
  } catch {
    return; // what is in memory stays
  }
  if (!Array.isArray(stored)) stored = [];
  const rows = [...listBuiltInDecisions(), ...stored];
  decisions = new Map(rows.map((row) => [makeKey(row.verb, row.frame), row]));
}

function drawDecisionCount() {
  const decided = listDecisions().filter((row) => row.decision);
  byId("decided").textContent = `${formatNumber(decided.length)} decided`;
}

// A change has a verb and a frame, and a decision, a note or both.
function decide(changes) {
  if (canStore) restoreDecisions(); // another tab may have decided something meanwhile
  for (const change of changes) {
    const before = getDecision(change.verb, change.frame);
    decisions.set(makeKey(change.verb, change.frame), { ...before, ...change });
  }
  try {
    localStorage.setItem(STORE, JSON.stringify([...decisions.values()]));
  } catch {
    canStore = false;
    say("This browser will not keep the decisions. Save them before you leave.");
  }
  drawDecisionCount();
}
