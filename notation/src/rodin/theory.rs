//! The files of the Theory plug-in. A deployed theory has the elements of its source, with `sc`
//! before their names and with types for the sets of arguments.

use ebrust_kernel::syntax::{
    Case, Clause, Context, Defined, Definition, Flag, Form, Formula, Ident,
};
use ebrust_kernel::{Diagnostic, Op};
use roxmltree::Node;

use super::{Reader, THEORY, attribute};
use crate::codes;
use crate::unit::{Handle, empty_theory};

/// The name of an element of the plug-in, in lower case and without `sc`.
fn tag(node: Node) -> String {
    let own = node.tag_name().name().strip_prefix(THEORY).unwrap_or_default();
    own.strip_prefix("sc").unwrap_or(own).to_ascii_lowercase()
}

/// Rodin deploys a faulty element with a mark, and passes over it.
fn children<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = (String, Node<'a, 'i>)> {
    node.children()
        .filter(|own| own.is_element() && !is_set(*own, "hasError"))
        .map(|own| (tag(own), own))
}

fn is_set(node: Node, name: &str) -> bool {
    attribute(node, name).is_some_and(|own| own.value() == "true")
}

fn name(ident: Ident) -> Formula {
    Formula { form: Form::Name(ident.name), span: ident.span }
}

impl Reader {
    pub(super) fn theory(&mut self, root: Node) -> Context {
        let own = self.component.clone();
        self.open(root, None);
        let mut theory =
            empty_theory(Ident { span: self.made_up(root, "theory ", &own), name: own });
        let span = theory.name.span;
        if !matches!(&*tag(root), "theoryroot" | "deployedtheoryroot" | "theorylanguageroot") {
            self.report(
                Diagnostic::error(codes::XML, "this is no file of the Theory plug-in").at(span),
            );
            return theory;
        }
        if is_set(root, "outdated") {
            let message = "this theory has changed since it was deployed, and is read as deployed";
            self.report(
                Diagnostic::warning(codes::ASSUMED, message)
                    .at(span)
                    .with_help("deploy it again in Rodin"),
            );
        }
        self.parts(root, &mut theory);
        // A deployed theory repeats each axiom as a theorem.
        if tag(root) == "deployedtheoryroot" {
            let axioms = Vec::from_iter(
                theory.axioms.iter().filter(|own| !own.theorem).map(|own| own.label.name.clone()),
            );
            theory.axioms.retain(|own| !own.theorem || !axioms.contains(&own.label.name));
        }
        theory
    }

    fn parts(&mut self, node: Node, theory: &mut Context) {
        for (tag, child) in children(node) {
            let mut definitions = Vec::new();
            match &*tag {
                "importtheoryproject" | "availabletheoryproject" | "axiomaticdefinitionsblock" => {
                    self.parts(child, theory)
                }
                "importtheory" | "availabletheory" | "usetheory" => {
                    theory.extends.extend(self.handle(child))
                }
                "typeparameter" => theory.sets.extend(self.declaration(child, "parameter ")),
                "theorem" => theory.axioms.push(Clause { theorem: true, ..self.predicate(child) }),
                "axiomaticdefinitionaxiom" => theory.axioms.push(self.predicate(child)),
                "datatypedefinition" | "axiomatictypedefinition" => {
                    definitions.extend(self.datatype(child))
                }
                "newoperatordefinition" | "axiomaticoperatordefinition" => {
                    definitions.push(self.operator(child))
                }
                "proofrulesblock" => definitions = self.rules(child),
                _ => self.foreign(child),
            }
            theory.definitions.get_or_insert_default().append(&mut definitions);
        }
    }

    /// As in `/Basic/Seq.dtf|org.eventb.theory.core.deployedTheoryRoot#Seq`.
    fn handle(&mut self, node: Node) -> Option<Ident> {
        self.open(node, None);
        let whole = ["importTheory", "availableTheory", "scTarget"]
            .iter()
            .find_map(|own| attribute(node, own));
        let path = whole.and_then(|own| own.value().split('|').next()).unwrap_or_default();
        let parts = path.trim_start_matches('/').split_once('/');
        let parts = parts.and_then(|(project, file)| Some((project, file.rsplit_once('.')?.0)));
        let is_plain =
            |name: &str| !name.is_empty() && !name.starts_with('.') && !name.contains(['/', '\\']);
        let Some((project, name)) =
            parts.filter(|(project, name)| is_plain(project) && is_plain(name))
        else {
            let span = self.made_up(node, "extends ", path);
            self.report(
                Diagnostic::error(codes::ATTRIBUTE, "this names no theory of a project").at(span),
            );
            return None;
        };
        let theory = Ident { span: self.made_up(node, "extends ", name), name: name.into() };
        self.handles.push(Handle { project: project.into(), theory: theory.clone() });
        Some(theory)
    }

