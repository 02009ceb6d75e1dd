//! What a theory claims: that its parts are well defined, and its theorems and rules sound.

use ebrust_kernel::model::Context;
use ebrust_kernel::theory::Language;

use crate::scope::{Claim, Scope};
use crate::{Family, Obligation};

pub(crate) fn generate(context: &Context, out: &mut Vec<Obligation>) {
    let Some(theory) = &context.theory else { return };
    let language = Language::of(&context.ancestors);
    for claim in &theory.claims {
        let scope =
            Scope::new(&context.name, &language.facts_for(theory, &claim.goal, claim.known), &[]);
        let kind = if claim.is_of_definedness { Family::Wd } else { Family::Thm };
        let obligation = scope.oblige(Claim::unlabelled(kind, claim.span, claim.goal.clone()), &[]);
        out.push(Obligation { name: claim.name.clone(), ..obligation });
    }
}
