"""Every small mistake that can be made in a solution: a sign, a transpose, a step left out."""

import ast
import copy
import itertools

_OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.BitAnd: [ast.BitOr],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.Lt: [ast.Gt, ast.LtE],
    ast.LtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
}
_ALIKE = "min max, argmin argmax, sum mean, nansum sum, nanmean mean, minimum maximum, unique sort"
_ALIKE += ", log log10, ppf cdf, cov corrcoef"
_NAMES = dict(way for pair in _ALIKE.split(",") for way in itertools.permutations(pair.split()))


def _changed(node, **fields):
    new = copy.copy(node)
    vars(new).update(fields)
    return new


def _shortened(node, field):
    items = getattr(node, field)
    return [_changed(node, **{field: items[:n] + items[n + 1 :]}) for n in range(len(items))]


def _slips(node, names):
    """Yield what a student might have written in place of one node."""
    for kind in _OPERATORS.get(type(node), ()):
        yield kind()
    match node:
        case ast.BinOp(left, op, right):
            yield from (left, right)
            if isinstance(op, ast.Sub | ast.Div | ast.MatMult):
                yield ast.BinOp(right, op, left)
            if isinstance(op, ast.MatMult):
                yield ast.BinOp(ast.Attribute(left, "T"), op, right)
                yield ast.BinOp(left, op, ast.Attribute(right, "T"))
        case ast.UnaryOp(_, operand) | ast.Attribute(operand, "T"):
            yield operand
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value) | float(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Call(function, arguments):
            yield from arguments[:1]
            yield from [function.value] if isinstance(function, ast.Attribute) else []
            yield from _shortened(node, "keywords") + _shortened(node, "args")
            yield from [_changed(node, args=arguments[::-1])] * (len(arguments) == 2)
        case ast.Tuple(items) | ast.List(items):
            yield from [*_shortened(node, "elts"), _changed(node, elts=items[::-1])]
        case ast.Subscript(value):
            yield value
        case ast.Attribute(_, name) if name in _NAMES:
            yield _changed(node, attr=_NAMES[name])
        case ast.Name(name, ast.Load()) if name in _NAMES:
            yield ast.Name(_NAMES[name])
        case ast.Name(name, ast.Load()) if name in names:  # the wrong sign, or the wrong variable
            yield ast.UnaryOp(ast.USub(), node)
            yield from (ast.Name(other) for other in names[name])
        case ast.Return(value):
            yield from (ast.Return(ast.Name(name)) for name in names)
        case ast.While(_, body):
            yield ast.If(ast.Constant(True), body, [])
    if isinstance(node, ast.Assign | ast.Expr | ast.For):
        yield ast.Pass()


def _variants(node, names):
    yield from _slips(node, names)
    for field, value in ast.iter_fields(node):
        for n, child in enumerate(value if isinstance(value, list) else [value]):
            for new in _variants(child, names) if isinstance(child, ast.AST) else ():
                whole = [*value[:n], new, *value[n + 1 :]] if isinstance(value, list) else new
                yield _changed(node, **{field: whole})


def mutants(source):
    """Return each mutant of a function that compiles, under the line in which it differs."""
    (function,) = ast.parse(source).body
    arguments = [argument.arg for argument in function.args.args]
    stored = [n for n in ast.walk(function) if isinstance(getattr(n, "ctx", 0), ast.Store)]
    names = {node.id: [] for node in stored if isinstance(node, ast.Name)}
    names |= {name: [other for other in arguments if other != name] for name in arguments}
    original, found = ast.unparse(function).splitlines(), {}
    for n, statement in enumerate(function.body[1:], 1):  # after the docstring
        for new in _variants(statement, names):
            text = ast.unparse(
                _changed(function, body=[*function.body[:n], new, *function.body[n + 1 :]])
            )
            try:
                compile(text, "mutant", "exec")
            except SyntaxError:
                continue
            lines = zip(original, text.splitlines(), strict=False)
            if change := next(((old, line) for old, line in lines if old != line), None):
                found[text] = _difference(*change)
    return found


def _difference(old, new):
    return f"no {old.strip()}" if new.strip() == "pass" else new.strip()
