// The queue of frames, in the order in which they are best decided.
let queue; // of [verb, frame]
let queuePlace = -1; // of the frame last offered, while the reader follows the queue
let justDecided; // the frame whose decision has led to the one on offer

// The data gives each frame by its number among those of all the verbs.
function getQueue() {
  if (!queue) {
    const all = packedRows.flatMap(([verb, frames]) => frames.map(([frame]) => [verb, frame]));
    queue = data.queue.map((number) => all[number]);
  }
  return queue;
}

function isOffered({ verb, frame }, place = queuePlace) {
  return queue?.[place]?.[0] === verb && queue[place][1] === frame;
}

// The next frame that has no decision. One that is passed over comes round again.
function offerNextFrame(decided) {
  const isUndecided = ([verb, frame]) => !getDecision(verb, frame).decision;
  const later = getQueue().findIndex((item, place) => place > queuePlace && isUndecided(item));
  queuePlace = later >= 0 ? later : queue.findIndex(isUndecided);
  if (queuePlace < 0) return say("Every frame is decided.");
  const [verb, frame] = queue[queuePlace];
  say("a accepts, r rejects, q passes, u undoes.");
  goToFrame(verbsByName.get(verb), frame, decided);
}

function leadOn(row) {
  if (isOffered(row.dataset)) offerNextFrame({ verb: row.dataset.verb, frame: row.dataset.frame });
}

// After an undo, the frame is on offer again if it was the queue that had led to it.
function returnToQueue(step) {
  const place = queue?.findIndex((_, each) => each <= queuePlace && isOffered(step, each)) ?? -1;
  if (place >= 0) queuePlace = place;
}

// The frame that was just decided is out of sight, so the heading names it, and takes its note.
function makeLastDecision() {
  if (!justDecided) return "";
  const last = justDecided;
  const { decision, note } = getDecision(last.verb, last.frame);
  const oninput = (event) => writeNote(last, event.target);
  const field = make("input", { id: "lastNote", ariaLabel: "A note on it", placeholder: "a note on it (n)", value: note, oninput });
  field.dataset.drawn = note;
  return make("div", { id: "last", className: "decide" },
    make("span", {}, `Just ${VERDICTS[decision]}: ${last.verb} `, makeNotation(last.frame)), field,
    make("button", { type: "button", onclick: undo }, "Undo"));
}

function findOfferedRow() {
  return listRows().find((row) => isOffered(row.dataset));
}

// Right after a decision in the queue, a note is about that decision.
function focusNote(row) {
  const isAboutLast = justDecided && row === findOfferedRow();
  (isAboutLast ? byId("lastNote") : row.querySelector(".note")).focus({ preventScroll: true });
}
