"""Find the variable that each name means, as WebPPL does.

    var n = 1; var f = function() { return n; };        var n1 = 1; var f = function() { return n1; };
    flip(); var n = 2; [f(), n]                    =>   flip(); var n2 = 2; [f(), n2]

A declaration makes a variable for its own stretch (see `stretches`) and those that follow, up to the end of
its arm of an `if`. Where that rule finds nothing, WebPPL fails, and the name means what it does in
JavaScript. So does a name that is declared without a value, which WebPPL refuses.

It adds to the tree: `binding` on a name, and `is_hoisted` on one that is read before any definition.
"""

from collections.abc import Collection

from ppl2js.base.source import Span
from ppl2js.frontend.webppl import vocabulary
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.steps import Binding
from ppl2js.frontend.webppl.stretches import Leak, Role, Use, Walk, visible


def find_variables(
    program: Node, packages: Collection[str], data: Collection[str]
) -> list[tuple[Span | None, str]]:
    """Resolves a `Program` that is provided these names. Gives the places where WebPPL has a defect."""
    walk = Walk(program)
    finder = _Finder(walk, packages, data)
    finder.resolve(walk)
    return finder.defects


class _Finder:
    def __init__(self, walk: Walk, packages: Collection[str], data: Collection[str]) -> None:
        self.versions = walk.versions
        self.leaks = walk.leaks
        self.packages = packages
        self.outside = {*packages, *data, *vocabulary.all_names()} if walk.leaks else set()
        self.defects: list[tuple[Span | None, str]] = []

    def resolve(self, walk: Walk) -> None:
        for variable in walk.bare:
            self.versions[variable].clear()
        for variable, versions in self.versions.items():
            for version in versions if len(versions) > 1 and variable.definitions > 1 else ():
                version.binding = Binding(variable.name, variable.scope, definitions=len(version.targets))
                for target in version.targets:
                    target.binding = version.binding
        for use in walk.uses:
            use.node.binding = self.meaning(use)
            if self.leaks:
                self.follow_leaks(use)

    def meaning(self, use: Use) -> Binding | None:
        node = use.node
        variables = list(visible(node.name, node.scope))
        for variable in variables:
            function, versions = variable.scope.function, self.versions[variable]
            if not versions or function in use.as_in_javascript or variable in use.as_in_javascript:
                return self.whole(variable)
            reaching = [version for version in versions if version.reaches(use.stretch)]
            if not reaching:
                continue
            binding, previous = reaching[-1].binding, reaching[-2].binding if reaching[1:] else None
            if reaching[-1].since <= use.number:
                return binding
            if function is not node.scope.function:
                return self.ahead(use, binding, previous)
            if versions[0].since <= use.number:
                message = f"WebPPL loses the value of `{node.name}` here, because it is declared again"
                self.defects.append((node.span, f"{message}; ppl2js keeps it"))
                return previous or self.whole(variable)
            if not function.is_top_level:
                return binding
        return self.extended_meaning(use, variables)

    def extended_meaning(self, use: Use, variables: list[Binding]) -> Binding | None:
        """For a name that no stretch has. `None` is whatever it means outside the program."""
        for variable in variables:
            if self.versions[variable][0].since <= use.number:
                return None if self.is_built_in(use, Role.CALLEE) else self.whole(variable)
            if variable.scope.function is use.node.scope.function:
                use.node.is_hoisted = True
            elif not self.is_built_in(use, Role.CALLEE, Role.ARGUMENT):
                return self.ahead(use, self.whole(variable), None)
        return None

    def is_built_in(self, use: Use, *roles_of_functions: Role) -> bool:
        """Whether WebPPL finds one of its own definitions for the name, and one that suits this use."""
        name = use.node.name
        if name in self.packages or name in vocabulary.NAMESPACES:
            return use.role is Role.OWNER
        return use.role in roles_of_functions and name in vocabulary.webppl_functions()

    def whole(self, variable: Binding) -> Binding:
        """JavaScript's variable, which every declaration of the name changes."""
        for version in self.versions[variable]:
            if version.binding is not variable:
                version.binding.whole = variable
        return variable

    def ahead(self, use: Use, binding: Binding, previous: Binding | None) -> Binding:
        """A closure that is made before the definition may also be called before it."""
        if binding.outer is None:
            outer = binding.outer = make_node("Identifier", name=binding.name, span=use.node.span)
            outer.scope, outer.is_hoisted = binding.scope, True
            enclosing = next(visible(binding.name, binding.scope.parent), None)
            versions = self.versions[enclosing] if enclosing else []
            reaching = [version.binding for version in versions if version.reaches(use.stretch)]
            outer.binding = previous or (reaching[-1] if reaching else enclosing and self.whole(enclosing))
        return binding

    def follow_leaks(self, use: Use) -> None:
        """A leak gives a meaning to a name that has none. It does not take one away, as it does in WebPPL."""
        node, leak = use.node, self.leak_at(use)
        if leak is None:
            return
        if node.binding is None and node.name not in self.outside:
            node.binding = leak.place.binding
            if node.binding not in leak.source.binding.leaks:
                leak.source.binding.leaks.append(node.binding)
        elif leak.place.since <= use.number:
            message = f"WebPPL may let this `{node.name}` overwrite the one outside its function"
            self.defects.append((leak.source.targets[0].span, f"{message}; ppl2js does not"))

    def leak_at(self, use: Use) -> Leak | None:
        """The latest leak that reaches the use, unless the variable that it means is declared after that."""
        binding, scope = use.node.binding, use.node.scope
        while scope is not None:
            leaks = self.leaks.get(scope.function, {}).get(use.node.name, ())
            leak = next((each for each in reversed(leaks) if each.place.reaches(use.stretch)), None)
            if binding and binding.scope.function is scope.function:
                versions = self.versions[binding.scope.names[use.node.name]]
                declared = max((each.stretch for each in versions if each.binding is binding), default=None)
                return leak if leak and declared is not None and declared <= leak.place.stretch else None
            if leak:
                return leak
            scope = scope.parent
        return None
