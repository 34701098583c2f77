"""The distributions whose draws and scores the compiler fuses, and what each language calls them.

The rest (`Categorical` over values, `Mixture`, the tensor families) are plain runtime objects.
"""

from typing import NamedTuple

from ppl2js.ir.terms import Family


class Row(NamedTuple):
    family: Family
    coreppl: str | None
    """The constructor's name and type."""
    webppl: str | None
    """The constructor's name and parameter names, in the order of the runtime's parameters."""


def _real(name: str) -> Family:
    return Family(name, numeric=True)


def _over_indices(name: str) -> Family:
    return Family(name, scalar=False)


def _vector(name: str) -> Family:
    return Family(name, scalar=False, vector=True)


DISTRIBUTIONS = (
    Row(Family("Bernoulli"), "Bernoulli : Float -> Dist Bool", "Bernoulli p"),
    Row(_real("Beta"), None, "Beta a b"),
    Row(Family("Binomial"), "Binomial : Int -> Float -> Dist Int", "Binomial n p"),
    Row(_real("Cauchy"), None, "Cauchy location scale"),
    Row(_real("Chi2"), "Chi2 : Int -> Dist Float", None),
    Row(_real("ClosedBeta"), "Beta : Float -> Float -> Dist Float", None),
    Row(_over_indices("Discrete"), None, "Discrete ps"),
    Row(_real("Exponential"), "Exponential : Float -> Dist Float", "Exponential a"),
    Row(_real("Gamma"), "Gamma : Float -> Float -> Dist Float", "Gamma shape scale"),
    Row(_real("Gaussian"), "Gaussian : Float -> Float -> Dist Float", "Gaussian mu sigma"),
    Row(Family("Geometric"), "Geometric : Float -> Dist Int", None),
    Row(_real("Laplace"), None, "Laplace location scale"),
    Row(_real("LogNormal"), None, "LogNormal mu sigma"),
    Row(Family("Poisson"), "Poisson : Float -> Dist Int", "Poisson mu"),
    Row(Family("RandomInteger"), None, "RandomInteger n"),
    Row(_real("Reciprocal"), "Reciprocal : Float -> Float -> Dist Float", None),
    Row(_over_indices("SeqCategorical"), "Categorical : [Float] -> Dist Int", None),
    Row(_vector("SeqDirichlet"), "Dirichlet : [Float] -> Dist [Float]", None),
    Row(_vector("SeqMultinomial"), "Multinomial : Int -> [Float] -> Dist [Int]", None),
    Row(_real("Uniform"), "Uniform : Float -> Float -> Dist Float", "Uniform a b"),
    Row(Family("UniformDiscrete"), "UniformDiscrete : Int -> Int -> Dist Int", None),
)
