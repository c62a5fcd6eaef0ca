// A reader's decisions. The browser keeps them, and they are saved and loaded as a table.
const STORE = `valence-jit decisions ${location.pathname}`;
const COLUMNS = ["verb", "frame", "decision", "note"];
const keyOf = (verb, frame) => JSON.stringify([verb, frame]);
let decisions = new Map(); // of { verb, frame, decision, note }; with a note alone, the decision is ""

function say(message) {
  $("said").textContent = message;
}

// Another tab may have decided something meanwhile, so each change starts from what is stored.
function restore() {
  let stored = null;
  try {
    stored = JSON.parse(localStorage.getItem(STORE));
  } catch {
    return; // what is in memory stays
  }
  const printed = verbs.flatMap((verb) => verb.frames.filter((frame) => frame.decision).map(({ frame, decision, note }) => (
    { verb: verb.name, frame, decision, note }
  )));
  const rows = [...printed, ...(Array.isArray(stored) ? stored : [])];
  decisions = new Map(rows.map((row) => [keyOf(row.verb, row.frame), row]));
}

const listDecided = () => [...decisions.values()].filter((row) => row.decision || row.note);
const decisionOn = (verb, frame) => decisions.get(keyOf(verb, frame)) ?? { verb, frame, decision: "", note: "" };
let isStored = true;

function countDecided() {
  $("decided").textContent = `${number(listDecided().filter((row) => row.decision).length)} decided`;
}

function decide(changes) {
  if (isStored) restore();
  for (const change of changes) {
    decisions.set(keyOf(change.verb, change.frame), { ...decisionOn(change.verb, change.frame), ...change });
  }
  try {
    localStorage.setItem(STORE, JSON.stringify([...decisions.values()]));
  } catch {
    isStored = false;
    say("This browser will not keep the decisions. Save them before you leave.");
  }
  countDecided();
}

// By code point, as the tables have it.
function tidyFrame(typed) {
  const names = typed.split(",").map((name) => name.replace(/\s*([+()])\s*/g, "$1").trim()).filter((name) => name && name !== "-");
  return [...new Set(names.map((name) => (name === "się" ? "sie" : name)))].sort().join(",") || "-";
}

// An apostrophe keeps a spreadsheet from running a cell as a formula.
function writeCell(text) {
  const line = text.replace(/[\0-\x1f\x7f-\x9f]+/g, " ").trim();
  const inert = line === "-" ? line : line.replace(/^[=+@-]/, "'$&");
  return inert.includes('"') ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function readCell(cell = "") {
  const text = /^"(?:[^"]|"")*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;
  return text.trim().replace(/^'(?=[=+@-])/, "").normalize("NFC");
}

function saveDecisions() {
  const rows = [COLUMNS, ...listDecided().map((row) => COLUMNS.map((column) => writeCell(row[column])))];
  const file = new Blob(rows.map((row) => row.join("\t") + "\n"), { type: "text/tab-separated-values" });
  make("a", { href: URL.createObjectURL(file), download: "decisions.tsv" }).click();
}

// A table is taken whole or not at all.
function readDecisions(text) {
  const [header, ...lines] = text.replace(/^\ufeff/, "").split(/\r\n?|\n/).map((line) => line.split("\t"));
  const places = COLUMNS.map((column) => header.map((name) => readCell(name).toLowerCase()).indexOf(column));
  if (places.slice(0, 3).includes(-1)) throw new Error("its header must have verb, frame and decision, parted by tabs");
  return lines.flatMap((cells, i) => {
    const [verb, frame, typed, note] = places.map((place) => readCell(cells[place]));
    const decision = typed.toLowerCase();
    if (!cells.join("").trim()) return [];
    if (!verb || !frame || !["accept", "reject", ""].includes(decision)) {
      throw new Error(`line ${i + 2} needs a verb, a frame, and accept or reject`);
    }
    const isReflexive = verb.endsWith(" się") && !byName.has(verb);
    return [{ verb: isReflexive ? verb.slice(0, -4) : verb, frame: tidyFrame(isReflexive ? `${frame},sie` : frame), decision, note }];
  }).filter((row) => row.decision || row.note);
}

async function loadDecisions(file) {
  try {
    const rows = readDecisions(new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer()));
    say(`${number(rows.length)} decisions loaded.`);
    decide(rows);
  } catch (error) {
    say(`${file.name} was not loaded: ${error instanceof TypeError ? "it is not in UTF-8" : error.message}.`);
  }
}
