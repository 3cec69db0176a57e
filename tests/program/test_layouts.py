"""With one seed, the bins do not depend on the ranks, the grid, the memory or the instruction set."""

import pytest
from program import SHORT, bins, dualym, summary

GRIDS = [(2, "2x1x1x1"), (2, "1x2x1x1"), (2, "1x1x2x1"), (2, "1x1x1x2"), (3, "1x3x1x1"), (4, "1x1x1x4"),
         (4, "2x1x2x1"), (16, "2x2x2x2")]


@pytest.mark.long
@pytest.mark.parametrize("kind", ["dual", "metropolis", "heat-bath", "link-charges"])
def test_every_split_gives_the_same_bins(kind):
    run = f"run {SHORT[kind]} --sweeps {4 if 'charges' in kind else 60} --replicas 1 --seed 5 --overwrite"
    dualym(run + " --vector scalar")
    expected = bins()
    for ranks, grid in GRIDS:
        assert f"grid {grid}" in dualym(f"{run} --grid {grid}", ranks).stderr
        assert bins() == expected, grid


@pytest.mark.parametrize("options", ["--cutoff 1", "--action wilson --cutoff none --arithmetic single",
                                     "--multilevel 2:4/3:2"])
def test_multilevel_chooses_alike_on_any_split(options):
    run = (f"run --lattice 4x2x2x8 --beta 2 --algorithm conventional {options} --polyakov 2 --thermalization 20 "
           "--sweeps 3 --replicas 1 --seed 5 --overwrite")
    dualym(run)
    expected = bins()
    dualym(run + " --grid 1x1x1x3", 3)
    assert bins() == expected


@pytest.mark.long
@pytest.mark.parametrize("lattice, options", [("24x16x22x16", "--arithmetic single --polyakov 1 --multilevel 2:4"),
                                              ("64x64x16x2", "--vector scalar --overrelaxation 0"), ("32x32x2x64", "")])
def test_a_large_lattice_in_tiles_has_the_bins_of_a_split_one(lattice, options):
    run = (f"run --lattice {lattice} --beta 2.3 --algorithm conventional --action wilson --cutoff none {options} "
           "--thermalization 1 --sweeps 1 --replicas 1 --seed 5 --overwrite")
    dualym(run)
    expected = bins()
    dualym(run + " --grid 2x1x1x1", 2)
    assert bins() == expected


@pytest.mark.long
@pytest.mark.parametrize("lattice, ranks, grid", [("2", 16, "2x2x2x2"), ("2x2x6x2", 6, "2x1x3x1")])
def test_homology_moves_cross_ranks(lattice, ranks, grid):
    run = f"run --lattice {lattice} --beta 1.7 --thermalization 0 --sweeps 150 --replicas 1 --seed 5 --overwrite"
    dualym(run)
    expected = bins()
    assert summary()[0]["acceptance"]["homology"] > 0.005
    dualym(f"{run} --grid {grid}", ranks)
    assert bins() == expected


@pytest.mark.long
@pytest.mark.parametrize("kind", ["dual", "dual-paper", "dual-summed", "dual-worm"])
def test_replicas_share_out_any_rank_count(kind):
    run = f"run {SHORT[kind]} --sweeps 100 --replicas 3 --seed 5 --overwrite"
    dualym(run)
    expected = bins()
    for ranks in (2, 3, 4, 16):
        log = dualym(run, ranks).stderr
        assert bins() == expected, ranks
    assert ("ranks idle" in log) or kind == "dual"


def test_a_chain_is_the_same_in_any_scan():
    run = "run --lattice 2 --sweeps 200 --replicas 2 --seed 5 --overwrite --beta "
    dualym(run + "1.3")
    alone = summary()[0]["observables"]
    dualym(run + "1.0:1.4:0.1", 3)
    assert summary()[3]["observables"] == alone


def test_chains_that_memory_cannot_hold_wait_their_turn():
    run = "run --lattice 16x16x16x8 --beta 1.2,1.4 --thermalization 1 --replicas 3 --seed 5 --cache 1M"
    dualym(run + " --sweeps 6 --output whole.h5")
    for sweeps in (3, 6):
        assert "the others wait" in dualym(f"{run} --sweeps {sweeps} --memory 52M", 2).stderr
    assert bins() == bins("whole.h5")
