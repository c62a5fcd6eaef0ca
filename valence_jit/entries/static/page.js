// The list of verbs, the controls and the keys.
const PAGE = 200; // verbs listed at a time
let listed = [];
let current;
let queuePlace = -1; // of the frame last offered, while the reader follows the queue

// The test of a frame that the controls ask for. An argument is a whole name or, while it is typed, the start of one.
function filters() {
  const least = Number($("score").value);
  const onlyNew = $("new").checked;
  const wanted = $("argument").value.split(/[\s,]+/).filter(Boolean).map((typed) => new Set(
    known.includes(typed) ? [typed] : known.filter((name) => plain(name).startsWith(plain(typed)))
  ));
  const scored = (frame) => (frame.score ?? 1) >= least;
  const asked = (frame) => (frame.isNew || !onlyNew) && wanted.every((names) => frame.args.some((a) => names.has(a)));
  return { scored, passes: (frame) => scored(frame) && asked(frame), narrow: onlyNew || wanted.length > 0 || least > 0 };
}

function search() {
  const typed = plain($("verb").value.trim());
  const { passes, narrow } = filters();
  listed = [];
  for (const verb of verbs) {
    const frames = verb.key.includes(typed) ? verb.frames.filter(passes) : null;
    if (frames && (frames.length || !narrow)) {
      const fit = verb.name === $("verb").value.trim() ? 3 : verb.key === typed ? 2 : Number(verb.key.startsWith(typed));
      listed.push({ verb, fit, count: frames.reduce((sum, frame) => sum + frame.count, 0) });
    }
  }
  listed.sort((a, b) => b.fit - a.fit || b.count - a.count);
  $("least").value = Number($("score").value).toFixed(2);
  $("found").textContent = `${number(listed.length)} of ${number(verbs.length)} verbs`;
  $("verbs").replaceChildren();
  listMore();
}

function listMore() {
  const from = $("verbs").childElementCount;
  $("verbs").append(...listed.slice(from, from + PAGE).map(({ verb, count }) => (
    make("li", {}, make("a", { href: link(verb), tabIndex: -1 }, make("span", {}, verb.name), make("small", {}, number(count))))
  )));
  $("verbs").querySelector("a")?.removeAttribute("tabindex"); // Tab stops once in the list; the arrows do the rest
  $("more").hidden = from + PAGE >= listed.length;
}

function show(verb, everything = false) {
  current = verb;
  for (const item of $("verbs").querySelectorAll("a")) {
    item.ariaCurrent = verb && item.getAttribute("href") === link(verb) ? "true" : null;
  }
  if (!verb) return $("entry").replaceChildren(make("p", {}, "No verb matches."));
  const { scored, passes, narrow } = filters();
  const lemmas = [...new Set(verb.schemata.map((schema) => schema.lemma))];
  $("entry").replaceChildren(
    make("h2", {}, make("a", { href: link(verb), title: "Link to this entry" }, verb.name)),
    ...lemmas.flatMap((lemma) => lemmaPart(verb, lemma, everything ? () => true : passes, narrow && !everything)),
    ...(verb.unseen.length ? [make("h3", {}, "In the gold, but not seen")] : []),
    ...verb.unseen.map((frame) => make("div", { className: "unseen" }, notation(frame))),
    ...addedPart(verb, (frame) => goTo(verb, frame)),
    matrix(verb.frames.filter(scored)),
  );
}

const listRows = () => [...$("entry").querySelectorAll(".frame")];

function focusRow(row) {
  if (!row) return;
  const details = row.closest("details");
  if (details) details.open = true;
  row.focus({ preventScroll: true });
  row.scrollIntoView({ block: "nearest" });
}

function goTo(verb, frame) {
  history.replaceState(null, "", link(verb));
  show(verb, true);
  focusRow(listRows().find((row) => row.dataset.frame === frame));
}

// The next frame of the queue that has no decision. One that is passed over comes round again.
function offer() {
  const isOpen = ([verb, frame]) => !decisionOn(verb, frame).decision;
  const later = data.queue.findIndex((item, place) => place > queuePlace && isOpen(item));
  queuePlace = later < 0 ? data.queue.findIndex(isOpen) : later;
  if (queuePlace < 0) return say("The queue is done.");
  const [verb, frame] = data.queue[queuePlace];
  say("a accepts, r rejects, q passes.");
  goTo(byName.get(verb), frame);
}

function decideByKey(row, decision) {
  change(row, { decision });
  const [verb, frame] = data.queue[queuePlace] ?? [];
  if (decision && verb === row.dataset.verb && frame === row.dataset.frame) offer();
}

function pressKey(key, row) {
  const rows = listRows();
  const actions = {
    j: () => focusRow(rows[rows.indexOf(row) + 1]),
    k: () => focusRow(rows[rows.indexOf(row) - 1]),
    q: offer,
    "+": () => $("add")?.focus(),
    ...(row && {
      a: () => decideByKey(row, "accept"),
      r: () => decideByKey(row, "reject"),
      u: () => decideByKey(row, ""),
      n: () => row.querySelector(".note").focus(),
    }),
  };
  actions[key]?.();
  return key in actions;
}

function linked() {
  try {
    return byName.get(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return undefined; // a link that was cut in the middle of a letter
  }
}

function open(verb) {
  show(verb);
  $("entry").scrollIntoView();
}

$("controls").addEventListener("input", (event) => {
  search();
  show(event.target.type === "search" || !current ? listed[0]?.verb : current);
});
$("more").addEventListener("click", listMore);
$("verbs").addEventListener("click", (event) => {
  if (event.target.closest("a")?.hash === location.hash) open(linked()); // which changes no address
});
$("queue").addEventListener("click", offer);
$("save").addEventListener("click", saveDecisions);
$("load").addEventListener("click", () => $("file").click());
$("file").addEventListener("change", async () => {
  await loadDecisions($("file").files[0]);
  $("file").value = "";
  show(current);
});
addEventListener("hashchange", () => open(linked()));
addEventListener("keydown", (event) => {
  const item = event.target.closest?.("#verbs li");
  const row = event.target.closest?.(".frame");
  const isTyping = ["search", "text"].includes(event.target.type);
  let next;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (!isTyping && pressKey(event.key, row)) event.preventDefault();
  else if (isTyping && row && ["Enter", "Escape"].includes(event.key)) next = row;
  else if (isTyping && event.key === "Escape") next = $("entry");
  else if (event.key === "/" && !isTyping) next = $("verb");
  else if (event.key === "ArrowDown" && event.target === $("verb")) next = $("verbs").querySelector("a");
  else if (event.key === "ArrowDown" && item) next = item.nextSibling?.firstChild ?? $("more");
  else if (event.key === "ArrowUp" && item) next = item.previousSibling?.firstChild ?? $("verb");
  else if (event.key === "Enter" && event.target.type === "search" && listed.length) location.hash = link(listed[0].verb);
  if (next) {
    event.preventDefault();
    next.focus();
  }
});

$("arguments").append(...known.map((value) => make("option", { value })));
$("slider").hidden = !verbs.some((verb) => verb.frames.some((frame) => frame.score !== null));
$("lacking").hidden = !data.gold;
restore();
countDecided();
search();
show(linked() ?? listed[0]?.verb);
