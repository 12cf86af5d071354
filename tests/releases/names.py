"""A checkout's public names and their arguments: `python -m tests.releases.names . > names-VERSION.json`."""

import ast
import json
import sys
from pathlib import Path

PACKAGES = ("allocation", "paas_site", "solvers")
NOT_CALLED = ("property", ".setter", "_intrinsic")


def _arguments(function):
    given = function.args
    return [one.arg for one in (*given.posonlyargs, *given.args, *given.kwonlyargs) if one.arg not in ("self", "cls")]


def _names(body, prefix=""):
    """Each name with its arguments, or None where there are none to hold."""
    for node in body:
        if isinstance(node, ast.FunctionDef):
            is_plain = not any(ast.unparse(mark).endswith(NOT_CALLED) for mark in node.decorator_list)
            if node.name == "__init__":
                yield prefix.rstrip("."), _arguments(node)
            elif not node.name.startswith("_"):
                yield prefix + node.name, _arguments(node) if is_plain else None
        elif isinstance(node, ast.ClassDef) and not node.name.startswith(("_", "Meta")):
            marks = [ast.unparse(mark) for mark in (*node.decorator_list, *node.bases)]
            is_record = any(mark.startswith(("dataclass", "NamedTuple")) for mark in marks)
            fields = [line.target.id for line in node.body if isinstance(line, ast.AnnAssign)]
            inherits = any(ast.unparse(base) != "NamedTuple" for base in node.bases)  # Its base's fields come first.
            yield prefix + node.name, fields if is_record and not inherits else None
            yield from _names(node.body, f"{prefix}{node.name}.")
        elif isinstance(node, ast.Assign | ast.AnnAssign) and not prefix:
            for target in getattr(node, "targets", None) or [node.target]:
                found = (one.id for one in ast.walk(target) if isinstance(one, ast.Name))
                is_binding = isinstance(target, ast.Name | ast.Tuple)
                yield from ((name, None) for name in found if is_binding and not name.startswith("_"))


def public_names(root):
    paths = sorted(path for package in PACKAGES for path in Path(root, package).rglob("*.py"))
    return {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): dict(
            _names(ast.parse(path.read_text()).body)
        )
        for path in paths
        if path.name not in ("__main__.py", "wsgi.py") and "migrations" not in path.parts
    }


if __name__ == "__main__":
    lines = (f"{json.dumps(module)}: {json.dumps(names)}" for module, names in public_names(sys.argv[1]).items())
    print("{\n" + ",\n".join(lines) + "\n}")