    fn datatype(&mut self, node: Node) -> Option<Definition> {
        let mut datatype = Definition::new(Defined::Datatype, self.declaration(node, "datatype ")?);
        for (tag, child) in children(node) {
            match &*tag {
                "typeargument" => datatype.arguments.push(self.formula(child, "givenType")),
                "datatypeconstructor" => {
                    let mut pattern = name(self.declaration(child, "case ")?);
                    let fields: Vec<Formula> =
                        children(child).filter_map(|(_, own)| self.variable(own)).collect();
                    if !fields.is_empty() {
                        pattern.form =
                            Form::App(Op::Apply, [vec![pattern.clone()], fields].concat());
                    }
                    datatype.cases.push(Case { pattern, condition: None, body: None });
                }
                _ => self.foreign(child),
            }
        }
        Some(datatype)
    }

    /// An argument, a field or a rule's variable, as `x ∈ S`.
    fn variable(&mut self, node: Node) -> Option<Formula> {
        let variable = name(self.declaration(node, "")?);
        self.made_up(node, " ∈", "");
        let set = self.formula(
            node,
            if attribute(node, "expression").is_some() { "expression" } else { "type" },
        );
        Some(Formula {
            span: variable.span.to(set.span),
            form: Form::App(Op::In, vec![variable, set]),
        })
    }

    /// A predicate that is there, and is not `⊤`.
    fn condition(&mut self, node: Node) -> Option<Formula> {
        attribute(node, "predicate").filter(|own| own.value().trim() != "⊤")?;
        Some(self.formula(node, "predicate"))
    }

    fn operator(&mut self, node: Node) -> Definition {
        let kind = if is_set(node, "formulaType") { Defined::Operator } else { Defined::Predicate };
        let mut operator = Definition::new(kind, self.label(node));
        let is_infix = attribute(node, "notationType").is_some_and(|own| own.value() == "INFIX");
        let flags = [
            (is_infix, Flag::Infix),
            (is_set(node, "associative"), Flag::Associative),
            (is_set(node, "commutative"), Flag::Commutative),
        ];
        operator.flags =
            flags.into_iter().filter(|(is_on, _)| *is_on).map(|(_, flag)| flag).collect();
        if kind == Defined::Operator
            && (tag(node).starts_with("axiomatic")
                || attribute(node, "type").is_some_and(|own| !own.value().is_empty()))
        {
            operator.result = Some(self.formula(node, "type"));
        }
        operator.conditions.extend(self.condition(node));
        for (tag, child) in children(node) {
            if tag != "operatorargument" {
                self.open(child, Some(operator.name.name.clone()));
            }
            let is_first = operator.body.is_none() && operator.subject.is_none();
            match &*tag {
                "operatorargument" => operator.arguments.extend(self.variable(child)),
                "operatorwdcondition" => operator.conditions.extend(self.condition(child)),
                "directoperatordefinition" if is_first => {
                    operator.body = Some(self.formula(child, "formula"))
                }
                "recursiveoperatordefinition" if is_first => {
                    operator.subject = Some(self.formula(child, "inductiveArgument"));
                    for (_, case) in children(child) {
                        self.open(case, Some(operator.name.name.clone()));
                        let (pattern, body) =
                            (self.formula(case, "expression"), self.formula(case, "formula"));
                        operator.cases.push(Case { pattern, condition: None, body: Some(body) });
                    }
                }
                _ => self.foreign(child),
            }
        }
        operator
    }

    /// Each with those of the block's variables that it mentions.
    fn rules(&mut self, block: Node) -> Vec<Definition> {
        let (mut variables, mut rules) = (Vec::new(), Vec::new());
        for (tag, child) in children(block) {
            match &*tag {
                "metavariable" => variables.extend(self.variable(child)),
                "rewriterule" => rules.push(self.rule(Defined::Rewrite, child)),
                "inferencerule" => rules.push(self.rule(Defined::Inference, child)),
                _ => self.foreign(child),
            }
        }
        for rule in &mut rules {
            let is_used = |variable: &&Formula| {
                let name = variable.as_declaration().map(|(own, _)| own.name);
                rule.formulas().iter().any(|own| own.any_name(&|used| Some(used) == name.as_ref()))
            };
            rule.arguments = variables.iter().filter(is_used).cloned().collect();
        }
        rules
    }

    fn rule(&mut self, kind: Defined, node: Node) -> Definition {
        let mut rule = Definition::new(kind, self.label(node));
        if kind == Defined::Rewrite {
            rule.flags.extend(is_set(node, "complete").then_some(Flag::Complete));
            rule.subject = Some(self.formula(node, "formula"));
        }
        for (tag, child) in children(node) {
            self.open(child, Some(rule.name.name.clone()));
            match (&*tag, kind) {
                ("rewriterulerhs", Defined::Rewrite) => {
                    let (pattern, condition) =
                        (name(self.required(child, "label", "case ")), self.condition(child));
                    rule.cases.push(Case {
                        pattern,
                        condition,
                        body: Some(self.formula(child, "formula")),
                    });
                }
                ("given", Defined::Inference) => {
                    rule.conditions.push(self.formula(child, "predicate"))
                }
                ("infer", Defined::Inference) if rule.body.is_none() => {
                    rule.body = Some(self.formula(child, "predicate"))
                }
                _ => self.foreign(child),
            }
        }
        rule
    }
}
