"""The susceptibility, the electric flux and the width of the flux tube."""

import numpy as np
import pytest
from scipy.special import iv

from program import assert_close, bins, dualym, refused

import dualym as package


def result(options):
    dualym(f"run {options} --seed 1 --overwrite")
    return package.load("dualym.h5")


@pytest.mark.parametrize("model", [
    "--action wilson --algorithm dual-summed --sweeps 2e4", "--algorithm dual --sweeps 4e4",
    "--action wilson --algorithm conventional --cutoff none --sweeps 1e4",
    "--algorithm conventional --cutoff 2 --sweeps 1e4"])
def test_the_susceptibility_is_the_slope_of_the_plaquette(model):
    run = result(f"--lattice 2 --beta 1.3,1.4,1.5 --replicas 4 --thermalization 200 {model}")

    def slope_less_simpsons_mean(*points):
        mean = np.dot([1, 4, 1], [point["plaquette_susceptibility"] for point in points]) / 6
        return (points[2]["plaquette"] - points[0]["plaquette"]) / 0.2 - mean

    mean, sigma = package.derive(slope_less_simpsons_mean, *((run, k) for k in run.points))
    assert abs(mean) < 4 * sigma < 0.2 * run["plaquette_susceptibility"].mean[1]


def test_the_electric_flux_follows_the_series_at_strong_coupling():
    flux = result("--lattice 4 --action wilson --beta 1 --electric-flux --replicas 2 --sweeps 600")["electric_flux"]
    u = iv(2, 1) / iv(1, 1)
    series = 16 * (-np.log(u) - 4 * u**4) - np.log(16)  # a sheet of 16 plaquettes, at any of 16 places
    assert np.all(abs(flux.mean - series) < 4 * flux.sigma) and np.all(flux.sigma < 0.03)


def test_the_electric_flux_gives_the_twist_where_one_plane_is_easily_wrapped():
    run = result("--lattice 2x6x6x2 --action wilson --beta 1.4 --electric-flux --replicas 2 --sweeps 1500 "
                 "--thermalization 100")
    mean, sigma = run.jackknife(lambda o: np.tanh(o["electric_flux"][2] / 2) - o["twist_by_plane"][2], 0)
    assert abs(mean) < 4 * sigma < 0.15 and run["twist_by_plane"].mean[0, 2] < 0.7


def test_a_winding_worm_goes_on_from_its_checkpoint():
    options = "--lattice 4x2x2x2 --beta 1.2 --electric-flux --replicas 2 --thermalization 10 --seed 1"
    dualym(f"run {options} --sweeps 40 --output whole.h5")
    dualym(f"run {options} --sweeps 17")
    dualym("run --sweeps 40")
    assert bins() == bins("whole.h5")
    assert "electric-flux" in refused(f"run {options} --algorithm conventional --output links.h5")


def test_the_width_is_the_second_moment_of_the_tube_and_both_sides_agree():
    model = "--lattice 4x4x4x2 --action wilson --cutoff 3/2 --beta 1.5 --replicas 2 --thermalization 100"
    links = result(f"{model} --flux-tube 1 --algorithm conventional --sweeps 6000")["flux_tube_width"]
    run = result(f"{model} --flux-tube 1,2 --sweeps 4000")
    middle, squares = run["flux_tube"].mean[0, 2, 1], np.array([0, 1, 4, 1])
    width = run["flux_tube_width"]
    assert width.axes["r"].tolist() == [1, 2]
    assert_close(width.mean[0, 1], (middle * (squares[:, None] + squares)).sum() / middle.sum())
    assert abs(width.mean[0, 0] - links.mean[0]) < 4 * np.hypot(width.sigma[0, 0], links.sigma[0]) < 1
    dualym("run --sweeps 4001")
    assert package.load("dualym.h5")["flux_tube_width"].axes["r"].tolist() == [1, 2]
