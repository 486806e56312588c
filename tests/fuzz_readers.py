"""Fuzz the readers: whatever a file holds, it gives a result or an `InputError`, quickly.

    pip install atheris
    PYTHONPATH=src python tests/fuzz_readers.py CORPUS_FOLDER -max_total_time=120 -timeout=5

Add what it finds to ``records/test_fuzz_findings.py``.
"""

import gzip
import io
import random
import re
import sys
import tempfile
import warnings
import zipfile
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np

import clock_forms as clocks
import recording_forms as forms

NAMES = ("r.txt", "r.hea", "r.atr", "r.mat", "r.dat", "r.gz", "r.xlsx", "physio.json", "table.txt")
OPTIONS = ({}, {"rate_hz": 250}, {"channel": "0", "rate_hz": 250}, {"units": "ms"})
_EXTREMES = [
    *b"0 -1 1 2 1e308 1e-308 1e999 1e19 1e29 nan 99999999 0.000001 1,5 1.2.3 , [] {} null".split(),
    *(b"", b"9" * 400, b"\n", b'"', "٣²".encode(), b"\xff\xff\xff\x7f", b"\0\0\0\0"),
]
_HEADER = b"r 2 250 300\nr.dat 516 200 12 0 0 0 0 II\nr.dat 516 200 12 0 0 0 0 V1\n"


_SHEET = "xl/worksheets/sheet1.xml"


