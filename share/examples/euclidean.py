"""The free energy of an electric flux against beta, and a string tension from two areas. It takes a few seconds."""

import math

import dualym
from matplotlib.figure import Figure

options = {"action": "wilson", "beta": [1.0, 1.2, 1.4], "electric_flux": True, "replicas": 2, "thermalization": 20,
           "sweeps": 200, "seed": 1}
short = dualym.run("4x4x4x4.h5", lattice=4, **options)
long = dualym.run("6x4x4x4.h5", lattice=(6, 4, 4, 4), **options)

# The plane 01 has 8 plaquettes more on the longer lattice, and as many places.
tensions = [dualym.derive(lambda a, b: (a["electric_flux"][0] - b["electric_flux"][0]) / 8,
                          (long, point), (short, point))
            for point in short.points]

figure = Figure()
axes = figure.subplots()
axes.errorbar(short.beta, *zip(*tensions), fmt="o", label="electric flux, 1 sigma")
axes.plot(short.beta, [-math.log(beta / 4) for beta in short.beta], "k:", label=r"$-\ln(\beta / 4)$")
axes.set(xlabel=r"$\beta$", ylabel="string tension")
axes.legend()
figure.savefig("euclidean.png")
print(short, long, sep="\n")
