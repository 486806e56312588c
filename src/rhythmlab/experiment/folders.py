"""Finding the folder of the run that a user names."""

from pathlib import Path

from rhythmlab.errors import InputError, suggestion

STUDY = "cheng2017"
KEPT = "kept"


def study_folder(given: Path, results: Path | None = None, experiment: str | None = None) -> Path:
    """Find the main study, or an `experiment`, in the folder `given`.

    A lone name may also be that of an experiment in `results`, or of a run kept there.
    """
    places = _places(given, results)
    folders = [folder for place in places if (folder := _inside(place, experiment))]
    for other in folders[1:]:
        if other.resolve() != folders[0].resolve():
            raise InputError(f"{given} is both {folders[0]} and {other}. Give one of those paths.")
    if folders:
        return folders[0]
    if places:
        raise _holds_no_run(places[0], experiment)
    named = [*(results / KEPT).glob("[!.]*"), *_studies_in(results)] if results else []
    names = sorted(path.name for path in named)
    remedy = suggestion(str(given), names) if names else "Give a run's results folder."
    raise InputError(f"{given}: no such folder or kept run. {remedy}")


def paired_folders(
    before: Path, after: Path, results: Path, experiment: str | None = None
) -> tuple[Path, Path]:
    """Find both sides. A kept experiment is set against the same one in the other folder."""
    for one, other in ((before, after), (after, before)):
        held = {study.name for place in _places(one, results) for study in _studies_in(place)}
        if experiment is None and len(held) == 1:
            (name,) = held
            if any(is_study(place / name) for place in _places(other, results)):
                experiment = name
    return study_folder(before, results, experiment), study_folder(after, results, experiment)


def is_table(given: Path, results: Path) -> bool:
    """Tell a file of scores, or what must be meant as one, from a run."""
    is_like_one = given.is_file() or given.suffix.lower() in (".csv", ".parquet")
    return is_like_one and not _places(given, results)


def is_study(folder: Path) -> bool:
    """The other papers have scores too. An experiment is known by its errors by record."""
    is_named = folder.resolve().name == STUDY or (folder / "record_errors.parquet").is_file()
    return is_named and (folder / "scores.parquet").is_file()


def _places(given: Path, results: Path | None) -> list[Path]:
    places = [given]
    if results is not None and len(given.parts) == 1:
        places.append(results / KEPT / given)
        if is_study(results / given):
            places.append(results / given)
    return [place for place in places if place.is_dir()]


def _inside(place: Path, experiment: str | None) -> Path | None:
    if experiment:
        candidates = [place / experiment, *([place] if place.resolve().name == experiment else [])]
    elif (place / STUDY).is_dir() or len(held := _studies_in(place)) > 1:
        # A main study that has not reached its scores must not be taken for something else.
        candidates = [place / STUDY, place]
    else:
        candidates = [place, *held, place / "demo" / STUDY]
    return next(filter(is_study, candidates), None)


def _studies_in(place: Path) -> list[Path]:
    return sorted(filter(is_study, place.glob("[!.]*")))


def _holds_no_run(place: Path, experiment: str | None) -> InputError:
    wanted = f"the experiment {experiment}" if experiment else f"the main study, {STUDY}"
    remedy = "Run that first, or give the folder that was its `results`."
    if held := [study.name for study in _studies_in(place)]:
        remedy = f"Run that first, or give --experiment with one of: {', '.join(held)}."
    return InputError(f"{place}: it holds no scores of {wanted}. {remedy}")
