// Which entry is open, and what the controls do.
const TITLE = document.title;
let current; // the verb whose entry is open
let ignoresFilters = false; // that entry does
let isTypingAddress = false; // the address is that of a word that is still being typed, and will be replaced
let waitingDraw;

function listRows() {
  return [...byId("entry").querySelectorAll(".frame")];
}

// What the decisions change. The rows are not made anew, so the focus and what is being typed keep their places.
function drawEntry() {
  if (!current) return;
  const described = new Set();
  for (const card of byId("entry").querySelectorAll(".schema")) drawCard(current, card, described);
  for (const row of listRows()) {
    drawDecision(row);
    drawExamples(row);
  }
  const decided = current.frames.filter((frame) => getDecision(current.name, frame.frame).decision);
  byId("progress").textContent = `${decided.length} of ${countThings(current.size, "frame")} decided`;
  const { scoresEnough } = readFilters();
  const kept = [...current.frames, ...listAddedFrames(current)].filter((frame) => isKept(current, frame) && scoresEnough(current, frame));
  const wasOpen = byId("matrix")?.open ?? false;
  byId("arguments-part").replaceChildren(...makeMatrixPart(kept));
  if (wasOpen && byId("matrix")) byId("matrix").open = true;
}

function drawDecided() {
  drawEntry();
  drawDecisionCount();
  drawConflicts();
  drawDecisionList();
  markCurrentVerb();
  byId("undo").disabled = !steps.length;
}

// The sentences come a moment after the rest. `settle` then scrolls back to the place that they have pushed away.
function showEntry(verb, showsAll = false, notice = "", settle = () => {}) {
  [current, ignoresFilters] = [verb, showsAll];
  markCurrentVerb();
  if (!verb) return byId("entry").replaceChildren(make("p", { className: "notice" }, notice || "No verb matches."));
  const filters = readFilters();
  const isShown = (use) => showsAll || filters.passes(verb, use);
  byId("entry").replaceChildren(
    makeHeading(verb),
    ...makeHiddenPart(verb, isShown),
    ...makeLemmaParts(verb, isShown, filters.areSet && !showsAll),
    ...makeUnseenPart(verb),
    ...makeLeftOutPart(verb),
    ...makeLinks("relatives", "See also", verb.relatives),
    ...makeLinks("similar", "Used in similar ways", verb.similar),
    makeAddingForm(verb, (frame) => goToFrame(verb, frame)),
    make("div", { id: "arguments-part" }),
  );
  const heading = byId("entry").firstChild;
  if (notice) heading.append(make("p", { className: "notice" }, notice));
  drawEntry();
  settle();
  byId("entry").ariaBusy = String(lacksExamples(verb));
  if (!lacksExamples(verb)) return;
  openBlock(verb.block).then(() => {
    if (!heading.isConnected) return;
    drawEntry();
    settle();
    byId("entry").ariaBusy = "false";
  });
}

function redraw() {
  drawConflicts();
  drawOffers();
  search();
  showEntry(current, ignoresFilters);
}

// Below the heading, which stays in sight.
function scrollToPart(element, block) {
  element.style.scrollMarginTop = `${byId("entry").firstChild.offsetHeight + 8}px`;
  element.scrollIntoView({ block });
}

function focusRow(row) {
  if (!row) return;
  const details = row.closest("details");
  if (details) details.open = true;
  row.focus({ preventScroll: true });
  scrollToPart(row, "nearest");
}

function setAddress(verb, replaces) {
  const link = verb ? linkTo(verb) : "#";
  if (link !== location.hash) history[replaces ? "replaceState" : "pushState"](null, "", link);
  document.title = verb ? `${verb.name} · ${TITLE}` : TITLE;
}

// `decided` is the frame of the queue that has led here, if one has.
function goToFrame(verb, frame, decided) {
  setAddress(verb, true);
  justDecided = decided;
  const findRow = () => listRows().find((row) => row.dataset.frame === frame);
  showEntry(verb, true, "", () => {
    const row = document.activeElement.closest(".frame");
    if (row) scrollToPart(row, "nearest");
  });
  focusRow(findRow());
}

