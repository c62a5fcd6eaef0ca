// Decisions are saved and loaded as a table.
const NEEDED_COLUMNS = ["verb", "frame", "decision"];
const COLUMNS = [...NEEDED_COLUMNS, "note"];
const REFLEXIVE = " się";

function writeCell(text) {
  let cell = text.replace(/[\0-\x1f\x7f-\x9f]+/g, " ").trim();
  // An apostrophe keeps a spreadsheet from running a cell as a formula.
  if (cell !== EMPTY_FRAME) cell = cell.replace(/^[=+@-]/, "'$&");
  if (cell.includes('"')) cell = `"${cell.replaceAll('"', '""')}"`;
  return cell;
}

function readCell(cell = "") {
  const isQuoted = /^"(?:[^"]|"")*"$/.test(cell);
  const text = isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell;
  const unguarded = text.trim().replace(/^'(?=[=+@-])/, "");
  return unguarded.normalize("NFC");
}

function saveDecisions() {
  restoreDecisions();
  saveTable(listDecisions());
  noteSaving();
}

// The column of struck examples is there only if some are.
function saveTable(decided) {
  const columns = decided.some((row) => row.struck?.length) ? [...COLUMNS, "struck"] : COLUMNS;
  const spell = (row) => ({ ...row, struck: row.struck?.length ? JSON.stringify(row.struck) : "" });
  const rows = decided.map(spell).map((row) => columns.map((column) => writeCell(row[column])));
  const lines = [columns, ...rows].map((cells) => cells.join("\t") + "\n");
  const file = new Blob(lines, { type: "text/tab-separated-values" });
  make("a", { href: URL.createObjectURL(file), download: "decisions.tsv" }).click();
}

function readStruck(cell, lineNumber) {
  try {
    return JSON.parse(cell || "[]").map((sentence) => sentence.trim());
  } catch {
    throw new Error(`line ${lineNumber} has no JSON list of sentences in the column struck`);
  }
}

function readRow(cells, header, lineNumber) {
  let [verb, frame, decision, note, struck, pos] = [...COLUMNS, "struck", "pos"].map((column) => readCell(cells[header.indexOf(column)]));
  if (verb && ["noun", "adjective"].includes(pos) && !verb.endsWith(")")) verb += ` (${pos})`;
  decision = decision.toLowerCase();
  if (!verb || !frame || !["accept", "reject", ""].includes(decision)) {
    throw new Error(`line ${lineNumber} needs a verb, a frame, and accept or reject`);
  }
  if (!verbsByName.has(verb) && verbsByName.has(verb.toLowerCase().replace(REFLEXIVE, ""))) verb = verb.toLowerCase();
  // "śmiać się" is "śmiać" with the argument sie.
  if (verb.endsWith(REFLEXIVE) && !verbsByName.has(verb)) {
    verb = verb.slice(0, -REFLEXIVE.length);
    frame += ",sie";
  }
  return { verb, frame: tidyFrame(frame), decision, note, struck: readStruck(struck, lineNumber) };
}

// A table is taken whole or not at all.
function readDecisions(text) {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n?|\n/);
  const header = lines[0].split("\t").map((name) => readCell(name).toLowerCase());
  if (!NEEDED_COLUMNS.every((column) => header.includes(column))) {
    throw new Error("its header must have verb, frame and decision, parted by tabs");
  }
  const rows = [];
  for (let i = 1; i < lines.length; i++) {
    if (lines[i].trim()) rows.push(readRow(lines[i].split("\t"), header, i + 1));
  }
  return rows.filter(saysSomething);
}

// It is no slip to accept a new frame for a known verb, if its arguments are known.
function matchesNothing(row) {
  if (hasFrame(row) || saysSomething(getDecision(row.verb, row.frame))) return false;
  const isWellFormed = verbsByName.has(row.verb) && splitFrame(row.frame).every((name) => knownArguments.includes(name));
  return !isWellFormed || row.decision !== "accept";
}

function drawUnmatched(rows) {
  byId("unmatched").hidden = !rows.length;
  byId("unmatched").querySelector("ul").replaceChildren(...rows.map((row) => make("li", {}, `${row.verb} ${row.frame}`)));
}

async function loadDecisions(file) {
  try {
    const decoder = new TextDecoder("utf-8", { fatal: true });
    const rows = readDecisions(decoder.decode(await file.arrayBuffer()));
    drawUnmatched(rows.filter(matchesNothing));
    const conflicts = merge(rows, file.name);
    if (!unstored.size) say(`${formatNumber(rows.length)} decisions loaded.${countConflicts(conflicts)}`);
  } catch (error) {
    const cause = error instanceof TypeError ? "it is not in UTF-8" : error.message;
    say(`${file.name} was not loaded: ${cause}.`);
  }
}
