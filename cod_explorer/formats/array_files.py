"""The .npz and .mat files that hold arrays."""

import math
import re
import warnings
import zipfile
from collections.abc import Callable
from itertools import chain, repeat
from typing import IO, Any

import numpy as np

from cod_explorer.formats import matfile, suffixes
from cod_explorer.formats.arrays import KEYS, MAX_INFLATED, Arrays, Unusable, design_of, stated_names, stated_text
from cod_explorer.formats.reading.options import Options
from cod_explorer.model.core import limits, progress
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.diagnosis import other_reading

Reader = Callable[[IO[bytes], int, Options], Design]
MAX_FILE = limits.MAX_DENSE_BYTES + 2**24
_STACK_AXES = 3  # such an array is written one matrix at a time
_MAX_TRIED = 2**14  # coefficients. A larger .npz file is not tried in a second order of its axes.
_RESAVE = "In MATLAB or Octave, load it and save it again with: save -v7 design.mat"
_UNREAD_FORMATS = {  # by how they begin
    rb"MATLAB 7\.3": "version 7.3 of the .mat format",
    rb"\x89HDF\r\n": "the HDF5 format",
    rb"Octave-1-[LB]": "Octave's binary format",
    rb"# Created by Octave \d|(?:#.*\n)?# name: \w+\r?\n# type: ": "Octave's text format",
    rb"\x1f\x8b\x08": "the gzip format",
}
_AXES = {"pnk": "p × n × k", "kpn": "k × p × n"}


def reader_for(suffix: str, head: bytes) -> Reader | None:
    """Choose the reader for a file that has this extension and begins so, or None if it holds no arrays."""
    for start, name in _UNREAD_FORMATS.items():
        if re.match(start, head):
            raise DesignError(f"The file is in {name}, which is not read. {_RESAVE}")
    if head.startswith(b"\x93NUMPY"):
        raise DesignError(
            "A .npy file does not say what its array means. Save it with np.savez, as E or as A and B."
        )
    if head.startswith(b"PK\x03\x04") or suffix == suffixes.NPZ:
        return read_npz
    return read_mat if re.match(rb"MATLAB \d\.\d MAT-file", head) or suffix == suffixes.MAT else None


def _packs_well(arrays: Arrays) -> bool:
    """Tell whether the arrays are mostly zero, so that compressing them is worth the time."""
    return all(np.count_nonzero(x[0]) * 4 <= x[0].size for x in arrays.values() if np.ndim(x) > 1)


def write_npz(arrays: Arrays, file: IO[bytes]) -> None:
    """Write NumPy's archive. A stack goes one matrix at a time, so that the writing shows progress."""
    method = zipfile.ZIP_DEFLATED if _packs_well(arrays) else zipfile.ZIP_STORED
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        for key, value in arrays.items():
            with archive.open(f"{key}.npy", "w", force_zip64=True) as member:
                if np.ndim(value) < _STACK_AXES:
                    np.lib.format.write_array(member, np.asarray(value), allow_pickle=False)
                    continue
                header = {"descr": value.dtype.str, "fortran_order": False, "shape": value.shape}
                np.lib.format.write_array_header_1_0(member, header)
                for matrix in progress.steps(value):
                    member.write(np.ascontiguousarray(matrix).data.cast("B"))


def write_mat(arrays: Arrays, file: IO[bytes]) -> None:
    from scipy.io import savemat

    def by_columns(value: np.ndarray) -> np.ndarray:
        """Put an array in MATLAB's order, so that SciPy need not reorder it while holding the interpreter."""
        return np.asfortranarray(value) if np.ndim(value) > 1 else value

    savemat(file, {key: by_columns(value) for key, value in arrays.items()}, do_compression=_packs_well(arrays))


def _require_modest(unpacked: int, packed: int) -> None:
    if unpacked > MAX_FILE or unpacked > max(MAX_INFLATED + 2**24, 100 * packed):
        raise TooLarge(
            f"The file has {limits.in_bytes(packed)} but would unpack to {limits.in_bytes(unpacked)}. Up to "
            f"{limits.in_bytes(MAX_INFLATED)} is unpacked, or {limits.in_bytes(limits.MAX_DENSE_BYTES)} "
            "from a file of a hundredth that size."
        )


