// The list of the verbs that the controls ask for.
const VERBS_AT_A_TIME = 200;
const FIT = { inside: 0, start: 1, butForDiacritics: 2, exact: 3 }; // of what was typed to a verb
const TYPED_REFLEXIVE = /\s+s(i[eę]?)?$/; // "bać się" is in the entry of "bać"; so is "bać s", while it is typed
let listed = []; // of { verb, fit, count }

// What is typed is a whole argument or, while it is being typed, the start of some.
function findArguments(typed) {
  if (knownArguments.includes(typed)) return [typed];
  return knownArguments.filter((name) => stripDiacritics(name).startsWith(stripDiacritics(typed)));
}

function readFilters() {
  const leastScore = Number(byId("score").value);
  const onlyNew = byId("new").checked;
  const typed = byId("argument").value.split(/[\s,]+/).filter(Boolean);
  const wanted = typed.map((each) => new Set(findArguments(each))); // a frame needs one argument from each set

  function scoresEnough(frame) {
    return frame.score === null || frame.score >= leastScore;
  }

  function passes(frame) {
    if (!scoresEnough(frame) || (onlyNew && !frame.isNew)) return false;
    return wanted.every((names) => frame.args.some((name) => names.has(name)));
  }

  return { scoresEnough, passes, areSet: onlyNew || wanted.length > 0 || leastScore > 0 };
}

function rateFit(verb, typed, key) {
  if (verb.name === typed) return FIT.exact;
  if (verb.searchKey === key) return FIT.butForDiacritics;
  return verb.searchKey.startsWith(key) ? FIT.start : FIT.inside;
}

function search() {
  const typed = byId("verb").value.trim().replace(TYPED_REFLEXIVE, "");
  const key = stripDiacritics(typed);
  const filters = readFilters();
  listed = [];
  for (const verb of verbs) {
    if (!verb.searchKey.includes(key)) continue;
    const frames = verb.frames.filter(filters.passes);
    if (filters.areSet && !frames.length) continue;
    listed.push({ verb, fit: rateFit(verb, typed, key), count: countClauses(frames) });
  }
  listed.sort((a, b) => b.fit - a.fit || b.count - a.count);
  byId("least").value = Number(byId("score").value).toFixed(2);
  byId("found").textContent = `${formatNumber(listed.length)} of ${formatNumber(verbs.length)} verbs`;
  byId("verbs").replaceChildren();
  listMore();
}

function makeListItem({ verb, count }) {
  const link = make("a", { href: linkTo(verb), tabIndex: -1 });
  link.append(make("span", {}, verb.name), make("small", {}, formatNumber(count)));
  return make("li", {}, link);
}

function listMore() {
  const start = byId("verbs").childElementCount;
  const end = start + VERBS_AT_A_TIME;
  byId("verbs").append(...listed.slice(start, end).map(makeListItem));
  byId("verbs").querySelector("a")?.removeAttribute("tabindex"); // Tab stops once in the list; the arrows do the rest
  byId("more").hidden = end >= listed.length;
}
