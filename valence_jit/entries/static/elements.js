// What every page is built with.
const packedRows = JSON.parse(document.getElementById("rows").textContent);
const data = JSON.parse(document.getElementById("data").textContent);

function byId(id) {
  return document.getElementById(id);
}

// Strings among the children become text nodes, so nothing from a corpus is ever read as markup.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// For searching: "Myśleć" is "myslec".
function stripDiacritics(text) {
  const decomposed = text.toLowerCase().normalize("NFD");
  return decomposed.replace(/\p{M}/gu, "").replaceAll("ł", "l");
}

function formatNumber(value) {
  return value.toLocaleString("en", { maximumFractionDigits: 1 });
}

function formatP(p) {
  return p < 0.001 ? "p < 0.001" : `p = ${Number(p.toPrecision(2))}`;
}

function countThings(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function makeNotation(frame) {
  return make("code", {}, frame.replaceAll(",", ", "));
}

// A table of an earlier release has no marks, but it has the verb as it was written.
function markVerb(sentence, word) {
  const literal = word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  const wholeWord = new RegExp(`(?<![\\p{L}\\d])${literal}(?![\\p{L}\\d])`, "u");
  let start = sentence.search(wholeWord);
  if (start < 0) start = sentence.indexOf(word);
  if (start < 0) return [sentence];
  return [sentence.slice(0, start), make("mark", {}, word), sentence.slice(start + word.length)];
}

// The marks are a start, an end and a label, again and again. They count code points.
function markPhrases(sentence, marks) {
  const letters = [...sentence];
  const parts = [];
  let place = 0;
  for (let i = 0; i < marks.length; i += 3) {
    const [start, end, label] = marks.slice(i, i + 3);
    const words = letters.slice(start, end).join("");
    const part = label === "verb" ? make("mark", {}, words) : make("span", { className: "argument" }, words);
    part.dataset.label = label;
    parts.push(letters.slice(place, start).join(""), part);
    place = end;
  }
  parts.push(letters.slice(place).join(""));
  return parts;
}

function markExample([sentence, word, , , marks]) {
  return marks.length ? markPhrases(sentence, marks) : markVerb(sentence, word);
}

function makeCitation([, , source, line]) {
  const [file, work] = data.sources[source];
  const place = `${file}:${line ?? ""}`;
  return make("cite", { title: place }, work || place.split("/").pop());
}

function makeExample(example) {
  return make("p", { className: "example" }, ...markExample(example), " ", makeCitation(example));
}
