// The list of the verbs that the controls ask for.
const VERBS_AT_A_TIME = 200;
const FIT = { inside: 1, start: 2, bareForm: 3, bareLemma: 4, form: 5, lemma: 6 }; // a bare one lacks its diacritics
const REFLEXIVE_WORD = /^si[eę]$/;
let listed = []; // of { verb, fit, count }, the best first
let query = { word: "", isReflexive: false, wanted: [] };
let searchKeys; // for each verb, its lemma and its forms without diacritics

function rateFit(verb, place, word, key) {
  const [lemma, forms] = searchKeys[place];
  if (verb.name === word || verb.lemma.toLowerCase() === word.toLowerCase()) return FIT.lemma;
  if (forms.includes(` ${key} `) && ` ${verb.forms} `.includes(` ${word.toLowerCase()} `)) return FIT.form;
  if (lemma === key) return FIT.bareLemma;
  if (forms.includes(` ${key} `)) return FIT.bareForm;
  if (lemma.startsWith(key) || forms.includes(` ${key}`)) return FIT.start;
  return lemma.includes(key) ? FIT.inside : 0;
}

// "się bać", "nie boję się" and "tęsknić za" each have one word to look up. The rest says where to open its entry.
function readQuery(typed) {
  const text = typed.normalize("NFC").trim();
  if (verbsByName.has(text)) return { word: text, isReflexive: false, wanted: [] };
  const all = text.split(/\s+/);
  const isBeingTyped = (word, place) => place > 0 && place === all.length - 1 && /^si?$/.test(word);
  const words = all.filter((word, place) => all.length === 1 || !(REFLEXIVE_WORD.test(word.toLowerCase()) || isBeingTyped(word, place)));
  const isReflexive = words.length < all.length;
  if (words.length > 1 && words[0].toLowerCase() === "nie") words.shift();
  const wanted = readArguments(words.slice(1).join(" ")).wanted.filter((names) => names.size);
  return { word: words[0] ?? "", isReflexive, wanted };
}

function isAsked(use) {
  return (!query.isReflexive || use.args.includes("sie")) && takesAll(use, query.wanted);
}

// Its clauses as decided, or undefined if nothing of it passes the filters.
function countPassing(verb, filters) {
  if (!filters.areSet && !decisions.has(verb.name)) return verb.count;
  const uses = [...verb.schemata.flatMap((schema) => schema.uses), ...listAddedFrames(verb)];
  const passing = uses.filter((use) => isKept(verb, use) && filters.passes(verb, use));
  return passing.length || !filters.areSet ? countClauses(passing) : undefined;
}

function search() {
  query = readQuery(byId("verb").value);
  if (query.word) searchKeys ??= verbs.map((verb) => [stripDiacritics(verb.lemma), ` ${stripDiacritics(verb.forms)} `]);
  const key = stripDiacritics(query.word);
  const filters = readFilters();
  listed = [];
  for (const [place, verb] of verbs.entries()) {
    const fit = query.word ? rateFit(verb, place, query.word, key) : FIT.start;
    const count = fit ? countPassing(verb, filters) : undefined;
    const isWhole = fit > FIT.start; // the word that was typed stays, even if the filters hide all its frames
    if (count !== undefined || isWhole) listed.push({ verb, fit, count: count ?? 0, suits: isWhole && verb.frames.some(isAsked) });
  }
  listed.sort((a, b) => b.fit - a.fit || b.suits - a.suits || b.count - a.count);
  byId("least").value = Number(byId("score").value).toFixed(2);
  const complaint = filters.unknown.length ? `. No argument is called “${filters.unknown[0]}”; the field offers those that exist` : "";
  byId("found").textContent = `${formatNumber(listed.length)} of ${countThings(verbs.length, "verb")}${complaint}`;
  byId("verbs").replaceChildren();
  listMore();
}

// How the entry that opens differs from what was typed.
function explainFit({ verb, fit }) {
  const others = listed.filter((each) => each.verb !== verb && each.fit > FIT.start).map((each) => each.verb.name);
  const parts = [];
  if (fit === FIT.form || fit === FIT.bareForm) parts.push(`“${query.word}” is a form of ${verb.lemma}.`);
  if (fit === FIT.start) parts.push(`No word here is “${query.word}”. This is the commonest that starts so.`);
  if (others.length) parts.push(`It may also be ${others.slice(0, 3).join(" or ")}.`);
  if (fit > FIT.start && !verb.frames.some(isAsked) && verb.size) parts.push(`No frame of it fits “${byId("verb").value.trim()}”.`);
  return parts.join(" ");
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
  markCurrentVerb();
}

function markCurrentVerb() {
  for (const link of byId("verbs").querySelectorAll("a")) {
    const isCurrent = current && link.getAttribute("href") === linkTo(current);
    link.ariaCurrent = isCurrent ? "true" : null;
    if (isCurrent) link.lastChild.textContent = formatNumber(countPassing(current, readFilters()) ?? 0);
  }
}
