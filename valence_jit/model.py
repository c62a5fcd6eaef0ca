"""What the filters learn from a gold dictionary, and its file: versioned JSON with a section for each stage."""

import json
import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl

from valence_jit import languages
from valence_jit.disk import files, targets
from valence_jit.errors import InputError, UsageError
from valence_jit.languages import polish
from valence_jit.learning import Section
from valence_jit.options import Options
from valence_jit.runtime import forks
from valence_jit.tables import decisions, governors, signs, table
from valence_jit.tables import gold as golds

log = logging.getLogger(__name__)

FORMAT = 1
FEWEST_TELLING = 20  # verbs whose spelling tells their language
BUNDLED = Path(__file__).parent / "models"


# What each section holds. A dict keyed by `str` maps any names; a tuple is a list of just those items.
_SHAPES: dict[str, Any] = {
    "filter-args": {"possible": {str: float}, "required": {str: float}},
    "filter-matrix": {"pairs": {str: (str, float, float)}, "corrections": {str: (float, float)}},
    "filter-frames": {"arguments": [str], "bht": {str: float}, "mle": {str: float}, "llr": {str: float}},
    "rank": {
        "arguments": [str],
        "core": [str],
        "frames": {str: float},
        "features": [str],
        "trees": dict,
        "argument stage": {"features": [str], "trees": dict, "thresholds": {str: float}},
        "validation": {"precision": [float]},
        "entries": {str: [str]},
    },
}
_ADAPTED = {"base": dict, "corrections": {str: float}, "decided": [(str, str, str)]}
_RULE = {"threshold": float, "threshold without evidence": float, "recall weights": {str: float}}
_UNIVERSAL = {"features": [str], "trees": dict, **_RULE}
_LAYER = {"biases": [float], "step": float, "weights": str}
_OPTIONAL = {  # in a `rank` part
    "meanings": {str: str},
    "analogy": {"affixes": [str], "arguments": [str], "frames": [str], "networks": {str: {str: _LAYER}}},
}


def _fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, dict) and isinstance(value, dict):
        if str in shape:
            return all(_fits(item, shape[str]) for item in value.values())
        return all(_fits(value.get(key), inner) for key, inner in shape.items())
    if isinstance(shape, list) and isinstance(value, list):
        return all(_fits(item, shape[0]) for item in value)
    if isinstance(shape, tuple) and isinstance(value, list):
        return len(value) == len(shape) and all(map(_fits, value, shape))
    return isinstance(shape, type) and isinstance(value, int | float if shape is float else shape)


def _is_ranking(section: Any) -> bool:
    kind = section.get("kind") if isinstance(section, dict) else None
    if kind == "adapted":
        return _fits(section, _ADAPTED) and section["base"].get("kind") != kind and _is_ranking(section["base"])
    if kind == "universal":
        return _fits(section, _UNIVERSAL)
    return _fits(section, _SHAPES["rank"] | _RULE) and all(
        _fits(section[key], shape) for key, shape in _OPTIONAL.items() if key in section
    )


def _bring_up_to_date(ranking: Any) -> None:
    """Give the `rank` part of an older model what it lacks. No other code knows of versions."""
    if not isinstance(ranking, dict):
        return
    if ranking.get("kind") == "adapted":
        ranking.setdefault("decided", [])
        _bring_up_to_date(ranking.get("base"))
        return
    if "argument stage" in ranking:  # 0.2.0 kept an unseen frame of a related verb from this score
        ranking.setdefault("threshold without evidence", 0.76)
        ranking.setdefault("recall weights", dict(polish.LANGUAGE.recall_weights) if "analogy" in ranking else {})
    elif "kind" not in ranking:  # 0.1.0 judged no arguments, and gave no basis
        ranking |= {"argument stage": {"features": ["counts:verb"], "trees": {}, "thresholds": {}}, "explains": False}
    ranking.setdefault("threshold without evidence", ranking.get("threshold"))
    ranking.setdefault("recall weights", {})


def _load(path: files.Source) -> dict[str, Section]:
    cure = "give a file that --save wrote"
    text = files.read_text(files.sources(path)[0])
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError):
        saved = None
    if not _fits(saved, {"format": int, "stages": dict}):
        raise InputError(f"{path}: this is not a model; {cure}")
    if saved["format"] > FORMAT:
        raise InputError(f"{path}: the model has format {saved['format']}, newer than {FORMAT}; upgrade valence-jit")
    _bring_up_to_date(saved["stages"].get("rank"))
    for stage, section in saved["stages"].items():
        if not (_is_ranking(section) if stage.startswith("rank") else _fits(section, _SHAPES.get(stage, dict))):
            raise InputError(f"{path}: the {stage} part of the model is damaged; {cure}")
    return saved["stages"]


@cache
def _load_bundled(stage: str) -> Section:
    return _load(BUNDLED / f"{stage}.json")[stage]


