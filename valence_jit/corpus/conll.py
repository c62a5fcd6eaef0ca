"""The columns of the CoNLL formats: CoNLL-U and its Plus, CoNLL-X and CoNLL-2009."""

import re

import numpy as np
import polars as pl

from valence_jit.disk import files

SAMPLE = 100_000  # bytes from which the columns are found
FIELDS = ("id", "form", "lemma", "pos", "tag", "features", "head", "relation")
_NAMES = dict(zip(["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL"], FIELDS, strict=True))
_NAMES |= {"UPOSTAG": "pos", "XPOSTAG": "tag"}
_STANDARD = [*FIELDS, "more", "misc"]
_DECLARATION = rb"# *global\.columns *= *(.*)"
_CONTROLS = bytes({*range(32), 127} - set(b"\t\n"))
_WORD_LINE = re.compile(rb"^\d+\t.*", re.MULTILINE)


def has_word_lines(start: bytes) -> bool:
    if re.search(rb"^# sent_id|^" + _DECLARATION, start, re.MULTILINE):
        return b"\t" in start
    lines = [line for line in start.split(b"\n", 200)[:200] if line.strip() and not line.startswith(b"#")]
    words = [line for line in lines if re.match(rb"\d+\t[^\t]{0,60}(\t[^\t]*){6}", line)]
    return len(words) * 3 > len(lines)


def _read_declared_columns(start: bytes) -> list[str] | None:
    """By `# global.columns`, unless it names no FORM, or one field in two ways."""
    declared = re.search(_DECLARATION, start[:SAMPLE])
    if not declared:
        return None
    names = declared[1].decode("utf-8", "replace").split()
    fields = {names.index(name): _NAMES[name] for name in names if name in _NAMES}
    if "form" not in fields.values() or len(set(fields.values())) < len(fields):
        return None
    return [fields.get(place, f"other {place}") for place in range(len(names))]


def _name_columns_of_2009(rows: list[list[bytes]]) -> list[str]:
    """Each field comes twice, as given and as predicted. The given one is read if it is filled in."""
    names = ["id", "form"]
    for name in ("lemma", "pos", "features", "head", "relation"):
        is_given = any(row[len(names)] != b"_" for row in rows)
        names += [name, f"other {name}"] if is_given else [f"other {name}", name]
    return [*names, "ragged"]  # and then there is a column for each verb


def find_columns(start: bytes) -> list[str]:
    """The name of each column."""
    if declared := _read_declared_columns(start):
        return declared
    rows = [line.split(b"\t") for line in _WORD_LINE.findall(start, 0, SAMPLE)[:50]]
    rows = rows[:-1] or rows  # the sample may end inside the last
    is_of_2009 = rows and all(len(row) >= 12 and not row[6].isdigit() for row in rows)
    return _name_columns_of_2009(rows) if is_of_2009 else _STANDARD


def _join_broken_lines(data: bytes, first: int) -> tuple[bytes, list[int]]:
    """spaCy writes a line break that is a token as it is. The mended lines, and the number that each had."""
    lines: list[bytes] = []
    numbers: list[int] = []
    for number, line in enumerate(data.split(b"\n"), first):
        last = next((i for i in range(len(lines) - 1, max(len(lines) - 20, -1), -1) if lines[i].strip(b" ")), None)
        if line.lstrip(b" ").startswith(b"\t") and last is not None and re.fullmatch(rb"\d+\t *(\t *)?", lines[last]):
            lines[last:], numbers[last + 1 :] = [lines[last] + line], []
        else:
            lines.append(line)
            numbers.append(number)
    return b"\n".join(lines), numbers


def _drop_controls(data: bytes) -> bytes:
    """And marks of byte order. NumPy finds fastest that there are none."""
    codes = np.frombuffer(data, np.uint8)
    has_low = codes.min(initial=255) < ord("\t")
    has_high = (codes - ord("\v")).min(initial=255) < ord(" ") - ord("\v")  # tabs and line feeds wrap round
    if has_low or has_high or b"\x7f" in data:
        data = data.translate(None, _CONTROLS)
    return data.replace("\ufeff".encode(), b"") if b"\xef" in data else data


def _cut_cells(data: bytes, columns: list[str], name: str, first: int) -> pl.DataFrame:
    header = "\t".join([*columns, "extra"]).encode() + b"\n"
    try:
        rows = pl.read_csv(
            header + data, separator="\t", quote_char=None, infer_schema=False, truncate_ragged_lines=True
        )
    except pl.exceptions.ComputeError:
        files.decode(data, name, first)
        raise
    is_ragged = pl.col(columns[-1]).is_null() | pl.col("extra").is_not_null()
    rows = rows.with_columns(pl.lit(None, pl.String).alias(field) for field in FIELDS if field not in rows)
    rows = rows.select(*FIELDS, is_ragged=pl.col(columns[-2]).is_null() if "ragged" in columns else is_ragged)
    return rows.with_columns(pl.col("id").fill_null("").str.strip_chars(" ")).with_row_index("line", first).rechunk()


def read_lines(data: bytes, columns: list[str], name: str, first: int) -> pl.DataFrame:
    """FIELDS, the `line`, and whether it `is_ragged`. A column that the file lacks is null."""
    data = _drop_controls(data)
    rows = _cut_cells(data, columns, name, first)
    has_cells = pl.any_horizontal(pl.col(FIELDS[1:]).is_not_null())
    if "id" in columns and rows.select((has_cells & (pl.col("id") == "")).any()).item():
        data, numbers = _join_broken_lines(data, first)
        rows = _cut_cells(data, columns, name, first)
        rows = rows.with_columns(line=pl.Series(numbers[: rows.height], dtype=pl.UInt32))
    return rows


def read_sample(start: bytes) -> pl.DataFrame:
    """The words at the start of a file."""
    sound = start.decode("utf-8", "replace").encode()
    columns = find_columns(sound)
    rows = read_lines(sound, columns, "", 1).filter(pl.col("form").is_not_null())
    return rows.filter(pl.col("id").str.contains(r"^\d+$")) if "id" in columns else rows
