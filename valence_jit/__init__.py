"""Learn which complements verbs take. Each stage is a function on polars frames, loaded on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from valence_jit.errors import InputError

if TYPE_CHECKING:
    from valence_jit.matrices import Valences as Valences
    from valence_jit.model import Model as Model
    from valence_jit.stages.alternations import alternations as alternations
    from valence_jit.stages.combine import combine as combine
    from valence_jit.stages.compare import compare as compare
    from valence_jit.stages.concordance import concordance as concordance
    from valence_jit.stages.contrast import contrast as contrast
    from valence_jit.stages.emselect import emselect as emselect
    from valence_jit.stages.evaluate import evaluate as evaluate
    from valence_jit.stages.examples import examples as examples
    from valence_jit.stages.export import export as export
    from valence_jit.stages.extract import extract as extract
    from valence_jit.stages.filter_args import filter_args as filter_args
    from valence_jit.stages.filter_frames import filter_frames as filter_frames
    from valence_jit.stages.filter_matrix import filter_matrix as filter_matrix
    from valence_jit.stages.lexicon import lexicon as lexicon
    from valence_jit.stages.parse import parse as parse
    from valence_jit.stages.prelim import prelim as prelim
    from valence_jit.stages.rank import rank as rank
    from valence_jit.stages.reduce import reduce as reduce
    from valence_jit.stages.report import report as report
    from valence_jit.stages.review import review as review
    from valence_jit.stages.show import show as show
    from valence_jit.stages.similar import similar as similar
    from valence_jit.tables.table import join_runs as join_runs

__version__ = "0.3.0"

STAGES = {
    # The paper's six stages
    "reduce": "parses -> forests",
    "emselect": "forests -> selections",
    "prelim": "selections -> dictionary",
    "filter-args": "keep each verb's frequent arguments",
    "filter-matrix": "rebuild frames from corrected co-occurrence matrices",
    "evaluate": "dictionary -> scores against a gold dictionary",
    # Ours
    "extract": "text -> dictionary, all stages in one process",
    "parse": "text -> parses",
    "filter-frames": "keep each verb's frequent frames",
    "combine": "union, intersection or majority of dictionaries",
    "rank": "score each verb's frames with a learned model",
    "lexicon": "a published dictionary -> dictionary",
    "examples": "add sentences and head lemmas to a dictionary",
    "show": "print a verb's entry",
    "report": "dictionary -> a page to search and read it in",
    "compare": "list what a gold dictionary lacks",
    "review": "apply a reader's decisions to a dictionary",
    "contrast": "list the frames whose shares differ between corpora or groups",
    "concordance": "list the clauses of a verb, a frame or a word",
    "alternations": "list the verbs that take both of two arguments",
    "similar": "list the verbs that are used most like one",
    "export": "dictionary -> Walenty's notation or JSON Lines",
}
_HOMES = {name.replace("-", "_"): "stages." + name.replace("-", "_") for name in STAGES}
_HOMES |= {"Model": "model", "Valences": "matrices", "join_runs": "tables.table"}
__all__ = ["InputError"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
