// Decisions from elsewhere: a table, or another dictionary in this browser. They never replace the reader's own.

function isConflict(own, other) {
  return own.decision && other.decision && own.decision !== other.decision;
}

function addsSomething(other) {
  const own = getDecision(other.verb, other.frame);
  if (other.struck?.some((sentence) => !own.struck.includes(sentence))) return true;
  return (other.decision && other.decision !== own.decision) || joinNotes(own.note, other.note) !== joinNotes(own.note);
}

// `source` names where they come from. Returns the number of conflicts.
function merge(rows, source) {
  const merged = new Map();
  for (const other of rows) {
    const key = makeKey(other.verb, other.frame);
    const own = merged.get(key) ?? restoreDecision(other.verb, other.frame);
    const struck = [...new Set([...own.struck, ...other.struck ?? []])];
    const row = { ...own, decision: own.decision || other.decision, note: joinNotes(own.note, other.note), struck };
    merged.set(key, isConflict(own, other) ? { ...row, rival: source } : row);
  }
  decide([...merged.values()]);
  return [...merged.values()].filter((row) => row.rival).length;
}

function makeButton(text, act) {
  function onclick() {
    act();
    redraw();
  }
  return make("button", { type: "button", onclick }, text);
}

function makeConflict({ verb, frame, decision, rival }) {
  const opposite = decision === "accept" ? "reject" : "accept";
  const settle = (chosen) => () => decide([{ verb, frame, decision: chosen, rival: undefined }]);
  return make("li", { className: "conflict" },
    `${verb} `, makeNotation(frame), `: ${VERDICTS[decision]} here, and ${VERDICTS[opposite]} in ${rival}. `,
    makeButton("Keep mine", settle(decision)), " ", makeButton("Take theirs", settle(opposite)));
}

function drawConflicts() {
  const rows = listDecisions().filter((row) => row.rival);
  byId("conflicts").hidden = !rows.length;
  byId("conflicts").querySelector("summary").textContent = `Conflicts: ${formatNumber(rows.length)}`;
  byId("conflicts").querySelector("ul").replaceChildren(...rows.map(makeConflict));
}

// It changes whenever the store does.
function digest(store) {
  const text = JSON.stringify(store.rows.map((row) => [...COLUMNS.map((column) => row[column]), ...row.struck ?? []]));
  return [...text].reduce((hash, letter) => (Math.imul(hash, 31) + letter.codePointAt(0)) | 0, 0);
}

function answer(store, isTaken) {
  const record = readOwnRecord();
  writeItem(OWN, { ...record, answered: { ...record.answered, [store.name]: [digest(store), isTaken] } });
}

function namePage(store) {
  return (store.paths.at(-1) ?? "").split("/").pop().replace(/(%[0-9a-f]{2})+/gi, (code) => new URLSearchParams(`a=${code}`).get("a"));
}

function takeOver(store) {
  const conflicts = merge(store.rows, `the earlier ${namePage(store)}`);
  if (unstored.size) return;
  answer(store, true);
  say(`${formatNumber(store.rows.length)} decisions taken over from the earlier ${namePage(store)}.${countConflicts(conflicts)}`);
}

function countConflicts(count) {
  return count ? ` Conflicts: ${formatNumber(count)}; your own decisions stand until you settle them.` : "";
}

function fitsDictionary(store) {
  return store.rows.filter((row) => verbsByName.has(row.verb)).length * 2 > store.rows.length;
}

// Those of an earlier page at this path, and any others that are about these verbs.
function listRelatedStores() {
  const stores = listOtherStores().map((store) => {
    const rows = store.rows.filter(saysSomething);
    return { ...store, rows: rows.map((row) => ({ ...row, frame: tidyFrame(row.frame) })) };
  });
  return stores.filter((store) => store.paths.includes(location.pathname) || fitsDictionary(store));
}

// A list that is kept by path does not say what dictionary it is about. The first that it fits at that path gets it.
function adoptListByPath() {
  const store = listRelatedStores().find(({ name }) => name === BY_PATH + location.pathname);
  if (!store || !fitsDictionary(store)) return;
  const records = listItems(PREFIX).filter((name) => name.length === OWN.length).map(readItem);
  if (records.some((record) => record?.answered?.[store.name])) return;
  // They were made on this very page, after those that it was built with.
  const unchanged = store.rows.filter((row) => !restoreDecision(row.verb, row.frame).made);
  decide(unchanged.filter((row) => row.decision).map(({ verb, frame, decision }) => ({ verb, frame, decision })));
  takeOver(store);
}

function makeOffer(store) {
  return make("li", { className: "offer" },
    `${formatNumber(store.rows.length)} decisions were made on another dictionary, in ${namePage(store)}. `,
    makeButton("Take them over", () => takeOver(store)), " ",
    makeButton("Save them", () => saveTable(store.rows)), " ",
    makeButton("Leave them", () => answer(store, false)));
}

// One that was left stays on offer, but folded away.
function drawOffers() {
  const { answered } = readOwnRecord();
  const isAnswered = (store) => answered[store.name]?.[0] === digest(store);
  const isTaken = (store) => isAnswered(store) && answered[store.name][1];
  const stores = listRelatedStores().filter((store) => store.rows.some(addsSomething) && !isTaken(store));
  byId("offers").hidden = !stores.length;
  byId("offers").open = !stores.every(isAnswered);
  byId("offers").querySelector("ul").replaceChildren(...stores.map(makeOffer));
}
