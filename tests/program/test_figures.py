"""What figures and tables show, and how a result behaves in a notebook."""

import gc
import re
import shutil
import weakref
from pathlib import Path

import dualym as package
import matplotlib
import numpy as np
import pytest
from dualym.figures import finishing, style, words
from dualym.figures.choosing import Request, figure_of
from dualym.tables import bracketed
from matplotlib.figure import Figure
from matplotlib.image import imread

from program import assert_close, dualym
from python_tools import tool

matplotlib.use("agg")
SHORT = "--replicas 2 --thermalization 50 --seed 1 --sweeps 300"
SCAN = "--lattice 3x2 --g2 0.7071067811865,1.5,3 --boundary periodic,open"
COMMANDS = {
    "scan": f"run {SCAN} --cutoff 1/2 --temperature 1.0,2.0 --polyakov 2 {SHORT}",
    "exact": f"exact {SCAN} --cutoff 1/2 --temperature 1.0,2.0",
    "cutoffs": f"run --lattice 2x2 --cutoff 1/2,1,none --g2 1.5 --gap --dispersion --polyakov 1 {SHORT}",
    "spectra": f"exact {SCAN} --cutoff 1/2,1 --levels 4 --dispersion --gap --region 0,0-1 --evolve 0:2:1 --polyakov 2",
    "wilson": f"run --lattice 4 --beta 1.0,1.2 --polyakov 2 --wilson-loop 2x2 --flux-tube 1 --electric-flux {SHORT}"}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    for name, command in COMMANDS.items():
        dualym(f"{command} --output {name}.h5", cwd=folder)
    return {name: package.load(folder / f"{name}.h5") for name in COMMANDS}


def drawn(*results, **request):
    figure = figure_of(list(results), Request(**request))
    finishing.finish(figure)
    return figure


def markers_of(axes):
    """In the axes' data, from where they are on the display."""
    return np.concatenate([axes.transData.inverted().transform(bars.lines[0].get_transform().transform(
        bars.lines[0].get_xydata())) for bars in axes.containers])


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_every_point_is_drawn_where_it_is_and_every_exact_series_is_a_line(runs):
    main, differences = drawn(runs["scan"], runs["exact"], observable="plaquette").axes
    expected = [(g2, mean) for name in ("scan", "exact")
                for g2, mean in zip(runs[name].couplings["g2"], runs[name]["plaquette"].mean)]
    assert_close(sorted(markers_of(main).round(9).tolist()), sorted(np.round(expected, 9).tolist()), atol=1e-8)
    lines = [line for line in main.get_lines() if line.get_linestyle() == "-" and len(line.get_xdata()) == 3]
    assert len({line.get_color() for line in lines}) == 2 and "exact" in differences.get_ylabel()


def test_the_sign_has_a_panel_only_where_it_is_not_one(runs):
    assert len(drawn(runs["scan"], observable="energy").axes) == 1
    assert "sign" in drawn(runs["cutoffs"], observable="energy").axes[1].get_ylabel()


@pytest.mark.parametrize("seed", range(6))
def test_no_legend_lies_on_a_marker(runs, seed):
    random = np.random.default_rng(seed)
    names = ["plaquette", "electric", "energy", "heat_capacity"]
    figure = figure_of([runs["scan"], runs["exact"]],
                       Request(random.choice(names), against=random.choice(["g2", "temperature"])))
    figure.set_size_inches(random.uniform(3.4, 7), random.uniform(4, 6))
    finishing.finish(figure)
    renderer = finishing.laid_out(figure)
    (legend,) = [axes.get_legend() for axes in figure.axes if axes.get_legend()]
    for axes in figure.axes:
        assert not legend.get_window_extent(renderer).count_contains(axes.transData.transform(markers_of(axes)))


def test_no_axis_has_a_raw_name_and_no_title_many_digits(runs):
    for run in runs.values():
        assert not [name for name in run if "_" in re.sub(r"\$.*\$", "", words.axis_label(run, name, None))]
    title = drawn(runs["scan"], observable="energy", couplings={"g2": [0.7071067811865]}).axes[0].get_title()
    assert "= 0.7071;" in title


def test_the_heat_capacity_for_each_plaquette(runs):
    axes = runs["exact"].plot("heat_capacity", Figure().subplots(), per_plaquette=True, temperature=2)
    assert_close(markers_of(axes)[:, 1], runs["exact"]["heat_capacity"].mean[1::2] / 3)


