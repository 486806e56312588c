"""A digest of a plug-in feature's source, for edits that show only on rare signals."""

import ast
import hashlib
from pathlib import Path

from rhythmlab.store.syntax import syntax_tree


def source_digest(path: Path, function: str) -> str:
    """Digest a function and the definitions in its file that it reaches, comments aside.

    Imported code stays out, or an upgrade of rhythmlab itself would refuse every model.
    """
    statements = syntax_tree(path).body
    names = {function}
    while True:
        reached = [statement for statement in statements if _defined_by(statement) & names]
        used = {n.id for s in reached for n in ast.walk(s) if isinstance(n, ast.Name)}
        if used <= names:
            break
        names |= used
    return hashlib.sha256(repr([_outline(s) for s in reached]).encode()).hexdigest()[:16]


def _defined_by(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign):
        names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        return {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return set()


def _outline(node: object) -> object:
    """Like `ast.dump`, but the same in every version of Python, which keeps adding empty fields."""
    if isinstance(node, ast.AST):
        fields = ((name, value) for name, value in ast.iter_fields(node) if value not in (None, []))
        return type(node).__name__, [(name, _outline(value)) for name, value in fields]
    return [_outline(item) for item in node] if isinstance(node, list) else node