def _guarded(what: str, read: Callable[[], Any], advice: str = "") -> Any:
    """Call a library's reader, and turn whichever error it raises on a damaged file into a DesignError."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return read()
    except DesignError:
        raise
    except Exception as error:
        cause = str(error)[:100] or "it ends early"
        raise DesignError(f"The file is damaged, or is not a {what} file: {cause}. {advice}".strip()) from None


def read_npz(file: IO[bytes], size: int, options: Options) -> Design:
    """Read NumPy's archive, whose axes are k × p × n unless the options say otherwise."""

    def read() -> Arrays:
        with zipfile.ZipFile(file) as archive:
            members = [info for info in archive.infolist() if info.filename.removesuffix(".npy") in KEYS]
            _require_modest(sum(info.file_size for info in members), size)
            for info in members:
                _require_honest_header(archive, info)
            return {
                info.filename.removesuffix(".npy"): np.lib.format.read_array(
                    archive.open(info), allow_pickle=False
                )
                for info in progress.steps(members)
            }

    arrays = _guarded(suffixes.NPZ, read)
    design = design_of(arrays, options.layout or "kpn", options)
    if options.layout or "variables" in arrays or not _fits_better_by_pages(design, arrays, options):
        return design
    note = f"The arrays were read as {_AXES['kpn']}. They are orthogonal with the layout pnk, {_AXES['pnk']}."
    return design.but(notes=(*design.notes, note))


def _fits_better_by_pages(design: Design, arrays: Arrays, options: Options) -> bool:
    """Tell whether only MATLAB's order of the axes gives an orthogonal design."""
    if math.prod(design.size) > _MAX_TRIED or check(design).orthogonal:
        return False
    try:
        return check(design_of(arrays, "pnk", options)).orthogonal
    except DesignError:
        return False


def _require_honest_header(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> None:
    """Refuse an array that is pickled, or whose header asks for more memory than its data can fill."""
    with archive.open(info) as member:
        is_old = np.lib.format.read_magic(member) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read_header(member)
    if dtype.hasobject:
        raise DesignError(f"{info.filename} holds pickled objects, which could run code. They are never loaded.")
    if math.prod(shape) * max(dtype.itemsize, 1) > info.file_size:
        raise DesignError(
            f"The file is damaged: {info.filename} claims the shape {shape}, and is too short for it."
        )
    if len(shape) > 1:
        limits.require_dense(math.prod(shape[:-2]), *shape[-2:])


def read_mat(file: IO[bytes], size: int, options: Options) -> Design:
    """Read MATLAB's file. Unless the order of its axes is stated, both are tried and the better one is taken."""
    arrays = _guarded(suffixes.MAT, lambda: _mat_arrays(file, size), "The files that save -v7 writes are read.")
    if layout := options.layout or stated_text(arrays, "layout"):
        return design_of(arrays, layout, options)
    readings, errors = {}, []
    for layout in _AXES:
        try:
            readings[layout] = design_of(arrays, layout, options)
        except DesignError as error:  # the names, for one, may fit the other order alone
            errors.append(error)
    if not readings:
        raise errors[0]
    fits = {layout: _fit(design, arrays) for layout, design in readings.items()}
    used, other = _AXES if max(fits, key=fits.__getitem__) == "pnk" else reversed(_AXES)
    fit = "fits as well" if fits[used] == fits.get(other) else "fits less well"
    note = f"The arrays were read as {_AXES[used]}. The order {_AXES[other]} {fit}."
    return readings[used].but(notes=(*readings[used].notes, note))


def _mat_arrays(file: IO[bytes], size: int) -> Arrays:
    """Load the arrays that have one of our names. Any that SciPy cannot be trusted with is marked unusable."""
    from scipy.io import loadmat, whosmat

    _require_modest(matfile.unpacked_size(file, size), size)
    plain, unusable = matfile.plain_arrays(file, size), {}
    for (name, shape, kind), is_plain in zip(whosmat(file), chain(plain, repeat(True))):
        if name not in KEYS:
            continue
        if not is_plain or kind == "sparse" or (kind == "cell" and name != "variables"):
            unusable[name] = Unusable(kind)
        else:
            _require_modest(8 * math.prod(shape), size)
    return loadmat(file, variable_names=[key for key in KEYS if key not in unusable]) | unusable


def _fit(design: Design, arrays: Arrays) -> tuple[bool, bool, bool, bool, bool, float]:
    """Rank a reading: the greater, the more it looks like the design that the file's author had in mind."""
    p, n, k = design.size
    other = other_reading(design) if p >= n and not check(design).orthogonal else None
    return (
        len(stated_names(arrays)) == k,
        p >= n and check(design).orthogonal,
        other is not None and check(other).orthogonal,
        p >= n and design.store.slots <= 2 * p,
        p == n,
        0 if p < n else -len(check(design).wrong) / (n * n + n),
    )
