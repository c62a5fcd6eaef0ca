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

function unpackFrame([frame, count, score, isNew, examples, basis, documents]) {
  return { frame, args: splitFrame(frame), count, score, isNew, examples, basis, documents };
}

function unpackSchema([lemma, gloss, notation, slots, places, examplePlace], frames) {
  return {
    lemma,
    gloss,
    notation,
    slots: slots.map(([argument, heads, fixed]) => ({ argument, heads, fixed })),
    frames: places.map((place) => frames[place]),
    exampleFrame: frames[examplePlace], // whose first example stands for the schema
  };
}

function unpackVerb([name, packedFrames, schemata, adjuncts]) {
  const frames = packedFrames.map(unpackFrame);
  return {
    name,
    searchKey: stripDiacritics(name),
    frames,
    schemata: schemata.map((schema) => unpackSchema(schema, frames)),
    adjuncts: adjuncts.map(([lemma, argument, gloss, count]) => ({ lemma, argument, gloss, count })),
  };
}

const verbs = packedRows.map(unpackVerb);
const verbsByName = new Map(verbs.map((verb) => [verb.name, verb]));
const unseenByName = new Map(data.unseen); // the gold's frames that the corpus never showed
const knownArguments = listArguments(verbs.flatMap((verb) => verb.frames)).sort();
const argumentsByCase = new Map(knownArguments.map((name) => [name.toLowerCase(), name]));
