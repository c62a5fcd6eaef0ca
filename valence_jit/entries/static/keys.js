// The keyboard.
const REPEATING = ["j", "k", "ArrowDown", "ArrowUp"]; // any other key acts once, however long it is held

// What each key does while nothing is being typed. `row` is the frame that has the focus, if any.
function listCommands(row) {
  const rows = listRows();
  const anywhere = {
    j: () => focusRow(rows[rows.indexOf(row) + 1]),
    k: () => focusRow(rows[rows.indexOf(row) - 1]),
    q: () => offerNextFrame(),
    u: () => undoAt(row),
    d: openDecisionList,
    s: saveDecisions,
    "+": () => byId("add")?.focus(),
    "/": () => byId("verb").select(),
  };
  if (!row) return anywhere;
  return {
    ...anywhere,
    a: () => decideRow(row, "accept"),
    r: () => decideRow(row, "reject"),
    n: () => focusNote(row),
    N: () => row.querySelector(".note").focus(),
    e: () => toggleConcordance(row),
    x: () => strikeFirstExample(row),
  };
}

// In the list of verbs.
function listArrows(item) {
  return {
    ArrowDown: () => (item.nextSibling?.firstChild ?? byId("more")).focus(),
    ArrowUp: () => (item.previousSibling?.firstChild ?? byId("verb")).focus(),
  };
}

// What leads out of a field. A note's field is inside a `row`.
function listExits(field, row) {
  if (field.id === "lastNote") row = findOfferedRow();
  if (row) return { Enter: () => focusRow(row), Escape: () => focusRow(row) };
  const exits = { Escape: () => byId("entry").focus({ preventScroll: true }) };
  if (field.type === "search" && listed.length) exits.Enter = openFirstMatch;
  if (field === byId("verb") && listed.length) {
    exits.ArrowDown = () => byId("verbs").querySelector("a").focus();
  }
  return exits;
}

function listActions(focused) {
  const row = focused.closest?.(".frame");
  const isTyping = ["search", "text"].includes(focused.type);
  if (isTyping) return listExits(focused, row);
  const item = focused.closest?.("#verbs li");
  return item ? { ...listCommands(row), ...listArrows(item) } : listCommands(row);
}

function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || byId("list").open) return;
  const action = listActions(event.target)[event.key];
  if (!action) return;
  event.preventDefault();
  if (!event.repeat || REPEATING.includes(event.key)) action();
}
