// A reader's decisions: { verb, frame, decision, note }, where the decision is "" if there is only a note.
// One that a loaded table contradicts also has `rival`, the name of that table.
const BETWEEN_NOTES = " | ";
const decisions = new Map();
const unstored = new Set(); // the keys of those that the browser would not keep
let lastMade = 0;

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

function joinNotes(...notes) {
  const parts = notes.flatMap((note) => note.split(BETWEEN_NOTES)).filter((part) => part.trim());
  return [...new Set(parts)].join(BETWEEN_NOTES);
}

function takeFromStorage(row) {
  const key = makeKey(row.verb, row.frame);
  if (!unstored.has(key)) decisions.set(key, row);
}

// Another tab may have decided something meanwhile.
function restoreDecisions() {
  readStoredDecisions(OWN).forEach(takeFromStorage);
}

function restoreDecision(verb, frame) {
  const row = readItem(`${OWN} ${makeKey(verb, frame)}`);
  if (isDecision(row)) takeFromStorage(row);
  return getDecision(verb, frame);
}

// A change has a verb and a frame, and the fields that change.
function decide(changes) {
  notePath();
  for (const change of changes) {
    const key = makeKey(change.verb, change.frame);
    lastMade = Math.max(lastMade + 1, Date.now());
    const row = { made: lastMade, ...restoreDecision(change.verb, change.frame), ...change };
    decisions.set(key, row);
    if (writeItem(`${OWN} ${key}`, row)) unstored.delete(key);
    else unstored.add(key);
  }
  if (unstored.size) say("This browser will not keep the decisions. Save them before you leave.");
  drawDecisionCount();
}

function drawDecisionCount() {
  const decided = listDecisions().filter((row) => row.decision);
  byId("decided").textContent = `${formatNumber(decided.length)} decided`;
}
