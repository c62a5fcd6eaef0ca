// The frames whose shares differ between two corpora.
const FRAMES_AT_A_TIME = 100;
let listed = [];

function makeSide([count, total, example], place) {
  const percent = formatNumber(100 * count / total);
  const share = `${data.names[place]}: ${percent}% (${formatNumber(count)} of ${formatNumber(total)})`;
  const side = make("div", { className: "side" }, make("small", {}, share));
  if (example) side.append(makeExample(example));
  return side;
}

function makeCard([verb, frame, gloss, logRatio, p, sides]) {
  const times = formatNumber(2 ** Math.abs(logRatio));
  const commonerIn = data.names[logRatio > 0 ? 1 : 0];
  const top = make("div", { className: "top" },
    make("span", { className: "gloss" }, gloss ?? verb),
    makeNotation(frame),
    make("small", {}, `${times} times as common in ${commonerIn}; p ${p}`));
  return make("section", { className: "schema" }, top, ...sides.map(makeSide));
}

function listMore() {
  const start = byId("entry").childElementCount;
  const end = start + FRAMES_AT_A_TIME;
  byId("entry").append(...listed.slice(start, end).map(makeCard));
  byId("more").hidden = end >= listed.length;
}

function search() {
  const typed = stripDiacritics(byId("verb").value.trim());
  listed = packedRows.filter(([verb]) => stripDiacritics(verb).includes(typed));
  byId("found").textContent = `${formatNumber(listed.length)} frames`;
  byId("entry").replaceChildren();
  listMore();
}

byId("verb").addEventListener("input", search);
byId("more").addEventListener("click", listMore);
search();
