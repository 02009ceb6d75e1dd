//! A theory's definitions as text, and a theory as the plug-in's XML.

use ebrust_kernel::syntax::{Case, Defined, Definition, Flag, Form, Formula};
use ebrust_kernel::{Op, Span};

use super::element::{Element, Kind};
use super::formulas::{self, for_rodin};
use super::to_rodin::{DECLARATION, escaped, internal_name};
use crate::formula::{FLAGS, Parser};
use crate::rodin::{CORE, THEORY};
use crate::{Sources, lexer};

impl Sources {
    /// What follows the keyword of a definition in text, whichever form it was read from.
    #[doc(hidden)]
    pub fn definition(&self, definition: &Definition) -> String {
        let Definition { name, flags, arguments, result, conditions, body, subject, cases, .. } =
            definition;
        let text = |own: &Formula| formulas::plain(self.spelling(own.span));
        // Rodin has a name and its set in two attributes.
        let declared = |own: &Formula| match (own.as_declaration(), &own.form) {
            (Some((name, set)), Form::App(op, _)) => {
                format!("{} {} {}", name.name, op.unicode(), text(set))
            }
            _ => text(own),
        };
        let call = |name: &str, all: &[Formula]| match all {
            [] => name.to_string(),
            _ => format!("{name}({})", Vec::from_iter(all.iter().map(declared)).join(", ")),
        };
        let words = FLAGS.iter().filter(|(_, flag)| flags.contains(flag));
        let mut all: String = words.flat_map(|(word, _)| [word, " "]).collect();
        all += &call(&name.name, arguments);
        let marked = |marker: &str, own: &Formula| format!("{marker} {}", text(own));
        all.extend(result.iter().map(|own| marked(" ⦂", own)));
        all.extend(conditions.iter().map(|own| marked("\nwhere", own)));
        all.extend(
            body.iter().map(|own| marked(if conditions.is_empty() { " ≔" } else { "\n≔" }, own)),
        );
        all.extend(subject.iter().map(|own| marked("\nmatch", own)));
        for Case { pattern, condition, body } in cases {
            let pattern =
                pattern.as_call().map_or(text(pattern), |(name, own)| call(&name.name, own));
            all += &format!("\ncase {pattern}");
            all.extend(condition.iter().map(|own| marked(" where", own)));
            all.extend(body.iter().map(|own| marked(" ≔", own)));
        }
        all
    }
}

/// An element of the plug-in.
#[derive(Default)]
struct Node {
    tag: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Node>,
}

fn node<const N: usize>(tag: &'static str, attributes: [(&'static str, &str); N]) -> Node {
    Node {
        tag,
        attributes: attributes.map(|(key, value)| (key, value.into())).into(),
        ..Node::default()
    }
}

impl Node {
    fn with(mut self, children: impl IntoIterator<Item = Node>) -> Node {
        self.children.extend(children);
        self
    }

    fn file(&self) -> String {
        let mut xml = format!("{DECLARATION}\n");
        self.write(&mut xml, 0, None);
        xml
    }

    fn write(&self, xml: &mut String, depth: usize, number: Option<usize>) {
        let (indent, tag) = ("    ".repeat(depth), self.tag);
        *xml += &format!("{indent}<{THEORY}{tag}");
        xml.extend(number.map(|own| format!(" name=\"{}\"", escaped(&internal_name(own)))));
        for (key, value) in self.attributes.iter().filter(|(_, value)| !value.is_empty()) {
            let is_core =
                ["label", "identifier", "predicate", "expression", "comment", "configuration"]
                    .contains(key);
            *xml +=
                &format!(" {}{key}=\"{}\"", if is_core { CORE } else { THEORY }, escaped(value));
        }
        if self.children.is_empty() {
            return xml.push_str("/>\n");
        }
        xml.push_str(">\n");
        self.children.iter().enumerate().for_each(|(at, own)| own.write(xml, depth + 1, Some(at)));
        *xml += &format!("{indent}</{THEORY}{tag}>\n");
    }
}

/// A reference to each of these theories of `project`, under one to the project.
fn references(tags: [&'static str; 2], project: &str, theories: &[&str]) -> Option<Node> {
    let handle = |name| format!("/{project}/{name}.dtf|{THEORY}deployedTheoryRoot#{name}");
    let each = theories.iter().map(|name| node(tags[1], [(tags[1], &handle(name))]));
    (!theories.is_empty()).then(|| node(tags[0], [(tags[0], &format!("/{project}"))]).with(each))
}

/// The `.tul` file that gives a project its own theories.
pub(super) fn path(project: &str, theories: &[&str]) -> String {
    let all = references(["availableTheoryProject", "availableTheory"], project, theories);
    node("theoryLanguageRoot", [("configuration", "org.eventb.theory.core.tul")]).with(all).file()
}

/// The `.tuf` file of a theory, whose imports are all in `project`.
pub(super) fn write(elements: &[Element], project: &str) -> String {
    let imports = elements.iter().filter(|own| own.kind.is_reference()).map(|own| &*own.ident.name);
    let imports =
        references(["importTheoryProject", "importTheory"], project, &Vec::from_iter(imports));
    let (mut root, mut axiomatic) = (Vec::from_iter(imports), Vec::new());
    for Element { kind, ident, theorem, formula, comment, .. } in elements {
        let mut new = match kind {
            Kind::TypeParameter => node("typeParameter", [("identifier", &ident.name)]),
            Kind::Axiom => {
                let tag = if *theorem { "theorem" } else { "axiomaticDefinitionAxiom" };
                node(tag, [("label", &ident.name), ("predicate", &for_rodin(formula, false))])
            }
            Kind::Definition(kind) if let Some(own) = definition(formula, *kind) => own,
            _ => continue,
        };
        let commented =
            if new.tag == "proofRulesBlock" { new.children.last_mut() } else { Some(&mut new) };
        commented.into_iter().for_each(|own| own.attributes.push(("comment", comment.clone())));
        if new.tag.starts_with("axiomatic") { &mut axiomatic } else { &mut root }.push(new);
    }
    if !axiomatic.is_empty() {
        root.push(node("axiomaticDefinitionsBlock", [("label", "axioms_")]).with(axiomatic));
    }
    node(
        "theoryRoot",
        [("comment", &elements[0].comment), ("configuration", "org.eventb.theory.core.thy")],
    )
    .with(root)
    .file()
}

fn definition(source: &str, kind: Defined) -> Option<Node> {
    let tokens = lexer::tokens(source, 0, &|_| false);
    let own = Parser::new(source, &tokens, Span::default()).whole_definition(kind).ok()?;
    let writer = Writer(source);
    Some(match kind {
        Defined::Datatype => writer.datatype(&own),
        Defined::Operator | Defined::Predicate => writer.operator(&own),
        Defined::Rewrite | Defined::Inference => writer.rule(&own),
    })
}

/// The text that a definition was parsed from.
struct Writer<'a>(&'a str);

