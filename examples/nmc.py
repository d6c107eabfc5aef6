"""Nickel, manganese and cobalt precipitating together: three components and a feed that changes.

The numbers are illustrative, not fitted to an experiment.
"""

import emom

nickel = emom.Component(0.8, feed=[emom.Feed(0, 4, 0.8), emom.Feed(4, 8, 0.4)])
manganese = emom.Component(0.1, solubility=0.05, feed=[emom.Feed(0, 4, 0.1), emom.Feed(4, 8, 0.4)])
cobalt = emom.Component(0.1, feed=[emom.Feed(0, 8, 0.1)])
seeds = emom.Spheres(0.05, emom.Lognormal(1.0, 0.1), fractions=[0.8, 0.1, 0.1])
problem = emom.Problem([nickel, manganese, cobalt], emom.PowerLaw([1.0, 0.6, 0.9], size_exponent=0), seeds)
solution = emom.solve(problem, 10.0)

print("radius    Ni    Mn    Co")
for radius, fractions in zip(*solution.radial_composition(10.0, seed_radius=1.0, points=10), strict=True):
    print(f"{radius:6.2f}", *(f"{fraction:5.2f}" for fraction in fractions))

slopes = emom.sensitivities(problem, 1.0, moments=[[1]])
print("\nHow the mean radius at t = 1 responds")
for name, slope in zip(slopes.parameters, slopes.moments[0, 0] / seeds.number, strict=True):
    print(f"{name:18} {slope:7.3f}")
