"""The result file describes itself, survives its users, and refuses damage."""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import dualym as module
import h5py
import numpy as np
import pytest
from program import BUILD, ROOT, SHORT, assert_close, bins, codes, command, dualym, execute, refused, reseal, summary

RUN = f"run {SHORT['dual-summed']} --replicas 2 --seed 1 --sweeps "
ALGORITHMS = ["dual", "dual-paper", "dual-summed", "conventional"]


def annotate(path):
    with h5py.File(path, "r+") as file:
        file.attrs["note"] = "β scan, for Zoë"
        file["results/spin/mean"].attrs["units"] = np.array([1.5, 2], dtype="f4")
        file["results/spin/my_fit"] = [1, 2, 3]
        file.create_dataset("mine/deep/table", data=np.arange(1000), compression="gzip").attrs["by"] = ["a", "b"]
        file["best"] = file["results/spin/mean"]
        file["soft"] = h5py.SoftLink("/results/sign")
        file["outside"] = h5py.ExternalLink("absent.h5", "/x")
        file["results/beta"].make_scale("beta")
        file["results/sign/mean"].dims[0].attach_scale(file["results/beta"])


def check_annotations(path):
    with h5py.File(path) as file:
        assert file.attrs["note"] == "β scan, for Zoë" and list(file["results/spin/mean"].attrs["units"]) == [1.5, 2]
        assert list(file["results/spin/my_fit"]) == [1, 2, 3] and file["mine/deep/table"][999] == 999
        assert list(file["mine/deep/table"].attrs["by"]) == ["a", "b"]
        assert file["best"] == file["results/spin/mean"] and "mean" in file["soft"]
        assert file.get("outside", getlink=True).filename == "absent.h5"
        assert file["results/sign/mean"].dims[0][0][0] == file["results/beta"][0]


def test_what_users_add_survives_every_resume():
    dualym(RUN + "20")
    annotate("dualym.h5")
    assert module.load("dualym.h5").parameters["note"]
    for sweeps in ("30", "40"):
        assert "could not" not in dualym(RUN + sweeps, 2).stderr
        check_annotations("dualym.h5")
    dualym(RUN + "40 --output unbroken.h5")
    assert bins() == bins("unbroken.h5")
    dualym(RUN + "5 --overwrite")
    assert "note" not in module.load("dualym.h5").parameters


def copied_by_h5py(source, target):
    with h5py.File(source) as old, h5py.File(target, "w") as new:
        for name in old:
            old.copy(name, new)
        new.attrs.update(old.attrs)


@pytest.mark.parametrize("tool", [copied_by_h5py, "h5repack", "h5repack -f SHUF -f GZIP=6", "h5repack -L -f GZIP=1"])
def test_a_copied_or_compressed_file_opens_and_resumes(tool):
    dualym(RUN + "20 --output first.h5")
    tool("first.h5", "dualym.h5") if callable(tool) else execute([*tool.split(), "first.h5", "dualym.h5"])
    assert summary()[0]["observables"] == summary("first.h5")[0]["observables"] and module.load("dualym.h5")
    dualym("run --sweeps 40")
    dualym(RUN + "40 --output first.h5")
    assert bins() == bins("first.h5")


@pytest.mark.parametrize("path", ["/bins/spin/signed_sum", "/checkpoint/sites", "/checkpoint/memo",
                                  "/results/spin/mean", "/chains/sweeps_done", "/checksums", "seed", "action"])
@pytest.mark.parametrize("removed", [False, True])
def test_a_changed_value_is_refused_by_name(path, removed):
    dualym(RUN + "20")
    with h5py.File("dualym.h5", "r+") as file:
        if removed:
            del (file if path[0] == "/" else file.attrs)[path]
        elif path[0] == "/":
            file[path][(0,) * file[path].ndim] += 1
        else:
            file.attrs[path] = {"seed": np.uint64(2), "action": "wilson"}[path]
    assert path in refused("summary dualym.h5") and path in refused("run --sweeps 30")
    with pytest.raises(module.ResultError, match=path):
        module.load("dualym.h5")