impl Writer<'_> {
    fn text<'f>(&self, formula: impl Into<Option<&'f Formula>>) -> String {
        formula
            .into()
            .map_or(String::new(), |own| for_rodin(&self.0[own.span.start..own.span.end], false))
    }

    fn variables(&self, tag: &'static str, key: &'static str, all: &[Formula]) -> Vec<Node> {
        let variable = |own: &Formula| {
            let (name, set) = own.as_declaration()?;
            let is_subset = matches!(own.form, Form::App(Op::SubsetEq, _));
            let set = if is_subset { format!("ℙ({})", self.text(set)) } else { self.text(set) };
            Some(node(tag, [("identifier", &name.name), (key, &set)]))
        };
        all.iter().filter_map(variable).collect()
    }

    fn datatype(&self, own: &Definition) -> Node {
        let tag =
            if own.cases.is_empty() { "axiomaticTypeDefinition" } else { "datatypeDefinition" };
        let arguments =
            own.arguments.iter().map(|ty| node("typeArgument", [("givenType", &self.text(ty))]));
        let constructors =
            own.cases.iter().filter_map(|case| case.pattern.as_call()).map(|(name, fields)| {
                node("datatypeConstructor", [("identifier", &name.name)]).with(self.variables(
                    "constructorArgument",
                    "type",
                    fields,
                ))
            });
        node(tag, [("identifier", &own.name.name)]).with(arguments).with(constructors)
    }

    fn operator(&self, own: &Definition) -> Node {
        let is_axiomatic = own.body.is_none() && own.subject.is_none();
        let has = |flag| own.flags.contains(&flag);
        let attributes = [
            ("label", &*own.name.name),
            ("associative", &has(Flag::Associative).to_string()),
            ("commutative", &has(Flag::Commutative).to_string()),
            ("formulaType", &(own.kind == Defined::Operator).to_string()),
            ("notationType", if has(Flag::Infix) { "INFIX" } else { "PREFIX" }),
            ("type", &self.text(own.result.as_ref())),
        ];
        let case = |Case { pattern, body, .. }: &Case| {
            node(
                "recursiveDefinitionCase",
                [("expression", &self.text(pattern)), ("formula", &self.text(body.as_ref()))],
            )
        };
        let recursive = |subject| {
            node("recursiveOperatorDefinition", [("inductiveArgument", &self.text(subject))])
                .with(own.cases.iter().map(case))
        };
        node(
            if is_axiomatic { "axiomaticOperatorDefinition" } else { "newOperatorDefinition" },
            attributes,
        )
        .with(self.variables("operatorArgument", "expression", &own.arguments))
        .with(
            own.conditions
                .iter()
                .map(|own| node("operatorWDcondition", [("predicate", &self.text(own))])),
        )
        .with(
            own.body
                .iter()
                .map(|own| node("directOperatorDefinition", [("formula", &self.text(own))])),
        )
        .with(own.subject.iter().map(recursive))
    }

    /// In a block of its own, since the variables belong to the block.
    fn rule(&self, own: &Definition) -> Node {
        let label = &*own.name.name;
        let right = |Case { pattern, condition, body }: &Case| {
            let condition = condition.as_ref().map_or("⊤".into(), |own| self.text(own));
            node(
                "rewriteRuleRHS",
                [
                    ("label", &self.text(pattern)),
                    ("predicate", &condition),
                    ("formula", &self.text(body.as_ref())),
                ],
            )
        };
        let tag = if own.kind == Defined::Rewrite { "rewriteRule" } else { "inferenceRule" };
        let mut rule = node(
            tag,
            [
                ("label", label),
                ("applicability", "interactive"),
                ("desc", label),
                ("formula", &self.text(own.subject.as_ref())),
            ],
        )
        .with(own.cases.iter().map(right))
        .with(
            own.conditions
                .iter()
                .map(|own| node("given", [("predicate", &self.text(own)), ("hyp", "false")])),
        )
        .with(own.body.iter().map(|own| node("infer", [("predicate", &self.text(own))])));
        if own.kind == Defined::Rewrite {
            rule.attributes.push(("complete", own.flags.contains(&Flag::Complete).to_string()));
        }
        node("proofRulesBlock", [("label", &format!("{label}_block"))])
            .with(self.variables("metaVariable", "type", &own.arguments))
            .with([rule])
    }
}
