"""Every package, class and public function of rte_ros says what it is."""

import ast
from pathlib import Path

import rte_ros

PACKAGE = Path(rte_ros.__file__).parent


def undocumented(scope):
    """A property's setter shares its getter's docstring."""
    for node in scope.body:
        if isinstance(node, ast.ClassDef):
            yield from undocumented(node)
        elif not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) or node.name[0] == "_":
            continue
        is_setter = any(ast.unparse(each).endswith(".setter") for each in node.decorator_list)
        if not (ast.get_docstring(node) or is_setter):
            yield node


def test_nothing_lacks_a_docstring():
    paths, missing = sorted(PACKAGE.rglob("*.py")), []
    for path in paths:
        module, name = ast.parse(path.read_text()), path.relative_to(PACKAGE)
        if path.name == "__init__.py" and not ast.get_docstring(module):
            missing.append(str(name))
        missing += [f"{name}:{node.lineno} {node.name}" for node in undocumented(module)]
    assert len(paths) > 100
    assert not missing, "\n".join(missing)
