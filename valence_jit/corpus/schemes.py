"""Trees in other schemes than UD v2: those that are translated into it, and those that are refused by name."""

import re

import numpy as np
import polars as pl

from valence_jit.corpus import tiger

UPOS = "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X SPACE"
RELATIONS = """acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse dislocated
expl fixed flat goeswith iobj list mark
nmod nsubj nummod obj obl orphan parataxis punct reparandum root vocative xcomp"""
# UD v1's relations and those of spaCy's English models, where a new name is all that they need.
RENAMED = {
    "ROOT": "root",
    "dobj": "obj",
    "nsubjpass": "nsubj:pass",
    "csubjpass": "csubj:pass",
    "auxpass": "aux:pass",
    "neg": "advmod",
    "mwe": "fixed",
    "name": "flat",
    "dative": "iobj",
    "prt": "compound:prt",
    "attr": "xcomp",
    "acomp": "xcomp",
    "oprd": "xcomp",
    "npadvmod": "obl:npmod",
    "relcl": "acl:relcl",
    "poss": "nmod:poss",
    "prep": "case",
    "agent": "case",
    "pobj": "obl",
    "pcomp": "advcl",
}
# Relations that give a scheme away.
FOREIGN = {
    "SUD": ("comp:obj", "comp:obl", "comp:aux", "comp:pred", "udep", "mod"),
    "Prague": ("Sb", "Obj", "AuxP", "Atr", "Pred"),
    "TIGER": ("SB", "OA", "NK"),
    "Penn": ("SBJ", "NMOD", "PMOD"),
    "PDB": ("subj", "adjunct", "comp", "obj_th", "comp_inf"),
}
UNKNOWN_SHARE = 0.1  # of the words, whose relations may be unknown in a scheme that we read
UNKNOWN_BESIDE_SUBJECTS = 0.5  # the same, where the subjects are named as in UD
LONGEST_CHAIN = 3  # of prepositions: from out of
TINY = 20_000  # bytes

_UD_WORD = re.compile(
    rf"\d+\t[^\t]+\t[^\t_]+\t({'|'.join(UPOS.split())})(\t[^\t]*){{2}}\t\d+\t({'|'.join(RELATIONS.split())})(:\w+)*(\t[^\t]*){{2}}"
)
_relation = pl.col("relation")


def _is_mostly(rows: pl.DataFrame, test: pl.Expr) -> bool:
    return rows.select(test.fill_null(False).sum()).item() * 2 >= rows.height


def is_plainly_ud(start: bytes, needs_case: bool = False) -> bool:
    """Whether every word of a tiny file is as UD has it. This spares the tests below, which take longer to start."""
    if len(start) > TINY:
        return False
    words = re.findall(r"^\d+\t.*", start.decode("utf-8", "replace"), re.MULTILINE)
    lacks_case = needs_case and any("\tNOUN\t" in word and "Case=" not in word for word in words)
    return bool(words) and not lacks_case and all(map(_UD_WORD.fullmatch, words))


def _is_german(relations: set[str]) -> bool:
    """Whether they are those of spaCy's German models."""
    return bool(relations & {"sb", "oa", "nk", "mo"})


def name_foreign(rows: pl.DataFrame) -> str | None:
    """The scheme of some words' relations, unless it is one that we read."""
    counts = rows.select(_relation).drop_nulls().group_by("relation").len().filter(_relation != "_")
    is_known = _relation.str.replace(":.*", "").is_in([*RELATIONS.split(), *RENAMED])
    is_german = _is_german(set(counts["relation"]))
    unknown = counts.filter(~(is_known | (_relation.is_in(list(tiger.RENAMED)) & is_german)))
    has_subjects = counts["relation"].str.starts_with("nsubj").any()
    allowed_share = UNKNOWN_BESIDE_SUBJECTS if has_subjects else UNKNOWN_SHARE
    if unknown["len"].sum() <= allowed_share * int(counts["len"].sum()):
        return None
    names = set(unknown["relation"].str.replace("@.*", ""))
    return next((scheme for scheme, signs in FOREIGN.items() if names & set(signs)), "an unknown scheme")


