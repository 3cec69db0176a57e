"""Gauge configurations, against a reader and a writer in NumPy that follow the formats' descriptions."""

import json
import os
import struct
import zlib
from functools import reduce
from pathlib import Path

import dualym as module
import numpy as np
import pytest
from program import assert_close, bins, codes, dualym, kill, refused, running, summary, wait_until

LINKS = "run --algorithm conventional --action wilson --cutoff none --beta 2.3 --seed 1 "
RUN = LINKS + "--lattice 2x4x6x4 --thermalization 5 --replicas 2 "


def random_field(extents=(2, 4, 6, 4)):
    """Indexed by t, z, y, x, the direction, the row and the column."""
    parts = np.random.default_rng(1).normal(size=(*extents[::-1], 4, 4)) + [2, 0, 0, 0]
    a, b = np.moveaxis((parts / np.linalg.norm(parts, axis=-1, keepdims=True)).view(complex), -1, 0)
    return np.stack([a, b, -b.conj(), a.conj()], -1).reshape(*a.shape, 2, 2)


def traces(field):
    def link(mu, step=None):
        return field[..., mu, :, :] if step is None else np.roll(field[..., mu, :, :], -1, 3 - step)

    def half_trace(matrices):
        return np.trace(matrices, axis1=-2, axis2=-1).real.mean() / 2

    plaquette = np.mean([half_trace(link(mu) @ link(nu, mu) @ (link(nu) @ link(mu, nu)).conj().swapaxes(-1, -2))
                         for mu in range(4) for nu in range(mu)])
    return [plaquette, half_trace(field), half_trace(reduce(np.matmul, link(3)))]


def nersc(field, dtype=">c16", rows=2, **changes):
    data = field[..., :rows, :].astype(dtype).tobytes()
    words = dict(DATATYPE="4D_SU2_GAUGE" + "_2x2" * (rows == 2), PLAQUETTE=traces(field)[0],
                 LINK_TRACE=traces(field)[1],
                 CHECKSUM=f"{np.frombuffer(data, dtype[0] + 'u4').sum(dtype='u4'):x}",
                 FLOATING_POINT=f"IEEE{4 * int(dtype[2:])}{'BIG' if dtype[0] == '>' else 'LITTLE'}",
                 **{f"DIMENSION_{mu + 1}": field.shape[3 - mu] for mu in range(4)})
    lines = "".join(f"{key} = {value}\n" for key, value in {**words, **changes}.items())
    return f"BEGIN_HEADER\n{lines}END_HEADER\n".encode() + data


def lime(kind, payload):
    return struct.pack(">IHHQ128s", 0x456789ab, 1, 0, len(payload), kind.encode()) + payload + bytes(-len(payload) % 8)


def scidac_sums(data, sites):
    crcs = [zlib.crc32(site.tobytes()) for site in np.frombuffer(data, "u1").reshape(sites, -1)]
    return [reduce(np.bitwise_xor, [(crc << r % n | crc >> 32 - r % n) & 0xFFFFFFFF for r, crc in enumerate(crcs)])
            for n in (29, 31)]


def ildg(field, dtype=">c16", group="su2gauge", flipped=0):
    data = field.astype(dtype).tobytes()
    extents = "".join(f"<l{name}> {extent} </l{name}>" for name, extent in zip("tzyx", field.shape))
    a, b = scidac_sums(data, np.prod(field.shape[:4]))
    form = f"<ildgFormat><field>{group}</field><precision>{4 * int(dtype[2:])}</precision>{extents}</ildgFormat>\0"
    sums = f"<scidacChecksum><suma>{a:x}</suma><sumb>{b ^ flipped:x}</sumb></scidacChecksum>"
    return lime("ildg-format", form.encode()) + lime("ildg-binary-data", data) + lime("scidac-checksum", sums.encode())


def inspected(*words):
    found = json.loads(dualym(["inspect", "--format", "json", *words]).stdout)
    return [[one[key] for key in ("plaquette", "link_trace", "polyakov_loop")] for one in found]


