"""Compiling a tree of small functions as one piece.

Numba optimises each function and makes machine code for it, and does both again in every caller.
For some 300 functions, that is most of a first run. Here a function that only compiled code calls
is left as LLVM source, and the entry that Python calls optimises the whole tree once.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.types.misc import unliteral

# Numba's passes for what kernel code never has: closures, `with`, `raise` and array expressions.
_IDLE_PASSES = {
    *("with_lifting", "inline_closure_likes", "make_function_op_code_to_jit_function"),
    *("rewrite_semantic_constants", "dead_branch_prune", "Rewrite dynamic raises"),
    *("inline_inlinables", "inline_overloads", "find_literally", "literal_unroll"),
    *("LiteralPropagation", "nopython_rewrites", "dump_parfor_diagnostics"),
}
_OPERATORS = (
    *("add", "sub", "mul", "truediv", "pow", "neg", "iadd", "isub", "imul"),
    *("lt", "le", "gt", "ge", "eq", "ne", "getitem", "setitem"),
)


def _remembering(find: Callable[..., Any]) -> Callable[..., Any]:
    known: dict[tuple[Any, ...], Any] = {}

    def remember(context: Any, kinds: Any, named: Any) -> Any:
        if (key := tuple(kinds)) not in known:
            known[key] = find(context, kinds, named)
        return known[key]

    return remember


@contextmanager
def operators_remembered(typing_context: Any) -> Iterator[None]:
    """Meanwhile, numba finds the type of a sum of two doubles once, and not at every `+`."""
    kinds = [typing_context.resolve_value_type(getattr(operator, name)) for name in _OPERATORS]
    kinds = [kind for kind in kinds if "get_call_type" not in vars(kind)]
    for kind in kinds:
        kind.get_call_type = _remembering(kind.get_call_type)
    try:
        yield
    finally:
        for kind in kinds:
            del kind.get_call_type


class _Source(JITCodeLibrary):
    """One function's LLVM source, and the libraries that it calls."""

    is_kept_apart = False

    def _optimize_functions(self, module: Any) -> None:
        for function in module.functions if self.is_kept_apart else ():
            if not function.is_declaration:
                function.add_function_attribute("noinline")
        # Only enough to make it small, since it is copied when it is linked.
        module.data_layout = str(self.codegen.target_data)
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self.codegen._pass_builder())  # noqa: SLF001

    def finalize(self) -> None:
        self._finalized = True

    def _tree(self, seen: set[Any]) -> Iterator[Any]:
        """The modules of this function and of all that it calls, each once."""
        yield self._final_module
        for library in self._linking_libraries:
            if library not in seen:
                seen.add(library)
                if isinstance(library, _Source):
                    yield from library._tree(seen)  # noqa: SLF001
                else:
                    yield library._get_module_for_linking()  # noqa: SLF001

    def _get_module_for_linking(self) -> Any:
        root, *called = self._tree(set())
        whole = root.clone()
        for module in called:
            whole.link_in(module, preserve=True)
        for function in whole.functions:  # so that the optimiser may inline them and drop them
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "linkonce_odr"
        return whole


class _Arguments(tuple[Any, ...]):
    def __str__(self) -> str:  # Each pass would spell out every field of every record.
        return "(...)"


class _ToSource(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _Source(state.targetctx.codegen(), state.func_id.func_qualname)
        # Two inlined copies of a reordered sum might round differently, and spoil a replay.
        state.library.is_kept_apart = bool(state.flags.fastmath)
        state.flags.no_compile, state.args = True, _Arguments(state.args)
        pipeline = DefaultPassBuilder.define_nopython_pipeline(state)
        pipeline.passes[:] = [row for row in pipeline.passes if row[0].name() not in _IDLE_PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        result = super().compile_extra(function)
        key = object().__sizeof__  # Numba files the code under a built-in function. Any will do.
        result.target_context.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


def as_source(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Like `numba.njit`, for a function that only compiled code calls."""
    source = numba.njit(pipeline_class=_ToSource, no_cpython_wrapper=True, **options)(function)
    # Numba would compile it again for each whole number that is written as an argument.
    resolve = source.get_call_template
    source.get_call_template = lambda kinds, named: resolve([*map(unliteral, kinds)], named)
    return source
