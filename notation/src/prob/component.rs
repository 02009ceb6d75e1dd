//! From ProB's term for a context or a machine to the XML that Rodin would have for it.

use quick_xml::escape::escape;
use rustc_hash::FxHashSet;

use super::formula;
use super::prolog::{Fault, Term};
use crate::rodin::{CORE, Root};

type Done = Result<(), Fault>;

#[derive(Default)]
struct Writer {
    xml: String,
    /// The labels that are taken in the component, or in the event that is being written.
    labels: FxHashSet<String>,
}

pub(super) fn xml(component: Term, root: Root) -> Result<String, Fault> {
    let arguments = component.arguments();
    let [_, _, sections] = arguments[..] else { return Err(component.unexpected()) };
    let (tag, version) =
        if root == Root::Context { ("contextFile", 3) } else { ("machineFile", 5) };
    let mut writer =
        Writer { xml: format!("<{CORE}{tag} version=\"{version}\">"), ..Writer::default() };
    sections.arguments().into_iter().try_for_each(|section| writer.section(section, root))?;
    Ok(format!("{}</{CORE}{tag}>", writer.xml))
}

impl Writer {
    fn section(&mut self, section: Term, root: Root) -> Done {
        let [_, content] = section.arguments()[..] else { return Err(section.unexpected()) };
        let all = if content.is_list() { content.arguments() } else { vec![content] };
        let claim = if root == Root::Context { "axiom" } else { "invariant" };
        match section.functor() {
            "extends" => self.references("extendsContext", &all),
            "sees" => self.references("seesContext", &all),
            "refines" => self.references("refinesMachine", &all),
            "sets" => self.declarations("carrierSet", &all),
            "constants" | "abstract_constants" => self.declarations("constant", &all),
            "variables" => self.declarations("variable", &all),
            "axioms" | "invariant" => self.formulas(claim, &all, false),
            "theorems" => self.formulas(claim, &all, true),
            "variant" => self.formulas("variant", &all, false),
            "events" => all.into_iter().try_for_each(|event| self.event(event)),
            _ => Err(section.unexpected()),
        }
    }

    /// Early exports have no status and no theorems among the guards, and refine one event at most.
    fn event(&mut self, event: Term) -> Done {
        let mut parts = event.arguments();
        let has_status = parts.len() > 7 && !parts[2].is_list();
        let status = has_status.then(|| parts[2].functor());
        status.inspect(|_| _ = parts.remove(2));
        let theorems = if parts.len() == 8 { parts.remove(5).arguments() } else { Vec::new() };
        let [_, name, refines, parameters, guards, actions, witnesses] = parts[..] else {
            return Err(event.unexpected());
        };
        let convergence = match status {
            Some("convergent") => "1",
            Some("anticipated") => "2",
            _ => "0",
        };
        let outer = std::mem::take(&mut self.labels);
        self.open("event", &[("label", name.functor()), ("convergence", convergence)]);
        if name.functor() != ebrust_kernel::model::INITIALISATION {
            let only = Some(refines).filter(|own| !own.functor().is_empty());
            self.references(
                "refinesEvent",
                &Vec::from_iter(refines.arguments().into_iter().chain(only)),
            )?;
        }
        self.declarations("parameter", &parameters.arguments())?;
        self.formulas("guard", &guards.arguments(), false)?;
        self.formulas("guard", &theorems, true)?;
        for witness in witnesses.arguments() {
            let [_, name, predicate] = witness.arguments()[..] else {
                return Err(witness.unexpected());
            };
            let (name, predicate) = (formula::text(name)?, formula::text(predicate)?);
            self.element("witness", &[("label", &name), ("predicate", &predicate)]);
        }
        self.formulas("action", &actions.arguments(), false)?;
        self.xml += &format!("</{CORE}event>");
        self.labels = outer;
        Ok(())
    }

    fn references(&mut self, tag: &str, names: &[Term]) -> Done {
        names.iter().for_each(|name| self.element(tag, &[("target", name.functor())]));
        Ok(())
    }

    fn declarations(&mut self, tag: &str, names: &[Term]) -> Done {
        for name in names {
            let [_, name] = name.arguments()[..] else { return Err(name.unexpected()) };
            self.element(tag, &[("identifier", name.functor())]);
        }
        Ok(())
    }

    fn formulas(&mut self, tag: &str, terms: &[Term], theorem: bool) -> Done {
        let key = match tag {
            "variant" => "expression",
            "action" => "assignment",
            _ => "predicate",
        };
        for term in terms {
            let (label, text) = (self.label(*term, tag), formula::text(*term)?);
            let attributes = [("label", &*label), (key, &text), ("theorem", "true")];
            self.element(tag, &attributes[..2 + usize::from(theorem)]);
        }
        Ok(())
    }

    /// A place is `rodinpos(component, label, id)`, or in early exports `rodinpos(label, id)`.
    fn label(&mut self, formula: Term, tag: &str) -> String {
        let place = formula.arguments().first().map(|place| place.arguments()).unwrap_or_default();
        let own = place.iter().rev().nth(1).map(|label| label.functor());
        let unnamed = if tag == "variant" { crate::unit::VARIANT_LABEL } else { tag };
        let own = own.filter(|label| !label.is_empty()).unwrap_or(unnamed);
        let mut label = own.to_string();
        while !self.labels.insert(label.clone()) {
            label = format!("{own}_{}", self.labels.len() + label.len() - own.len());
        }
        label
    }

    fn element(&mut self, tag: &str, attributes: &[(&str, &str)]) {
        self.open(tag, attributes);
        self.xml += &format!("</{CORE}{tag}>");
    }

    fn open(&mut self, tag: &str, attributes: &[(&str, &str)]) {
        self.xml += &format!("<{CORE}{tag}");
        for (key, value) in attributes {
            self.xml += &format!(" {CORE}{key}=\"{}\"", escape(*value));
        }
        self.xml.push('>');
    }
}