@pytest.mark.parametrize("model, places", [
    ("--lattice 4x3 --boundary open --charges 0,0:3,1", [(0, 0), (3, 1)]),
    ("--lattice 5x2 --boundary open --flux-tube 2", [(1, 0), (3, 0)]),
    ("--geometry honeycomb --lattice 2x1 --boundary open --charges 0,0:2,0,b", [(0, 0), (1.5, -3**-0.5 / 2)]),
    ("--geometry honeycomb --lattice 3x1 --boundary open --flux-tube 1", [(1, 0), (2, 0)])])
def test_charges_are_drawn_as_a_map_that_marks_them(model, places):
    dualym(f"exact {model} --cutoff 1/2 --g2 2 --output map.h5")
    axes = package.load("map.h5").plot(ax=Figure().subplots())
    (marks,) = [line for line in axes.get_lines() if len(line.get_xdata())]
    assert_close(marks.get_xydata(), places, atol=1e-12)
    links, field = axes.collections[0].get_segments(), axes.collections[0].get_array()
    for place in places:
        ends_here = [np.linalg.norm(link - place, axis=1).min() < 0.1 for link in links]
        assert field[ends_here].sum() > 0.5


def test_the_users_text_stays_plain_unless_it_is_mathematics(runs):
    def svg(*options, status=0):
        done = tool("plot", [runs["scan"].path, "--observable", "energy", "--output", "a.svg", *options], status)
        return done.stderr if status else Path("a.svg").read_text()

    assert "bars are" in svg("--no-shift") and "bars are" not in svg("--title", "")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert r">$\alpha$ in $<" in svg("--xlabel", r"$\alpha$ in $")
        assert "α" in svg("--xlabel", r"$\alpha$", "--math")
    assert "mathematics in" in svg("--ylabel", r"$\alhpa$", "--math", status=2)


@pytest.mark.parametrize("size", ["3.5x2.5", "8.89 x 6.35cm"])
def test_a_figure_has_the_size_asked_for(runs, size):
    tool("plot", [runs["scan"].path, "--size", size, "--output", "a.png"])
    assert_close(imread("a.png").shape[:2], (500, 700), atol=1)


def test_a_long_label_does_not_squeeze_a_small_figure(runs):
    figure = figure_of([runs["scan"]], Request("energy", labels=["a very long label, " * 5]))
    figure.set_size_inches(3.4, 5)
    finishing.finish(figure, may_grow=False)
    finishing.laid_out(figure)
    assert figure.axes[0].get_position().width > 0.7


def test_results_share_the_users_axes_with_what_is_already_there(runs):
    figure = Figure()
    axes, other = figure.subplots(1, 2)
    axes.plot([1, 2], [0.3, 0.2], label="mine")
    axes.set_title("kept")
    assert runs["scan"].plot("plaquette", axes, temperature=1, label="_a $b$", sigmas=1) is axes
    runs["exact"].plot("plaquette", ax=axes, temperature="2")
    assert legend_of(axes)[:2] == ["mine", r"_a \$b\$"] and legend_of(axes)[-1] == "exact"
    assert axes.get_title() == "kept" and figure.axes == [axes, other] and not other.has_data()
    assert len({bars.lines[0].get_color() for bars in axes.containers}) == 2
    heights = np.concatenate([np.ptp(np.array(bars.lines[2][0].get_segments())[:, :, 1], axis=1)
                              for bars in axes.containers if bars.has_yerr])
    assert_close(sorted(heights), sorted(2 * runs["scan"]["plaquette"].sigma[::2]))


def test_shared_axes_say_only_what_holds_for_every_series(runs):
    axes = runs["scan"].plot("plaquette", temperature=1, sigmas=1)
    runs["scan"].plot("electric", axes, temperature=2)
    title = axes.get_title().replace("\n", " ")
    assert "bars are $1\\sigma$" in title and "$T$" not in title and "Hamiltonian" in title
    first, second = legend_of(axes)[:2]
    assert "$T$ = 1" in first and "plaquette" in first and "$T$ = 2" in second and "j(j+1)" in second
    assert "plaquette" in axes.get_ylabel() and "j(j+1)" in axes.get_ylabel()
    heights = np.ptp(np.array(axes.containers[-1].lines[2][0].get_segments())[:, :, 1], axis=1)
    assert np.isclose(2 * runs["scan"]["electric"].sigma, heights[0]).any()


def test_the_users_labels_and_colours_stay_their_own(runs):
    axes = Figure().subplots()
    axes.set(xlabel="x", ylabel="y")
    axes.plot([1, 2], [0.3, 0.2])
    for temperature in (1, 2):
        runs["scan"].plot("plaquette", axes, temperature=temperature, **{"title": ""} if temperature == 1 else {})
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_title()) == ("x", "y", "")
    assert style.COLOURS[0] not in [bars.lines[0].get_color() for bars in axes.containers]


