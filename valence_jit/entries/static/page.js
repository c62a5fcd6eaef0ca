// Which entry is open, and what the controls do.
let current; // the verb whose entry is open
let waitingDraw;

function markCurrentVerb() {
  for (const link of byId("verbs").querySelectorAll("a")) {
    const isCurrent = current && link.getAttribute("href") === linkTo(current);
    link.ariaCurrent = isCurrent ? "true" : null;
  }
}

function showEntry(verb, ignoresFilters = false) {
  current = verb;
  markCurrentVerb();
  if (!verb) {
    byId("entry").replaceChildren(make("p", {}, "No verb matches."));
    return;
  }
  const filters = readFilters();
  const isShown = ignoresFilters ? () => true : filters.passes;
  const showsFrames = filters.areSet && !ignoresFilters;
  const lemmas = [...new Set(verb.schemata.map((schema) => schema.lemma))];
  byId("entry").replaceChildren(
    make("h2", {}, make("a", { href: linkTo(verb), title: "Link to this entry" }, verb.name)),
    ...lemmas.flatMap((lemma) => makeLemmaPart(verb, lemma, isShown, showsFrames)),
    ...makeUnseenPart(verb),
    ...makeAddedPart(verb),
    makeAddingForm(verb, (frame) => goToFrame(verb, frame)),
    ...makeMatrixPart(verb.frames.filter(filters.scoresEnough)),
  );
}

function redraw() {
  drawConflicts();
  drawOffers();
  showEntry(current);
}

// The entry is not made anew, so what is being typed here keeps its place.
function drawOtherTabsDecisions() {
  listRows().forEach(drawDecision);
  drawDecisionCount();
  drawConflicts();
}

function listRows() {
  return [...byId("entry").querySelectorAll(".frame")];
}

function focusRow(row) {
  if (!row) return;
  const details = row.closest("details");
  if (details) details.open = true;
  row.focus({ preventScroll: true });
  row.scrollIntoView({ block: "nearest" });
}

function goToFrame(verb, frame) {
  history.replaceState(null, "", linkTo(verb));
  showEntry(verb, true);
  focusRow(listRows().find((row) => row.dataset.frame === frame));
}

function findLinkedVerb() {
  try {
    return verbsByName.get(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return undefined; // a link that was cut in the middle of a letter
  }
}

function openLinkedVerb() {
  showEntry(findLinkedVerb());
  byId("entry").scrollIntoView();
}

// The entry opens at once: by the time of a "hashchange" event, the next keys may have gone to the old entry.
function followLink(link) {
  if (link !== location.hash) history.pushState(null, "", link);
  openLinkedVerb();
}

byId("controls").addEventListener("input", (event) => {
  search();
  const keepsEntry = current && event.target.type !== "search";
  showEntry(keepsEntry ? current : listed[0]?.verb);
});
byId("more").addEventListener("click", listMore);
byId("verbs").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  const asksForNewTab = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || asksForNewTab) return;
  event.preventDefault();
  followLink(link.hash);
});
byId("queue").addEventListener("click", offerNextFrame);
byId("save").addEventListener("click", saveDecisions);
byId("load").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async () => {
  await loadDecisions(byId("file").files[0]);
  byId("file").value = "";
  redraw();
});
addEventListener("storage", ({ key }) => {
  const row = key?.startsWith(`${OWN} `) && readItem(key);
  if (!isDecision(row)) return;
  takeFromStorage(row);
  clearTimeout(waitingDraw); // a loaded table brings thousands at once
  waitingDraw = setTimeout(drawOtherTabsDecisions);
});
addEventListener("beforeunload", (event) => {
  if (unstored.size) event.preventDefault();
});
addEventListener("hashchange", openLinkedVerb);
addEventListener("keydown", pressKey);

byId("arguments").append(...knownArguments.map((value) => make("option", { value })));
byId("slider").hidden = !verbs.some((verb) => verb.frames.some((frame) => frame.score !== null));
byId("lacking").hidden = !data.gold;
for (const row of data.decisions) decisions.set(makeKey(row.verb, row.frame), row);
restoreDecisions();
adoptListByPath();
drawDecisionCount();
drawConflicts();
drawOffers();
search();
showEntry(findLinkedVerb() ?? listed[0]?.verb);
