//! The gates as machine code, through Cranelift.

use std::ops::Range;

use cranelift_codegen::ir::types::I64X2;
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};
use rustc_hash::FxHashMap;

use super::gates::{Gates, Operation, Wire};
use super::lanes::Lanes;

/// Operations in one function. Register allocation takes more than linear time in this number.
const CHUNK: usize = 256;

type Function = unsafe extern "C" fn(*mut Lanes);

pub struct Native {
    functions: Vec<Function>,
    slots: usize,
    code: Code,
}

/// Owns the executable memory.
pub struct Code(pub Option<JITModule>);

// SAFETY: nothing reaches the module through a shared reference.
unsafe impl Sync for Code {}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: the only pointers to the functions are in the `Native` that is being dropped.
            unsafe { module.free_memory() };
        }
    }
}

impl Native {
    /// The error says why the gates must be interpreted.
    pub fn compile(gates: &Gates, interrupted: &dyn Fn() -> bool) -> Result<Native, String> {
        if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
            return Err("this processor is not supported".into());
        }
        if i32::try_from(gates.slots() * size_of::<Lanes>()).is_err() {
            return Err("there are too many gates".into());
        }
        let flags = [("opt_level", "none"), ("enable_verifier", "false")];
        let builder = JITBuilder::with_flags(&flags, default_libcall_names()).map_err(reason)?;
        let code = Code(None);
        let mut native = Native { functions: Vec::new(), slots: gates.slots(), code };
        let module = native.code.0.insert(JITModule::new(builder));
        let functions = define(module, gates, interrupted)?;
        module.finalize_definitions().map_err(reason)?;
        for function in functions {
            let address = module.get_finalized_function(function);
            // SAFETY: `define` gave the function one pointer argument and the host's C convention.
            native.functions.push(unsafe { std::mem::transmute::<*const u8, Function>(address) });
        }
        Ok(native)
    }

    /// Fills the slots of the outputs as [`Gates::interpret`] would.
    pub fn run(&self, slots: &mut [Lanes]) {
        assert_eq!(slots.len(), self.slots);
        for function in &self.functions {
            // SAFETY: the code lives as long as `self`, and touches only the first `self.slots`.
            unsafe { function(slots.as_mut_ptr()) };
        }
    }
}

fn reason(error: cranelift_module::ModuleError) -> String {
    error.to_string()
}

fn define(
    module: &mut JITModule,
    gates: &Gates,
    interrupted: &dyn Fn() -> bool,
) -> Result<Vec<FuncId>, String> {
    let stored = stored(gates);
    let target = module.target_config();
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    let mut functions = Vec::new();
    for start in (0..gates.operations().len()).step_by(CHUNK) {
        if interrupted() {
            return Err("the compiler was interrupted".into());
        }
        context.func.signature.params.push(AbiParam::new(target.pointer_type()));
        let mut chunk = Chunk::begin(FunctionBuilder::new(&mut context.func, &mut scratch));
        chunk.emit(gates, start..gates.operations().len().min(start + CHUNK), &stored);
        chunk.builder.finalize(target);
        let id = module.declare_anonymous_function(&context.func.signature).map_err(reason)?;
        module.define_function(id, &mut context).map_err(reason)?;
        module.clear_context(&mut context);
        functions.push(id);
    }
    Ok(functions)
}

/// The slots that the caller or a later function reads. The others can stay in registers.
fn stored(gates: &Gates) -> Vec<bool> {
    let mut stored = gates.outputs().to_vec();
    for (at, operation) in gates.operations().iter().enumerate() {
        let chunk_start = gates.first_result() + at / CHUNK * CHUNK;
        for operand in operation.operands() {
            stored[operand.slot()] |= operand.slot() < chunk_start;
        }
    }
    stored
}

/// One function in the making.
struct Chunk<'a> {
    builder: FunctionBuilder<'a>,
    slots: Value,
    computed: FxHashMap<usize, Value>,
}

