// The dictionary, unpacked from the lists that `stages/report.py` writes.
const EMPTY_FRAME = "-";

function splitFrame(frame) {
  return frame === EMPTY_FRAME ? [] : frame.split(",");
}

// A plus after one of these starts the next argument. Any other ends a preposition.
const PLUS_AFTER_ARGUMENT = /(\)|(?<![^+])(?:si[eę]|adv|inf|ZE|BY|PZ|np|adj|cp|part))\+/g;

// "np(nom) + [o + np(loc)]", as an entry prints it, has two.
function splitArguments(typed) {
  if (knownArguments.includes(typed)) return [typed];
  const tight = typed.replace(/\[(.*?)\]/g, "$1").replace(/\s*([+()])\s*/g, "$1");
  return tight.replace(PLUS_AFTER_ARGUMENT, "$1,").split(",").map((name) => name.trim());
}

// A frame as the tables have it: " się, O + np(loc)" is "o+np(loc),sie".
function tidyFrame(typed) {
  const names = new Set();
  for (const name of typed.normalize("NFC").split(",").flatMap((part) => splitArguments(part.trim()))) {
    if (knownArguments.includes(name)) names.add(name);
    else if (name === "się") names.add("sie");
    else if (name && name !== EMPTY_FRAME) names.add(argumentsByCase.get(name.toLowerCase()) ?? name);
  }
  return [...names].sort().join(",") || EMPTY_FRAME;
}

function hasFrame({ verb, frame }) {
  return verbsByName.get(verb)?.frames.some((each) => each.frame === frame) ?? false;
}

function countClauses(frames) {
  return frames.reduce((sum, frame) => sum + frame.count, 0);
}

function listArguments(frames) {
  return [...new Set(frames.flatMap((frame) => frame.args))];
}

function linkTo(verb) {
  return "#" + encodeURIComponent(verb.name);
}

function makeVerbLink(name) {
  return make("a", { href: linkTo({ name }) }, name);
}

// `slots` are what the frame fills in its schema, each with its clauses. `origin` is that of a borrowed example.
function unpackFrame([frame, count, score = null, documents, slots, basis, origin, isNew], place) {
  const args = splitFrame(frame);
  slots ??= Object.fromEntries(args.map((name) => [name, count]));
  return { frame, args, count, score, documents, slots: new Map(Object.entries(slots)), basis, origin, isNew, place };
}

function countFillers(uses, slot) {
  return uses.reduce((sum, use) => sum + (use.slots.get(slot) ?? 0), 0);
}

// Its `uses` are its frames, and one more for the clauses that are in none: direct speech, and some places.
function unpackSchema([lemma, gloss, count, packedSlots, words, places, examplePlace], allFrames) {
  const frames = places.map((place) => allFrames[place]);
  const slots = packedSlots.map(([argument, count, isOptional, leads]) => ({ argument, count, isOptional, leads }));
  const lacking = slots.map(({ argument, count }) => [argument, count - countFillers(frames, argument)]);
  const rest = { args: [], count: count - countClauses(frames), score: null, slots: new Map(lacking.filter(([, count]) => count >= 1)) };
  return { lemma, gloss, slots, words, frames, uses: rest.count >= 1 ? [...frames, rest] : frames, exampleFrame: allFrames[examplePlace] };
}

// A word's frames and schemata are unpacked when they are first wanted.
class Verb {
  #packed;
  #frames;
  #schemata;

  constructor(packed, more = [[], "", null]) {
    this.#packed = packed;
    [this.name, , , this.adjuncts, this.relatives] = packed;
    [this.similar, this.forms, this.block] = more;
    this.lemma = this.name.replace(/ \((noun|adjective)\)$/, "");
    this.size = packed[1].length;
    this.count = packed[2].reduce((sum, schema) => sum + schema[2], 0);
  }

  get frames() {
    return this.#frames ??= this.#packed[1].map(unpackFrame);
  }

  get schemata() {
    return this.#schemata ??= this.#packed[2].map((schema) => unpackSchema(schema, this.frames));
  }
}

const verbs = packedRows.map((row, place) => new Verb(row, data.more[place]));
const verbsByName = new Map(verbs.map((verb) => [verb.name, verb]));
const frameCount = verbs.reduce((sum, verb) => sum + verb.size, 0);
const unseenByName = new Map(data.unseen); // the gold's frames that the corpus never showed
const glosses = new Map(Object.entries(data.glosses));
const knownArguments = [...glosses.keys()].filter((name) => !/^(or|xp\(\w+\))$/.test(name));
const argumentsByCase = new Map(knownArguments.map((name) => [name.toLowerCase(), name]));
