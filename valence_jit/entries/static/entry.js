// The parts of a verb's entry. Each part is a list of elements, which may be empty.

// `frames` are those of the schema's that are shown.
function makeSchemaCard(verb, schema, frames, isOpen) {
  const top = make("div", { className: "top" });
  if (schema.gloss) top.append(make("span", { className: "gloss" }, schema.gloss));
  top.append(make("code", {}, schema.notation));
  top.append(make("span", { className: "figures", title: "clauses" }, formatNumber(countClauses(frames))));
  const card = make("section", { className: "schema" }, top);

  const shownArguments = listArguments(frames);
  const typicalWords = make("dl", { className: "heads" });
  for (const slot of schema.slots) {
    if (!shownArguments.includes(slot.argument)) continue;
    if (slot.fixed) card.append(make("p", { className: "fixed" }, slot.fixed));
    typicalWords.append(make("dt", {}, slot.argument), make("dd", {}, slot.heads.join(", ")));
  }
  if (frames.includes(schema.exampleFrame)) card.append(makeExample(schema.exampleFrame.examples[0]));
  card.append(typicalWords);

  const greatestCount = verb.frames.reduce((count, frame) => Math.max(count, frame.count), 0);
  const rows = frames.map((frame) => makeFrameRow(verb, frame, greatestCount));
  card.append(make("details", { open: isOpen }, make("summary", {}), ...rows));
  drawTally(card);
  return card;
}

// A lemma is the verb, or the verb with "się".
function makeLemmaPart(verb, lemma, isShown, isOpen) {
  const part = [];
  for (const schema of verb.schemata.filter((schema) => schema.lemma === lemma)) {
    const frames = schema.frames.filter(isShown);
    if (frames.length) part.push(makeSchemaCard(verb, schema, frames, isOpen));
  }
  if (!part.length) return [];
  const isUnderTitle = lemma === verb.name && lemma === verb.schemata[0].lemma;
  if (!isUnderTitle) part.unshift(make("h3", { className: "lemma" }, lemma));

  const adjuncts = verb.adjuncts.filter((adjunct) => adjunct.lemma === lemma);
  const names = adjuncts.map(({ argument, gloss, count }) => `${gloss ?? argument} (${formatNumber(count)})`);
  if (names.length) part.push(make("p", { className: "adjuncts" }, `Frequent, but no argument: ${names.join(", ")}`));
  return part;
}

function makeUnseenPart(verb) {
  const unseen = unseenByName.get(verb.name) ?? [];
  if (!unseen.length) return [];
  const rows = unseen.map((frame) => make("div", { className: "unseen" }, makeNotation(frame)));
  const title = data.hasAllCounts ? "In the gold, but not seen" : "In the gold, but not seen or not kept";
  return [make("h3", {}, title), ...rows];
}

// Frames that the reader decided on, and that the dictionary lacks.
function makeAddedPart(verb) {
  const lacking = listDecisions().filter((row) => row.verb === verb.name && !hasFrame(row));
  const groups = {
    "Added": lacking.filter((row) => row.decision === "accept"),
    "Left out": lacking.filter((row) => row.decision !== "accept"),
  };
  const makeRow = ({ frame }) => makeFrameRow(verb, { frame, count: 0, score: null, examples: [] }, 1);
  return Object.entries(groups).flatMap(([title, rows]) => rows.length ? [make("h3", {}, title), ...rows.map(makeRow)] : []);
}

// `afterAdding` gets the new frame.
function makeAddingForm(verb, afterAdding) {
  const placeholder = "np(nom), o+np(loc)";
  const field = make("input", { id: "add", ariaLabel: "A frame to add", placeholder, autocapitalize: "none" });

  function onsubmit(event) {
    event.preventDefault();
    if (!field.value.trim()) return;
    const frame = tidyFrame(field.value);
    const strange = splitFrame(frame).filter((name) => !knownArguments.includes(name));
    say(strange.length ? `No other frame has ${strange.join(", ")}. Check the spelling.` : "");
    decide([{ verb: verb.name, frame, decision: "accept", rival: undefined }]);
    afterAdding(frame);
  }

  return make("form", { className: "decide", onsubmit }, field, make("button", {}, "Add a frame"));
}
