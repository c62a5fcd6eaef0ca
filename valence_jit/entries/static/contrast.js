// The frames whose shares differ between two corpora.
const CARDS = { sought: "Verb", unit: "frames", atATime: 100, getText: ([verb]) => verb };

function makeSide([count, total, example], place) {
  const percent = formatNumber(100 * count / total);
  const share = `${data.names[place]}: ${percent}% (${formatNumber(count)} of ${formatNumber(total)})`;
  const side = make("div", { className: "side" }, make("small", {}, share));
  if (example) side.append(makeExample(example));
  return side;
}

function describeDifference([[countA, totalA], [countB, totalB]]) {
  const shares = [countA / totalA, countB / totalB];
  const [least, most] = [Math.min(...shares), Math.max(...shares)];
  const name = data.names[shares.indexOf(most)];
  if (least === most) return "equally common";
  return least ? `${formatNumber(most / least)} times as common in ${name}` : `only in ${name}`;
}

function makeCard([verb, frame, gloss, p, sides]) {
  const top = make("div", { className: "top" },
    make("span", { className: "gloss" }, gloss ?? verb),
    makeNotation(frame),
    make("small", {}, `${describeDifference(sides)}; ${formatP(p)}`));
  return make("section", { className: "schema" }, top, ...sides.map(makeSide));
}
