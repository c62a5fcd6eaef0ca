"use strict";
const PAGE = 200; // verbs listed, or frames shown, at a time
const WIDEST = 30; // arguments in a matrix
const $ = (id) => document.getElementById(id);
const plain = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");
const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });
const link = (verb) => "#" + encodeURIComponent(verb.name);

// Strings among the children become text nodes, so nothing from a corpus is ever read as markup.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const data = JSON.parse($("data").textContent);
const verbs = data.verbs.map(([name, frames, unseen]) => ({
  name,
  key: plain(name),
  unseen,
  frames: frames.map(([frame, count, score, isNew, heads, examples, basis]) => (
    { frame, args: frame === "-" ? [] : frame.split(","), count, score, isNew, heads, examples, basis }
  )).sort((a, b) => b.count - a.count),
}));
const byName = new Map(verbs.map((verb) => [verb.name, verb]));
const known = [...new Set(verbs.flatMap((verb) => verb.frames.flatMap((frame) => frame.args)))].sort();
let listed = [];
let current;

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

function example([sentence, word, source, line]) {
  const whole = new RegExp(`(?<![\\p{L}\\d])${word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")}(?![\\p{L}\\d])`, "u");
  const found = sentence.search(whole);
  const at = found < 0 ? sentence.indexOf(word) : found;
  const text = at < 0 ? [sentence] : [sentence.slice(0, at), make("mark", {}, word), sentence.slice(at + word.length)];
  const file = data.sources[source];
  return make("p", {}, ...text, " ", make("cite", { title: file }, `${file.split("/").pop()}:${line ?? ""}`));
}

function frameRow(frame, most) {
  const bar = make("span", {});
  bar.style.width = `${100 * frame.count / (most || 1)}%`;
  const heads = Object.entries(frame.heads).map(([name, lemmas]) => `${name}: ${lemmas.join(", ")}`).join(" · ");
  return make("section", { className: "frame" },
    make("div", { className: "top" },
      make("code", {}, frame.frame.replaceAll(",", ", ")),
      frame.isNew ? make("span", { className: "new" }, "not in the gold") : "",
      frame.basis ? make("small", { className: "basis" }, frame.basis) : "",
      make("span", { className: "figures" },
        make("span", { className: "count", title: "count" }, number(frame.count)),
        make("span", { className: "bar" }, bar),
        frame.score === null ? "" : make("small", {}, `score ${frame.score.toFixed(2)}`))),
    heads ? make("p", { className: "heads" }, heads) : "",
    ...frame.examples.map(example));
}

function relation(frames, a, b) {
  const having = (...names) => frames.filter((frame) => names.every((name) => frame.args.includes(name))).length;
  const both = having(a, b);
  if (!both) return "excludes";
  if (both === having(a)) return both === having(b) ? "cooccurs" : "implies";
  return both === having(b) ? "implied" : "independent";
}

function matrix(frames) {
  const possible = [...new Set(frames.flatMap((frame) => frame.args))];
  const required = possible.filter((a) => frames.every((frame) => frame.args.includes(a)));
  const names = possible.slice(0, WIDEST);
  const cell = (a, b, name = relation(frames, a, b)) => make("td", { title: `${a} ${name} ${b}` }, data.symbols[name]);
  return names.length ? [
    make("h3", {}, "Arguments"),
    make("p", {}, "Possible: ", make("code", {}, possible.join(", ")), make("br", {}),
      "Required: ", make("code", {}, required.join(", ") || "none")),
    make("div", { className: "matrix", tabIndex: 0, role: "region", ariaLabel: "Co-occurrence matrix" }, make("table", {},
      make("tr", {}, make("td", {}), ...names.map((name, i) => make("th", { scope: "col", title: name }, i + 1))),
      ...names.map((a, i) => make("tr", {},
        make("th", { scope: "row" }, `${i + 1} `, make("code", {}, a)), ...names.map((b) => cell(a, b)))))),
  ] : [];
}

function show(verb, limit = PAGE) {
  current = verb;
  for (const item of $("verbs").querySelectorAll("a")) {
    item.ariaCurrent = verb && item.getAttribute("href") === link(verb) ? "true" : null;
  }
  if (!verb) return $("entry").replaceChildren(make("p", {}, "No verb matches."));
  const { scored, passes } = filters();
  const frames = verb.frames.filter(passes);
  $("entry").replaceChildren(
    make("h2", {}, make("a", { href: link(verb), title: "Link to this entry" }, verb.name)),
    make("p", {}, make("small", {}, `${number(frames.length)} of ${number(verb.frames.length)} frames`)),
    ...frames.slice(0, limit).map((frame) => frameRow(frame, verb.frames[0].count)),
    frames.length > limit ? make("button", { onclick: () => show(verb, limit + PAGE) }, "More frames") : "",
    ...(verb.unseen.length ? [make("h3", {}, "In the gold, but not seen")] : []),
    ...verb.unseen.map((frame) => make("div", { className: "unseen" }, make("code", {}, frame.replaceAll(",", ", ")))),
    ...matrix(verb.frames.filter(scored)),
  );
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
addEventListener("hashchange", () => open(linked()));
addEventListener("keydown", (event) => {
  const item = event.target.closest?.("#verbs li");
  let next;
  if (event.key === "/" && event.target.type !== "search") next = $("verb");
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
search();
show(linked() ?? listed[0]?.verb);
