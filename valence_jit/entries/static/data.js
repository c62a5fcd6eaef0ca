// The dictionary, unpacked from the lists that `stages/report.py` writes.
const EMPTY_FRAME = "-";

function splitFrame(frame) {
  return frame === EMPTY_FRAME ? [] : frame.split(",");
}

// A frame as the tables have it: " się, o + np(loc)" is "o+np(loc),sie".
function tidyFrame(typed) {
  const names = new Set();
  for (const part of typed.split(",")) {
    const name = part.replace(/\s*([+()])\s*/g, "$1").trim();
    if (name && name !== EMPTY_FRAME) names.add(name === "się" ? "sie" : name);
  }
  return [...names].sort().join(",") || EMPTY_FRAME;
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

function unpackFrame([frame, count, score, isNew, examples, basis, decision, note]) {
  return { frame, args: splitFrame(frame), count, score, isNew, examples, basis, decision, note };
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
