"""Fetch the public models into a folder that PIVOTRY_MODELS can name.

public_models.csv gives each model's known answer, and its place in a GitHub repository at a fixed
commit. Models that the folder already has are kept, so a run that was cut short can be repeated.
"""

import argparse
import bz2
import csv
import gzip
import http.client
import sys
import urllib.parse
import urllib.request
import zlib
from pathlib import Path

CATALOGUE = Path(__file__).with_name("public_models.csv")
GITHUB = "https://raw.githubusercontent.com"
UNPACK = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".mps": bytes, ".lp": bytes}
ANSWER = ("file", "status", "objective", "source")
FAILURES = (OSError, EOFError, ValueError, zlib.error, http.client.HTTPException)
SECONDS_OF_SILENCE = 60


def read_catalogue():
    with CATALOGUE.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def set_of(model):
    return model["file"].partition("/")[0]


def fetch(model, mirror, target):
    """Store one model with gzip. The file appears whole or not at all."""
    place = urllib.parse.quote("{repository}/{commit}/{path}".format(**model))
    with urllib.request.urlopen(f"{mirror}/{place}", timeout=SECONDS_OF_SILENCE) as response:
        text = UNPACK[Path(model["path"]).suffix](response.read())
    target.parent.mkdir(exist_ok=True)
    partial = target.with_suffix(".partial")
    partial.write_bytes(gzip.compress(text, compresslevel=6, mtime=0))
    partial.replace(target)


def fetch_all(models, mirror, folder):
    """Fetch those that the folder lacks, and return how many failed."""
    failed = 0
    for model in models:
        name = model["file"]
        if (folder / name).exists():
            continue
        if Path(model["path"]).suffix not in UNPACK:
            origin = "{path} in {repository}".format(**model)
            print(f"left out {name}: convert it yourself from {origin}", file=sys.stderr)
            continue
        try:
            fetch(model, mirror, folder / name)
        except FAILURES as error:
            print(f"could not fetch {name}: {error}", file=sys.stderr)
            failed += 1
        else:
            print(f"fetched {name}", flush=True)
    return failed


def write_answers(models, folder):
    with (folder / "expected.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ANSWER, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(models)


def main(arguments):
    models = read_catalogue()
    sets = sorted(set(map(set_of, models)))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=sets, default=sets, help="the sets to fetch")
    parser.add_argument("--mirror", default=GITHUB, help="a URL that has OWNER/REPO/COMMIT/PATH")
    options = parser.parse_args(arguments)
    folder = options.folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(str(error))
    wanted = [model for model in models if set_of(model) in options.only]
    try:
        failed = fetch_all(wanted, options.mirror.rstrip("/"), folder)
    finally:
        # The tests run what this file lists, so it names only the models that are there.
        present = [model for model in models if (folder / model["file"]).exists()]
        write_answers(present, folder)
    print(f"{folder} has {len(present)} of the {len(models)} public models.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
