// The frames whose shares differ between two corpora.
const PAGE = 100; // frames shown at a time
let listed = [];

function side([count, total, shown], place) {
  const share = `${data.names[place]}: ${number(100 * count / total)}% (${number(count)} of ${number(total)})`;
  return make("div", { className: "side" }, make("small", {}, share), shown ? example(shown) : "");
}

function card([verb, frame, gloss, ratio, p, sides]) {
  const figures = `${number(2 ** Math.abs(ratio))} times as common in ${data.names[Number(ratio > 0)]}; p ${p}`;
  return make("section", { className: "schema" },
    make("div", { className: "top" },
      make("span", { className: "gloss" }, gloss ?? verb), notation(frame), make("small", {}, figures)),
    ...sides.map(side));
}

function listMore() {
  const from = $("entry").childElementCount;
  $("entry").append(...listed.slice(from, from + PAGE).map(card));
  $("more").hidden = from + PAGE >= listed.length;
}

function search() {
  listed = data.rows.filter(([verb]) => plain(verb).includes(plain($("verb").value.trim())));
  $("found").textContent = `${number(listed.length)} frames`;
  $("entry").replaceChildren();
  listMore();
}

$("verb").addEventListener("input", search);
$("more").addEventListener("click", listMore);
search();