@cache
def workbook_parts():
    from workbooks import write_workbook

    rows = [["time", "II"], *([n / 250, x] for n, x in enumerate(forms.ecg(250, 0.04)))]
    with zipfile.ZipFile(write_workbook(io.BytesIO(), rows)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(name, content):
    """Changes to compressed bytes would seldom get past the checksum."""
    if name == "r.gz":
        return gzip.compress(content)
    if name != "r.xlsx":
        return content
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for part, data in (workbook_parts() | {_SHEET: content}).items():
            archive.writestr(part, data)
    return buffer.getvalue()


def read_somehow(folder, name, content, **options):
    """Read `content` as the file `name` of a record, and return the samples or the refusal."""
    from rhythmlab.errors import InputError
    from rhythmlab.learning.table_sweep import plan_sweep
    from rhythmlab.records.annotations import read_annotations
    from rhythmlab.records.stream import side_by_side
    from rhythmlab.records.user_files import open_leads, read_intervals

    files = {"r.hea": _HEADER, "r.dat": bytes(range(256)) * 8} if name != "r.mat" else {}
    files["s.hea"] = b"s 1 250 300\nr.dat 212 200 12 0 0 0 0 II\n"
    (folder / "r.hea").unlink(missing_ok=True)
    files["r_physio.tsv.gz"] = gzip.compress(b"0.5\t1\nn/a\t2\n0.25\t3\n")
    for each, data in (files | {name: packed(name, content)}).items():
        (folder / each).write_bytes(data)
    name = "r_physio.tsv.gz" if name == "physio.json" else name
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            if name == "r.atr":
                return read_annotations(folder / "r").samples
            if name == "table.txt":
                return plan_sweep(folder / name, "y", "id", None, None, 5, "F", 0.3, 0)
            if listed := read_intervals(
                folder / name, options.get("channel"), options.get("units")
            ):
                return listed.lengths_s
            # A gap may be 45 days long, so only the start is read.
            chunks = list(islice(side_by_side(open_leads(folder / name, **options)), 8))
    except InputError as error:
        return error
    assert not any(np.isinf(chunk).any() for chunk in chunks)
    return chunks


def seeds():
    """Yield a small valid file of each kind, with its name."""
    import edfio
    import scipy.io
    import soundfile

    def written(write):
        write(buffer := io.BytesIO())
        return buffer.getvalue()

    values, short = forms.ecg(250, 0.2), {"duration_s": 0.03}
    texts = [
        forms.apple_watch('"511,4 Hz"', "Lead,Lead I", "Unit,µV", **short),
        forms.labchart(**short) + forms.labchart(1, **short).replace("\n0.01", "\t#* a\n0.01"),
        forms.biopac("min\tCH1\tCH2\n\t15\t15\n", "{min:g}\t0.5\t{x}", **short),
        forms.opensignals("bitalino", 10, 3, **short),
        forms.shimmer(0.1),
        forms.movesense_json(0.25),
        "time,ecg,hr,rr,marker\n" + forms.lines("{ns},{x}", 130, 1.7e9, 0.1),
        "timestamp,sample\n" + forms.lines("{ms:.0f},{uv:.0f}", 125, 0, 0.1),
        "'sample interval','II'\n'0.004 sec','mV'\n" + forms.lines("{n},{x}", 250, **short),
        "time;source;value\n" + forms.lines("2024-02-03 09:10:{t:06.3f};ECG;{x}", 250, **short),
        "Sample rate: 250 Hz\nt,II,V1\ns,mV,mV\n" + forms.lines("{t:g},{x},{x}", 250, **short),
        "time (s) RR\n0.8 0.8 N\n1.7 0.9 V\n2.4 0.7 N\n3.3 0.9 N\n",
        forms.fitbit(duration_s=0.05),
        "!\nLeads off\n" + forms.lines("{t:.3f},{uv:.0f}", 250, **short) + "!\n",
        '"time" "II"\n' + forms.lines('"{n}" {t:g} {x}', 250, **short),
    ]
    for draw in clocks.in_bursts, clocks.jittered, clocks.stalled, clocks.slow_turns:
        logged = draw(np.random.default_rng(1))
        rows = zip(logged.noted[:300], clocks.heartbeat(logged.taken), strict=False)
        texts.append("t,II\n" + "".join(f"{time:.5f},{x:.2f}\n" for time, x in rows))
    yield "r.gz", texts[10].encode()
    yield "r.xlsx", workbook_parts()[_SHEET]
    yield (
        "physio.json",
        b'{"SamplingFrequency": 250, "Columns": ["cardiac", "t"], "t": {"Units": 1}}',
    )
    cases = (f'"{n}" "p{n // 2}" "{"Ff"[n % 2]}" {n / 4} NA\n' for n in range(8))
    yield "table.txt", f'"id" "y" "a" "b"\n{"".join(cases)}'.encode()
    yield from (("r.txt", text.encode()) for text in texts)
    edf = written(
        edfio.Edf(
            [edfio.EdfSignal(values[:20], 100, label="II")],
            data_record_duration=0.1,
            annotations=[],
        ).write
    )
    yield from (("r.txt", each) for each in (edf, edf.replace(b"EDF+C", b"EDF+D")))
    yield "r.txt", forms.ishne(np.c_[values, values] * 1000, [6, 11])
    yield "r.txt", written(lambda file: np.save(file, values.astype("f4")))
    variables = {"ecg": values[:9], "fs": 250, "t": np.arange(9) / 250}
    for options in ({"format": "4"}, {}, {"do_compression": True}):
        yield "r.mat", written(lambda file: scipy.io.savemat(file, variables, **options))  # noqa: B023
    yield (
        "r.dat",
        written(lambda file: soundfile.write(file, np.zeros((300, 2)), 96_000, format="FLAC")),
    )
    yield (
        "r.hea",
        b"d/r 2 125 90\nr.dat 212x2:3+6 2E2(1)/uV 12 0 0 0 0 II\nr.dat 212x2 9 0 0 0 0 0 V\n",
    )
    yield "r.hea", b"r/3 1 250\ns 0\ns 300\n~ 50\n#vfon: 00:00:01\n"
    yield "r.atr", b"\0\x58\x18\xfc## time resolution: 1000\0\xec\0\0\1\0\x90\x05\xff\xf4\0\0"


def with_an_extreme(data, rng):
    """Put an extreme value in place of a number or a word, which changes of bytes seldom do."""
    pattern = rng.choice([rb"-?[\d.]+", rb"-?[\d.]+", rb"[A-Za-z]+", rb"(?s)....", rb".*\n"])
    places = list(re.compile(pattern).finditer(data, 2))
    if not places:
        return data
    place, value = rng.choice(places), rng.choice(_EXTREMES)
    if b"\0" in data:  # Fields of a binary file keep their places.
        value = value.ljust(len(place[0]))
        return data[: place.start()] + value + data[place.start() + len(value) :]
    return data[: place.start()] + value + data[place.end() :]


def main():
    import atheris

    with atheris.instrument_imports(include=["rhythmlab"]):
        from rhythmlab.learning import labelled_table  # noqa: F401
        from rhythmlab.records import annotations, array_files, edf, ishne  # noqa: F401
        from rhythmlab.records.text import signal  # noqa: F401
        from rhythmlab.records.wfdb import signal as wfdb_signal  # noqa: F401

    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, (name, content) in enumerate(seeds()):
        (corpus / f"seed{number}").write_bytes(bytes([NAMES.index(name), 0]) + content)
    with tempfile.TemporaryDirectory() as folder:

        def one(data):
            name, options = (data + b"\0\0")[:2]
            read_somehow(Path(folder), NAMES[name % len(NAMES)], data[2:], **OPTIONS[options % 4])

        def mutate(data, max_size, seed):
            rng = random.Random(seed)
            if rng.random() < 0.4:
                return atheris.Mutate(data, max_size)
            return (data[:1] + rng.randbytes(1) + with_an_extreme(data, rng)[2:])[:max_size]

        atheris.Setup(sys.argv, one, custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