def contents(path):
    run = module.load(path)
    return repr((run.parameters, run.observables, run.warnings, run.diagnostics, run.bins))


@pytest.mark.long
def test_a_flipped_byte_is_refused_or_changes_nothing():
    """A third of the flips go into the heaps of strings, which HDF5 does not checksum. DUALYM_FLIPS sets the count."""
    dualym(RUN + "20")
    whole = Path("dualym.h5").read_bytes()
    expected, loaded = dualym("summary dualym.h5 --format json").stdout, contents("dualym.h5")
    chance = random.Random(2)
    heap, outcomes = whole.index(b"GCOL"), []
    for flip in range(int(os.environ.get("DUALYM_FLIPS", 150))):
        place = heap + chance.randrange(1500) if flip % 3 == 0 else chance.randrange(len(whole))
        damaged = bytes([whole[place] ^ 1 << chance.randrange(8)])
        Path("dualym.h5").write_bytes(whole[:place] + damaged + whole[place + 1:])
        done = subprocess.run(command("summary dualym.h5 --format json"), capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stdout) in ((0, expected), (2, "")), (place, done.stderr)
        assert done.returncode == 0 or "corrupted" in done.stderr, place
        outcomes.append(done.returncode)
        try:
            assert contents("dualym.h5") == loaded, place
        except module.ResultError:
            pass
    assert outcomes.count(2) > len(outcomes) / 2


def test_a_checkpoint_keeps_the_mode_the_group_and_the_links():
    dualym(RUN + "10 --output real.h5")
    group = 12345 if os.geteuid() == 0 else os.getgroups()[-1] if os.getgroups() else os.getgid()
    os.chown("real.h5", -1, group)
    os.chmod("real.h5", 0o660)
    os.link("real.h5", "hard.h5")
    os.symlink("real.h5", "dualym.h5")
    dualym(RUN + "20")
    status = os.stat("real.h5")
    assert (status.st_mode & 0o777, status.st_gid, status.st_nlink) == (0o660, group, 2)
    assert Path("dualym.h5").is_symlink() and summary("hard.h5")[0]["sweeps"] == 20
    assert sorted(os.listdir()) == ["dualym.h5", "hard.h5", "real.h5"]


def described(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: (item.dtype, item.shape)})
                        if isinstance(item, h5py.Dataset) else None)
        return {**found, **{name: type(value) for name, value in file.attrs.items()}}


def resumed_in_steps(stored, *sweeps):
    """A sampler of a later revision goes on with other bins than an unbroken run's, but always with the same."""
    shutil.copy(ROOT / "tests/data" / stored, "steps.h5")
    for count in sweeps:
        dualym(f"run --output steps.h5 --sweeps {count}")
    return bins("steps.h5")


