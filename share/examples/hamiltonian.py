"""The plaquette of the truncated Hamiltonian on 6 x 6, beside the exact one on 3 x 3. It takes a few seconds."""

import dualym
from matplotlib.figure import Figure

model = {"cutoff": "1/2", "g2": [0.75, 1, 1.5, 2, 3]}
exact = dualym.exact("3x3.h5", lattice="3x3", overwrite=True, **model)
run = dualym.run("6x6.h5", lattice="6x6", replicas=2, thermalization=100, sweeps=1000, seed=1, **model)

figure = Figure()
axes = figure.subplots()
axes.plot(exact.couplings["g2"], exact["plaquette"].mean, "k+", label="3 x 3, exact")
axes.errorbar(run.couplings["g2"], run["plaquette"].mean, run["plaquette"].sigma, fmt="o", label="6 x 6, 1 sigma")
axes.set(xlabel="$g^2$", ylabel="plaquette")
axes.legend()
figure.savefig("hamiltonian.png")

for point in run.points:
    mean, sigma = dualym.derive(lambda large, small: large["energy_density"] - small["energy_density"],
                                (run, point), (exact, point))
    print(f"{run.parameters_of(point)}: the size moves the energy density by {mean:.4f} +- {sigma:.4f}",
          *run.warnings[point], sep="\n")
