// The lines of a concordance, with their verbs below each other.
const CARDS = { sought: "Words", unit: "lines", atATime: 200, getText: ([left, , word, right]) => left + word + right };
byId("entry").className = "lines";

function makeCard([left, leftMarks, word, right, rightMarks, frame, cited]) {
  const onclick = (event) => event.currentTarget.classList.toggle("whole");
  return make("div", { className: "line", title: "Click to see all of it", onclick },
    make("span", { className: "left" }, make("span", {}, ...markPhrases(left, leftMarks))),
    make("mark", {}, word),
    make("span", {}, ...markPhrases(right, rightMarks)),
    make("cite", {}, data.sources[cited], " ", makeNotation(frame)));
}
