//! The language of a machine with few values: one atom for each thing that a variable may hold.
//!
//! Clauses over these tell any two states apart, so no invariant is out of reach, but it may take many.

use ebrust_kernel::{Decl, Op, Term, Type};

use super::Language;
use crate::task::Task;

/// The most values that the members of one variable may take.
const VALUES: usize = 2000;

impl Language {
    /// `None` unless every variable is made of truth values and of elements that this language names.
    pub fn ground(&self, task: &Task) -> Option<Language> {
        let mut ground = Language::default();
        for variable in &task.variables {
            for atom in self.atoms(variable)? {
                ground.add(task, &[], atom, 1);
            }
        }
        Some(ground)
    }

    fn atoms(&self, variable: &Decl) -> Option<Vec<Term>> {
        let name = Term::from(variable);
        let Some(member) = variable.ty.member() else {
            let values = self.values(&variable.ty)?.into_iter();
            return Some(values.map(|own| Term::binary(Op::Eq, &name, &own)).collect());
        };
        let mut atoms = vec![Term::binary(Op::Eq, &name, &Term::generic(Op::Empty, &variable.ty))];
        if let Some((from, _)) = member.sides() {
            let domain = Term::unary(Op::Dom, &name);
            atoms.extend(self.values(from)?.iter().map(|own| Term::binary(Op::In, own, &domain)));
        }
        atoms.extend(self.values(member)?.iter().map(|own| Term::binary(Op::In, own, &name)));
        Some(atoms)
    }

    fn values(&self, ty: &Type) -> Option<Vec<Term>> {
        let values = match (ty, ty.sides()) {
            (Type::Bool, _) => vec![Term::app(Op::True, []), Term::app(Op::False, [])],
            (Type::Given(_), _) => {
                self.elements.iter().filter(|own| own.ty() == ty).cloned().collect()
            }
            (_, Some((left, right))) => {
                let (left, right) = (self.values(left)?, self.values(right)?);
                (left.len() * right.len() <= VALUES).then_some(())?;
                let pairs = |a| right.iter().map(move |b| Term::binary(Op::Maplet, a, b));
                left.iter().flat_map(pairs).collect()
            }
            _ => Vec::new(),
        };
        (!values.is_empty()).then_some(values)
    }
}
