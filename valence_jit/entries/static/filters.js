// Which frames the controls ask for. An argument may be named by its label, its gloss or its case.
const PLAIN_NAMES = {
  nom: "nominative mianownik subject podmiot",
  gen: "genitive dopełniacz",
  dat: "dative celownik",
  acc: "accusative biernik",
  inst: "instrumental narzędnik",
  loc: "locative miejscownik",
  sie: "reflexive się",
  inf: "infinitive bezokolicznik",
  adv: "adverb przysłówek",
  ZE: "clause zdanie iż",
  BY: "clause zdanie aby by",
  PZ: "clause zdanie question pytanie",
  or: "speech mowa",
};
const LONGEST_NAME = 3; // words: na temat czegoś

// For np(dat): dat, dative, komuś and so on. For za+np(inst): za, za czymś, za instrumental and so on.
function listNames(argument, gloss) {
  const [, marker = "", kind, inner] = argument.match(/^(?:(.+)\+)?([^(]*)(?:\((.*)\))?$/) ?? [];
  const preposition = marker.replaceAll("_", " ");
  const isPhrase = kind === "np";
  const cited = (gloss ?? "").slice(preposition.length).replace("…", "").trim();
  const plain = Object.hasOwn(PLAIN_NAMES, isPhrase ? inner : argument) ? PLAIN_NAMES[isPhrase ? inner : argument].split(" ") : [];
  const own = [...plain, cited, ...cited.split("/"), kind === "adj" ? "adjective" : inner, kind === "xp" && "place", kind === "cp" && "clause"];
  return [argument, preposition, ...own.filter(Boolean).map((name) => `${preposition} ${name}`.trim())].filter(Boolean);
}

const argumentsByName = new Map();
for (const [argument, gloss] of glosses) {
  for (const name of listNames(argument, gloss).map(stripDiacritics)) {
    argumentsByName.set(name, new Set(argumentsByName.get(name)).add(argument));
  }
}

// The last word may be only the start of a name, since it is still being typed.
function findArguments(name, mayBeStart) {
  if (glosses.has(name)) return new Set([name]);
  const key = stripDiacritics(name);
  if (argumentsByName.has(key) || !mayBeStart) return argumentsByName.get(key);
  const found = [...argumentsByName].filter(([each]) => each.startsWith(key)).flatMap(([, names]) => [...names]);
  return found.length ? new Set(found) : undefined;
}

// `wanted` has sets of arguments, and a frame needs one from each. `unknown` has the words that name none.
function readArguments(typed) {
  const words = splitArguments(typed.normalize("NFC").trim()).flatMap((part) => glosses.has(part) ? [part] : part.split(/\s+/));
  const left = words.map((word) => word.replace(/^[[(]+|[\]…]+$|^([^(]*)\)$/g, "$1")).filter((word) => word && word !== "+");
  const found = { wanted: [], unknown: [] };
  while (left.length) {
    let size = Math.min(left.length, LONGEST_NAME);
    const find = () => findArguments(left.slice(0, size).join(" "), size === left.length);
    while (size > 1 && !find()) size--;
    if (!find()) found.unknown.push(left[0]);
    found.wanted.push(find() ?? new Set());
    left.splice(0, size);
  }
  return found;
}

function takesAll(use, wanted) {
  return wanted.every((names) => use.args.some((name) => names.has(name)) || [...use.slots.keys()].some((name) => names.has(name)));
}

function readFilters() {
  const leastScore = Number(byId("score").value);
  const onlyNew = byId("new").checked;
  const { wanted, unknown } = readArguments(byId("argument").value);

  function scoresEnough(verb, frame) {
    return frame.score === null || frame.score >= leastScore || getDecision(verb.name, frame.frame).decision === "accept";
  }

  function passes(verb, use) {
    return scoresEnough(verb, use) && (!onlyNew || use.isNew) && takesAll(use, wanted);
  }

  return { scoresEnough, passes, unknown, areSet: onlyNew || wanted.length > 0 || leastScore > 0 };
}

// Each offer keeps what has been typed before the last plus or comma.
function offerArguments() {
  const before = byId("argument").value.match(/^.*(?: \+ |, ?)/)?.[0] ?? "";
  if (byId("arguments").dataset.before === before) return;
  byId("arguments").dataset.before = before;
  byId("arguments").replaceChildren(...[...glosses].map(([name, gloss]) => make("option", { value: before + name, label: gloss ?? "" })));
}
