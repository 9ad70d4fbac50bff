"""Scores of a plan, from its exported files alone. They share no code with the planners or their simulator.

The model is a mass balance. At constant powder feed, a laser-on move lays
spacing x layer height x (nominal speed / its speed) of volume per millimetre. That volume and
the volume wanted are both blurred by a Gaussian of sigma = spacing / 2, and then compared.
"""
