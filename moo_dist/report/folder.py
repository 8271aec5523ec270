"""Puts a report's files in a folder that may also hold an earlier report and the user's own files."""

import contextlib
import hashlib
import itertools
import json
import warnings
from collections.abc import Mapping
from pathlib import Path

from moo_dist.inputs.errors import InputError, InputWarning

MANIFEST = ".moo-dist-report.json"


def prepare(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(out, error) from None


def earlier(out: Path, name: str) -> bytes | None:
    """The content of a file that an earlier report wrote, if it is still as it was written."""
    with contextlib.suppress(OSError):
        content = (out / name).read_bytes()
        return content if _listed(out).get(name) == _digest(content) else None
    return None


def publish(out: Path, files: Mapping[str, bytes]) -> None:
    """Write `files`, and remove what an earlier report wrote that this one does not.

    A file is the report's only if its content is what the manifest says. Any other is the user's, an edited
    table too: it stays, under another name if its own is needed.
    """
    try:
        ours = _untouched(out)
        for name in ours.keys() - files.keys():
            (out / name).unlink()
            if "/" in name:
                with contextlib.suppress(OSError):
                    (out / name).parent.rmdir()
        digests = {name: _digest(content) for name, content in files.items()}
        for name, content in files.items():
            if ours.get(name) == digests[name]:
                continue
            path = out / name
            path.parent.mkdir(exist_ok=True)
            if name not in ours and path.exists() and (path.is_dir() or path.read_bytes() != content):
                _set_aside(path)
            path.write_bytes(content)
        (out / MANIFEST).write_text(json.dumps(digests))
    except OSError as error:
        raise _unwritable(out, error) from None


def _unwritable(out: Path, error: OSError) -> InputError:
    where = error.filename or out
    return InputError(f"{where}: expected a place to write the report, got '{error.strerror}'.")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _listed(out: Path) -> dict[str, str]:
    try:
        return dict(json.loads((out / MANIFEST).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def _untouched(out: Path) -> dict[str, str]:
    return {
        name: digest
        for name, digest in _listed(out).items()
        if (path := out / str(name)).is_file()
        and path.resolve().is_relative_to(out.resolve())
        and _digest(path.read_bytes()) == digest
    }


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.stem}.kept-{i}{path.suffix}") for i in itertools.count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    warnings.warn(
        f"{path} is not as a report wrote it, so it was kept as {kept.name}.", InputWarning, stacklevel=2
    )
