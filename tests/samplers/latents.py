"""Random expressions that draw one latent, each with its exact law.

An expression may mention the model's switches, `d` (the record of its datum) and `previous` (the latent
before it). Laws and chances are functions of the switches' values. A switch may change the parameters, the
family or the order of values at a site, but only for a lone latent does it choose between sites: no chain
that moves one draw at a time could renew eight pinned latents at once.
"""

import re
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from tests.samplers import grid
from tests.samplers.code import CHOOSE, DRAW, FLIP, LET, RETURN, Code, literal

PARAMETERS = {
    "Gaussian": ("mu", "sigma"),
    "Uniform": ("a", "b"),
    "Exponential": ("a",),
    "Gamma": ("shape", "scale"),
    "Beta": ("a", "b"),
    "Laplace": ("location", "scale"),
    "Cauchy": ("location", "scale"),
    "Poisson": ("mu",),
}
ATOMS = (0.0, 0.0, 0.5, -0.5, 1.0)

SHARED_HELPERS = Code(
    "var maker = function(dist) { return function() { return sample(dist); }; };\n"
    "var either = function(test, yes, no) { return test ? yes() : no(); };\n",
    "let maker = lam dist. lam. assume dist in\n"
    "let either = lam test. lam yes. lam no. if test then yes () else no () in\n",
)


class Known(NamedTuple):
    code: Code
    given: Callable
    """From the switches' values to a law or, for a test, to the chance that it holds."""


def mix(template, test, yes, no, *more):
    def given(switches):
        chance = test.given(switches)
        return chance * yes.given(switches) + (1 - chance) * no.given(switches)

    return Known(template(test.code, yes.code, no.code, *more), given)


def fixed(code, value):
    return Known(code, lambda _: value)


def constructor(name, *parameters):
    fields = ", ".join(f"{label}: ${i}" for i, label in enumerate(PARAMETERS[name]))
    arguments = " ".join(f"${i}" for i in range(len(parameters)))
    return Code(f"{name}({{{fields}}})", f"({name} {arguments})")(*parameters)


def distribution(name, *parameters):
    return fixed(constructor(name, *parameters), grid.family(name, *parameters))


