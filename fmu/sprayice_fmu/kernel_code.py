"""The numba kernel as object code that needs neither Python nor numba."""

import functools
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.extending import intrinsic

from sprayice.physics.kernel import advance
from sprayice.physics.memory.jit import OPTIONS

# The shim picks the best that the processor has. None fuses arithmetic, so they agree.
PROCESSORS = {"baseline": "x86-64", "avx2": "x86-64-v3", "avx512": "x86-64-v4"}


def entry_name(build: str) -> str:
    return f"sprayice_advance_{build}"


@intrinsic
def _at(_: Any, address: Any) -> Any:
    """A byte array of no length: the kernel reads only its address. `carray` needs a runtime."""
    array_type = numba.uint8[::1]

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        array.data = builder.bitcast(arguments[0], array.data.type)
        return array._getvalue()  # noqa: SLF001  numba's documented way

    return array_type(address), generate


def _advance_at(
    ship: Any, settings: Any, inputs: Any, state: Any, scratch: Any, outputs: Any, ticks: int
) -> None:
    out = _at(outputs)  # With no length, it also serves as a trace of no rows.
    advance(_at(ship), _at(settings), _at(inputs), _at(state), _at(scratch), out, out, ticks, 1)


def _machine(triple: str, processor: str) -> Any:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    return llvm.Target.from_triple(triple).create_target_machine(
        cpu=processor, opt=3, reloc="pic", codemodel="small"
    )


def isolate(ir: str, entry: str) -> Any:
    """A module that holds only one function of numba's, as `kernel`, and what it calls."""
    if "numba.dynamic.globals" in ir:
        raise RuntimeError("the kernel holds an address of this process: a large global array?")
    module = llvm.parse_assembly(ir)
    for value in (*module.functions, *module.global_variables):
        if value.name == entry:
            value.name = "kernel"
        elif not value.is_declaration:
            value.linkage = "internal"
    # Numba has optimised it already. These find that nothing raises, and drop the handlers.
    passes = llvm.create_new_module_pass_manager()
    for _ in range(2):
        passes.add_global_dead_code_eliminate_pass()
        passes.add_ipsccp_pass()
        passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.add_strip_dead_prototype_pass()
    machine = llvm.Target.from_default_triple().create_target_machine()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    return module


@functools.cache
def _kernel_module() -> Any:
    signature = numba.void(*[numba.types.voidptr] * 6, numba.int64)
    options = {name: value for name, value in OPTIONS.items() if name != "no_cfunc_wrapper"}
    function = numba.cfunc(signature, **options)(_advance_at)
    return isolate(function.inspect_llvm(), function.native_name)


def object_code(triple: str, build: str) -> bytes:
    """An object file that defines `entry_name(build)`, which is `advance` with a stride of 1."""
    machine = _machine(triple, PROCESSORS[build])
    module = _kernel_module().clone()
    module.triple, module.data_layout = triple, str(machine.target_data)
    module.get_function("kernel").name = entry_name(build)
    return machine.emit_object(module)
