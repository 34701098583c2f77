"""Running compiled programs under Node, and reading what comes back.

`chains` and `process` run a program; `document` reads its result; `parts` and `pooling` turn the chains into
arrays; `statistics` and `diagnostics` measure them; `summary`, `text`, `plots` and `export` present them.
`posterior` is the face that users see.
"""
