// A page of cards, of which a search leaves some. The script before this one says how a row is found and drawn.
let listed = [];

function listMore() {
  const start = byId("entry").childElementCount;
  const end = start + CARDS.atATime;
  byId("entry").append(...listed.slice(start, end).map(makeCard));
  byId("more").hidden = end >= listed.length;
}

function search() {
  const typed = stripDiacritics(byId("verb").value.trim());
  listed = packedRows.filter((row) => stripDiacritics(CARDS.getText(row)).includes(typed));
  listed.sort((a, b) => (stripDiacritics(CARDS.getText(b)) === typed) - (stripDiacritics(CARDS.getText(a)) === typed));
  byId("found").textContent = `${formatNumber(listed.length)} ${CARDS.unit}`;
  byId("entry").replaceChildren();
  listMore();
}

byId("sought").textContent = CARDS.sought;
byId("verb").addEventListener("input", search);
byId("more").addEventListener("click", listMore);
search();
