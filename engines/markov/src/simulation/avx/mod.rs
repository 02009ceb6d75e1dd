//! A circuit as code for AVX2 or AVX-512, whose vectors are two and four times as wide as
//! Cranelift's.

mod assembler;
mod schedule;

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use ebrust_circuit::gates::{Bit, Circuit};
use ebrust_circuit::packed::native::Code;

use super::slice::Slice;
use assembler::Assembler;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    /// An instruction is one gate, for half of the lanes.
    Avx2,
    /// An instruction is any function of three bits, for all the lanes.
    Avx512,
}

type Function = unsafe extern "C" fn(*const Slice, *mut Slice, *mut Slice);

pub(super) struct Avx {
    function: Function,
    width: Width,
    /// How many inputs, outputs and spare slices the code touches.
    sizes: [usize; 3],
    _code: Code,
}

impl Avx {
    /// `None` if the processor or the system cannot run it.
    pub fn compile(circuit: &Circuit, outputs: &[Bit], width: Width) -> Option<Avx> {
        if !width.is_supported() {
            return None;
        }
        let Assembler { bytes, inputs, spare, .. } = Assembler::assemble(circuit, outputs, width);
        let sizes = [inputs, outputs.len(), spare];
        i32::try_from(sizes.iter().max()? * size_of::<Slice>()).ok()?;
        let mut code = Code(None);
        let module = code.0.insert(JITModule::new(JITBuilder::new(default_libcall_names()).ok()?));
        let id = module.declare_anonymous_function(&module.make_signature()).ok()?;
        module.define_function_bytes(id, 64, &bytes, &[]).ok()?;
        module.finalize_definitions().ok()?;
        let address = module.get_finalized_function(id);
        // SAFETY: the code takes three pointers in the host's C convention, which `is_supported`
        // has checked, and changes only vector registers, none of which that convention preserves.
        let function = unsafe { std::mem::transmute::<*const u8, Function>(address) };
        Some(Avx { function, width, sizes, _code: code })
    }

    /// Lanes that are not `busy` may be left out.
    pub fn run(
        &self,
        inputs: &[Slice],
        outputs: &mut [Slice],
        spare: &mut Vec<Slice>,
        busy: Slice,
    ) {
        assert!(inputs.len() >= self.sizes[0] && outputs.len() >= self.sizes[1]);
        spare.resize(self.sizes[2], Slice::default());
        let bytes = self.width.bytes();
        let parts = busy.0.chunks(bytes / size_of_val(&busy.0[0])).enumerate();
        for (part, _) in parts.filter(|(_, lanes)| lanes.iter().any(|own| *own != 0)) {
            let inputs = inputs.as_ptr().wrapping_byte_add(part * bytes);
            let outputs = outputs.as_mut_ptr().wrapping_byte_add(part * bytes);
            // SAFETY: the code lives as long as `self`. It touches one vector of each slice within
            // `sizes`, and the pointers are to such a vector, which is aligned.
            unsafe { (self.function)(inputs, outputs, spare.as_mut_ptr()) };
        }
    }
}

impl Width {
    fn bytes(self) -> usize {
        if self == Width::Avx2 { 32 } else { 64 }
    }

    fn is_supported(self) -> bool {
        #[cfg(all(target_arch = "x86_64", unix))]
        return match self {
            Width::Avx2 => is_x86_feature_detected!("avx2"),
            Width::Avx512 => is_x86_feature_detected!("avx512f"),
        };
        #[cfg(not(all(target_arch = "x86_64", unix)))]
        false
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn the_code_computes_the_circuit(
        #[values(0, 30, 3000)] size: usize,
        #[values(1, 2, 3)] seed: u64,
        #[values(Width::Avx2, Width::Avx512)] width: Width,
    ) {
        let (mut random, mut circuit) = (fastrand::Rng::with_seed(seed), Circuit::default());
        let inputs: Vec<_> =
            (0..64).map(|_| Slice(std::array::from_fn(|_| random.u128(..)))).collect();
        let mut bits = vec![(Bit::TRUE, !Slice::default()), (Bit::FALSE, Slice::default())];
        bits.extend(inputs.iter().enumerate().map(|(at, &input)| (circuit.input(at), input)));
        for _ in 0..size {
            let [(a, x), (b, y)] = [20, bits.len()].map(|reach| {
                let (bit, value) = bits[bits.len() - 1 - random.usize(..reach)];
                if random.bool() { (!bit, !value) } else { (bit, value) }
            });
            bits.push(match random.bool() {
                true => (circuit.and(a, b), x & y),
                false => (circuit.xor(a, b), x & !y | !x & y),
            });
        }
        let wanted =
            bits.iter().chain(&bits[..9]).filter(|bit| bit.0.is_constant() || random.u8(..4) == 0);
        let (outputs, expected): (Vec<Bit>, Vec<Slice>) = wanted.copied().unzip();
        let avx = Avx::compile(&circuit, &outputs, width);
        assert_eq!(avx.is_some(), width.is_supported());
        if let Some(avx) = avx {
            let mut found = vec![Slice::default(); outputs.len()];
            avx.run(&inputs, &mut found, &mut Vec::new(), !Slice::default());
            assert!(found == expected);
        }
    }
}
