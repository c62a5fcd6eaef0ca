"""Fetch the public corpora and dictionaries, and verify their checksums. Files that are already right are kept.

Usage:
  download [--sources=FILE] FOLDER
"""

import hashlib
import http.client
import logging
import sys
import tomllib
import urllib.request
from pathlib import Path

from tqdm import tqdm

from valence_jit import cli, options
from valence_jit.errors import InputError
from valence_jit.tables import files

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


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    sources = tomllib.loads(files.read_text(given["--sources"] or Path(__file__).with_name("sources.toml")))
    wanted = [
        (Path(given["FOLDER"], source["folder"], name), source["address"] + name, checksum)
        for source in sources["source"]
        for name, checksum in source["files"].items()
    ]
    for path, address, checksum in tqdm(wanted, unit=" files", leave=False, disable=None):
        if not path.exists() or hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
            data = _fetch(address, checksum)
            path.parent.mkdir(parents=True, exist_ok=True)
            files.write_whole(path, data)
    log.info(f"{len(wanted)} files in {given['FOLDER']} have the right checksums")


if __name__ == "__main__":
    sys.exit(cli.guarded("download", main))