def write_json(value: Any, depth: int = 0) -> str:
    """JSON with one parameter to a line, so that models can be read and compared."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False)
    items = (
        f"{' ' * (depth + 1)}{write_json(key)}: {write_json(item, depth + 1)}" for key, item in sorted(value.items())
    )
    return "{\n" + ",\n".join(items) + "\n" + " " * depth + "}"


@dataclass
class Model:
    """Where the filters get their parameters. `Model()` is the bundled Polish model."""

    _sections: dict[str, Section] = field(default_factory=dict, repr=False)
    _gold: pl.DataFrame | None = field(default=None, repr=False)
    _source: str = "bundled"
    _decisions: pl.DataFrame | None = field(default=None, repr=False)

    @classmethod
    def train(cls, gold: table.Table) -> "Model":
        """A model that each stage fills in from `gold`, the first time that the stage is given it.

        `rank` can also learn from a table of decisions.
        """
        return _prepare_training(gold)

    @classmethod
    def load(cls, path: files.Source) -> "Model":
        """A model that `save` or --save wrote, in this release or an earlier one."""
        return cls(_load(path), None, str(Path(path).absolute()))

    @classmethod
    def untrained(cls) -> "Model":
        """Fixed thresholds, as for --model=none."""
        return cls({}, None, "none")

    @classmethod
    def universal(cls) -> "Model":
        """The bundled ranking that knows no language. The paper's filters get untrained thresholds from it."""
        return cls(_load(BUNDLED / "universal.json"), None, "none")

    def ranking(self, stage: str = "rank") -> Section:
        """A `rank` part of a bundled model. The universal one serves every part of speech."""
        return self._sections["rank"] if self._is_universal() else self._sections.get(stage) or _load_bundled(stage)

    def _is_universal(self) -> bool:
        return self._source == "none" and "rank" in self._sections

    def narrow(self, pos: str, stage: str) -> "Model | None":
        """The model for one part of speech, with bare lemmas. None if it has only learned, or is to learn, others."""
        if self._is_universal():
            return Model({stage: self.ranking()}, None, "none")
        gold, decided = (None if rows is None else governors.take(rows, pos) for rows in (self._gold, self._decisions))
        taught = self._decisions if self._gold is None else self._gold
        if taught is not None and taught.height and governors.keep(taught, [pos]).is_empty():
            return None
        if stage not in self._sections and taught is None and self._source not in ("bundled", "none"):
            return None if any(name.startswith("rank") for name in self._sections) else self
        return Model(self._sections, gold, self._source, decided)

    def is_trained_on_entries(self) -> bool:
        return self._gold is not None

    def take_over(self, copy: "Model") -> None:
        """Keep what a copy of this model has learned in another process."""
        self._sections |= copy._sections

    def save(self, path: files.Source) -> None:
        """Write what the stages have learned so far."""
        targets.check_kind(path, "--save")
        files.write_whole(path, write_json({"format": FORMAT, "stages": self._sections}) + "\n")

    def section(
        self,
        stage: str,
        dictionary: pl.DataFrame,
        learn: Callable[[pl.DataFrame, pl.DataFrame], Section],
        adapt: Callable[[pl.DataFrame], Section] | None = None,
    ) -> Section | None:
        """A stage's parameters, or None if untrained. `learn` gets the dictionary and the gold verbs that it has."""
        if stage in self._sections:
            return self._sections[stage]
        if self._source == "bundled":
            self._sections[stage] = _load_bundled(stage)
        elif self._decisions is not None:
            if adapt is None:
                raise InputError(f"{stage} needs whole entries, and cannot learn from decisions; use rank")
            self._sections[stage] = adapt(self._decisions)
        elif self._gold is not None:
            gold = golds.match(self._gold, dictionary).filter(pl.col("verb").is_in(dictionary["verb"].implode()))
            if gold.is_empty() and not dictionary.is_empty():
                raise InputError("the training dictionary shares no verb with the input; check its language and lemmas")
            used, listed = gold["verb"].n_unique(), self._gold["verb"].n_unique()
            log.info(f"training on {used:,} verbs; {listed - used:,} more are not in the input")
            self._sections[stage] = learn(dictionary, gold)
        elif self._source != "none":
            raise InputError(f"{self._source}: the model has no part for {stage}; save one with {stage} --train --save")
        return self._sections.get(stage)


@forks.safe
def _prepare_training(gold: table.Table) -> Model:
    gold = table.take(gold)
    if decisions.are_decisions(gold):
        return Model({}, None, "decisions", decisions.check(gold))
    return Model({}, table.dictionary(gold), "gold")


def take(given: Model | files.Source | None) -> Model | None:
    """What a user gives for a model: one itself, or whatever --model takes."""
    if given is None or isinstance(given, Model):
        return given
    if not isinstance(given, str | os.PathLike):
        raise UsageError(f"give a Model or the path of one, not {type(given).__name__}; Model.train takes a table")
    if given == "universal" and not Path(given).is_file():
        return Model.universal()
    return Model.untrained() if given == "none" else Model.load(given)


def choose_bundled(dictionary: pl.DataFrame, sums: pl.DataFrame | None = None) -> Model:
    """The Polish model, unless the verbs are plainly not Polish: they are spelled otherwise, and many or from trees."""
    verbs = dictionary["verb"].unique(maintain_order=True).to_list()
    is_of_trees = sums is not None and signs.are_of_trees(sums).any()
    if (len(verbs) < FEWEST_TELLING and not is_of_trees) or languages.guess_from_verbs(verbs).has_bundled_model:
        return Model()
    log.info("the verbs are not Polish, so the Polish model is not used; --train can do better")
    return Model.universal()


def warn_unmet(arguments: Iterable[str], met: Iterable[str]) -> list[str]:
    """Name the arguments that a model has never met, and return them."""
    unmet = sorted(set(arguments) - set(met))
    if unmet:
        names = ", ".join(unmet[:10]) + (f" and {len(unmet) - 10} more" if len(unmet) > 10 else "")
        log.warning(f"warning: the model has never met {names}; untrained thresholds are used for them")
    return unmet


def run(options: Options, stage: Callable[[Model | None], pl.DataFrame]) -> None:
    """Run a stage with the model that the learning options ask for, save the model, and write the result."""
    if options["--train"] and options["--model"]:
        raise UsageError("give --train or --model, not both")
    if options["--save"] and not options["--train"]:
        raise UsageError("--save needs --train")
    model = Model.train(options["--train"]) if options["--train"] else take(options["--model"])
    result = stage(model)
    if model and options["--save"]:
        model.save(options["--save"])
    table.write(result)
