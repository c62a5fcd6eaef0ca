// What the browser keeps. Each decision is an item of its own, so two tabs never write over each other's.
const PREFIX = "valence-jit dictionary "; // then its id, for what is known of it; then a verb and a frame, for a decision
const OWN = PREFIX + data.id;
const BY_PATH = "valence-jit decisions "; // then a page's path: a list, as release 0.2.0 keeps it. It is only read

// Null if the item is missing or damaged, or the browser keeps nothing for pages.
function readItem(name) {
  try {
    return JSON.parse(localStorage.getItem(name));
  } catch {
    return null;
  }
}

function writeItem(name, value) {
  try {
    localStorage.setItem(name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

function listItems(prefix) {
  try {
    return Object.keys(localStorage).filter((name) => name.startsWith(prefix));
  } catch {
    return [];
  }
}

function isDecision(row) {
  return ["verb", "frame", "decision", "note"].every((field) => typeof row?.[field] === "string");
}

// In the order in which they were first made.
function readStoredDecisions(dictionary) {
  const rows = listItems(`${dictionary} `).map(readItem).filter(isDecision);
  return rows.sort((a, b) => a.made - b.made);
}

// Each has its `name` in the storage, the `paths` of its pages, and its `rows`.
function listOtherStores() {
  const dictionaries = listItems(PREFIX).filter((name) => name !== OWN && name.length === OWN.length);
  const stores = dictionaries.map((name) => ({ name, paths: readItem(name)?.paths ?? [], rows: readStoredDecisions(name) }));
  for (const name of listItems(BY_PATH)) {
    const rows = readItem(name);
    if (Array.isArray(rows)) stores.push({ name, paths: [name.slice(BY_PATH.length)], rows: rows.filter(isDecision) });
  }
  return stores;
}

// `answered` says of each other store what it held when it was taken over or left.
function readOwnRecord() {
  return { paths: [], answered: {}, ...readItem(OWN) };
}

function notePath() {
  const record = readOwnRecord();
  if (!record.paths.includes(location.pathname)) writeItem(OWN, { ...record, paths: [...record.paths, location.pathname] });
}
