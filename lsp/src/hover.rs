//! Types, and the verdicts of a label.

use std::collections::HashSet;

use ebrust_kernel::syntax::{Form, Formula, Ident};
use ebrust_kernel::{Decl, Kind, Span, Term, Type, infer};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::project::Project;
use super::scope::Site;
use super::status;
use super::target::Target;

pub fn at(project: &Project, site: &Site) -> Option<Hover> {
    let (mut parts, span) = match site.target()? {
        Target::Label(label) => (Vec::from_iter(verdicts(project, site, label.span)), label.span),
        Target::Name(name, span) => (vec![declared(site, name)?], span),
        Target::Bound(ident, span, path) => (vec![bound(site, ident, &path)], span),
        Target::Part(path) => (Vec::from_iter(expression(site, &path)), path.last()?.span),
        Target::Component(_) | Target::AbstractEvent(_) => return None,
    };
    // A formula without a label stands for it.
    let labels = super::outline::clauses(site.component).into_iter().map(|c| (c.label.span, c));
    let mut bare = labels.filter(|(label, clause)| *label == clause.formula.span);
    let bare = bare.find(|(label, _)| site.touches(*label));
    parts.extend(bare.and_then(|(label, _)| verdicts(project, site, label)));
    // Plain text, because a label may hold anything that Markdown gives a meaning.
    let text = MarkupContent { kind: MarkupKind::PlainText, value: parts.join("\n\n") };
    let range = Some(site.analysis.range(span));
    (!parts.is_empty()).then_some(Hover { contents: HoverContents::Markup(text), range })
}

fn verdicts(project: &Project, site: &Site, label: Span) -> Option<String> {
    if let Some(obstacle) = project.obstacle(&site.component.name().name) {
        return Some(format!("no verdict: {obstacle}"));
    }
    let marks = status::of(project, site.component).marks;
    let mark = marks.iter().find(|mark| mark.span == label);
    // The warnings of vacuity come only with the report.
    let note =
        if project.stands(&site.component.name().name) { "" } else { "\nthe prover is at work" };
    Some(mark.map_or("no obligation".into(), |mark| mark.details() + note))
}

fn declared(site: &Site, name: &str) -> Option<String> {
    let all = site.lookup(name);
    let nearest = all.first()?;
    if let Some(operator) = site.language().operator(name) {
        let summary = operator.summary().map(|own| format!("\n{own}")).unwrap_or_default();
        return Some(format!("{}{summary}\n{}", operator.signature(), nearest.origin()));
    }
    // A variable keeps its type in a refinement, so one with errors can do with its abstraction's.
    let kept = all.iter().skip(1).filter(|up| [nearest.kind, up.kind] == ["variable"; 2]);
    let ty = [nearest].into_iter().chain(kept).find_map(|each| each.ty(site.analysis));
    Some(format!("{}\n{}", typed(name, ty), nearest.origin()))
}

fn bound(site: &Site, ident: &Ident, path: &[&Formula]) -> String {
    let binder = term(site, path);
    let decl = match binder.as_ref().map(Term::kind) {
        Some(Kind::Bind(_, decls, _)) => decls.iter().find(|decl| decl.name == ident.name),
        _ => None,
    };
    format!("{}\nbound variable", typed(&ident.name, decl.map(|decl| &decl.ty)))
}

fn expression(site: &Site, path: &[&Formula]) -> Option<String> {
    let ty = term(site, path)?.ty().clone();
    let span = path.last()?.span;
    let text = site.analysis.files[span.source].lines.text().get(span.start..span.end)?;
    (ty != Type::Pred).then(|| typed(text, Some(&ty)))
}

fn typed(text: &str, ty: Option<&Type>) -> String {
    ty.map_or(text.into(), |ty| format!("{text} ⦂ {ty}"))
}

/// What the last formula of `path` means as a part of the first.
fn term(site: &Site, path: &[&Formula]) -> Option<Term> {
    let (mut scope, mut seen) = (Vec::new(), HashSet::new());
    for each in site.declarations().iter().filter(|each| seen.insert(each.ident.name.clone())) {
        let decl = each.ty(site.analysis).map(|ty| Decl::new(each.ident.name.clone(), ty.clone()));
        scope.extend(decl.into_iter().flat_map(|decl| [decl.primed(), decl]));
    }
    let language = site.language();
    let mut term = match language.is_empty() {
        true => infer::formula(path.first()?, &scope).ok()?,
        false => infer::closed_in(path.first()?, &scope, &language).ok()?,
    };
    for (parent, child) in path.iter().zip(&path[1..]) {
        let index = parent.parts().iter().position(|each| std::ptr::eq(*each, *child))?;
        term = match &parent.form {
            Form::Typed(..) | Form::Extended(..) if index == 0 => term,
            // What an operator stands for has other parts than its arguments.
            _ if parent
                .as_call()
                .is_some_and(|(own, _)| language.operator(&own.name).is_some()) =>
            {
                return None;
            }
            Form::App(_, parts) | Form::Bind(_, _, parts)
                if parts.len() == term.children().len() =>
            {
                term.children().get(index)?.clone()
            }
            _ => return None,
        };
    }
    Some(term)
}