def test_a_marker_with_a_tall_bar_stays_in_view(runs):
    run = package.load(runs["scan"].path)
    run["plaquette"].mean[0], run["plaquette"].sigma[0] = -1, 5
    axes = drawn(run, observable="plaquette").axes[0]
    assert -3 < axes.get_ylim()[0] < -1


def test_a_line_follows_the_axis(runs):
    axes = runs["spectra"].plot("dispersion", linestyle="-", cutoff=1, g2=3)
    lines = [line.get_xdata() for line in axes.get_lines() if line.get_linestyle() == "-" and len(line.get_xdata())]
    assert len(lines) == 1 and list(lines[0]) == sorted(lines[0])


def test_exact_forces_are_a_line_that_hides_no_marker(runs):
    axes = runs["spectra"].plot("potential", cutoff=1, g2=3)
    assert [bars.lines[0].get_marker() for bars in axes.containers] == ["."]


def names_under_the_markers(axes):
    names = {place: label.get_text() for place, label in zip(axes.get_xticks(), axes.get_xticklabels())}
    return [names[place] for bars in axes.containers for place in bars.lines[0].get_xdata()]


def test_a_later_lattice_keeps_the_momenta_of_an_earlier_one():
    small, large = (package.exact(lattice=size, cutoff="1/2", g2=2, dispersion=True) for size in ("2x2", "4x2"))
    alone = [names_under_the_markers(run.plot("dispersion")) for run in (small, large)]
    assert names_under_the_markers(large.plot("dispersion", small.plot("dispersion"))) == alone[0] + alone[1]


def test_a_later_run_keeps_the_cutoffs_of_an_earlier_one(runs):
    higher = package.exact(lattice="2x2", cutoff="3/2,2", g2=1.5)
    axes = runs["cutoffs"].plot("energy", higher.plot("energy"))
    measured = np.array(["1/2", "1", "none"])[np.isfinite(runs["cutoffs"]["energy"].mean)]
    assert sorted(names_under_the_markers(axes)) == sorted(["3/2", "2", *measured]) and "none" in measured
    assert [label.get_text() for label in axes.get_xticklabels()] == ["1/2", "1", "3/2", "2", "none"]
    with pytest.raises(ValueError, match="draw the run with no cut-off last"):
        higher.plot("energy", runs["cutoffs"].plot("energy"))


@pytest.mark.parametrize("field, spoilt", [("sigma", 10.0), ("mean", np.nan)])
def test_a_tall_bar_or_a_lost_point_does_not_hide_a_later_series(runs, field, spoilt):
    first = package.load(runs["scan"].path)
    getattr(first["plaquette"], field)[0] = spoilt
    axes = runs["exact"].plot("energy", first.plot("plaquette", temperature=1), temperature=1)
    assert runs["exact"]["energy"].mean[::2].max() < axes.get_ylim()[1]


@pytest.mark.parametrize("run, name", [
    ("spectra", "levels"), ("spectra", "entropy_evolution"), ("spectra", "renyi_entropy"), ("cutoffs", "dispersion"),
    ("cutoffs", "energy_by_step"), ("cutoffs", "truncation_shift"), ("wilson", "potential"), ("wilson", None)])
def test_every_kind_of_figure_goes_on_new_axes(runs, run, name):
    axes = runs[run].plot(name)
    assert len(markers_of(axes)) and axes.get_xlabel() and axes.get_ylabel() and len(axes.figure.axes) == 1


def test_a_mistake_in_plot_is_named(runs):
    with pytest.raises(TypeError, match="no option 'colour'"):
        runs["scan"].plot("energy", colour="red")
    with pytest.raises(ValueError, match="choose one"):
        runs["scan"].plot("electric_map", Figure().subplots())


@pytest.mark.parametrize("mean, sigma, text", [
    (0.77812, 0.00194, "0.7781(19)"), (1.0, 0.0996, "1.00(10)"), (-12.34, 4.56, "-12.3(46)"), (0, 0.02, "0.000(20)"),
    (12345.6, 567, "1.235(57)e4"), (1.234e-7, 5.6e-9, "1.234(56)e-7"), (0.001, 0.5, "0.00(50)"),
    (1 / 3, 0, "0.3333333333")])
def test_a_bracket_has_two_digits_of_sigma(mean, sigma, text):
    assert bracketed(mean, sigma) == text


@pytest.mark.parametrize("name", COMMANDS)
def test_the_program_and_python_write_the_same_latex(runs, name):
    run = runs[name]
    assert dualym(["summary", run.path, "--format", "latex"]).stdout == run.to_latex()
    for one in [own for own in run if run[own].mean[0].size][::3]:
        assert dualym(["summary", run.path, "--format", "latex", "--observable", one]).stdout == run.to_latex(one)


