"""Builds the module alone, for `pip install share/python`: a build backend in the sense of PEP 517."""

from __future__ import annotations

import base64
import hashlib
import importlib.metadata
import importlib.util
import io
import stat
import tarfile
import time
import zipfile
from pathlib import Path
from typing import Iterable

VERSION = "1.2.0"
STEM = f"dualym-{VERSION}"
_ABOUT = f"""Metadata-Version: 2.2
Name: dualym
Version: {VERSION}
Summary: SU(2) lattice gauge theory as a spin foam
Requires-Python: >=3.9
"""
REQUIREMENTS = {"h5py": "3.0", "matplotlib": "3.4", "numpy": "1.21", "scipy": "1.7"}
HERE = Path(__file__).resolve().parent
SCRIPTS = f"{STEM}.data/scripts"  # pip puts what is here on the PATH
Files = dict[str, bytes]


def _is_hidden_from_pip(name: str) -> bool:
    """Debian's h5py can be imported, but is registered under another name."""
    try:
        importlib.metadata.distribution(name)
    except importlib.metadata.PackageNotFoundError:
        return importlib.util.find_spec(name) is not None
    return False


def metadata(is_of_a_wheel: bool = True) -> str:
    """A wheel does not ask for what is there and hidden, as pip would then need the network."""
    lines = [f"Requires-Dist: {name}>={version}\n" for name, version in REQUIREMENTS.items()
             if not (is_of_a_wheel and _is_hidden_from_pip(name))]
    return _ABOUT + "Dynamic: Requires-Dist\n" * (not is_of_a_wheel) + "".join(lines)


def contents(paths: Iterable[Path], root: Path) -> Files:
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in sorted(paths)}


def module_files() -> Files:
    return contents((HERE / "dualym").rglob("*.py"), HERE)


def editable_files() -> Files:
    return {"dualym.pth": bytes(HERE) + b"\n"}


def _record_of(files: Files) -> bytes:
    lines = []
    for path, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        lines.append(f"{path},sha256={digest},{len(content)}\n")
    return "".join([*lines, f"{STEM}.dist-info/RECORD,,\n"]).encode()


def write_wheel(folder: str, files: Files, platform: str = "any") -> str:
    about = (f"Wheel-Version: 1.0\nGenerator: dualym\nRoot-Is-Purelib: {str(platform == 'any').lower()}\n"
             f"Tag: py3-none-{platform}\n")
    commands = "[console_scripts]\ndualym-fit = dualym.commands.fit:main\ndualym-plot = dualym.commands.plot:main\n"
    files = {**files, **{f"{STEM}.dist-info/{name}": text.encode()
                         for name, text in (("METADATA", metadata()), ("WHEEL", about),
                                            ("entry_points.txt", commands))}}
    files[f"{STEM}.dist-info/RECORD"] = _record_of(files)
    name = f"{STEM}-py3-none-{platform}.whl"
    with zipfile.ZipFile(Path(folder) / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (stat.S_IFREG | (0o755 if path.startswith(SCRIPTS) else 0o644)) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def write_sdist(folder: str, files: Files) -> str:
    with tarfile.open(Path(folder) / f"{STEM}.tar.gz", "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for path, content in {**files, "PKG-INFO": metadata(is_of_a_wheel=False).encode()}.items():
            entry = tarfile.TarInfo(f"{STEM}/{path}")
            entry.size, entry.mtime = len(content), int(time.time())
            entry.mode = 0o755 if content.startswith(b"#!") else 0o644
            archive.addfile(entry, io.BytesIO(content))
    return f"{STEM}.tar.gz"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, module_files())


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """For `pip install -e`, as in PEP 660."""
    return write_wheel(wheel_directory, editable_files())


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    own = contents((HERE / name for name in ("pyproject.toml", "dualym_build.py")), HERE)
    return write_sdist(sdist_directory, {**module_files(), **own})