// At the part that was asked for: "uczyć się", "tęsknić za". A phone scrolls only if it `leavesSearch`.
function scrollToAsked(leavesSearch) {
  const main = document.querySelector("main");
  main.scrollTop = 0;
  const cards = [...byId("entry").querySelectorAll(".schema")];
  const asked = query.isReflexive || query.wanted.length ? cards.find((card) => card.shown.some(isAsked)) : undefined;
  asked?.classList.add("asked");
  if (!leavesSearch && main.scrollHeight <= main.clientHeight) return;
  if (asked && asked !== cards[0]) scrollToPart(asked.previousSibling.matches(".lemma") ? asked.previousSibling : asked, "start");
  else byId("entry").scrollIntoView();
}

function openVerb(verb, notice = "", leavesSearch = true) {
  justDecided = undefined;
  showEntry(verb, false, notice, () => document.activeElement.closest(".frame") || scrollToAsked(leavesSearch));
}

// A word that only has the letters inside it is listed, but does not open by itself.
function openTypedWord() {
  const best = listed[0]?.fit > FIT.inside ? listed[0] : undefined;
  const lack = `No word here is “${query.word}”, in any form.${listed.length ? " The list has those that contain it." : ""}`;
  openVerb(best?.verb, best ? explainFit(best) : lack, false);
  const wasElsewhere = location.hash !== (best ? linkTo(best.verb) : "");
  setAddress(best?.verb, isTypingAddress);
  isTypingAddress ||= wasElsewhere;
}

// The entry opens at once: by the time of a "hashchange" event, the next keys may have gone to the old entry.
function followLink(verb, notice) {
  setAddress(verb, isTypingAddress);
  isTypingAddress = false;
  openVerb(verb, notice);
}

function openFirstMatch() {
  followLink(listed[0].verb, query.word ? explainFit(listed[0]) : "");
}

function findLinkedVerb(hash) {
  try {
    return verbsByName.get(decodeURIComponent(hash.slice(1)));
  } catch {
    return undefined; // a link that was cut in the middle of a letter
  }
}

// With no word in the address, the commonest opens.
function openAddress(leavesSearch) {
  const linked = findLinkedVerb(location.hash);
  const commonest = verbs.reduce((best, verb) => verb.count > best.count ? verb : best, verbs[0]);
  document.title = linked ? `${linked.name} · ${TITLE}` : TITLE;
  isTypingAddress = false;
  openVerb(linked ?? commonest, location.hash && !linked ? "The link is to a word that this dictionary lacks." : "", leavesSearch);
}

// A filter keeps the entry that is open, and so does clearing the search.
byId("controls").addEventListener("input", (event) => {
  offerArguments();
  search();
  if (event.target !== byId("verb")) showEntry(current);
  else if (query.word) openTypedWord();
  else if (!current) openAddress(false);
  else byId("entry").querySelector(".notice")?.remove();
});
byId("verb").addEventListener("blur", () => isTypingAddress = false);
byId("more").addEventListener("click", listMore);
byId("panes").addEventListener("click", (event) => {
  const verb = findLinkedVerb(event.target.closest("a")?.hash ?? "");
  const asksForNewTab = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!verb || asksForNewTab) return;
  event.preventDefault();
  followLink(verb);
});
byId("queue").addEventListener("click", () => offerNextFrame());
byId("undo").addEventListener("click", undo);
byId("decided").addEventListener("click", openDecisionList);
byId("earlier").addEventListener("click", listEarlierDecisions);
byId("save").addEventListener("click", saveDecisions);
byId("load").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async () => {
  await loadDecisions(byId("file").files[0]);
  byId("file").value = "";
  redraw();
});
addEventListener("storage", ({ key }) => {
  const row = key?.startsWith(`${OWN} `) && readItem(key);
  if (isDecision(row)) takeFromStorage(row);
  else if (key !== OWN) return;
  clearTimeout(waitingDraw); // a loaded table brings thousands at once
  waitingDraw = setTimeout(drawDecided);
});
addEventListener("beforeunload", (event) => {
  if (unstored.size) event.preventDefault();
});
addEventListener("hashchange", () => openAddress(true));
addEventListener("keydown", pressKey);

offerArguments();
byId("slider").hidden = !packedRows.some(([, frames]) => frames.some(([, , score]) => typeof score === "number"));
byId("lacking").hidden = !data.gold;
data.decisions.forEach(setDecision);
restoreDecisions();
adoptListByPath();
drawDecisionCount();
drawConflicts();
drawOffers();
search();
openAddress(false);