@pytest.mark.long
@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_stored_files_go_through_every_tool(version, algorithm):
    shutil.copy(ROOT / f"tests/data/format-{version}-{algorithm}.h5", "dualym.h5")
    stored, run = summary()[0], module.load("dualym.h5")
    assert (stored["sweeps"], stored["complete"], stored["algorithm"]) == (12, True, algorithm)
    assert run.parameters["format_version"] == version and len(run.series("spin", 0)[0][0]) == 12
    for name, estimates in run.observables.items():
        mean = np.array(stored["observables"][name]["mean"], dtype=float)
        np.testing.assert_array_equal(estimates.mean[0], mean)
        assert np.isfinite(mean).all() or re.search("no-signal|no result yet", " ".join(stored["warnings"]))
        if np.isfinite(estimates.sigma).all():
            assert_close(run.jackknife(name, 0), (mean, estimates.sigma[0]), rtol=1e-8, atol=1e-15)
    assert algorithm in dualym("summary dualym.h5").stdout
    assert algorithm in dualym("summary dualym.h5 --format csv").stdout
    execute([BUILD / "dualym-plot", "dualym.h5", "--output", "scan.png"])

    options = f"run --lattice 2 --beta 1.8 --algorithm {algorithm} --thermalization 200 --replicas 1"
    dualym(options + " --seed 1 --sweeps 12 --output same.h5")
    lists = ("checksums", "proposed", "accepted", "memo", "moves", "move_columns", "state", "state_lengths")
    today = described("same.h5")
    for name, old in described("dualym.h5").items():  # the lists may grow
        grows = name.endswith(lists) or name.startswith(("schema/derived", "schema/vacuum/observables"))
        assert old == today[name] or (grows and old[0] == today[name][0] and old[1] < today[name][1])
    unchanged = version == 3 or algorithm in ("dual", "dual-paper")
    lost = stored["observables"]["spin"]["sigma"] is None
    twin = "same.h5" if unchanged else "dualym.h5"
    assert ("no signal" if lost else "+0.00") in dualym(f"compare dualym.h5 {twin}", status=int(lost)).stdout
    dualym(options + " --seed 2 --sweeps 50 --output other.h5")
    dualym("merge --output pool.h5 dualym.h5 other.h5")
    assert summary("pool.h5")[0]["total_sweeps"] == 62

    log = dualym(options + " --seed 1 --sweeps 400").stderr
    assert "resuming" in log and (unchanged or "its bins will differ" in log)
    dualym(options + " --seed 1 --sweeps 400 --output unbroken.h5")
    assert bins() == (older_bins("unbroken.h5") if unchanged
                      else resumed_in_steps(f"format-{version}-{algorithm}.h5", 30, 400))
    for path in ("dualym.h5", "unbroken.h5") if not unchanged else ():
        dualym(f"run --output {path} --sweeps 1500")
    assert unchanged or "The files agree" in dualym("compare dualym.h5 unbroken.h5").stdout


def test_format_1_without_its_trailer_opens_with_a_warning_and_with_a_wrong_one_does_not():
    whole = (ROOT / "tests/data/format-1-dual.h5").read_bytes()
    Path("dualym.h5").write_bytes(whole)
    annotate("dualym.h5")
    assert "cannot be verified" in dualym("summary dualym.h5 --format json").stderr
    with pytest.warns(UserWarning, match="cannot be verified"):
        module.load("dualym.h5")
    dualym("run --sweeps 50")
    check_annotations("dualym.h5")
    assert summary()[0]["warnings"][-1].startswith("unverified")

    Path("dualym.h5").write_bytes(whole[:-1000] + bytes([whole[-1000] ^ 1]) + whole[-999:])
    assert "corrupted" in refused("summary dualym.h5")
    with pytest.raises(module.ResultError, match="corrupted"):
        module.load("dualym.h5")


def assert_as_stored(run):
    """The means that are withheld follow today's analysis, in Python as in the program. The others are the file's."""
    with h5py.File(run.path) as file:
        for name, entry in summary(run.path)[0]["observables"].items():
            mean, stored = np.array(entry["mean"], dtype=float), file[f"results/{name}/mean"][0]
            assert np.array_equal(np.isnan(mean), np.isnan(run[name].mean[0])), name
            given = np.isfinite(mean + stored)
            assert given.all() or name not in ("sign", "unsigned_spin")
            assert_close([mean[given], run[name].mean[0][given]], [stored[given]] * 2, atol=1e-14, err_msg=name)


def older_bins(path):
    """Without what a new run measures for the susceptibility, which a stored run goes on without."""
    return {name: values for name, values in bins(path).items() if not name.startswith("slope_terms/")}


