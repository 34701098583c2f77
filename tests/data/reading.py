"""Read data as a program would, without compiling one."""

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.data import as_data
from ppl2js.data.inputs import Inputs, Need


def save(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def value_and_warnings(data, name, **need):
    inputs = on_deep_stack(lambda: Inputs(as_data(data), {name: Need(**need)}))
    return inputs.values[name], inputs.warnings.get(name, [])