class Latents:
    """Collects the definitions that its expressions need, and the names of the features that they have."""

    def __init__(self, random, language, switches, favoured):
        self.random, self.language, self.switches = random, language, switches
        self.outside, self.inside = [SHARED_HELPERS], []
        self.inner_names = [f"s{i}" for i in range(switches)]
        self.features, self.favoured = set(), favoured
        self.serial = count()

    def pick(self, **weights):
        """A favoured name, if there is one. A name that starts with `w_` is for WebPPL alone."""
        names = [name for name in weights if self.language == "webppl" or not name.startswith("w_")]
        names = [name for name in names if weights[name] > 0]
        names = [name for name in names if name.removeprefix("w_") in self.favoured] or names
        (name,) = self.random.choices(names, [weights[name] for name in names])
        self.features.add(name.removeprefix("w_"))
        return name.removeprefix("w_")

    def number(self, low, high):
        return round(self.random.uniform(low, high), 2) + 0.0

    def name(self, stem):
        return f"{stem}{next(self.serial)}"

    def define(self, stem, value, *, inside=False):
        """At the top level if it can stand there, but now and then in the model all the same."""
        name = self.name(stem)
        needs_model = not set(self.inner_names).isdisjoint(re.findall(r"\w+", value.webppl))
        if inside or needs_model or self.random.random() < 0.3:
            self.inner_names.append(name)
            self.inside.append(LET(name, value))
        else:
            self.outside.append(LET(name, value))
        return name

    def call_of(self, body):
        """A call of a new function with this body."""
        if self.random.random() >= 0.7:
            # Without parameters, because WebPPL miscompiles `(function(x) { ... })(x)`.
            return Code("(function() {\n$0\n})()", "((lam.\n$0) ())")(body)
        function = Code("function(d, previous) {\n$0\n}", "(lam d. lam previous.\n$0)")(body)
        return Code("$0(d, previous)", "($0 d previous)")(self.define("helper", function))

    # Tests

    def switch(self):
        index = self.random.randrange(self.switches)
        return Known(Code("s$0", "s$0")(index), lambda switches: float(switches[index]))

    def coin(self, chance):
        return fixed(FLIP(chance), chance)

    def test(self, depth=1):
        chance = self.number(0.3, 0.7)
        match self.pick(coin=6, swayed_coin=2, threshold=1, short_circuit=3 * depth, w_strings=0.3):
            case "coin":
                return self.coin(chance)
            case "swayed_coin":
                yes, no = (fixed(each, each) for each in (chance, round(0.2 + 0.6 * (1 - chance), 2)))
                swayed = mix(CHOOSE, self.switch(), yes, no)
                return Known(FLIP(swayed.code), swayed.given)
            case "threshold":
                return fixed(
                    Code("(uniform(0, 1) < $0)", "(ltf (assume (Uniform 0. 1.)) $0)")(chance), chance
                )
            case "strings":
                return fixed(Code("('\U0001f600' === '\\uD83D\\uDE00' && $0)", "")(FLIP(chance)), chance)
        first, second = self.test(0), self.test(0)
        if self.random.random() < 0.5:
            return mix(Code("($0 && $1)", "(if $0 then $1 else false)"), first, second, fixed("", 0))
        return mix(Code("($0 || $2)", "(if $0 then true else $2)"), first, fixed("", 1), second)

    def selector(self):
        """A test for what leaves the site the same."""
        return self.switch() if self.pick(by_switch=2, by_coin=1) == "by_switch" else self.test(0)

    # Distributions

    def ordinary(self):
        """A family's name and parameters."""
        number = self.number
        match self.pick(Gaussian=6, Uniform=1, Exponential=1, Gamma=1, Beta=0.5, w_Laplace=1, w_Cauchy=0.7):
            case "Uniform":
                return "Uniform", number(-2.5, -1), number(1, 2.5)
            case "Exponential":
                return "Exponential", number(0.6, 1.2)
            case "Gamma":
                return "Gamma", number(1.2, 3), number(0.5, 0.9)
            case "Beta":
                return "Beta", number(1, 2), number(1, 2)
            case name:
                return name, number(-0.5, 0.5), number(0.6, 0.9) if name == "Cauchy" else number(1, 1.6)

    def small(self):
        """Two laws of one family, both of which often round to an end of their support."""
        shape = self.random.choice((0.0005, 0.001, 0.01))
        if self.random.random() < 0.4:
            return [("Gamma", each, 1.0) for each in (shape, 2 * shape)]
        other = self.random.choice((None, 1.0))
        return [("Beta", other or each, each) for each in (shape, 2 * shape)]

    def shifted(self):
        """A distribution whose first parameter depends on an earlier draw."""
        name, first, *rest = self.ordinary()
        second, test = round(first + 0.3, 2), self.selector()
        both = mix(CHOOSE, test, distribution(name, first, *rest), distribution(name, second, *rest))
        return Known(constructor(name, CHOOSE(test.code, first, second), *rest), both.given)

    def whole_line(self):
        name = self.pick(Gaussian=2, w_Laplace=2, Uniform=2)
        if name == "Uniform":
            return distribution(name, self.number(-3, -2.5), self.number(2.5, 3))
        return distribution(name, self.number(-0.3, 0.3), self.number(1.2, 1.6))

    # Latents

    def draw(self):
        kind = self.pick(
            plain=4,
            shifted=2,
            random_family=2,
            w_random_measure=0.7,
            small_shape=1.5,
            kernel=1.5,
            kernel_or_prior=1.5,
            w_guide=1.5,
            w_small_guide=0.7,
            maker=1.5,
            random_closure=1,
            categorical=2,
        )
        return getattr(self, f"_{kind}")()

    def _drawn(self, dist, template=DRAW, *more):
        return Known(template(dist.code, *more), dist.given)

    def _plain(self):
        name, *parameters = self.ordinary()
        dist = distribution(name, *parameters)
        short = f"{name.lower()}({', '.join(map(str, parameters))})"
        return self._drawn(dist, Code(self.random.choice((short, DRAW.webppl)), DRAW.coreppl))

    def _shifted(self):
        return self._drawn(self.shifted())

    def _random_family(self):
        return self._drawn(mix(CHOOSE, self.selector(), self.whole_line(), self.whole_line()))

    def _random_measure(self):
        """A mass must never be weighed against a density."""
        return self._drawn(mix(CHOOSE, self.test(0), distribution("Poisson", 0.8), self.whole_line()))

    def _small_shape(self):
        return self._drawn(mix(CHOOSE, self.switch(), *(distribution(*each) for each in self.small())))

    def _kernel(self):
        template = Code(
            "sample($0, {driftKernel: function(from) { return $1; }})", "(assumeDrift $0 (lam from. $1))"
        )
        return self._drawn(
            self.whole_line(), template, constructor("Gaussian", "from", self.number(0.5, 0.9))
        )

    def _kernel_or_prior(self):
        """The kernel changes its nature in the middle of the posterior."""
        dist = self.whole_line()
        if self.pick(shared_prior=2, own_prior=1) == "shared_prior":
            # The compiler cannot see through this, so the kernel gives the very object that was drawn from.
            priors = self.define("priors", literal([dist.code] * 2))
            dist = Known(Code("$0[d.key % 2]", "get $0 (modi d.key 2)")(priors), dist.given)
        body = Code(
            "var prior = $0;\nreturn sample(prior, {driftKernel: function(from) { return $1; }});",
            "let prior = $0 in assumeDrift prior (lam from. $1)",
        )
        above = Code("from > d.y", "gtf from d.y")
        kernel = CHOOSE(above, "prior", constructor("Gaussian", "from", self.number(0.2, 0.35)))
        return Known(self.call_of(body(dist.code, kernel)), dist.given)

    def _guided(self, dist, guide):
        return self._drawn(dist, Code("sample($0, {guide: function() { return $1; }})", ""), guide)

    def _guide(self):
        mu, sigma = self.number(-0.5, 0.5), self.number(1, 1.5)
        guide = constructor("Gaussian", Code("0.3 * d.y", ""), round(1.2 * sigma, 2))
        return self._guided(distribution("Gaussian", mu, sigma), guide)

    def _small_guide(self):
        name, *parameters = self.small()[1]
        guide = constructor(name, *(each if each == 1 else round(0.7 * each, 6) for each in parameters))
        return self._guided(distribution(name, *parameters), guide)

    def _closure(self, dist):
        return Known(self.define("made", Code("maker($0)", "maker $0")(dist.code)), dist.given)

    def _maker(self):
        return self._drawn(self._closure(distribution(*self.ordinary())), Code("$0()", "($0 ())"))

    def _random_closure(self):
        closures = [self._closure(self.whole_line()) for _ in range(2)]
        return self._drawn(mix(CHOOSE, self.selector(), *closures), Code("$0()", "($0 ())"))

    def _categorical(self):
        """CorePPL draws positions, so there it is the chances that change places."""
        values, chances = self.random.sample((-1.0, 0.0, 1.0, 2.0), 3), [0.4, 0.35, 0.25]
        orders = values, values[1:] + values[:1]
        laws = [sum(p * grid.atom(v) for p, v in zip(chances, order, strict=True)) for order in orders]
        template = Code(
            self.random.choice(("categorical({ps: $3, vs: $0 ? $1 : $2})", "categorical($3, $0 ? $1 : $2)")),
            "(get $1 (assume (Categorical (if $0 then $3 else $4))))",
        )
        yes, no = map(fixed, orders, laws)
        return mix(template, self.selector(), yes, no, chances, chances[-1:] + chances[:-1])

    def constant(self):
        value = self.random.choice(ATOMS)
        return fixed(value, grid.atom(value))

    def arms(self, depth, sticky):
        """For a branch: something that draws, and something that may not."""
        if sticky:
            other = fixed("previous", grid.stay())
        else:
            other = self.constant() if self.pick(spike=3, two_slabs=2) == "spike" else self.latent(0)
        return self.random.sample([self.latent(depth - 1), other], 2)

    def latent(self, depth, *, sticky=False, test=None):
        """A `sticky` one may copy the latent before it."""
        if depth == 0:
            return self.draw()
        test = test or self.test()
        yes, no = self.arms(depth, sticky)
        match self.pick(branch=5, early_return=2, nested_return=2.5, thunks=1, default_value=1):
            case "branch":
                return mix(CHOOSE, test, yes, no)
            case "thunks":
                thunks = "either($0, function() { return $1; }, function() { return $2; })"
                return mix(Code(thunks, "(either $0 (lam. $1) (lam. $2))"), test, yes, no)
            case "default_value":
                template = Code(
                    "var found = $0 && [$1];\nreturn found ? found[0] : $2;",
                    "let found = if $0 then Some $1 else None () in match found with Some v then v else $2",
                )
                body = mix(template, test, yes, no)
            case "early_return":
                body = mix(Code("if ($0) return $1;\nreturn $2;", "if $0 then $1 else $2"), test, yes, no)
            case _:
                body = self.nested_return(test, *(Known(RETURN(each.code), each.given) for each in (yes, no)))
        return Known(self.call_of(body.code), body.given)

    def nested_return(self, outer, leaving, rest):
        """Two paths lead to `rest`. Both it and `leaving` are statements that return."""
        inner = self.coin(self.number(0.5, 0.8))
        both = Known(outer.code, lambda switches: outer.given(switches) * inner.given(switches))
        template = Code("if ($0) { if ($3) { $1 } }\n$2", "if (if $0 then $3 else false) then ($1) else\n$2")
        return mix(template, both, leaving, rest, inner.code)