def test_latex_has_the_values_and_marks_their_warnings(runs):
    run = runs["cutoffs"]
    text = run.to_latex("energy", "truncation_shift")
    assert f"${bracketed(run['energy'].mean[0], run['energy'].sigma[0])}$" in text and "& reference" in text
    assert text.count(r"\dagger") == 1 + sum(map(bool, run.warnings)) > 1


def test_every_table_marks_the_upper_bounds(runs):
    run = runs["cutoffs"]
    count = int(((run["dispersion_is_bound"].mean != 0) & np.isfinite(run["dispersion"].mean)).sum())
    assert count > 0 and run.to_latex("dispersion").count(r"$\le ") == run._repr_html_().count("≤") == count
    assert "dispersion_is_bound" in dualym(["summary", run.path, "--observable", "dispersion"]).stdout


def test_latex_of_several_files_names_each(runs):
    text = dualym(["summary", runs["scan"].path, runs["exact"].path, "--format", "latex"]).stdout
    assert f"% {runs['scan'].path}\n" in text and f"% {runs['exact'].path}\n" in text


def test_a_notebook_shows_the_table_and_the_warnings_as_text(runs):
    run = package.load(shutil.copy(runs["cutoffs"].path, "<b>&.h5"))
    page = run._repr_html_()
    assert "&lt;b&gt;&amp;.h5" in page and "<b>&" not in page
    assert bracketed(run["energy"].mean[0], run["energy"].sigma[0]) in page
    assert page.count("<li>") == sum(map(len, run.warnings)) > 0


@pytest.mark.filterwarnings("ignore::dualym.FitWarning")
def test_a_bad_fit_names_one_that_works():
    dualym(f"run --lattice 10x4 --cutoff 1/2 --g2 1 --polyakov 4 {SHORT.replace('300', '1500')}")
    advice = re.search(r"bad-fit.*; (--r-min.*) \(in Python, (.*)\) fits", tool("fit", "dualym.h5").stderr)
    assert "bad-fit" not in tool("fit", f"dualym.h5 {advice[1]}").stderr
    run = package.load("dualym.h5")
    tension = eval(f"run.fit_potential(0, {advice[2]})").mean["string_tension"]
    assert abs(tension - run["force"].mean[0, -1]) < 0.02
    assert "fits if you leave out --coulomb" in tool("fit", "dualym.h5 --coulomb 0").stderr


@pytest.mark.filterwarnings("ignore::dualym.FitWarning")
def test_no_fit_on_a_chain_is_wrong_in_silence():
    """The force falls to its limit exponentially there, which neither ln r nor 1 / r does."""
    model = dict(cutoff="1/2", g2=1.5, boundary="open")
    truth = package.exact(lattice="14x2", polyakov=9, **model)["force"].mean[0, -1]
    run = package.run("a.h5", lattice="12x2", polyakov=5, sweeps=1000, replicas=4, seed=2, **model)
    assert [one.code for one in run.fit_potential(0).warnings][-1] == "extrapolated"
    for r_min in (1, 2, 3):
        for form in ({}, {"luscher": True}, {"coulomb": 0}):
            fit = run.fit_potential(0, r_min=r_min, **form)
            assert fit.warnings or abs(fit.mean["string_tension"] - truth) < 4 * fit.sigma["string_tension"] < 0.03


def test_many_warnings_are_grouped_by_what_to_do():
    dualym("run --lattice 4x4 --cutoff 1/2,1 --g2 0.7,1.3,2 --sweeps 100 --thermalization 50 --replicas 2 --seed 1")
    log = dualym("summary dualym.h5")
    lines = re.findall("] warning: (.*)", log.stderr)
    assert lines[0].startswith("go on with 'dualym run --output dualym.h5") and len(lines) <= 6
    assert not any("vacuum" in line or "warm" in line for line in lines) and any("no-signal" in line for line in lines)
    in_full = dualym(re.search("'dualym (summary [^']* --warnings)'", log.stderr)[1]).stdout
    assert in_full.count("\n") == 1 + sum(map(len, package.load("dualym.h5").warnings)) > 9


def test_axes_that_were_drawn_on_are_freed(runs):
    axes = runs["scan"].plot("plaquette", ax=Figure().subplots())
    assert axes.get_legend() is not None
    watcher = weakref.ref(axes)
    del axes
    gc.collect()
    assert watcher() is None


def test_a_grey_series_is_no_remark(runs):
    axes = runs["scan"].plot("plaquette", ax=Figure().subplots(), color="0.4", temperature=1.0)
    runs["scan"].plot("plaquette", ax=axes, temperature=2.0)
    assert [text.get_text()[-1] for text in axes.get_legend().get_texts()][:2] == ["1", "2"]
