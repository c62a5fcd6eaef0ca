"""Fetch the public corpora and dictionaries, and verify their checksums. Files that are already right are kept.

Usage:
  download [--sources=FILE] FOLDER
"""

import hashlib
import http.client
import io
import logging
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import urllib.request
from pathlib import Path
from typing import Any

from tqdm import tqdm

from valence_jit import cli, options
from valence_jit.disk import files
from valence_jit.errors import InputError

log = logging.getLogger("valence_jit")


def _fetch(address: str, checksum: str) -> bytes:
    try:
        with urllib.request.urlopen(address, timeout=60) as response:
            data = response.read()
    except (OSError, http.client.HTTPException) as error:
        raise InputError(f"{address}: {error}; check the connection and run this again") from None
    if hashlib.sha256(data).hexdigest() != checksum:
        raise InputError(f"{address}: the checksum is wrong, so the file was not kept; run this again")
    return data


def _join(paths: list[Path]) -> bytes:
    return b"".join(path.read_bytes().rstrip(b"\n") + b"\n\n" for path in paths)


def _pack(paths: list[Path]) -> bytes:
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for path in paths:
            archive.add(path, path.name)
    return data.getvalue()


def _fetch_by_commit(tree: dict[str, Any], target: Path) -> None:
    """Join or pack the files of a Git commit that fit a pattern. The commit's name is the checksum of them all."""
    steps = (
        ["init", "--quiet"],
        ["remote", "add", "origin", tree["repository"]],
        ["sparse-checkout", "set", "--no-cone", "/" + tree["paths"]],
        ["fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", tree["commit"]],
        ["checkout", "--quiet", tree["commit"]],
    )
    with tempfile.TemporaryDirectory() as folder:
        for step in steps:
            try:
                subprocess.run(["git", *step], cwd=folder, capture_output=True, check=True)
            except (OSError, subprocess.CalledProcessError):
                raise InputError(f"{tree['repository']}: git {step[0]} failed; check git and the connection") from None
        paths = [path for path in sorted(Path(folder).glob(tree["paths"])) if not path.match(tree.get("but", "-"))]
        if not paths:
            raise InputError(f"{tree['repository']}: the commit has no {tree['paths']}")
        data = _pack(paths) if target.suffix == ".tar" else _join(paths)
    target.parent.mkdir(parents=True, exist_ok=True)
    files.write_whole(target, data)


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    sources = tomllib.loads(files.read_text(given["--sources"] or Path(__file__).with_name("sources.toml")))
    wanted = [
        (Path(given["FOLDER"], source["folder"], name), source["address"] + name, checksum)
        for source in sources.get("source", [])
        for name, checksum in source["files"].items()
    ]
    for path, address, checksum in tqdm(wanted, unit=" files", leave=False, disable=None):
        if not path.exists() or hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
            data = _fetch(address, checksum)
            path.parent.mkdir(parents=True, exist_ok=True)
            files.write_whole(path, data)
    for tree in sources.get("tree", []):
        target = Path(given["FOLDER"], tree["file"])
        if not any(target.parent.glob(target.name + "*")):  # it may have been compressed
            _fetch_by_commit(tree, target)
    log.info(f"{len(wanted)} files in {given['FOLDER']} have the right checksums")


if __name__ == "__main__":
    sys.exit(cli.run_guarded("download", main))
