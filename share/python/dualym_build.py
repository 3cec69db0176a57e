"""Builds the wheel for `pip install share/python`: a build backend in the sense of PEP 517."""

from __future__ import annotations

import base64
import hashlib
import io
import tarfile
import zipfile
from pathlib import Path

VERSION = "1.2.0"
STEM = f"dualym-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: dualym
Version: {VERSION}
Summary: Reads, analyses and draws the result files of dualym
Requires-Python: >=3.9
Requires-Dist: h5py>=3.0
Requires-Dist: matplotlib>=3.4
Requires-Dist: numpy>=1.21
Requires-Dist: scipy>=1.7
"""
HERE = Path(__file__).resolve().parent


def _sources(*further: str) -> dict[str, bytes]:
    paths = [*sorted((HERE / "dualym").rglob("*.py")), *(HERE / name for name in further)]
    return {path.relative_to(HERE).as_posix(): path.read_bytes() for path in paths}


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return _write_wheel(wheel_directory, _sources())


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """For `pip install -e`, as in PEP 660."""
    return _write_wheel(wheel_directory, {"dualym.pth": bytes(HERE) + b"\n"})


def _write_wheel(wheel_directory: str, files: dict[str, bytes]) -> str:
    files[f"{STEM}.dist-info/METADATA"] = METADATA.encode()
    files[f"{STEM}.dist-info/WHEEL"] = (b"Wheel-Version: 1.0\nGenerator: dualym\nRoot-Is-Purelib: true\n"
                                        b"Tag: py3-none-any\n")
    files[f"{STEM}.dist-info/entry_points.txt"] = (b"[console_scripts]\ndualym-fit = dualym.commands.fit:main\n"
                                                   b"dualym-plot = dualym.commands.plot:main\n")
    record, name = "", f"{STEM}-py3-none-any.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in files.items():
            wheel.writestr(path, content)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
            record += f"{path},sha256={digest},{len(content)}\n"
        wheel.writestr(f"{STEM}.dist-info/RECORD", f"{record}{STEM}.dist-info/RECORD,,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    files = {**_sources("pyproject.toml", "dualym_build.py"), "PKG-INFO": METADATA.encode()}
    with tarfile.open(Path(sdist_directory) / f"{STEM}.tar.gz", "w:gz") as archive:
        for path, content in files.items():
            entry = tarfile.TarInfo(f"{STEM}/{path}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return f"{STEM}.tar.gz"
