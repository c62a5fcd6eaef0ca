// The frames whose shares differ between two corpora.
const CARDS = { sought: "Verb", unit: "frames", atATime: 100, getText: ([verb]) => verb };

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