def test_the_stored_file_with_charges_opens_and_resumes():
    shutil.copy(ROOT / "tests/data/format-2-charges.h5", "dualym.h5")
    stored = module.load("dualym.h5")
    assert_as_stored(stored)
    dualym("run --sweeps 300")
    assert all(np.isfinite(module.load("dualym.h5")[name].mean).all()
               for name in ("potential", "wilson_loop", "flux_tube"))
    dualym("run --lattice 2 --beta 1.2 --polyakov 1 --wilson-loop 1x1 --flux-tube 1 --thermalization 20 --replicas 1 "
           "--seed 1 --sweeps 300 --output unbroken.h5")
    assert bins() == older_bins("unbroken.h5")


LADDER = ("run --lattice 4x2x2x6 --beta 1.7 --polyakov 2 --wilson-loop 2x4 --flux-tube 1 --thermalization 10 "
          "--replicas 1 --seed 1 --sweeps ")


@pytest.mark.parametrize("version", [2, 3])
def test_a_stored_ladder_with_far_sheets_and_partial_steps_resumes(version):
    shutil.copy(ROOT / f"tests/data/format-{version}-ladder.h5", "dualym.h5")
    assert {"hole-2x4^1", "pair-1+3"} <= set(module.load("dualym.h5").ensembles(0))
    assert_as_stored(module.load("dualym.h5"))
    dualym("run --sweeps 12")
    dualym(LADDER + "12 --output unbroken.h5")
    assert bins() == (older_bins("unbroken.h5") if version == 3 else resumed_in_steps("format-2-ladder.h5", 9, 12))
    resumed, unbroken = (module.load(path) for path in ("dualym.h5", "unbroken.h5"))
    assert unbroken.formulas[0].startswith(resumed.formulas[0])
    assert list(resumed.families["rung"].chains["definition"]) == list(unbroken.families["rung"].chains["definition"])


def test_the_stored_worm_resumes():
    shutil.copy(ROOT / "tests/data/format-3-worm.h5", "dualym.h5")
    assert_as_stored(module.load("dualym.h5"))
    dualym("run --sweeps 30")
    dualym("run --lattice 4x2x2x2 --beta 1.4 --polyakov-map --thermalization 20 --replicas 1 --seed 1 --sweeps 30 "
           "--output unbroken.h5")
    assert bins() == older_bins("unbroken.h5")


def test_an_older_file_that_missed_wrapped_sheets_says_so_for_good():
    shutil.copy(ROOT / "tests/data/format-2-wrapped.h5", "dualym.h5")
    assert "homology" in codes(summary()[0]["warnings"])
    assert {"homology", "unchecked"} & codes(module.load("dualym.h5").warnings[0])
    assert "homology: sheets that wrap the plane 01" in dualym("run --sweeps 300").stderr
    assert "homology" in codes(module.load("dualym.h5").warnings[0])


def test_the_stored_ladder_is_the_one_that_resumes():
    """An edited file stands for one that other constants made."""
    dualym(LADDER + "4")
    with h5py.File("dualym.h5", "r+") as file:
        chains = file["chains/ensembles/rung"]
        assert b"far swapped" in chains["definition"][0] and chains["proposed"][0, -2] > 0
        chains["definition"][0] = chains["definition"][0].replace(b"swapped", b"left-out")
        swaps = chains["proposed"][0, -2]
    reseal("dualym.h5")
    dualym("run --sweeps 8 --replicas 2")
    with h5py.File("dualym.h5") as file:
        assert list(file["chains/ensembles/rung/proposed"][:2, -2]) == [swaps, 0]
    dualym(LADDER.replace("seed 1", "seed 2") + "4 --output other.h5")
    assert "its ensemble bare" in refused("merge --output pool.h5 dualym.h5 other.h5")

    shutil.copy(ROOT / "tests/data/format-2-ladder.h5", "old.h5")
    with h5py.File("old.h5", "r+") as file:
        file["schema/formulas"][0] = file["schema/formulas"][0].replace(b"logadd", b"add", 1)
    reseal("old.h5")
    assert summary("old.h5") and "formulas are not those of today's" in refused("run --output old.h5 --sweeps 8")
