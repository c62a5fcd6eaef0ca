// The parts of a verb's entry. Each part is a list of elements, which may be empty.

function makeHeading(verb) {
  const link = make("a", { href: linkTo(verb), title: "Link to this entry" }, verb.name);
  return make("div", { className: "heading" }, make("h2", {}, link), make("small", { id: "progress" }), makeLastDecision());
}

function makeLinks(className, title, names) {
  const links = names.flatMap((name, place) => [place ? ", " : "", makeVerbLink(name)]);
  return names.length ? [make("p", { className }, `${title}: `, ...links)] : [];
}

// A lemma is the verb, or the verb with "się".
function makeLemmaParts(verb, isShown, isOpen) {
  const schemata = listSchemata(verb);
  return [...new Set(schemata.map((schema) => schema.lemma))].flatMap((lemma, place) => {
    const part = [];
    for (const schema of schemata.filter((schema) => schema.lemma === lemma)) {
      const shown = schema.uses.filter(isShown);
      if (shown.length) part.push(makeCard(verb, schema, shown, isOpen));
    }
    if (!part.length) return [];
    if (place || lemma !== verb.lemma) part.unshift(make("h3", { className: "lemma" }, lemma));

    const adjuncts = verb.adjuncts.filter(([own]) => own === lemma);
    const names = adjuncts.map(([, argument, gloss, count]) => `${gloss ?? argument} (${formatNumber(count)})`);
    if (names.length) part.push(make("p", { className: "adjuncts" }, `Frequent, but no argument: ${names.join(", ")}`));
    return part;
  });
}

function makeHiddenPart(verb, isShown) {
  const hidden = verb.frames.filter((frame) => !isShown(frame)).length;
  if (!hidden) return [];
  const button = make("button", { type: "button", onclick: () => showEntry(verb, true) }, "Show them");
  return [make("p", { className: "filtered" }, `The filters hide ${hidden} of its ${countThings(verb.size, "frame")}. `, button)];
}

function makeUnseenPart(verb) {
  const unseen = unseenByName.get(verb.name) ?? [];
  if (!unseen.length) return [];
  const rows = unseen.map((frame) => make("div", { className: "unseen" }, makeNotation(frame)));
  const title = data.hasAllCounts ? "In the gold, but not seen" : "In the gold, but not seen or not kept";
  return [make("h3", {}, title), ...rows];
}

function makeLeftOutPart(verb) {
  const rows = listAddedFrames(verb).filter((frame) => !isKept(verb, frame)).map((frame) => makeFrameRow(verb, frame));
  return rows.length ? [make("h3", {}, "Left out"), ...rows] : [];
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
    takeStep({ verb: verb.name, frame, decision: "accept", rival: undefined });
    afterAdding(frame);
  }

  return make("form", { className: "decide", onsubmit }, field, make("button", {}, "Add a frame"));
}
