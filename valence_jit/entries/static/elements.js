// What every page is built with.
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const plain = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");
const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });
const notation = (frame) => make("code", {}, frame.replaceAll(",", ", "));

// Strings among the children become text nodes, so nothing from a corpus is ever read as markup.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// A table of an earlier release has no marks, but it has the verb as it was written.
function markVerb(sentence, word) {
  const whole = new RegExp(`(?<![\\p{L}\\d])${word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")}(?![\\p{L}\\d])`, "u");
  const found = sentence.search(whole);
  const at = found < 0 ? sentence.indexOf(word) : found;
  return at < 0 ? [sentence] : [sentence.slice(0, at), make("mark", {}, word), sentence.slice(at + word.length)];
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
  return [...parts, letters.slice(place).join("")];
}

function example([sentence, word, source, line, marks]) {
  const [file, work] = data.sources[source];
  const cited = work || `${file.split("/").pop()}:${line ?? ""}`;
  const text = marks.length ? markPhrases(sentence, marks) : markVerb(sentence, word);
  return make("p", { className: "example" }, ...text, " ", make("cite", { title: `${file}:${line ?? ""}` }, cited));
}
