"""Find the variable that each name means, as WebPPL does.

    var n = 1; var f = function() { return n; };        var n1 = 1; var f = function() { return n1; };
    flip(); var n = 2; [f(), n]                    =>   flip(); var n2 = 2; [f(), n2]

A declaration makes a variable for its own stretch (see `stretches`) and those that follow, up to the end of
its arm of an `if`. Where that rule finds nothing, WebPPL fails, and the name means what it does in
JavaScript. So does every name in a file that WebPPL cannot compile (see `dialect`).

It adds to the tree: `binding` on a name, and `is_hoisted` on one that is read before any definition.
"""

from collections.abc import Collection

from ppl2js.base.source import Span
from ppl2js.frontend.webppl import vocabulary
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.steps import Binding
from ppl2js.frontend.webppl.stretches import Leak, Role, Use, Walk, visible


def find_variables(
    program: Node, packages: Collection[str], data: Collection[str], additions: list[Span]
) -> list[tuple[Span | None, str]]:
    """Resolves a `Program` that is provided these names. Gives the places where WebPPL has a defect."""
    walk = Walk(program, additions)
    finder = _Finder(walk, packages, data)
    finder.resolve(walk)
    return finder.defects


class _Finder:
    def __init__(self, walk: Walk, packages: Collection[str], data: Collection[str]) -> None:
        self.versions = walk.versions
        self.leaks = walk.leaks
        self.addition = walk.addition
        self.reported: set[Binding] = set()
        self.replaced: set[Binding] = set()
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
            use.node.binding = self.in_javascript(use) if self.addition(use.node) else self.meaning(use)
            if walk.additions:
                self.note_replacement(use)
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

    def in_javascript(self, use: Use) -> Binding | None:
        """JavaScript's variable. But a read is of the outer one if a break parts it from the declaration."""
        node = use.node
        for variable in visible(node.name, node.scope):
            function, versions = variable.scope.function, self.versions[variable]
            if not versions or function in use.as_in_javascript or variable in use.as_in_javascript:
                return self.whole(variable)
            is_closure = function is not node.scope.function
            if is_closure or versions[0].since <= use.number:
                if variable not in self.reported and self.scopes_differ(use, variable):
                    self.reported.add(variable)
                    message = f"`{node.name}` has JavaScript's scope and not WebPPL's"
                    reason = f"WebPPL lacks the syntax at {self.addition(node)}"
                    self.defects.append((node.span, f"{message}, because {reason}"))
                whole = self.whole(variable)
                return whole if versions[0].since <= use.number else self.ahead(use, whole, None)
            if not function.is_top_level and versions[0].breaks == node.breaks:
                return self.whole(variable)
            node.is_hoisted = True
        return None

    def scopes_differ(self, use: Use, variable: Binding) -> bool:
        """Whether WebPPL's rule would find a value, and perhaps not the one in JavaScript's variable."""
        is_closure = variable.scope.function is not use.node.scope.function
        seen = [each for each in self.versions[variable] if is_closure or each.since <= use.number]
        if any(each.reaches(use.stretch) for each in seen):
            return not seen[-1].reaches(use.stretch)
        outer = (
            each for other in visible(variable.name, variable.scope.parent) for each in self.versions[other]
        )
        return any(each.reaches(use.stretch) for each in outer) or self.is_built_in(use, Role.CALLEE)

    def note_replacement(self, use: Use) -> None:
        """A package's code reads a variable of its own, which a later file declares again."""
        node, binding = use.node, use.node.binding
        if not (binding and node.span and binding.scope.function.is_top_level and binding.definitions > 1):
            return
        variable = binding.scope.names[node.name]
        targets = [
            target
            for version in self.versions[variable]
            if binding in (variable, version.binding)
            for target in version.targets
        ]
        if binding in self.replaced or not any(each.span.source is node.span.source for each in targets):
            return
        last = targets[-1]
        if last.span.source is not node.span.source and (self.addition(node) or self.addition(last)):
            self.replaced.add(binding)
            self.defects.append(
                (last.span, f"this also replaces the `{node.name}` that is used at {node.span}")
            )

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
            reaching = [] if self.addition(use.node) else reaching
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
        elif leak.place.since <= use.number and not self.addition(node):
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