def test_every_kind_of_file_is_read():
    field = random_field()
    kinds = [nersc(field), nersc(field, "<c16", 1), ildg(field), ildg(field, group="su3gauge"), nersc(field, ">c8"),
             nersc(field, "<c8", FLOATING_POINT="IEEE32"), nersc(field, ">c8", 1, FLOATING_POINT="IEEE32"),
             ildg(field, ">c8"), nersc(field).replace(b"\n", b"\r\n", 11),
             lime("ildg-binary-data", field.astype(">c16").tobytes())]
    for number, content in enumerate(kinds):
        Path(str(number)).write_bytes(content)
    found = inspected(*map(str, range(len(kinds))), "--lattice", "2x4x6x4")
    assert_close(found, [traces(field)] * len(kinds), atol=1e-7)
    assert_close(found[:4], [traces(field)] * 4, atol=1e-14)
    assert "--lattice" in refused("inspect 9")


def test_a_wrong_file_is_refused_by_name():
    field = random_field()
    su3 = np.broadcast_to(np.eye(3), (*field.shape[:5], 3, 3))
    for content, named in (
            (nersc(field, CHECKSUM="1"), "checksum"), (nersc(field)[:-300] + bytes(300), "checksum"),
            (ildg(field, flipped=1), "checksum"), (nersc(field, PLAQUETTE=0.9), "plaquette"),
            (nersc(field, PLAQUETTE="nan"), "PLAQUETTE"), (nersc(field, LINK_TRACE=0), "link trace"),
            (nersc(field)[:-8], "size"), (nersc(field) + bytes(8), "size"), (ildg(field)[:9000], "size"),
            (nersc(field, **{f"DIMENSION_{mu}": 1000 for mu in range(1, 5)}), "size"),
            (nersc(field, DIMENSION_1=-2), "lattice"), (nersc(field, DATATYPE="4D_SU3_GAUGE"), "group"),
            (ildg(su3, group="su3gauge"), "group"), (nersc(2 * field), "group"), (ildg(field * np.nan), "group"),
            (b"", "empty"), (b"some text", "neither")):
        Path("wrong").write_bytes(content)
        assert named in refused("inspect wrong")
    Path("other").write_bytes(nersc(random_field((4, 2, 6, 4))))
    assert "lattice is 4x2x6x4, not 2x4x6x4" in refused(RUN + "--start-from other")
    assert not Path("dualym.h5").exists()


def test_an_export_has_the_checkpoints_links():
    dualym(RUN + "--sweeps 3")
    for name in ("a.nersc", "a.ildg"):
        dualym(f"export dualym.h5 --output {name} --replica 1")
    run = module.load("dualym.h5")
    field = run.links(0, 1).transpose(3, 2, 1, 0, 4, 5, 6)
    assert_close(traces(field)[0], run.bins["plain_plaquette/sum"][1, 2], atol=1e-8)
    data = field.astype(">c16").tobytes()
    assert Path("a.nersc").read_bytes().endswith(b"END_HEADER\n" + data)
    assert lime("ildg-binary-data", data) in Path("a.ildg").read_bytes()
    assert b"<suma>%08x</suma><sumb>%08x</sumb>" % tuple(scidac_sums(data, 192)) in Path("a.ildg").read_bytes()
    assert_close(inspected("a.nersc", "a.ildg"), [traces(field)] * 2, atol=1e-14)
    for options, named in (("a.ildg", "--overwrite"), ("b.h5", ".nersc"), ("b.ildg --replica 2", "0 to 1"),
                           ("b.ildg --beta 2", "2.3")):
        assert named in refused(f"export dualym.h5 --output {options}")


@pytest.mark.parametrize("algorithm", ["dual", "dual-summed"])
def test_a_checkpoints_foam_is_given_as_spins(algorithm):
    dualym(f"run --lattice 2x4x6x4 --beta 1.6 --algorithm {algorithm} --thermalization 50 --sweeps 1 --replicas 2 "
           "--seed 1")
    run = module.load("dualym.h5")
    assert run.spins(0, 1).shape == (2, 4, 6, 4, 6) and run.spins(0, 1).max() > 0
    assert_close(run.spins(0, 1).mean(), run.bins["spin/sum"][1, 0], rtol=1e-12)
    assert "conventional" in refused("export dualym.h5 --output a.nersc")


