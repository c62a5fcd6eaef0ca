// A reader's decisions: { verb, frame, decision, note, struck }. The decision may be "", and `struck` lists sentences.
// One that a loaded table contradicts also has `rival`, the name of that table.
const BETWEEN_NOTES = " | ";
const decisions = new Map(); // for each verb, a map from its frames
const unstored = new Set(); // the keys of those that the browser would not keep
let lastMade = 0;
let lastSaved = 0;

function say(message) {
  byId("said").textContent = message;
}

function makeKey(verb, frame) {
  return JSON.stringify([verb, frame]);
}

function getDecision(verb, frame) {
  return decisions.get(verb)?.get(frame) ?? { verb, frame, decision: "", note: "", struck: [] };
}

function setDecision(row) {
  if (!decisions.has(row.verb)) decisions.set(row.verb, new Map());
  decisions.get(row.verb).set(row.frame, { ...row, struck: Array.isArray(row.struck) ? row.struck : [] });
}

function saysSomething(row) {
  return Boolean(row.decision || row.note || row.struck?.length);
}

// With those that were taken back, in the order in which they were first made.
function listAllRows() {
  return [...decisions.values()].flatMap((rows) => [...rows.values()]).sort((a, b) => (a.made ?? 0) - (b.made ?? 0));
}

function listDecisions() {
  return listAllRows().filter(saysSomething);
}

// Those that the reader has decided on, and that the dictionary lacks.
function listAddedFrames(verb) {
  const rows = [...decisions.get(verb.name)?.values() ?? []].filter((row) => saysSomething(row) && !hasFrame(row));
  return rows.map((row) => ({ ...unpackFrame([row.frame, 0]), isAdded: true }));
}

// Whether a frame is in the dictionary as it has been decided.
function isKept(verb, frame) {
  const decision = decisions.get(verb.name)?.get(frame.frame)?.decision;
  return frame.isAdded ? decision === "accept" : decision !== "reject";
}

function joinNotes(...notes) {
  const parts = notes.flatMap((note) => note.split(BETWEEN_NOTES)).filter((part) => part.trim());
  return [...new Set(parts)].join(BETWEEN_NOTES);
}

function takeFromStorage(row) {
  if (!unstored.has(makeKey(row.verb, row.frame))) setDecision(row);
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
    lastMade = Math.max(lastMade + 1, lastSaved + 1, Date.now());
    const row = { made: lastMade, ...restoreDecision(change.verb, change.frame), ...change, changed: lastMade };
    setDecision(row);
    if (writeItem(`${OWN} ${key}`, row)) unstored.delete(key);
    else unstored.add(key);
  }
  if (unstored.size) say("This browser will not keep the decisions. Save them before you leave.");
  drawDecisionCount();
}

function noteSaving() {
  lastSaved = Math.max(lastMade, Date.now());
  writeItem(OWN, { ...readOwnRecord(), saved: lastSaved });
  drawDecisionCount();
}

function drawDecisionCount() {
  lastSaved = Math.max(lastSaved, readOwnRecord().saved ?? 0);
  let [decided, unsaved] = [0, 0];
  for (const rows of decisions.values()) {
    for (const row of rows.values()) {
      decided += Boolean(row.decision);
      unsaved += (row.changed ?? row.made) > lastSaved;
    }
  }
  byId("decided").textContent = `${formatNumber(decided)} decided, of ${countThings(frameCount, "frame")}`;
  byId("unsaved").textContent = unsaved ? `${formatNumber(unsaved)} not saved` : "";
}
