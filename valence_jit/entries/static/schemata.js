// The card of a schema. Python has folded the frames; here a card only loses what was rejected, and gains what was added.
const SUBJECT = "np(nom)";
const CLAUSE = /^(inf|ZE|BY|PZ)$/; // a gloss ends with these

function nameLemma(verb, frame) {
  return frame.args.includes("sie") ? `${verb.lemma} ${data.reflexive}` : verb.lemma;
}

// Whether the frame has the slots that the schema requires, and no others than those that its gloss cites.
function fitsSchema(verb, frame, schema) {
  const names = frame.args.filter((name) => name !== "sie");
  const isCited = (name) => !schema.gloss || name === SUBJECT || dropFromGloss(schema.gloss, name) !== schema.gloss;
  return schema.lemma === nameLemma(verb, frame)
    && names.every((name) => schema.slots.some((slot) => slot.argument === name) && isCited(name))
    && schema.slots.every((slot) => slot.isOptional || names.includes(slot.argument));
}

function makeOwnSchema(verb, frame) {
  const rate = (name) => name === SUBJECT ? 0 : CLAUSE.test(name) ? 3 : name.includes("+") ? 2 : 1;
  const names = frame.args.filter((name) => name !== "sie").sort((a, b) => rate(a) - rate(b));
  const cited = names.filter((name) => name !== SUBJECT).map((name) => glosses.get(name) ?? name);
  const lemma = nameLemma(verb, frame);
  const gloss = [...glosses.values()].some(Boolean) ? [lemma, ...cited].join(" ") : null;
  return { lemma, gloss, slots: names.map((argument) => ({ argument })), words: [], frames: [], uses: [] };
}

// The verb's schemata, with each added frame in the first that it fits, or else in one of its own.
function listSchemata(verb) {
  const schemata = verb.schemata.map((schema) => ({ ...schema, frames: [...schema.frames], uses: [...schema.uses] }));
  for (const frame of listAddedFrames(verb).filter((frame) => isKept(verb, frame))) {
    let schema = schemata.find((each) => fitsSchema(verb, frame, each));
    if (!schema) schemata.push(schema = makeOwnSchema(verb, frame));
    schema.frames.push(frame);
    schema.uses.push(frame);
  }
  return schemata;
}

// A gloss cites a slot for persons, for things or for both: "na kogoś", "(na coś)", "na kogoś/coś".
function dropFromGloss(gloss, argument) {
  const words = (glosses.get(argument) ?? argument).split(" ");
  const last = words.pop();
  const endings = [last, ...last.split("/")].map((ending) => [...words, ending].join(" "));
  const cited = endings.flatMap((text) => [` (${text})`, `, ${text}`, `: ${text}`, ` ${text}`]);
  const padded = `${gloss},`;
  const isWhole = (text) => [" ", ",", ":"].some((after) => padded.includes(text + after));
  const found = cited.find(isWhole);
  return found ? gloss.replace(found, "") : gloss;
}

// "10 of 44", where the complement that the gloss cites is in only some of the clauses.
function writeCount(slots, uses) {
  const total = countClauses(uses);
  const leading = slots.filter((slot) => slot.leads).map((slot) => countFillers(uses, slot.argument));
  return leading[0] < total - 0.05 ? `${formatNumber(leading[0])} of ${formatNumber(total)}` : formatNumber(total);
}

function makeSchemaTop(schema, slots, uses) {
  const lost = schema.slots.filter((slot) => !slots.includes(slot));
  const gloss = schema.gloss && lost.reduce((text, slot) => dropFromGloss(text, slot.argument), schema.gloss);
  const isOptional = (slot) => slot.isOptional && !uses.every((use) => use.slots.has(slot.argument));
  const notation = slots.map((slot) => isOptional(slot) ? `[${slot.argument}]` : slot.argument).join(" + ");
  const lacking = uses.filter((use) => use.isNew).length;
  return make("div", { className: "top" },
    gloss ? make("span", { className: "gloss" }, gloss) : "",
    make("code", {}, notation || EMPTY_FRAME),
    lacking ? make("span", { className: "lacking" }, `${lacking} not in the gold`) : "",
    make("span", { className: "figures", title: "clauses" }, writeCount(slots, uses)));
}

// A place lists its phrases, but for those whose frames are all rejected.
function writeWords(verb, lemma, [, heads, , phrases]) {
  const isLeft = ([argument]) => {
    const frames = verb.frames.filter((frame) => frame.args.includes(argument) && nameLemma(verb, frame) === lemma);
    return !frames.length || frames.some((frame) => isKept(verb, frame));
  };
  const spelled = phrases.filter(isLeft).map(([argument, count, own]) => `${argument} (${formatNumber(count)}) ${own.slice(0, 3).join(", ")}`.trim());
  return phrases.length ? spelled.join("; ") : heads.join(", ");
}

function findSchemaExample(verb, schema, uses) {
  if (uses.some((use) => use.slots.has("or"))) {
    return listExamples(verb, schema.lemma === verb.lemma ? SPEECH_PLACES.plain : SPEECH_PLACES.reflexive)[0];
  }
  const frames = [schema.exampleFrame, ...schema.frames].filter((frame) => uses.includes(frame));
  return frames.flatMap((frame) => listGoodExamples(verb, frame))[0];
}

// Such as "3 frames, 1 rejected".
function writeTally(verb, frames) {
  const made = frames.map((frame) => getDecision(verb.name, frame.frame).decision);
  const parts = [countThings(made.length, "frame")];
  for (const [decision, verdict] of Object.entries(VERDICTS)) {
    const count = made.filter((each) => each === decision).length;
    if (count) parts.push(`${count} ${verdict}`);
  }
  return parts.join(", ");
}

// `described` has the lemmas and slots whose typical words an earlier card has shown. It is added to.
function drawCard(verb, card, described) {
  const { schema, shown } = card;
  const kept = shown.filter((use) => isKept(verb, use));
  const uses = kept.length ? kept : shown;
  const slots = schema.slots.filter((slot) => uses.some((use) => use.slots.has(slot.argument)));
  const words = verb.schemata.filter((each) => each.lemma === schema.lemma).flatMap((each) => each.words);

  const head = [makeSchemaTop(schema, slots, uses)];
  const typicalWords = make("dl", { className: "heads" });
  for (const { argument } of kept.length ? slots : []) {
    const own = words.find(([name]) => name === argument);
    if (!own || described.has(makeKey(schema.lemma, argument))) continue;
    described.add(makeKey(schema.lemma, argument));
    if (own[2]) head.push(make("p", { className: "fixed" }, own[2]));
    typicalWords.append(make("dt", {}, argument), make("dd", {}, writeWords(verb, schema.lemma, own)));
  }
  const example = findSchemaExample(verb, schema, kept);
  card.querySelector(".head").replaceChildren(...head, example ? makeExample(example) : "", typicalWords);
  card.querySelector("summary").textContent = writeTally(verb, shown.filter((use) => use.frame));
  card.classList.toggle("rejected", !kept.length);
}

// `shown` are those of the schema's uses that pass the filters.
function makeCard(verb, schema, shown, isOpen) {
  const rows = shown.filter((use) => use.frame).map((frame) => makeFrameRow(verb, frame));
  const open = isOpen || shown.some((use) => use.isNew);
  const details = make("details", { open, hidden: !rows.length }, make("summary", {}), ...rows);
  return make("section", { className: "schema", schema, shown }, make("div", { className: "head" }), details);
}
