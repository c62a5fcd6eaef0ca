// The sentences of an entry, unpacked from a block that `entries/page_examples.py` wrote, and a frame's concordance.
const BEST_EXAMPLES = 3;
const SPEECH_PLACES = { plain: -1, reflexive: -2 };
const BLOCKS_KEPT = 8;
const openBlocks = new Map(); // for each block, the examples under the key of a verb and a frame's place
const isLoaded = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve)); // the blocks follow this script

// Those that are in order and inside the sentence, which may be clipped or edited.
function readMarks(cell, sentence, shift) {
  const marks = [];
  for (const [, first, last, label] of cell.matchAll(/(?<!\S)(\d+):(\d+):(\S+)/g)) {
    const [start, end] = [first - shift, last - shift];
    if ((marks.at(-2) ?? 0) <= start && start < end && end <= sentence.length) marks.push(start, end, label);
  }
  return marks;
}

async function openBlock(number) {
  await isLoaded;
  const bytes = Uint8Array.from(atob(document.getElementsByClassName("block")[number].textContent), (byte) => byte.charCodeAt(0));
  const text = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
  const found = new Map();
  for (const record of text.split("\x1e")) {
    const [verb, place, sentence, word, source, line, marks, shift] = record.split("\x1f");
    const key = makeKey(verb, +place);
    if (!found.has(key)) found.set(key, []);
    found.get(key).push([sentence, word, +source, line, readMarks(marks, sentence, shift)]);
  }
  openBlocks.set(number, found);
  if (openBlocks.size > BLOCKS_KEPT) openBlocks.delete([...openBlocks.keys()].find((each) => each !== current?.block));
}

function lacksExamples(verb) {
  return verb.block !== null && !openBlocks.has(verb.block);
}

function listExamples(verb, place) {
  return openBlocks.get(verb.block)?.get(makeKey(verb.name, place)) ?? [];
}

function listGoodExamples(verb, frame) {
  const { struck } = getDecision(verb.name, frame.frame);
  return listExamples(verb, frame.place).filter(([sentence]) => !struck.includes(sentence));
}

// A second stroke brings it back.
function strike(verb, frame, [sentence]) {
  const { struck } = restoreDecision(verb.name, frame.frame);
  const changed = struck.includes(sentence) ? struck.filter((each) => each !== sentence) : [...struck, sentence];
  takeStep({ verb: verb.name, frame: frame.frame, struck: changed });
}

function addStroke(element, holder, verb, frame, example) {
  const isStruck = getDecision(verb.name, frame.frame).struck.includes(example[0]);
  const title = isStruck ? "Bring this example back" : "Strike this example out";

  function onclick(event) {
    event.stopPropagation();
    element.closest(".frame").focus({ preventScroll: true });
    strike(verb, frame, example);
  }

  holder.append(" ", make("button", { type: "button", className: "strike", title, ariaLabel: title, onclick }, isStruck ? "↺" : "×"));
  element.classList.toggle("struck", isStruck);
  return element;
}

function makeLine(verb, frame, example) {
  const parts = markExample(example);
  const middle = Math.max(parts.findIndex((part) => part.tagName === "MARK"), 0);
  const end = make("span", { className: "origin" }, makeCitation(example));
  const onclick = (event) => event.currentTarget.classList.toggle("whole");
  const line = make("div", { className: "line", title: "Click to see all of it", onclick },
    make("span", { className: "left" }, make("span", {}, ...parts.slice(0, middle))),
    make("span", {}, parts[middle]), make("span", {}, ...parts.slice(middle + 1)), end);
  return addStroke(line, end, verb, frame, example);
}

// Such as "Lalka (3), Faraon (1)".
function nameDocuments(examples) {
  const counts = new Map();
  for (const [, , source] of examples) {
    const [file, work] = data.sources[source];
    const name = work || file.split("/").pop();
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1]).map(([name, count]) => `${name} (${count})`).join("; ");
}

function quoteForShell(text) {
  return /^[\p{L}\d]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function makeConcordance(verb, frame) {
  const examples = listExamples(verb, frame.place);
  const isPart = examples.length < frame.count;
  const order = isPart && examples.length > BEST_EXAMPLES ? ": the best three, and then a fair sample" : "";
  const spread = frame.documents ? `The frame is in ${countThings(frame.documents, "document")}. ` : "";
  const parts = [
    make("p", { className: "extent" }, `${examples.length} of ${formatNumber(frame.count)}${order}`),
    make("div", { className: "lines" }, ...examples.map((example) => makeLine(verb, frame, example))),
    make("p", { className: "spread" }, spread, examples.length ? `These lines are from ${nameDocuments(examples)}.` : ""),
  ];
  const command = `valence concordance --frame=${quoteForShell(frame.frame)} ${quoteForShell(verb.lemma)} clauses.tsv`;
  const rest = make("p", { className: "rest" }, "For the rest, give extract ", make("code", {}, "--clauses=clauses.tsv"), " and run ", make("code", {}, command));
  return isPart ? [...parts, rest] : parts;
}

// The best that are left, and those of the best that were struck out.
function makeBestExamples(verb, frame) {
  const good = listGoodExamples(verb, frame).slice(0, BEST_EXAMPLES);
  const shown = listExamples(verb, frame.place).filter((example, turn) => turn < BEST_EXAMPLES || good.includes(example));
  return shown.map((example) => {
    const element = makeExample(example);
    if (frame.origin) element.append(make("small", {}, frame.origin === "passive" ? " (a passive)" : ` (of the longer frame ${frame.origin})`));
    return addStroke(element, element, verb, frame, example);
  });
}
