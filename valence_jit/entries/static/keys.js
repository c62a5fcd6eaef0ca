// The keyboard, and the queue through which it leads.
let queuePlace = -1; // of the frame last offered, while the reader follows the queue

// The next frame of the queue that has no decision. One that is passed over comes round again.
function offerNextFrame() {
  const isUndecided = ([verb, frame]) => !getDecision(verb, frame).decision;
  const later = data.queue.findIndex((item, place) => place > queuePlace && isUndecided(item));
  queuePlace = later >= 0 ? later : data.queue.findIndex(isUndecided);
  if (queuePlace < 0) {
    say("The queue is done.");
    return;
  }
  const [verb, frame] = data.queue[queuePlace];
  say("a accepts, r rejects, q passes.");
  goToFrame(verbsByName.get(verb), frame);
}

function decideByKey(row, decision) {
  decideRow(row, decision);
  const [verb, frame] = data.queue[queuePlace] ?? [];
  const wasOffered = verb === row.dataset.verb && frame === row.dataset.frame;
  if (decision && wasOffered) offerNextFrame();
}

// What each key does while nothing is being typed. `row` is the frame that has the focus, if any.
function listCommands(row) {
  const rows = listRows();
  const anywhere = {
    j: () => focusRow(rows[rows.indexOf(row) + 1]),
    k: () => focusRow(rows[rows.indexOf(row) - 1]),
    q: offerNextFrame,
    "+": () => byId("add")?.focus(),
    "/": () => byId("verb").focus(),
  };
  if (!row) return anywhere;
  return {
    ...anywhere,
    a: () => decideByKey(row, "accept"),
    r: () => decideByKey(row, "reject"),
    u: () => decideByKey(row, ""),
    n: () => row.querySelector(".note").focus(),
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
  if (row) return { Enter: () => row.focus(), Escape: () => row.focus() };
  const exits = { Escape: () => byId("entry").focus() };
  if (field.type === "search" && listed.length) {
    exits.Enter = () => followLink(linkTo(listed[0].verb));
  }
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
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const action = listActions(event.target)[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}
