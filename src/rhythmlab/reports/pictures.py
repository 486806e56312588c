"""A finished figure: a PNG for the page, and SVG and PDF for a paper.

The bytes of each depend on the drawing alone. The vector forms take longer than the PNG, so they
are drawn only if the cache has none of a figure that shows the same.
"""

import hashlib
import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import matplotlib
import matplotlib.figure
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection, QuadMesh
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from numpy.typing import ArrayLike

from rhythmlab.atomic import write_bytes
from rhythmlab.reports.drawing import VA_COLOUR
from rhythmlab.store.cache import Cache

_PAGE_DPI = 130
# For the parts of a vector figure that are pixels. It is what journals ask of those.
_PRINT_DPI = 300
# Without these, each file would hold the time at which it was drawn.
_VECTOR_METADATA = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_VECTOR_STYLE = {
    "svg.hashsalt": "rhythmlab",  # Otherwise the ids of elements are random.
    "pdf.fonttype": 42,  # TrueType. Many publishers refuse the default, Type 3.
}
FORMATS = ("png", *_VECTOR_METADATA)


@dataclass(frozen=True)
class Picture:
    """`vector` takes ``svg`` or ``pdf``. `fingerprint` changes whenever their bytes would."""

    png: bytes
    vector: Callable[[str], bytes]
    fingerprint: Callable[[], str]


def picture_of(figure: matplotlib.figure.Figure, *, simulated: bool = False) -> Picture:
    """Finish a figure. One of simulated data says so itself, since it may leave the report."""
    if simulated:
        figure.supxlabel("Simulated data", x=0.995, ha="right", color=VA_COLOUR, weight="bold")
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=_PAGE_DPI, metadata={"Software": None})
    # All forms keep this layout. Laying out again would be slow, and would move things a little.
    figure.set_layout_engine("none")
    png = content.getvalue()
    return Picture(png, partial(_vector, figure), partial(_fingerprint, figure, png))


def write_picture(picture: Picture, folder: Path, name: str, cache: Cache) -> None:
    write_bytes(folder / f"{name}.png", picture.png)
    fingerprint = picture.fingerprint()
    for suffix in _VECTOR_METADATA:
        # Not `cache.cached`, which would count each file as a part of the job in its summary.
        identity = ["picture", fingerprint, suffix]
        content = cache.recall(identity)
        if content is None:
            content = picture.vector(suffix)
            cache.remember(identity, content)
        write_bytes(folder / f"{name}.{suffix}", content)


def keep_picture(
    draw: Callable[[], Picture], folder: Path, name: str, cache: Cache, shown: object
) -> None:
    """Like `write_picture`, but skip the PNG too if `shown`, all that it depends on, is known."""

    def zipped() -> bytes:
        picture, content = draw(), io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("png", picture.png)
            for suffix in _VECTOR_METADATA:
                archive.writestr(suffix, picture.vector(suffix))
        return content.getvalue()

    with zipfile.ZipFile(io.BytesIO(cache.cached([name, shown], zipped))) as archive:
        for suffix in FORMATS:
            write_bytes(folder / f"{name}.{suffix}", archive.read(suffix))


def read_picture(folder: Path, name: str) -> Picture:
    """Undo `write_picture`, for a figure that an earlier job has drawn."""
    files = {suffix: (folder / f"{name}.{suffix}").read_bytes() for suffix in FORMATS}
    digest = hashlib.sha256(b"".join(files.values()))
    return Picture(files["png"], files.__getitem__, digest.hexdigest)


def _vector(figure: matplotlib.figure.Figure, suffix: str) -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(_VECTOR_STYLE):  # type: ignore[arg-type]
        figure.savefig(content, format=suffix, dpi=_PRINT_DPI, metadata=_VECTOR_METADATA[suffix])
    return content.getvalue()


def _fingerprint(figure: matplotlib.figure.Figure, png: bytes) -> str:
    """Digest the pixels, and also the numbers, whose change may be too small to move a pixel."""
    digest = hashlib.sha256(png)
    for artist in figure.findobj():
        if isinstance(artist, Text):
            digest.update(artist.get_text().encode(errors="replace"))
        for numbers in _numbers_of(artist):
            digest.update(np.asarray(numbers, dtype=np.float64).tobytes())
    return digest.hexdigest()


def _numbers_of(artist: Artist) -> Iterator[ArrayLike]:
    if artist.is_transform_set():
        yield artist.get_transform().get_affine().get_matrix()
    if isinstance(artist, Line2D):
        yield artist.get_xydata()
    elif isinstance(artist, Text):
        yield artist.get_unitless_position()
    elif isinstance(artist, Patch):
        yield artist.get_path().vertices
        yield artist.get_patch_transform().get_affine().get_matrix()
    elif isinstance(artist, QuadMesh):
        yield artist.get_coordinates()
        yield artist.get_facecolor()
    elif isinstance(artist, Collection):
        yield artist.get_offsets()
        yield artist.get_transforms()
        yield artist.get_facecolor()
        yield from (path.vertices for path in artist.get_paths())
    elif isinstance(artist, AxesImage):
        yield np.asarray(artist.get_array())