def saved(folder):
    return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def test_any_layout_starts_from_the_same_links_and_saves_the_same():
    Path("start").write_bytes(ildg(random_field()))
    run = LINKS + "--lattice 2x4x6x4 --thermalization 0 --replicas 2 --sweeps 4 --start-from start --save-every 2 "
    dualym(run + "--save-to alone")
    assert "shared-start" in codes(summary()[0]["warnings"]) & codes(module.load("dualym.h5").discard(0).warnings[0])
    for grid, ranks in (("1x1x3x1", 3), ("1x2x1x2", 4)):
        dualym(run + f"--save-to {grid} --output {grid}.h5 --grid {grid}", ranks)
        assert saved(grid) == saved("alone") and len(saved(grid)) == 4 and bins(f"{grid}.h5") == bins()
    dualym(run.replace("--start-from start", "--output cold.h5 --save-to alone"))
    assert len(saved("alone")) == 8 and saved("1x2x1x2").items() <= saved("alone").items() and bins("cold.h5") != bins()

    Path("start").write_bytes(nersc(random_field().conj()))
    assert "other links" in refused("run --sweeps 6" + " --replicas 3")
    os.remove("start")
    dualym("run --sweeps 6")
    assert len(saved("alone")) == 10


def test_the_saved_set_outlasts_kills():
    run = RUN + "--sweeps 600 --save-every 10 --save-format ildg --checkpoint-every 100ms --save-to "
    dualym(run + "unbroken --output unbroken.h5")
    for count in (15, 50):
        with running(run + "killed") as job:
            wait_until(lambda: len(list(Path("killed").glob("*.ildg"))) >= count)
            kill(job)
        inspected(*Path("killed").glob("*.ildg"))
    Path("elsewhere").mkdir()
    dualym("run --output ../dualym.h5", cwd="elsewhere")
    assert saved("killed") == saved("unbroken") and len(saved("killed")) == 120


def test_scidac_files_and_those_of_grid():
    field = random_field()
    plaquette, trace, _ = traces(field)
    data = lime("scidac-binary-data", field.astype(">c16").tobytes())
    dims = lime("scidac-private-file-xml", b"<scidacFile><dims>2 4 6 4 </dims></ScidacFile>")
    elements = "".join(f"<elem>{extent}</elem>" for extent in (2, 4, 6, 4))

    def grid(stated):
        text = f"<FieldMetaData><dimension>{elements}</dimension><plaquette>{stated}</plaquette></FieldMetaData>"
        return lime("grid-format", text.encode())

    def usqcd(stated):
        return lime("scidac-record-xml", f"<usqcdInfo><plaq>{stated}</plaq></usqcdInfo>".encode())

    for content in (dims + data, grid(plaquette) + data, grid(0) + usqcd(plaquette) + data,
                    nersc(field, DATATYPE="4D_SU3_GAUGE_3x3", LINK_TRACE=trace * 2 / 3)):
        Path("good").write_bytes(content)
        assert_close(inspected("good"), [traces(field)], atol=1e-14)
        assert ("nothing to check" in dualym("inspect good").stderr) == (content == dims + data)
        assert "not 4x2x6x4" in refused("inspect good --lattice 4x2x6x4")
    for content, named in ((grid(0.9) + data, "plaquette"), (dims + usqcd(0.9) + data, "plaquette"),
                           (nersc(field, DATATYPE="4D_SU2_GAUGE_SMALL"), "compressed")):
        Path("wrong").write_bytes(content)
        assert named in refused("inspect wrong")
    Path("bare").write_bytes(data)
    assert "whole matrices for 192 sites" in refused("inspect bare --lattice 2x4x6x8")


def test_our_ildg_files_tell_qio_of_their_two_colours():
    dualym(RUN + "--sweeps 1")
    dualym("export dualym.h5 --output a.ildg")
    content = Path("a.ildg").read_bytes()
    marks = (b"scidac-private-file-xml", b"scidac-file-xml", b"scidac-private-record-xml", b"QDP_D2_ColorMatrix",
             b"<colors>2<", b"<typesize>64<", b"<datacount>4<", b"scidac-record-xml", b"ildg-format")
    places = [content.index(mark) for mark in marks]
    assert places == sorted(places)


@pytest.mark.parametrize("fate", ["changed", "gone"])
def test_a_run_resumes_on_more_ranks_without_its_start_file(fate):
    Path("start").write_bytes(nersc(random_field()))
    dualym(RUN + "--start-from start --sweeps 20")
    Path("start").write_bytes(nersc(random_field()[::-1])) if fate == "changed" else os.remove("start")
    assert "start" in refused("run --replicas 3")
    assert "no replica is added" in dualym("run --target-error any", ranks=3).stderr
    assert summary()[0]["complete"] and summary()[0]["replicas"] == 2
