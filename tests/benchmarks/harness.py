"""Runs dualym and the peer code for the benchmarks, and prints their figures."""

import json
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DUALYM_BUILD", ROOT / "build")).resolve()
WILSON = "--algorithm conventional --action wilson --cutoff none"


@contextmanager
def one_core():
    """Programs that run at once on one core meet the same speed."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def timed(command, folder):
    """Wall and CPU seconds, and the largest resident size in bytes."""
    start = time.monotonic()
    job = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                           stderr=subprocess.PIPE, text=True)
    log = job.stderr.read()
    _, status, usage = os.wait4(job.pid, 0)
    if status != 0:
        raise RuntimeError(log)
    return {"wall": time.monotonic() - start, "cpu": usage.ru_utime + usage.ru_stime,
            "resident": usage.ru_maxrss * 1024, "log": log}


def summary(path, *options):
    return json.loads(subprocess.check_output([BUILD / "dualym", "summary", path, "--format", "json", *options]))


def run(options, ranks=1, seed=1, program=BUILD / "dualym"):
    """One point's summary, with the job's timings, its file's size and its file's attributes."""
    with tempfile.TemporaryDirectory() as folder:
        launcher = [ROOT / "share/scripts/launch", str(ranks)] if ranks > 1 else []
        usage = timed([*launcher, program, "run", "--seed", str(seed), *options.split()], folder)
        path = Path(folder) / "dualym.h5"
        (point,) = summary(path)
        point["ensembles"] = summary(path, "--ensembles")
        with h5py.File(path) as file:
            groups = [file["chains"], *file["chains"].get("ensembles", {}).values()]
            point["thermalization_seconds"] = sum(np.sum(group.get("thermalization_seconds", 0)) for group in groups)
            blocks = {name: file[f"results/{name}/sigma_blocks"][0] for name in ("spin", "plaquette")
                      if name in file["results"]}
            point["state_bytes"] = sum(state.size for state in file.get("checkpoint/bytes", {}).values())
            if "polyakov_correlator" in file["bins"]:  # on link variables, whose state has the scheme of multilevel
                point["polyakov_blocks"] = file["results/polyakov_correlator/sigma_blocks"][0, -1]
                point["scheme"] = np.nan_to_num(file["checkpoint/memo"][0, 1:3]).astype(int)
            return {**point, **usage, "size": path.stat().st_size, "attributes": dict(file.attrs), "blocks": blocks,
                    "sweeps_done": int(file["chains/sweeps_done"][()].sum())}


def exact(options):
    """One point's summary, with the command's timings."""
    with tempfile.TemporaryDirectory() as folder:
        usage = timed([BUILD / "dualym", "exact", *options.split(), "--output", "exact.h5"], folder)
        return {**summary(Path(folder) / "exact.h5")[0], **usage}


def efficiency(point, name="spin"):
    """With the quoted sigma, and all the CPU time of the chains, thermalization included."""
    return 1 / (point["observables"][name]["sigma"] ** 2 * point["cpu_seconds"])


def value(point, name="spin"):
    estimate = point["observables"][name]
    codes = " ".join(text.split(":")[0] for text in point["warnings"])
    if estimate["sigma"] is None:
        return f"no result ({codes})"
    return f"{estimate['mean']:.8g} +- {estimate['sigma']:.2g}" + (f" ({codes})" if codes else "")


def pull(point, name, mean, sigma):
    estimate = point["observables"][name]
    return (estimate["mean"] - mean) / np.hypot(estimate["sigma"], sigma)


def median_ratio(top, bottom, repeats=5):
    ratios = [top() / bottom() for _ in range(repeats)]
    return f"{np.median(ratios):.2f} (from {min(ratios):.2f} to {max(ratios):.2f})"


def median_of_five(ratio):
    """Of a function of the seed, two at a time. It may return several ratios."""
    with ThreadPoolExecutor(2) as pool:
        ratios = np.reshape(list(pool.map(ratio, range(1, 6))), (5, -1))
    return [f"{np.median(own):.3g} (from {min(own):.3g} to {max(own):.3g})" for own in ratios.T]


def report(what, figure, target=""):
    print(f"{what}: {figure}" + (f"   [target: {target}]" if target else ""), flush=True)


def run_peer(binary, beta, sweeps, overrelaxation, measure, seed=1):
    """yang_mills_local of claudio-bonati/yang-mills on 8^4: CPU seconds a sweep, and the plaquette's series."""
    settings = dict(size="8 8 8 8", beta=beta, theta=0, sample=sweeps, thermal=50, overrelax=overrelaxation,
                    measevery=1 if measure else 10 * sweeps, monomeas=0, start=0, saveconf_back_every=0,
                    saveconf_analysis_every=0, coolsteps=0, coolrepeat=0, conf_file="conf", data_file="data",
                    mon_file="mon", log_file="log", randseed=seed)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "input").write_text("".join(f"{name} {text}\n" for name, text in settings.items()))
        seconds = timed([Path(binary).resolve(), "input"], folder)["cpu"]
        series = np.loadtxt(Path(folder) / "data", skiprows=1)[:, :2].mean(axis=1) if measure else None
    return seconds / sweeps, series


def variance_of_a_sweep(series):
    """2 tau_int times the variance, with Madras and Sokal's window of six autocorrelation times."""
    centred = series - series.mean()
    variance = centred @ centred / len(series)
    tau, lag = 0.5, 0
    while lag < 6 * tau:
        lag += 1
        tau += centred[lag:] @ centred[:-lag] / len(series) / variance
    return 2 * tau * variance


def peer_efficiency(binary, beta, sweeps=1500, seed=1):
    """At the better of 0 and 1 overrelaxation passes, charged for its updates alone and for no thermalization."""
    results = []
    for passes in (0, 1):
        seconds = run_peer(binary, beta, 200, passes, False)[0]
        series = run_peer(binary, beta, sweeps, passes, True, seed)[1]
        results.append(1 / (variance_of_a_sweep(series) * seconds))
        report(f"  peer, beta {beta}, {passes} overrelaxation", f"{series.mean():.5f}, efficiency {results[-1]:.3g}")
    return max(results)
