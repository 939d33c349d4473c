"""Files that a release read rightly give the same problem, and no key that its clients lack."""

import pickle
import random
import subprocess
import sys
from pathlib import Path

import pytest

from schemas.examples import EXAMPLES_FOLDER
from tests.schemas.test_csv_import import SAVED
from tests.support.imports import EIGHT_HOURS, START, read
from tests.support.plain_tables import plain_table
from tests.support.released import RELEASES, unpack_release

READ_ALL = """
import pickle, sys
from flowshop import InvalidRequest
from schemas.spreadsheets import load_import_options, read_spreadsheet

def answer(body, options):
    try:
        return read_spreadsheet(body, load_import_options(options))
    except InvalidRequest:
        return None

assert sys.modules["schemas"].__file__.startswith(sys.argv[1])
sys.stdout.buffer.write(pickle.dumps([answer(*file) for file in pickle.load(sys.stdin.buffer)]))
"""


def as_released(files, folder, commit):
    """None for a file that was refused."""
    unpack_release(folder, commit)
    command = [sys.executable, "-c", READ_ALL, str(folder)]
    done = subprocess.run(command, cwd=folder, input=pickle.dumps(files), capture_output=True, check=True)
    return pickle.loads(done.stdout)


def count_read_alike(files, answers):
    """Asserts that each file which the release accepted gives the same answer today, warnings aside."""
    accepted = [(file, then) for file, then in zip(files, answers, strict=True) if then]
    for (body, options), then in accepted:
        assert read(body, **options) | {"warnings": []} == then | {"warnings": []}, body[:300]
    return len(accepted)


@pytest.mark.parametrize("commit", RELEASES)
def test_plain_files_are_read_as_the_release_reads_them(commit, tmp_path):
    files = [plain_table(random.Random(seed)) for seed in range(100)]
    files += [(file.encode() if isinstance(file, str) else file, {}) for file in SAVED.values()]
    files += [
        ((EXAMPLES_FOLDER / name).read_bytes(), START) for name in ("housing_estate.csv", "riverside.xlsx")
    ]
    assert count_read_alike(files, as_released(files, tmp_path, commit)) > 110


def test_files_that_are_easily_misread_are_read_as_the_second_release_reads_them(tmp_path):
    cases = sorted((Path(__file__).parent / "cases").iterdir())
    files = [(case.read_bytes(), options) for case in cases for options in ({}, START, EIGHT_HOURS)]
    assert count_read_alike(files, as_released(files, tmp_path, RELEASES[1])) > 30
