"""The learned costs of cues and the affinities of head lemmas: between their tables of text and the kernels' arrays."""

from pathlib import Path

import numpy as np
import polars as pl

from valence_jit.errors import InputError
from valence_jit.parsers.polish import grammar
from valence_jit.parsers.polish.kernels import joins, prices
from valence_jit.parsers.polish.rules import cues, doubts
from valence_jit.parsers.polish.rules import traits as t

MODELS = Path(__file__).parents[2] / "models"


def read(folder: Path, name: str) -> pl.DataFrame:
    """One of the learned tables. All its columns are text."""
    return pl.read_csv(folder / f"{name}.tsv", separator="\t", quote_char=None, infer_schema=False)


def _name_answers() -> dict[str, list[str]]:
    rules = grammar.load()
    names = {
        "nothing": ["-"],
        "rule": rules.rule_names,
        "slot": rules.slot_kinds,
        "category": grammar.CATEGORIES,
        "keyword": grammar.KEYWORDS,
        "class": list(grammar.CLASSES),
        "grammar trait": grammar.GRAMMAR_TRAITS,
        "rule trait": t.NAMES,
        "size": [*map(str, range(prices.LONGEST)), f"{prices.LONGEST} or more"],
        "side": list(joins.SIDES),
        "position": list(cues.POSITIONS),
        "owner": list(cues.OWNERS),
        "company": list(doubts.COMPANIES),
        "piece": list(cues.PIECES),
    }
    for kind, answers in names.items():
        if len(answers) > prices.ANSWERS:
            raise InputError(f"there is room for {prices.ANSWERS} names of the kind {kind}, and not {len(answers)}")
    return names


def spell_costs(costs: np.ndarray) -> pl.DataFrame:
    """`cue first second cost`, for the costs that do not round to 0."""
    names = _name_answers()
    rounded = costs.astype(float).round(2)
    rows = []
    for number, second, first in np.argwhere(rounded).tolist():
        cue = prices.CUES[number]
        rows.append((cue.name, names[cue.first][first], names[cue.second][second], rounded[number, second, first]))
    return pl.DataFrame(rows, ["cue", "first", "second", "cost"], orient="row").sort("cue", "first", "second")


def pack_costs(rows: pl.DataFrame) -> np.ndarray:
    """A row about a rule or a word that has since been changed is passed over: that one has its hand-set cost."""
    numbers = {kind: {name: i for i, name in enumerate(names)} for kind, names in _name_answers().items()}
    declared = {cue.name: (i, numbers[cue.first], numbers[cue.second]) for i, cue in enumerate(prices.CUES)}
    costs = np.zeros((len(prices.CUES), prices.ANSWERS, prices.ANSWERS), np.float32)
    for name, first, second, cost in rows.iter_rows():
        number, firsts, seconds = declared.get(name, (0, {}, {}))
        if first in firsts and second in seconds:
            costs[number, seconds[second], firsts[first]] = float(cost)
    return costs


def _read_affinities(folder: Path) -> tuple[pl.Series, np.ndarray]:
    """The lemma of each row, and the table. Row 0 is for any other lemma."""
    rows = read(folder, "affinities").filter(pl.col("keyword").is_in(grammar.KEYWORDS))
    lemmas = pl.concat([pl.Series([""]), rows["lemma"].unique().sort()])
    axes = {"affinity": list(prices.AFFINITIES), "keyword": grammar.KEYWORDS, "lemma": lemmas.to_list()}
    places = tuple(rows[column].cast(pl.Enum(names)).to_physical().to_numpy() for column, names in axes.items())
    table = np.zeros([len(names) for names in axes.values()], np.int8)
    table[places] = (rows["bits"].cast(pl.Float64) * prices.AFFINITY_STEPS).round().to_numpy()
    return lemmas, table


def load(folder: Path) -> tuple[prices.Prices, pl.Series]:
    """The prices, with no ledger; and the lemma of each row of their affinities."""
    costs = pack_costs(read(folder, "costs"))
    lemmas, affinities = _read_affinities(folder)
    return prices.Prices(costs, affinities, None, np.zeros(1, np.int64)), lemmas
