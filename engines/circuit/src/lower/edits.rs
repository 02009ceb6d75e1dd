//! Actions that add a few members to a large set, or remove a few. Lowering the whole new set for
//! each move would take time in the square of the instance's size.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term};
use ebrust_machine::system::Instruction;

use super::fields::Field;
use super::{Lowering, Result, Shape, Sym};
use crate::gates::Bit;

/// The new values of some bits of the state, and where the set then still fits its field.
pub(super) struct Edit {
    pub writes: Vec<(usize, Bit)>,
    pub fits: Bit,
}

/// What is done to a set, in order.
enum Change<'a> {
    Add(&'a Term),
    Remove(&'a Term),
    /// The pairs whose left half is in this set.
    RemoveFrom(&'a Term),
}

fn changes<'a>(term: &'a Term, variable: &Term) -> Option<Vec<Change<'a>>> {
    let (inner, more) = match term.as_app() {
        _ if term == variable => return Some(Vec::new()),
        Some((Op::Union, [inner, more @ ..])) => (inner, more.iter().map(Change::Add).collect()),
        Some((Op::Diff, [inner, less])) => (inner, vec![Change::Remove(less)]),
        Some((Op::DomSub, [less, inner])) => (inner, vec![Change::RemoveFrom(less)]),
        _ => return None,
    };
    let mut all = changes(inner, variable)?;
    all.extend(more);
    Some(all)
}

impl Lowering {
    /// The edit that gives an after-value, with where it is ill defined. `None` if the action has
    /// another form, or if one of the `later` instructions may need the whole value.
    pub(super) fn edit(
        &mut self,
        primed: &Decl,
        value: &Term,
        later: &[Instruction],
        variables: &[(Term, Field)],
    ) -> Option<(Edit, Bit)> {
        let is_apart = |own: &Instruction| matches!(own, Instruction::Define { value, .. } if !value.mentions(&primed.name));
        (self.scale > 1 && later.iter().all(is_apart)).then_some(())?;
        let (_, field) = variables.iter().find(|own| own.0.as_free() == Some(&primed.name))?;
        let Shape::Members(members) = field.shape else { return None };
        let variable = Term::free(primed.name.strip_suffix('\'')?, primed.ty.clone());
        let changes = changes(value, &variable)?;
        self.watch(|this| this.apply_changes(&changes, members, field.bits.start)).ok()
    }

    fn apply_changes(
        &mut self,
        changes: &[Change],
        members: &[Value],
        start: usize,
    ) -> Result<Edit> {
        let (mut writes, mut misfits) = (Vec::<(usize, Bit)>::new(), Vec::new());
        for change in changes {
            let (Change::Add(set) | Change::Remove(set) | Change::RemoveFrom(set)) = change;
            let set = self.value(set)?;
            for (item, holds) in self.items(&set)? {
                let Sym::Known(item) = item else { return Err("a member is not spelt out".into()) };
                let order = |own: &Value| match (change, own.as_pair()) {
                    (Change::RemoveFrom(_), Some((left, _))) => left.cmp(&item),
                    _ => own.cmp(&item),
                };
                let first = members.partition_point(|own| order(own).is_lt());
                let count = members[first..].partition_point(|own| order(own).is_eq());
                let is_added = matches!(change, Change::Add(_));
                misfits.extend((is_added && count == 0).then_some(holds));
                for at in start + first..start + first + count {
                    let old = writes.iter().rfind(|own| own.0 == at).map(|own| own.1);
                    let old = old.unwrap_or_else(|| self.circuit.input(at));
                    let new = if is_added {
                        self.circuit.or(old, holds)
                    } else {
                        self.circuit.and(old, !holds)
                    };
                    self.spend(1 + writes.len() / 16)?;
                    writes.push((at, new));
                }
            }
        }
        Ok(Edit { writes, fits: !self.circuit.any(misfits) })
    }
}
