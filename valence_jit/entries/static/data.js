// The dictionary, unpacked from the lists that `stages/report.py` writes.
const splitFrame = (frame) => (frame === "-" ? [] : frame.split(","));
const unseen = new Map(data.unseen);
const verbs = data.verbs.map(([name, packed, schemata, adjuncts]) => {
  const frames = packed.map(([frame, count, score, isNew, examples, basis, decision, note]) => (
    { frame, args: splitFrame(frame), count, score, isNew, examples, basis, decision, note }
  ));
  return {
    name,
    key: plain(name),
    unseen: unseen.get(name) ?? [],
    frames,
    schemata: schemata.map(([lemma, gloss, slots, words, places, shown]) => (
      { lemma, gloss, slots, words, frames: places.map((place) => frames[place]), shown: frames[shown] }
    )),
    adjuncts: adjuncts.map(([lemma, argument, gloss, count]) => ({ lemma, argument, gloss, count })),
  };
});
const byName = new Map(verbs.map((verb) => [verb.name, verb]));
const known = [...new Set(verbs.flatMap((verb) => verb.frames.flatMap((frame) => frame.args)))].sort();
const link = (verb) => "#" + encodeURIComponent(verb.name);