impl<'a> Chunk<'a> {
    fn begin(mut builder: FunctionBuilder<'a>) -> Chunk<'a> {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        builder.seal_block(entry);
        Chunk { slots: builder.block_params(entry)[0], builder, computed: FxHashMap::default() }
    }

    fn emit(&mut self, gates: &Gates, operations: Range<usize>, stored: &[bool]) {
        for at in operations {
            let slot = gates.first_result() + at;
            let result = self.operation(gates.operations()[at]);
            self.computed.insert(slot, result);
            if stored[slot] {
                self.builder.ins().store(access(), result, self.slots, offset(slot));
            }
        }
        self.builder.ins().return_(&[]);
    }

    fn operation(&mut self, operation: Operation) -> Value {
        let [a, b] = operation.operands();
        let (x, y) = (self.operand(a), self.operand(b));
        let ins = self.builder.ins();
        let (value, negate) = match (operation, a.is_negated(), b.is_negated()) {
            (Operation::And(..), false, false) => (ins.band(x, y), false),
            (Operation::And(..), false, true) => (ins.band_not(x, y), false),
            (Operation::And(..), true, false) => (ins.band_not(y, x), false),
            (Operation::And(..), true, true) => (ins.bor(x, y), true),
            (Operation::Xor(..), a, b) => (ins.bxor(x, y), a != b),
        };
        if negate { self.builder.ins().bnot(value) } else { value }
    }

    /// A slot from outside is loaded at each use, which is cheaper than spilling it.
    fn operand(&mut self, wire: Wire) -> Value {
        match self.computed.get(&wire.slot()) {
            Some(&value) => value,
            None => self.builder.ins().load(I64X2, access(), self.slots, offset(wire.slot())),
        }
    }
}

/// Slots are in bounds, and aligned on the processors that are supported.
fn access() -> MemFlagsData {
    MemFlagsData::trusted()
}

fn offset(slot: usize) -> i32 {
    (slot * size_of::<Lanes>()) as i32
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::gates::{Bit, Circuit};

    const INPUTS: usize = 64;

    /// A random circuit, with each bit's value on random inputs. The inputs come first.
    fn random_circuit(size: usize) -> (Circuit, Vec<(Bit, Lanes)>) {
        let mut random = fastrand::Rng::with_seed(size as u64);
        let mut circuit = Circuit::default();
        let mut bits: Vec<_> = (0..INPUTS).map(|i| (circuit.input(i), random.u128(..))).collect();
        bits.push((Bit::TRUE, Lanes::MAX));
        for _ in 0..size {
            let [(a, x), (b, y)] = [20, bits.len()].map(|reach| {
                let (bit, value) = bits[bits.len() - 1 - random.usize(..reach)];
                if random.bool() { (!bit, !value) } else { (bit, value) }
            });
            bits.push(match random.u8(..3) {
                0 => (circuit.and(a, b), x & y),
                1 => (circuit.or(a, b), x | y),
                _ => (circuit.xor(a, b), x ^ y),
            });
        }
        (circuit, bits)
    }

    #[rstest]
    fn native_and_interpreted_gates_compute_the_circuit(#[values(0, 30, 10 * CHUNK)] size: usize) {
        let (circuit, bits) = random_circuit(size);
        let (outputs, expected): (Vec<Bit>, Vec<Lanes>) = bits.iter().copied().step_by(4).unzip();
        let gates = Gates::new(&circuit, INPUTS, &outputs);
        let results = |run: &dyn Fn(&mut [Lanes])| {
            let mut slots: Vec<Lanes> = bits[..INPUTS].iter().map(|input| input.1).collect();
            slots.resize(gates.slots(), 0);
            run(&mut slots);
            outputs.iter().map(|&bit| gates.wire(bit).read(&slots)).collect::<Vec<_>>()
        };
        let native = Native::compile(&gates, &|| false).unwrap();
        assert_eq!(results(&|slots| gates.interpret(slots)), expected);
        assert_eq!(results(&|slots| native.run(slots)), expected);
    }
}