def find_lack(rows: pl.DataFrame) -> str | None:
    """The first column of CoNLL-U that most words do not have as UD has it."""
    tests = {
        "UPOS": pl.col("pos").is_in(UPOS.split()),
        "HEAD": pl.col("head").str.contains(r"^\d+$"),
        "DEPREL": _relation != "_",
        "LEMMA": (pl.col("lemma") != "_") | (pl.col("pos") == "PUNCT"),
    }
    lack = next((column for column, test in tests.items() if not _is_mostly(rows, test)), None)
    has_one_lemma = rows.filter(pl.col("pos") == "VERB")["lemma"].fill_null("_").eq("_").not_().any()
    if lack == "LEMMA" and has_one_lemma:
        lack = None
    return lack or ("DEPREL" if name_foreign(rows) else None)


def shows_case(rows: pl.DataFrame) -> bool:
    return _is_mostly(rows.filter(pos="NOUN"), pl.col("features").str.contains("Case="))


def _lower_prepositions(relation: np.ndarray, head: np.ndarray) -> np.ndarray:
    """spaCy hangs a noun on its preposition, and UD the preposition on its noun. Returns the heads that UD gives."""
    head = np.append(head, -1)
    is_preposition = np.append(np.isin(relation, ["prep", "agent", "dative"]), False)
    nouns = np.flatnonzero(np.isin(relation, ["pobj", "pcomp"]))
    for _ in range(LONGEST_CHAIN):
        nouns = nouns[is_preposition[head[nouns]]]
        prepositions = head[nouns]
        head[nouns] = head[prepositions]
        head[prepositions] = nouns
        is_preposition[prepositions] = False
    return head[:-1]


def _ask_head(column: str) -> pl.Expr:
    return pl.when(pl.col("head") >= 0).then(pl.col(column).gather(pl.col("head").clip(0)))


def _translate_spacy(rows: pl.DataFrame) -> pl.DataFrame:
    """The relations of spaCy's English models that need more than a new name."""
    old_heads = rows["head"].to_numpy()
    heads = _lower_prepositions(rows["relation"].fill_null("").to_numpy(), old_heads)
    has_moved = pl.lit(pl.Series(heads != old_heads))
    changes = {
        "case": (_relation == "dative") & has_moved,  # gave it to her
        "obl": (_relation == "prep") & (_ask_head("pos") == "VERB") & ~has_moved,  # the man I spoke to
        "nmod": (_relation == "pobj") & ~_ask_head("pos").is_in(["VERB", "AUX", "ADJ"]),  # a cup of tea
        "mark": (_relation == "aux") & (pl.col("tag") == "TO"),  # wants to go
    }
    renamed = [pl.when(test).then(pl.lit(name)) for name, test in changes.items()]
    return rows.with_columns(head=heads).with_columns(relation=pl.coalesce(*renamed, _relation))


def translate(rows: pl.DataFrame) -> pl.DataFrame:
    """Words with UD v2's relations and features. `head` is a row here, or -1."""
    names = set(rows["relation"].unique().drop_nulls())
    if _is_german(names):
        return tiger.translate(rows)
    has_obliques = any(name.startswith("obl") for name in names)
    if has_obliques and not names & (set(RENAMED) - {"ROOT"}):
        return rows
    if names & {"prep", "pobj"}:
        rows = _translate_spacy(rows)
    features = pl.col("features").str.replace("Negative=", "Polarity=", literal=True)
    features = pl.when(_relation == "neg").then(pl.lit("Polarity=Neg")).otherwise(features)
    is_first_version = not has_obliques or "dobj" in names  # UD v1 calls a verb's obliques nmod
    is_oblique = _relation.str.starts_with("nmod") & (_ask_head("pos") == "VERB") & is_first_version
    relation = pl.when(is_oblique).then(_relation.str.replace("^nmod", "obl")).otherwise(_relation.replace(RENAMED))
    return rows.with_columns(features=features, relation=relation)
