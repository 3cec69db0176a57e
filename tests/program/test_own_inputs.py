"""No command writes over one of its own inputs, under any name of that file."""

import os
import shutil
from pathlib import Path

import dualym as package
import pytest
from program import BUILD, dualym, execute, refused

LINKS = "run --algorithm conventional --action wilson --cutoff none --lattice 4 --beta 2.3 --sweeps 9 --replicas 2"


@pytest.mark.parametrize("rename", [os.link, os.symlink, None])
def test_an_input_that_is_also_the_output_is_refused(rename):
    dualym(f"{LINKS} --polyakov 2 --multilevel off --output run.h5")
    dualym("export run.h5 --output start.nersc")
    shutil.copy("run.h5", "run.png")
    shutil.copy("run.h5", "run.ildg")
    Path("run.ini").write_text("lattice = 2\nbeta = 1\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}

    def alias(name):
        if rename is None:
            return f"./{name}"
        rename(name, f"other-{name}")
        return f"other-{name}"

    for arguments in (f"{LINKS} --start-from start.nersc --output {alias('start.nersc')}",
                      f"run run.ini --output {alias('run.ini')}", f"merge run.h5 --output {alias('run.h5')}",
                      f"export run.ildg --output {alias('run.ildg')}"):
        assert "one of the inputs" in refused(arguments + " --overwrite")
    picture = alias("run.png")
    assert "one of the inputs" in execute([BUILD / "dualym-plot", "run.png", "--output", picture], status=2).stderr
    with pytest.raises(ValueError, match="one of the inputs"):
        package.load("run.png").write_pyerrors(picture)
    assert all(path.read_bytes() == content for path, content in before.items())
