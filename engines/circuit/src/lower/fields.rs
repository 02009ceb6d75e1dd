//! Between the bits of a state and the symbolic values of its variables.

use std::ops::Range;

use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term};

use super::layout::{Layout, Shape};
use super::listing::Items;
use super::symbolic::condition_of;
use super::word::Word;
use super::{Lowering, Result, Sym};
use crate::gates::Bit;

/// A shape at its place in the state, with what it holds before an event.
pub(super) struct Field<'a> {
    pub shape: &'a Shape,
    pub bits: Range<usize>,
    /// The values that it may hold. None holds where an optional field is vacant.
    options: Items,
    parts: Vec<Field<'a>>,
}

impl Lowering {
    /// Binds the variables to their fields, and gives each field with the name of its after-value.
    pub(super) fn load<'a>(
        &mut self,
        variables: &[Decl],
        layout: &'a Layout,
    ) -> Result<Vec<(Term, Field<'a>)>> {
        let mut fields = Vec::new();
        self.scale = layout.scale();
        self.constants.patience *= self.scale as u32;
        for (variable, (at, shape)) in variables.iter().zip(layout.fields()) {
            let field = self.field(shape, at)?;
            let value = self.select(field.options.clone())?;
            self.names.define(variable, value);
            fields.push((Term::from(&variable.primed()), field));
        }
        Ok(fields)
    }

    fn field<'a>(&mut self, shape: &'a Shape, at: usize) -> Result<Field<'a>> {
        let bits = at..at + shape.width();
        let parts = shape.parts(at).into_iter().map(|(at, part)| self.field(part, at));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        let surely = |value| vec![(value, Bit::TRUE)];
        let options = match shape {
            Shape::Code { values, vacancy } => self.decoded(values, *vacancy, bits.clone()),
            Shape::Number { low, high } => {
                let offset = Word::new((0, high - low), |own| self.circuit.input(at + own));
                surely(offset.plus(&Word::constant(*low), &mut self.circuit)?.into())
            }
            Shape::Pair(_) => {
                let [left, right] = [0, 1].map(|side| self.select(parts[side].options.clone()));
                surely(Sym::pair(left?, right?))
            }
            Shape::Optional(_) => {
                vec![(self.select(parts[0].options.clone())?, self.circuit.input(at))]
            }
            Shape::Members(values) => {
                let flagged = values.iter().zip(bits.clone());
                let items = flagged.map(|(x, at)| (Sym::Known(x.clone()), self.circuit.input(at)));
                let items = items.collect();
                surely(self.collect(items)?)
            }
            Shape::Function(entries) => {
                let pairs = entries.iter().zip(&parts).flat_map(|((argument, _), part)| {
                    let pair = |image: &Sym| Sym::pair(Sym::Known(argument.clone()), image.clone());
                    part.options.iter().map(move |(image, holds)| (pair(image), *holds))
                });
                surely(self.collect(pairs.collect())?)
            }
        };
        Ok(Field { shape, bits, options, parts })
    }

    /// Where a field has each of its codes. Bits that tell only unused codes apart are not tested.
    fn decoded(&mut self, values: &[Value], vacancy: bool, bits: Range<usize>) -> Items {
        let last = (values.len() + usize::from(vacancy)).saturating_sub(1);
        let mut codes = vec![Bit::TRUE];
        for (shift, at) in bits.enumerate().rev() {
            let (one, used) = (self.circuit.input(at), (last >> shift) + 1);
            let refine = |code: usize| match code % 2 {
                0 if code + 1 == used => codes[code / 2],
                digit => self.circuit.and(codes[code / 2], one.negated_if(digit == 0)),
            };
            codes = (0..used).map(refine).collect();
        }
        let vacant = if vacancy { codes.remove(0) } else { Bit::FALSE };
        self.circuit.name_union(&codes, !vacant);
        values.iter().map(|value| Sym::Known(value.clone())).zip(codes).collect()
    }

    /// Puts the option that holds into `after`, and says whether it fits.
    ///
    /// The caller sees to it that no two differ, and that one holds unless the field is optional.
    pub(super) fn store(
        &mut self,
        field: &Field,
        options: Items,
        after: &mut [Bit],
    ) -> Result<Bit> {
        if options == field.options {
            return Ok(Bit::TRUE);
        }
        if let Shape::Code { values, vacancy } = field.shape {
            return self.store_code(field, values, *vacancy, &options, after);
        }
        let present = self.circuit.any(options.iter().map(|option| option.1));
        let value = self.select(options)?;
        let fits = match field.shape {
            Shape::Number { low, high } => {
                let word = self.word(&value)?;
                let offset = word.minus(&Word::constant(*low), &mut self.circuit)?;
                field.bits.clone().enumerate().for_each(|(own, at)| after[at] = offset.bit(own));
                word.is_within(*low, *high, &mut self.circuit)
            }
            Shape::Pair(_) => {
                let (left, right) = self.halves(&value)?;
                let left = self.store(&field.parts[0], vec![(left, Bit::TRUE)], after)?;
                let right = self.store(&field.parts[1], vec![(right, Bit::TRUE)], after)?;
                self.circuit.and(left, right)
            }
            Shape::Members(values) => {
                let set = Sym::Set(self.list(&value)?);
                for (member, at) in values.iter().zip(field.bits.clone()) {
                    after[at] = self.contains(&set, &Sym::Known(member.clone()))?;
                }
                self.is_subset(&set, &Sym::Known(Value::set(values.iter().cloned())))?
            }
            Shape::Function(entries) => self.store_function(field, entries, &value, after)?,
            _ => {
                let fits = self.store(&field.parts[0], vec![(value, Bit::TRUE)], after)?;
                after[field.bits.start] = Bit::TRUE;
                field.bits.clone().for_each(|at| after[at] = self.circuit.and(after[at], present));
                fits
            }
        };
        Ok(self.circuit.or(fits, !present))
    }

    fn store_function(
        &mut self,
        field: &Field,
        entries: &[(Value, Shape)],
        value: &Sym,
        after: &mut [Bit],
    ) -> Result<Bit> {
        let function = Sym::Set(self.list(value)?);
        let domain = self.listed_operator(Op::Dom, std::slice::from_ref(&function))?;
        let arguments = Sym::Known(Value::set(entries.iter().map(|entry| entry.0.clone())));
        let mut fits = vec![self.is_functional(&function)?, self.is_subset(&domain, &arguments)?];
        for ((argument, shape), part) in entries.iter().zip(&field.parts) {
            let images = self.related(&function, &Sym::Known(argument.clone()))?;
            if !shape.is_optional() {
                fits.push(self.circuit.any(images.iter().map(|image| image.1)));
            }
            fits.push(self.store(part, images, after)?);
        }
        Ok(self.circuit.all(fits))
    }

    fn store_code(
        &mut self,
        field: &Field,
        values: &[Value],
        vacancy: bool,
        options: &[(Sym, Bit)],
        after: &mut [Bit],
    ) -> Result<Bit> {
        let mut new = Vec::new();
        if options.iter().all(|option| option.0.has_few_cases()) {
            let cases = self.all_cases(options)?;
            new.extend(values.iter().map(|value| condition_of(&cases, value)));
        } else {
            for value in values.iter().map(|value| Sym::Known(value.clone())) {
                new.push(self.some(options.iter().cloned(), |this, x| this.equal(&x, &value))?);
            }
        }
        let changes =
            new.iter().zip(&field.options).map(|(new, old)| self.circuit.xor(*new, old.1));
        let changes: Vec<Bit> = changes.collect();
        let live = |bits: &[Bit]| bits.iter().filter(|&&bit| bit != Bit::FALSE).count();
        let by_changes = live(&changes) < live(&new);
        for (shift, at) in field.bits.clone().enumerate() {
            let ones = (0..new.len()).filter(|own| (own + usize::from(vacancy)) >> shift & 1 == 1);
            after[at] = match by_changes {
                true => ones.fold(after[at], |bit, own| self.circuit.xor(bit, changes[own])),
                false => self.circuit.any(ones.map(|own| new[own])),
            };
        }
        self.spend(values.len())?;
        let allowed = Sym::Known(Value::set(values.iter().cloned()));
        Ok(!self.some(options.iter().cloned(), |this, x| Ok(!this.contains(&allowed, &x)?))?)
    }
}
